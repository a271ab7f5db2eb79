// Everything that a time step reads and writes, as pointers into a device's memory.
#pragma once

#include <cstdint>

#include "physics/constants.hpp"
#include "physics/series.hpp"
#include "step/tiles.hpp"

namespace spate {

enum class BoundaryType : int { wall, open, discharge, level, depth };

/// Levels here and below are above the run's datum.
struct Boundary {
  BoundaryType type;
  SeriesView value;  ///< the discharge, level or depth that the type names
  SeriesView inflow_depth;
  SeriesView concentration;
  SeriesView critical_height;  ///< over discharge, not time: how high above `lowest_bed` it would flow critically
  double lowest_bed;
  const std::int64_t* cells;  ///< one for each face
  int cell_count;
};

/// A boundary's values during one step.
struct BoundaryNow {
  double value;  ///< level or depth; for a discharge, the flow per unit width that a weight of one gets
  double section_level;
  double inflow_depth;
  double concentration;
};

inline constexpr int no_boundary = -1;

/// A cell with a face on an open boundary.
struct RimCell {
  int column, row;  ///< within its tile
  int boundary[side_count];
};

/// A face whose flow is recorded. Forward is out of the cell.
struct Tap {
  int column, row;  ///< within its tile
  Side side;
};

/// Volumes in m3, solute in concentration times m3.
struct TapRecord {
  double forward, backward, solute_forward, solute_backward;
  double discharge;  ///< m3/s in the last step
};

struct IndexList {
  const int* indices;
  int count;
};

/// The state of the time loop. It lives on the device, so that steps follow one another without the host.
struct Clock {
  double time;
  double next_time;  ///< at the end of the step under way
  std::int64_t steps;
  unsigned long long cell_updates;
  std::int64_t limiting_cell;  ///< of a boundary or source that set the last step's length, or -1
  float speed_squared;         ///< the largest signal speed of the present state
  unsigned next_speed_bits;    ///< that of the step under way; positive floats order like their bits
  int current;                 ///< which of the two copies of the state is the present one
  int active_tiles;
  bool primed;  ///< a first step of no length has set the maxima and the signal speed
  bool under_way;
  bool failed;
};

/// Where a run of steps ends.
struct Goal {
  double stop_time;   ///< the last step is cut to end exactly here
  double pause_time;  ///< no step that would pass this is begun
  std::int64_t step_limit;
};

template <class Scalar>
struct StepNow {
  Scalar step;        ///< dt
  Scalar step_ratio;  ///< dt / dx
  Scalar end_time;
  std::int64_t read, write;  ///< offsets of the old and the new copy in the state's planes
};

/// Per-cell values over the whole run. Squares spare a root at every step.
template <class Scalar>
struct Maxima {
  Scalar* depth;
  Scalar* speed_squared;
  Scalar* total_depth_squared;
  Scalar* arrival_time;  ///< valid where `depth` has reached the arrival depth
  Scalar arrival_depth;
  Scalar two_over_gravity;
};

struct TileTotals {
  double depth, solute;  ///< sums over the cells
};

/// A plane that the run does not need is null.
template <class Scalar>
struct StepData {
  TileGrid tiles;
  Constants<Scalar> constants;
  double cell_size;
  double cfl;
  double shortest_step;  ///< below this the time step has collapsed

  // The state, in two copies: a step reads one and writes the other.
  Scalar* depth;
  Scalar* discharge_x;
  Scalar* discharge_y;  ///< southwards
  Scalar* concentration;
  std::uint8_t* wetness;  ///< by slot

  // What rounding took from small additions to the state, owed to the next step.
  Scalar* depth_carry;
  Scalar* concentration_carry;

  Scalar* bed;
  Scalar* drag;  ///< g n^2
  Maxima<Scalar> maxima;

  // By slot.
  const std::uint8_t* always_active;
  const std::uint16_t* domain_cells;
  float* tile_speed_squared;
  std::uint8_t* totals_stale;
  TileTotals* tile_totals;

  const Boundary* boundaries;
  BoundaryNow* boundaries_now;
  int boundary_count;
  PerTile<RimCell> rim;
  PerTile<Tap> taps;
  TapRecord* tap_records;

  Clock* clock;
  StepNow<Scalar>* now;
};

}  // namespace spate
