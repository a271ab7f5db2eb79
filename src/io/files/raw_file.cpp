#include "io/files/raw_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace spate {

RawFile::RawFile(std::filesystem::path path, Access access)
    : path_(std::move(path)),
      access_(access),
      descriptor_(open(path_.c_str(), O_CLOEXEC | (access == writing ? O_RDWR : O_RDONLY))) {
  require(descriptor_ >= 0);
}

RawFile::~RawFile() { close(descriptor_); }  // writers have synced, and checked that

void RawFile::require(bool success) const {
  if (!success) {
    throw std::runtime_error(fmt::format("Could not {} '{}': {}.", access_ == writing ? "write" : "read",
                                         path_.string(), std::strerror(errno)));
  }
}

std::uint64_t RawFile::size() const {
  struct stat facts {};
  require(fstat(descriptor_, &facts) == 0);
  return facts.st_size;
}

Bytes RawFile::read(std::uint64_t offset, std::size_t count) const {
  Bytes bytes(count);
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t got = pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
    require(got >= 0);
    if (got == 0) bytes.resize(done);
    done += got;
  }
  return bytes;
}

void RawFile::for_pieces(std::uint64_t begin, std::uint64_t end,
                         const std::function<void(std::span<const std::byte>)>& visit) const {
  constexpr std::uint64_t piece = 1U << 20U;
  for (; begin < end; begin += piece) visit(read(begin, std::min(piece, end - begin)));
}

void RawFile::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t put = pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    require(put > 0);
    done += put;
  }
}

void RawFile::truncate(std::uint64_t bytes) const { require(ftruncate(descriptor_, static_cast<off_t>(bytes)) == 0); }

void RawFile::sync() const { require(fsync(descriptor_) == 0 || errno == EINVAL); }  // some disks cannot sync a folder

RawFile::Lock RawFile::try_lock() const {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return Lock::taken;
  return errno == EWOULDBLOCK ? Lock::busy : Lock::unsupported;
}

std::filesystem::path draft_of(const std::filesystem::path& path) { return path.string().append(draft_mark); }

std::string start_of_file(const std::filesystem::path& path, std::size_t count) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return "";
  const Bytes bytes = RawFile(path, RawFile::reading).read(0, count);
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void replace_file(const std::filesystem::path& path, const std::function<void(const std::filesystem::path&)>& write) {
  const std::filesystem::path draft = draft_of(path);
  try {
    std::filesystem::remove(draft);  // it may be a link
    write(draft);
    RawFile(draft, RawFile::writing).sync();
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
  std::filesystem::rename(draft, path);
  RawFile(std::filesystem::absolute(path).parent_path(), RawFile::reading).sync();
}

}  // namespace spate
