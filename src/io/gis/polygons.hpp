// Areas of a grid as the polygons of a GeoPackage.
#pragma once

#include <filesystem>

#include "core/grid.hpp"

namespace spate::geo {

struct PolygonLayer {
  std::string name;
  Field classes;                     ///< whole numbers from 0 on, or nodata
  std::vector<double> lower_bounds;  ///< of each class, in metres
};

/// Each polygon has the fields `class`, `from_m`, `to_m` (empty for the last class) and `area_m2`.
void write_polygons(const std::filesystem::path& path, const Grid& grid, const std::vector<PolygonLayer>& layers);

}  // namespace spate::geo
