// Everything that a time step reads and writes, as pointers into a device's memory.
#pragma once

#include <cstdint>

#include "physics/breach.hpp"
#include "physics/constants.hpp"
#include "physics/series.hpp"
#include "step/tiles.hpp"

namespace spate {

enum class BoundaryType : int { wall, open, discharge, level, depth, normal_depth };

/// Levels here and below are above the run's datum.
struct Boundary {
  BoundaryType type;
  SeriesView value;  ///< the discharge, level or depth that the type names, or the slope of normal flow
  SeriesView inflow_depth;
  SeriesView concentration;
  SeriesView critical_height;  ///< over discharge, not time: how high above `lowest_bed` it would flow critically
  double lowest_bed;
  const std::int64_t* cells;  ///< of a discharge: one for each face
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
  int group;  ///< negative at a seam between two levels
  int record;
};

/// Volumes in m3, solute in concentration times m3.
struct TapRecord {
  double forward, backward, solute_forward, solute_backward;
  double discharge;  ///< m3/s in the last step
};

/// Water let in over some cells.
struct Inflow {
  SeriesView discharge, concentration, solute_rate;
  double area;  ///< m2
};

/// What each of an inflow's cells gets in one step: a depth, the solute in it, and solute without water.
struct InflowNow {
  double depth, solute, spill;
};

struct SourceCell {
  std::int64_t index;
  int first_inflow, end_inflow;  ///< a range of `inflows_of_cells`
};

/// What a cell has got so far, per unit area.
struct SourceRecord {
  double depth, solute, waiting_solute;
};

template <class Scalar>
struct Sources {
  const Inflow* inflows;
  InflowNow* inflows_now;
  int inflow_count;
  const SourceCell* cells;
  SourceRecord* records;
  int cell_count;
  const int* inflows_of_cells;

  bool soaks;            ///< there is rain or infiltration
  SeriesView rain;       ///< m/s
  Scalar* infiltration;  ///< a plane, m/s
  double steepest_fall;  ///< m; see signal_speed_squared
};

struct DamCell {
  std::int64_t index;
  double ground, top;
  double from_centre;  ///< of the breach, along the dam
};

struct Dam {
  const DamCell* cells;
  int cell_count;
  Breach breach;
  std::int64_t trigger_cell;
  double trigger_level;
  double* failure_time;    ///< infinite until it is known
  double* highest_levels;  ///< by cell, since bed plus maximum depth is no level where the bed sinks
};

/// A step is one or more passes over the active tiles, in this order, with the halo exchanged after each.
enum class Pass : int {
  viscosity,    ///< rounds of the implicit solution
  diffusion,    ///< rounds that are short explicit steps
  correction,   ///< rounds of the iterative flux correction, each a trial of the flow
  first_stage,  ///< of Heun's method
  second_stage,
  whole,  ///< the flow in one stage
};

SPATE_HOST_DEVICE bool mixes(Pass pass) { return pass < Pass::correction; }
SPATE_HOST_DEVICE bool moves_water(Pass pass) { return pass > Pass::correction; }
SPATE_HOST_DEVICE bool ends_step(Pass pass) { return pass > Pass::first_stage; }

/// The state of the time loop. It lives on the device, so that steps follow one another without the host.
struct Clock {
  static constexpr int by_the_flow = -1, by_sources = -2;

  double time;
  double next_time;  ///< at the end of the step under way
  std::int64_t steps;
  double rain_depth, total_rain_depth;  ///< in the step under way, and up to its end
  unsigned long long cell_updates;
  int limited_by;            ///< what set the last step's length: the index of a boundary, or one of the two above
  float speed_squared;       ///< the largest signal speed of the present state
  unsigned next_speed_bits;  ///< that of the step under way; positive floats order like their bits
  int current;               ///< which of the two copies of the state is the present one

  Pass pass;
  int round, rounds;   ///< of the pass; in the flow, the rounds of correction that went before
  double relaxation;   ///< of the present round of viscosity
  double stable_step;  ///< before it was cut short for a stop
  bool primed;         ///< a first step of no length has set the maxima and the signal speed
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

  Pass pass;
  int round;
  bool starts_step, last_round;
  std::int64_t read_scratch, write_scratch;
  Scalar stable_ratio;         ///< dt / dx of the stable step
  Scalar mixing;               ///< the round's coefficient times its time span, over dx^2
  Scalar damping, relaxation;  ///< of the round of viscosity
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

  bool any_optional;
  Scalar* discharge_squared;
  Scalar* time_of_max_depth;
  Scalar* duration;
  Scalar* duration_carry;
  Scalar* concentration;
  Scalar* aidr_class;
  Scalar* defra_rating;
  Scalar* signal_speed_squared;
};

struct TileTotals {
  double depth, solute;                          ///< sums over the cells
  double infiltrated_depth, infiltrated_solute;  ///< and over the run so far
};

/// The cells of one level of an adaptive grid that hold the solution, by square blocks.
struct LeafMap {
  const std::uint8_t* flags;  ///< null if all do
  int columns;                ///< of blocks
  int shift;                  ///< from cells to blocks

  [[nodiscard]] SPATE_HOST_DEVICE bool has(TilePosition tile, int column, int row) const {
    return flags == nullptr || flags[std::int64_t{(tile.row * tile_size + row) >> shift} * columns +
                                     ((tile.column * tile_size + column) >> shift)] != 0;
  }
};

/// A plane that the run does not need is null.
template <class Scalar>
struct StepData {
  TileGrid tiles;
  Constants<Scalar> constants;
  double cell_size;
  double cfl;
  double shortest_step;           ///< below this the time step has collapsed
  double viscosity, diffusivity;  ///< m2/s
  /// Tiles of still water are skipped like dry ones, but their signal speeds still count.
  bool skips_still_water;

  // The state, in two copies: a step reads one and writes the other.
  Scalar* depth;
  Scalar* discharge_x;
  Scalar* discharge_y;  ///< southwards
  Scalar* concentration;
  std::uint8_t* wetness;   ///< by slot
  bool sat_out_odd_steps;  ///< a coarse level's copies do not change places in the steps that it sits out

  // What rounding took from small additions to the state, owed to the next step.
  Scalar* depth_carry;
  Scalar* concentration_carry;

  // In two copies: the velocities in rounds of viscosity, and the factors in rounds of correction.
  Scalar* scratch_x;
  Scalar* scratch_y;

  Scalar* bed;
  Scalar* drag;  ///< g n^2, or f / 8
  Maxima<Scalar> maxima;

  // By slot.
  const std::uint8_t* always_active;
  const std::uint16_t* domain_cells;
  float* tile_speed_squared;
  std::uint8_t* totals_stale;
  TileTotals* tile_totals;
  LeafMap leaves;

  const Boundary* boundaries;
  BoundaryNow* boundaries_now;
  int boundary_count;
  PerTile<RimCell> rim;
  PerTile<Tap> taps;
  TapRecord* tap_records;
  TapRecord* seam_records;
  int tap_count;
  Sources<Scalar> sources;
  const Dam* dams;
  int dam_count;

  Clock* clock;
  StepNow<Scalar>* now;
};

/// Which code steps the flow. The default method has its own, with and without solute; one more does all the others.
enum class Kernel : std::uint8_t { plain, solute, general };

template <class Scalar>
SPATE_HOST_DEVICE Kernel kernel_for(const Constants<Scalar>& constants) {
  const Method& method = constants.method;
  const bool by_default = method.scheme == Scheme::wsdgm && method.flux == Flux::hllc &&
                          method.friction_solver == FrictionSolver::implicit &&
                          method.flux_correction == FluxCorrection::conservative && !method.strang_splitting &&
                          !method.divergence_slope;
  return !by_default || constants.darcy || constants.easing > 0 ? Kernel::general
         : constants.solute                                     ? Kernel::solute
                                                                : Kernel::plain;
}

template <Kernel kernel, class Scalar>
SPATE_HOST_DEVICE bool carries_solute(const Constants<Scalar>& constants) {
  return kernel == Kernel::solute || (kernel == Kernel::general && constants.solute);
}

}  // namespace spate
