// Where the time loop stands: in which step, and in which of its passes.
#pragma once

#include "physics/number.hpp"

namespace spate {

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

  // Of the samples that the device takes for the series.
  double sampled_time, sampled_rain_depth;
  std::int64_t samples;
  int sample_place;  ///< in the ring, if the present state is to be sampled; otherwise negative
};

/// Where a run of steps ends.
struct Goal {
  double stop_time;   ///< the last step is cut to end exactly here
  double pause_time;  ///< no step that would pass this is begun
  std::int64_t step_limit;
  /// Unless it is zero, the state is sampled before and after each step that passes a multiple of this.
  double row_interval = 0;
  std::int64_t first_sample = 0, sample_limit = 0;  ///< the ring has room for these. No step is begun without room.
};

template <class Scalar>
struct StepNow {
  Scalar step;        ///< dt
  Scalar step_ratio;  ///< dt / dx
  Scalar end_time;
  std::int64_t read, write;  ///< offsets of the old and the new copy in the state's fields

  Pass pass;
  int round;
  bool starts_step, last_round;
  std::int64_t read_scratch, write_scratch;
  Scalar stable_ratio;         ///< dt / dx of the stable step
  Scalar mixing;               ///< the round's coefficient times its time span, over dx^2
  Scalar damping, relaxation;  ///< of the round of viscosity
};

}  // namespace spate
