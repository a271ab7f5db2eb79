// A file or folder by its descriptor, for what streams cannot do. Every call is checked.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace spate {

using Bytes = std::vector<std::byte>;

class RawFile {
 public:
  enum Access : std::uint8_t { reading, writing };

  /// It must exist.
  RawFile(std::filesystem::path path, Access access);
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile();

  [[nodiscard]] std::uint64_t size() const;
  /// Fewer at the file's end.
  [[nodiscard]] Bytes read(std::uint64_t offset, std::size_t count) const;
  void for_pieces(std::uint64_t begin, std::uint64_t end,
                  const std::function<void(std::span<const std::byte>)>& visit) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  void truncate(std::uint64_t bytes) const;
  /// Waits until all that was written to it, by anyone, would survive a power cut.
  void sync() const;

  enum class Lock : std::uint8_t { taken, busy, unsupported };
  /// As flock does it, until this is gone.
  [[nodiscard]] Lock try_lock() const;

 private:
  void require(bool success) const;

  std::filesystem::path path_;
  Access access_;
  int descriptor_;
};

/// Where a file is written before it takes the place of `path`. Only Spate gives such names.
std::filesystem::path draft_of(const std::filesystem::path& path);
inline constexpr std::string_view draft_mark = ".spate-draft";

/// Has `write` make a draft, and puts that in place. Whatever happens, `path` is the whole old file or the whole new
/// one.
void replace_file(const std::filesystem::path& path, const std::function<void(const std::filesystem::path&)>& write);

/// Its first bytes; none if it is no regular file.
std::string start_of_file(const std::filesystem::path& path, std::size_t count);

}  // namespace spate
