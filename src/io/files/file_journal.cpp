#include "io/files/file_journal.hpp"

#include <zlib.h>

namespace spate {
namespace {

void extend_checksum(std::uint32_t& checksum, std::span<const std::byte> bytes) {
  if (!bytes.empty()) checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

FileJournal::FileJournal(std::filesystem::path path, const FileMark& mark)
    : path_(std::move(path)), checksum_(mark.checksum), loose_(mark.loose) {}

void FileJournal::settle(std::uint64_t offset, std::span<const std::byte> bytes) {
  extend_checksum(checksum_, bytes);
  loose_.back() = offset;
  if (offset == settled_end()) loose_.resize(loose_.size() - 2);
  loose_.insert(loose_.end(), 2, offset + bytes.size());
}

void FileJournal::add_mark(FileMarks& marks) const {
  const RawFile file(path_, RawFile::writing);
  file.sync();
  FileMark& mark = marks[path_.filename()] = {checksum_, loose_, {}};
  mark.loose.back() = file.size();
  for (std::size_t index = 0; index < mark.loose.size(); index += 2) {
    const Bytes bytes = file.read(mark.loose[index], mark.loose[index + 1] - mark.loose[index]);
    mark.loose_bytes.insert(mark.loose_bytes.end(), bytes.begin(), bytes.end());
  }
}

bool can_rewind(const std::filesystem::path& path, const FileMark& mark) {
  if (!std::filesystem::is_regular_file(path)) return false;
  const RawFile file(path, RawFile::reading);
  std::uint32_t checksum = 0;
  for (std::size_t index = 0; index < mark.loose.size(); index += 2) {
    if (mark.loose[index] > file.size()) return false;
    file.for_pieces(index > 0 ? mark.loose[index - 1] : 0, mark.loose[index],
                    [&](std::span<const std::byte> piece) { extend_checksum(checksum, piece); });
  }
  return checksum == mark.checksum;
}

void rewind_file(const std::filesystem::path& path, const FileMark& mark) {
  const RawFile file(path, RawFile::writing);
  file.truncate(mark.loose.back());
  std::span<const std::byte> left = mark.loose_bytes;
  for (std::size_t index = 0; index < mark.loose.size(); index += 2) {
    const std::size_t count = mark.loose[index + 1] - mark.loose[index];
    file.write(mark.loose[index], left.first(count));
    left = left.subspan(count);
  }
}

}  // namespace spate
