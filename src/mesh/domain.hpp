// The ground and the water on a grid. It knows nothing of files, processes or devices.
#pragma once

#include <memory>

#include "core/faces.hpp"
#include "scenario/settings.hpp"

namespace spate {

class SharedDem;
class Subgrid;

struct Domain : RunSettings {
  Grid grid;
  Field bed;  ///< nodata is outside the domain
  /// If the cells keep the shape of finer pixels. The bed is then their lowest terrace, and any field of roughness is
  /// the pixels'.
  std::shared_ptr<Subgrid> subgrid;

  double roughness = 0;  ///< Manning's n or Darcy-Weisbach's f everywhere, unless there is a field of it
  Field roughness_field;
  bool darcy = false;
  double law_viscosity = 0;  ///< m2/s, in a second-order friction law; zero for a classical one
  Field infiltration;        ///< m/s: the rate of loss, or with a suction Green and Ampt's conductivity
  Field suction;             ///< m, times the deficit
  Field curve_number;

  // The water at t = 0. Where both a level and a depth have data, the deeper holds. Nodata is dry, or zero.
  Field level, depth;
  Field discharge_x, discharge_y;  ///< east and north, m2/s
  Field concentration;

  std::shared_ptr<SharedDem> dem;  ///< behind the bed, if that comes from one

  [[nodiscard]] bool loses_water() const { return infiltration || curve_number; }
  [[nodiscard]] double drag_of(double coefficient) const {
    return darcy ? coefficient / 8 : gravity * coefficient * coefficient;
  }
};

/// No flood is waited for longer than this, in s: the time to cross the grid at 1 cm/s.
inline double longest_settling(const Grid& grid) { return std::ceil(length(grid.box().most - grid.box().least)) * 100; }

/// Every rank calls it, with the windows whose bed it is about to read.
void fetch_ground(const Domain& domain, std::vector<Window> windows);
/// The same for the cells along some lines.
void fetch_ground_along(const Domain& domain, const std::vector<Polyline>& lines);

/// The faces along one edge of the grid, nodata cells included.
std::vector<Face> edge_faces(const Grid& grid, Side edge);

/// The depths at t = 0 in a block with the given bed; zero outside the domain.
std::vector<double> initial_depths(const Domain& domain, const Window& block, const std::vector<double>& bed);

}  // namespace spate
