// Any raster as the background of a map: a photograph, a scanned map with a palette, or a grid of values in grey.
#pragma once

#include <memory>

#include "core/grid.hpp"
#include "io/gis/picture.hpp"
#include "io/inputs.hpp"

namespace spate::geo {

class Basemap {
 public:
  /// Refuses one that misses the grid.
  Basemap(const FileInput& file, const Grid& grid, Warnings& warnings);

  /// Over a picture of the box, wherever it has data.
  void paint(const Box& box, Picture& picture) const;

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

}  // namespace spate::geo
