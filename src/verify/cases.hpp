// The verification cases. Each runs the real solver and returns its figures with their limits. Section numbers are
// those of the paper that is named.
#pragma once

#include "verify/trial.hpp"

namespace spate::verify {

inline constexpr double thesis_gravity = 9.806;

struct Case {
  std::string name, title;
  std::function<Checks(const Backend&)> run;
  bool slow = false;               ///< left out of the default set
  bool known_to_miss = false;      ///< docs/validation.md says by how much, and why
  bool left_out_of_tests = false;  ///< too slow for them; they check the same on a smaller case
};

/// What both `spate verify` and the tests run.
const std::vector<Case>& catalogue();

// Still water.
Checks lake_at_rest(const Backend& backend, double datum, const Numerics& numerics);
Checks still_island(const Backend& backend);  ///< Liang, 4.1

// Steady flows over a bump: B to E of the WSDGM thesis, 4.1, and Haleem et al., 6.2.
Checks steep_bump(const Backend& backend, Flux flux);
Checks steep_bump_order(const Backend& backend);
Checks pure_reconstructions(const Backend& backend);
Checks divergence_form(const Backend& backend);
Checks godunov_hump(const Backend& backend);
Checks adaptive_hump(const Backend& backend);

// Channels with friction.
enum class Regime : std::uint8_t { subcritical, supercritical, transcritical };
Checks uniform_sheet(const Backend& backend, double slope, const Numerics& numerics = {});
Checks macdonald(const Backend& backend);  ///< the thesis, 4.3.1
/// Delestre and Razafison, 4.2. On cells `coarsening` times theirs, the limit grows as the error of a second-order
/// scheme.
Checks steady_channel(const Backend& backend, Regime regime, bool darcy, int coarsening);
Checks viscous_channel(const Backend& backend, Regime regime, bool darcy);
Checks strang_order(const Backend& backend);
Checks tide_over_steps(const Backend& backend);  ///< Liang, 4.3

// Dam breaks.
Checks ritter(const Backend& backend);
Checks ritter_rate(const Backend& backend);  ///< Liang, 4.2
Checks stoker(const Backend& backend);
Checks godunov_stoker(const Backend& backend);  ///< Haleem et al., 6.1
Checks adaptive_stoker(const Backend& backend);
Checks bottom_steps(const Backend& backend);  ///< the thesis, 4.2
/// The thesis, 4.3.2: on the case's own grid, or on the two others of Table 4.3.
Checks sloping_dam_break(const Backend& backend, bool on_own_grid);
Checks circular_dam_break(const Backend& backend);  ///< the thesis, 4.3.4
/// Liang, 4.5. With `blob`, only part of the water holds solute.
Checks three_humps(const Backend& backend, bool blob, const Numerics& numerics);
/// Lets go of the water of a model on real terrain, and checks it against what its energy allows.
Checks released_water(const Backend& backend, const Model& model);

// Oscillations in a basin.
Checks thacker_planar(const Backend& backend);
Checks thacker_curved(const Backend& backend, const Numerics& numerics);
Checks wave_order(const Backend& backend);
Checks flux_corrections(const Backend& backend);
Checks resonance_rate(const Backend& backend);  ///< Liang, 4.4
Checks godunov_bowl(const Backend& backend);    ///< Haleem et al., 6.4

Checks adaptive_bowl(const Backend& backend);

// Adaptivity. Those above run the uniform cases of Haleem et al. again.
Checks adaptive_lake(const Backend& backend);
Checks adaptive_flume(const Backend& backend);  ///< 6.3

// Infiltration.
Checks green_ampt(const Backend& backend);
Checks curve_number(const Backend& backend);

// Solute and viscosity.
Checks solute_order(const Backend& backend);
Checks diffusing_blob(const Backend& backend);
Checks decaying_vortices(const Backend& backend);

}  // namespace spate::verify
