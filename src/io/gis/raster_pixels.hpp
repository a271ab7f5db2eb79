// A raster's own pixels as areas on the grid, for values that must not be interpolated.
#pragma once

#include <memory>

#include "core/grid.hpp"
#include "io/inputs.hpp"

namespace spate::geo {

class RasterPixels {
 public:
  /// `crs` is in place of the file's. Refuses a raster that misses the grid.
  RasterPixels(const FileInput& file, const std::string& crs, const Grid& grid, Warnings& warnings);

  [[nodiscard]] const std::string& unit() const;
  [[nodiscard]] bool covers(Point point) const;

  /// Each pixel round the grid whose value is above zero, with its corners.
  void for_each(const std::function<void(const Polyline& corners, double value)>& visit) const;
  /// The sum of the other such values. Zero if the raster is too large to read whole, as one of the world is.
  [[nodiscard]] double sum_elsewhere() const;

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

}  // namespace spate::geo
