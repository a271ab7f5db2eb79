// A problem on a grid, ready to solve. It knows nothing of files or of devices.
#pragma once

#include <array>
#include <set>
#include <string>
#include <vector>

#include "model/grid.hpp"
#include "scenario/quantity.hpp"
#include "scenario/settings.hpp"
#include "step/step_data.hpp"

namespace spate {

struct Face {
  Cell cell;
  Side side;
  auto operator<=>(const Face&) const = default;
};

inline constexpr std::array all_sides{Side::west, Side::east, Side::north, Side::south};

inline Cell beyond(Face face) {
  return {face.cell.column + column_step(face.side), face.cell.row + row_step(face.side)};
}

inline Point midpoint(const Grid& grid, Face face) {
  return 0.5 * (grid.centre(face.cell) + grid.centre(beyond(face)));
}

/// Faces of the domain's rim that are not walls. No face is in two of them.
struct OpenBoundary {
  BoundaryType type = BoundaryType::open;
  Series value;  ///< the discharge (m3/s, into the domain), level or depth
  Series inflow_depth;
  Series concentration;
  std::vector<Face> faces;
};

struct Gauge {
  std::string name;
  Cell cell;
};

struct Section {
  std::string name;
  std::vector<Face> faces;    ///< positive discharge leaves their cells through them
  std::vector<Face> entries;  ///< of the rim: positive discharge enters their cells through them
};

/// Water or solute that is shared evenly among some cells.
struct InflowArea {
  std::vector<Cell> cells;
  Series discharge;  ///< m3/s
  Series concentration;
  Series solute_rate;  ///< concentration times m3/s, without water
};

struct DamPart {
  Cell cell;
  double ground, top;
  double from_centre;  ///< of the breach, along the dam
};

/// A dam whose parts are in the model's bed at their tops. No cell is in two.
struct StandingDam {
  std::vector<DamPart> parts;
  Breach breach{};
  double start = never;
  double trigger_level = never;
  Cell trigger_cell{};
};

struct Model {
  Grid grid;
  Field bed;  ///< nodata is outside the domain

  double roughness = 0;  ///< Manning's n or Darcy-Weisbach's f everywhere, unless there is a field of it
  Field roughness_field;
  bool darcy = false;
  double law_viscosity = 0;  ///< m2/s, in a second-order friction law; zero for a classical one

  // The water at t = 0. Where both a level and a depth have data, the deeper holds. Nodata is dry, or zero.
  Field level, depth;
  Field discharge_x, discharge_y;  ///< east and north, m2/s
  Field concentration;
  bool solute = false;

  std::vector<OpenBoundary> boundaries;
  std::vector<Gauge> gauges;
  std::vector<Section> sections;
  std::vector<Section> outflows;  ///< along each dam, out of its reservoir
  std::vector<InflowArea> inflows;
  std::vector<StandingDam> dams;
  Series rain;         ///< m/s
  Field infiltration;  ///< m/s

  double gravity = 9.81;
  double viscosity = 0, diffusivity = 0;  ///< m2/s
  double end_time = 0;
  double arrival_depth = 0.1;
  Numerics numerics;
  Adaptivity adaptivity;
  std::set<Quantity> optional_maps;

  [[nodiscard]] bool soaks() const { return !rain.empty() || infiltration; }
  [[nodiscard]] double drag_of(double coefficient) const {
    return darcy ? coefficient / 8 : gravity * coefficient * coefficient;
  }
};

/// The faces along one edge of the grid, nodata cells included.
std::vector<Face> edge_faces(const Grid& grid, Side edge);

/// The depths at t = 0 in a block with the given bed; zero outside the domain.
std::vector<double> initial_depths(const Model& model, const Window& block, const std::vector<double>& bed);

}  // namespace spate
