// Brings a growing file back to what it was at a checkpoint, however its writer was cut off afterwards.
//
// Most of such a file is settled: written once, and never again. The rest, such as HDF5's indexes, is small, and the
// mark keeps a copy of it.
#pragma once

#include <map>
#include <string>

#include "io/files/raw_file.hpp"

namespace spate {

struct FileMark {
  std::uint32_t checksum = 0;  ///< CRC-32 of the settled bytes
  /// Where each stretch of the other bytes begins and ends. The last ends with the file, and may be empty.
  std::vector<std::uint64_t> loose{0, 0};
  Bytes loose_bytes;
};

using FileMarks = std::map<std::string, FileMark>;  ///< by the file's name

class FileJournal {
 public:
  /// For a new file, or one that has been rewound to the mark.
  explicit FileJournal(std::filesystem::path path, const FileMark& mark = {});

  /// These bytes will stay. They lie after all that were settled before.
  void settle(std::uint64_t offset, std::span<const std::byte> bytes);
  [[nodiscard]] std::uint64_t settled_end() const { return loose_[loose_.size() - 2]; }

  /// After the writer has flushed. Waits for the disk.
  void add_mark(FileMarks& marks) const;

 private:
  std::filesystem::path path_;
  std::uint32_t checksum_;
  std::vector<std::uint64_t> loose_;
};

[[nodiscard]] bool can_rewind(const std::filesystem::path& path, const FileMark& mark);
void rewind_file(const std::filesystem::path& path, const FileMark& mark);

}  // namespace spate
