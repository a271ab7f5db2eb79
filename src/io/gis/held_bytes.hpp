// A file of which a stretch is in memory, so that one read of that serves both GDAL and a checksum.
#pragma once

#include <optional>

#include "io/files/raw_file.hpp"

namespace spate::geo {

/// A raster that is one GeoTIFF on a disk.
struct PlainFile {
  std::filesystem::path path;
  /// Where the pixels of a row's first tile or strip begin; 0 if the file leaves them out.
  std::function<std::uint64_t(std::int64_t row)> offset_of_row;
  /// Pixels are from now on read under that name, unless it would change their nodata. With none, from the path again.
  std::function<void(const std::string& name)> read_through;
};

/// While it lives, the raster takes its bytes from `begin` to `end` from memory.
class HeldBytes {
 public:
  HeldBytes(PlainFile file, std::uint64_t begin, std::uint64_t end);
  HeldBytes(const HeldBytes&) = delete;
  HeldBytes& operator=(const HeldBytes&) = delete;
  ~HeldBytes();

  [[nodiscard]] std::span<std::byte> bytes() { return bytes_; }

 private:
  PlainFile file_;
  Bytes bytes_;
  std::string layout_, name_;
};

}  // namespace spate::geo
