// The passes of a step, and their rounds.
#pragma once

#include "physics/constants.hpp"
#include "physics/mixing.hpp"
#include "step/clock.hpp"
#include "step/tiles.hpp"

namespace spate {

inline constexpr int most_correction_rounds = 12;

/// Crank-Nicolson's system for the velocities has its eigenvalues between 1 and 1 + 2 `reach`. Chebyshev's iteration
/// solves it with no sum over the grid, so its result does not depend on ranks.
struct ViscousSystem {
  double number;  ///< nu dt / (2 dx^2)

  [[nodiscard]] SPATE_HOST_DEVICE double reach() const { return 0.5 * largest_viscous_rate * number; }

  /// For an error below 1e-4 of the change, and too small to make the shortest waves grow.
  [[nodiscard]] SPATE_HOST_DEVICE int iterations() const {
    const double condition = 1 + 2 * reach();
    const double contraction = (sqrt(condition) - 1) / (sqrt(condition) + 1);
    int count = 1;
    double error = 2 * contraction;
    for (; error > min(1e-4, 0.5 / condition); ++count) error *= contraction;
    return count;
  }

  [[nodiscard]] SPATE_HOST_DEVICE double relaxation(int iteration, double last) const {
    return iteration <= 1 ? 1 : 1 / (1 - square(reach() / (1 + reach())) * (iteration == 2 ? 0.5 : last / 4));
  }
};

template <class Scalar>
SPATE_HOST_DEVICE double fourier_number(double coefficient, const Constants<Scalar>& constants, const Clock& clock) {
  return coefficient * (clock.next_time - clock.time) / square(constants.cell_size);
}

/// Begins the first pass, from the given one on, that the step needs.
template <class Scalar>
SPATE_HOST_DEVICE void begin_pass(Clock& clock, const Constants<Scalar>& constants, Pass earliest) {
  const auto begin = [&](Pass pass, int rounds) {
    clock.pass = pass;
    clock.round = 0;
    clock.rounds = rounds;
  };
  const Method& method = constants.method;
  const bool has_water = clock.speed_squared > 0;
  if (!clock.primed) return begin(Pass::whole, 1);
  if (earliest <= Pass::viscosity && constants.viscosity > 0 && has_water)
    return begin(Pass::viscosity,
                 1 + ViscousSystem{fourier_number(constants.viscosity / 2, constants, clock)}.iterations());
  // In pairs, from the present copy of the concentration to the other and back.
  if (earliest <= Pass::diffusion && constants.diffusivity > 0 && has_water)
    return begin(Pass::diffusion, 2 + 2 * static_cast<int>(min(fourier_number(constants.diffusivity, constants, clock) /
                                                                   (2 * largest_diffusion_number),
                                                               1e9)));
  if (method.flux_correction == FluxCorrection::iterative) return begin(Pass::correction, most_correction_rounds);
  begin(method.has_two_stages() ? Pass::first_stage : Pass::whole, 1);
}

/// After a pass that does not end the step.
template <class Scalar>
SPATE_HOST_DEVICE void next_round(Clock& clock, const Constants<Scalar>& constants) {
  ++clock.round;
  if (clock.pass == Pass::first_stage) {
    clock.pass = Pass::second_stage;
    clock.current = 1 - clock.current;
  } else if (clock.pass == Pass::correction) {
    // A round reports a speed if it has changed a factor.
    if (clock.next_speed_bits == 0 || clock.round == clock.rounds) clock.pass = Pass::whole;
  } else if (clock.round == clock.rounds) {
    begin_pass(clock, constants, clock.pass == Pass::viscosity ? Pass::diffusion : Pass::correction);
  }
}

/// `copy` is the present copy of the water.
template <class Scalar>
SPATE_HOST_DEVICE StepNow<Scalar> describe_pass(Clock& clock, const TileGrid& tiles, const Constants<Scalar>& constants,
                                                int copy, bool starts_step) {
  const double step = clock.next_time - clock.time;
  StepNow<Scalar> now{.step = Scalar(step),
                      .step_ratio = Scalar(step / constants.cell_size),
                      .end_time = Scalar(clock.next_time),
                      .read = tiles.copy_offset(copy),
                      .write = tiles.copy_offset(1 - copy),
                      .pass = clock.pass,
                      .round = clock.round,
                      .starts_step = starts_step,
                      .last_round = clock.round + 1 == clock.rounds,
                      .read_scratch = tiles.copy_offset(1 - clock.round % 2),
                      .write_scratch = tiles.copy_offset(clock.round % 2),
                      .stable_ratio = Scalar(clock.primed        ? clock.stable_step / constants.cell_size
                                             : constants.subgrid ? 0
                                                                 : 1)};
  if (clock.pass == Pass::diffusion)
    now.mixing = Scalar(fourier_number(constants.diffusivity, constants, clock) / clock.rounds);
  if (clock.pass == Pass::viscosity) {
    const ViscousSystem system{fourier_number(constants.viscosity / 2, constants, clock)};
    clock.relaxation = system.relaxation(clock.round, clock.relaxation);
    now.mixing = Scalar(system.number);
    now.damping = Scalar(1 / (1 + system.reach()));
    now.relaxation = Scalar(clock.relaxation);
  }
  return now;
}

}  // namespace spate
