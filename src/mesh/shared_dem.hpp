// A DEM that the ranks read together: each decodes a band of its rows once, keeps it, and sends the others what they
// need. This only saves reading. Whatever is not at hand, for lack of memory or of foresight, comes from the file.
#pragma once

#include "io/gis/raster.hpp"
#include "parallel/ranks.hpp"

namespace spate {

/// Every rank must make the calls that are not const.
class SharedDem {
 public:
  SharedDem(geo::Terrain terrain, Ranks& ranks) : terrain_(std::move(terrain)), ranks_(&ranks) {}

  /// Reads this rank's band of the pixels under a part of the grid.
  void load(const Grid& part);
  void find_fill_values();
  /// Gets from the others the pixels under some windows of a grid, which this rank is about to read.
  void fetch(const Grid& grid, const std::vector<Window>& windows);
  /// Frees the pixels, once a solver has them.
  void release();

  [[nodiscard]] std::size_t kept_bytes() const { return terrain_.pixels->bytes(); }
  /// On the root, the DEM's SHA-256 if that was taken as it was loaded and this is its file.
  [[nodiscard]] std::optional<std::string> checksum_of(const std::filesystem::path& file) const;

 private:
  [[nodiscard]] Window band(int rank) const;
  [[nodiscard]] std::vector<std::uint64_t> cuts_in(const geo::PlainFile& file) const;
  void load_with_checksum(const geo::PlainFile& file, std::size_t most_bytes);
  void fetch_pixels(const std::vector<Window>& windows);

  geo::Terrain terrain_;
  Ranks* ranks_;
  Window area_{};  ///< of pixels
  struct Holding {
    std::int32_t rank, floats;
  };
  std::vector<Holding> holdings_;  ///< by block; none for a rank on its own
  std::optional<std::string> checksum_;
};

}  // namespace spate
