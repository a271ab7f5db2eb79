#include "verify/cases.hpp"

namespace spate::verify {
namespace {

using Run = std::function<Checks(const Backend&)>;

template <class Function, class... Arguments>
Run with(Function function, Arguments... arguments) {
  return [=](const Backend& backend) { return function(backend, arguments...); };
}

Run in_turn(std::vector<std::pair<std::string, Run>> parts) {
  return [parts = std::move(parts)](const Backend& backend) {
    Checks checks;
    for (const auto& [label, run] : parts) append(checks, label, run(backend));
    return checks;
  };
}

Run lakes(const Numerics& numerics) {
  return in_turn({{"at 0 m", with(lake_at_rest, 0, numerics)},
                  {"at 3000 m", with(lake_at_rest, 3000, numerics)},
                  {"in double", with(lake_at_rest, 3000, in_double(numerics))}});
}

Run humps(const Numerics& numerics) {
  return in_turn({{"uniform", with(three_humps, false, numerics)},
                  {"a blob", with(three_humps, true, numerics)},
                  {"in double", with(three_humps, true, in_double(numerics))}});
}

std::vector<Case> list_cases() {
  std::vector<Case> cases{
      {"lake", "Lake at rest on a rough bed with islands", lakes({})},
      {"ritter", "Dam break on a dry bed, with solute", ritter},
      {"stoker", "Dam break on a wet bed", stoker},
      {"bump", "Steady flows over a steep bump", with(steep_bump, Flux::hllc)},
      {"bump_order", "Order of convergence on the transcritical bump", steep_bump_order},
      {"wave_order", "Order of each scheme on a standing wave", wave_order},
      {"thacker_planar", "Plane surface circling in a basin", thacker_planar},
      {"thacker_curved", "Curved surface oscillating in a basin",
       in_turn({{"in single", with(thacker_curved, Numerics{})}, {"in double", with(thacker_curved, in_double())}})},
      {"humps", "Dam break over three humps, with solute", humps({}), true},
      {"sheet", "A 2 cm sheet on a slope",
       in_turn({{"1 %", with(uniform_sheet, 0.01, Numerics{})}, {"20 %", with(uniform_sheet, 0.2, Numerics{})}})},
      {"green_ampt", "Infiltration under rain and under a pond", green_ampt},
      {"curve_number", "Runoff for three curve numbers", curve_number},
      {"solute_order", "Order of solute transport", solute_order},
      {"steps", "Dam breaks at a step in the bed", bottom_steps},
      {"macdonald", "Channel with friction and a jump", macdonald},
      {"slope", "Drying front of a dam break on a slope", with(sloping_dam_break, true)},
      {"slope_other_grids", "The same on cells of half and twice the size", with(sloping_dam_break, false), true, true},
      {"circular", "Circular dam break on a rippled bed", circular_dam_break},
      {"force", "The steep bump with the FORCE flux", with(steep_bump, Flux::force)},
      {"dgm_sgm", "Pure DGM and SGM, with FORCE", pure_reconstructions},
      {"flux_corrections", "Volume error of each flux correction", flux_corrections, true},
      {"strang", "Order in time with friction", strang_order},
      {"divergence_form", "Divergence form of the bed slope", divergence_form},
      {"diffusion", "A diffusing blob of solute", diffusing_blob},
      {"viscosity", "Vortices that viscosity damps", decaying_vortices},
      {"prebalanced_island", "Still water round an island", still_island},
      {"prebalanced_ritter", "Convergence on the dry dam break", ritter_rate},
      {"prebalanced_tide", "Tide over steps", tide_over_steps},
      {"prebalanced_basin", "Convergence on the basin, with solute", resonance_rate, true},
      {"godunov_stoker", "Dam break on a wet bed, on four grids", godunov_stoker},
      {"godunov_hump", "Steady flows over a hump", godunov_hump},
      {"godunov_bowl", "Oscillation in a bowl", godunov_bowl},
      {"adaptive_stoker", "Dam break on a wet bed, with 3 levels", adaptive_stoker},
      {"adaptive_hump", "Steady flows over a hump, against the uniform grid", adaptive_hump},
      {"adaptive_lake", "Still water on a rough bed, with an island", adaptive_lake},
      {"adaptive_flume", "Dam break over a triangular hump, with solute", adaptive_flume},
      {"adaptive_bowl", "Oscillation in a bowl, for several thresholds", adaptive_bowl}};
  for (const Scheme scheme : {Scheme::prebalanced, Scheme::hydrostatic, Scheme::godunov}) {
    const std::string& name = scheme_names[static_cast<std::size_t>(scheme)];
    cases.push_back({name + "_lake", "Lake at rest on a rough bed with islands", lakes(defaults_of(scheme))});
    cases.push_back({.name = name + "_humps",
                     .title = "Dam break over three humps, with solute",
                     .run = humps(defaults_of(scheme)),
                     .slow = true,
                     .left_out_of_tests = scheme != Scheme::prebalanced});
  }
  for (const auto& [regime, name] : {std::pair{Regime::subcritical, "subcritical"},
                                     {Regime::supercritical, "supercritical"},
                                     {Regime::transcritical, "transcritical"}}) {
    for (const bool darcy : {false, true}) {
      const std::string suffix = std::string(name) + (darcy ? "_darcy" : "_manning");
      const bool is_long = regime != Regime::transcritical;
      cases.push_back({.name = "hydrostatic_" + suffix,
                       .title = "Steady channel, from dry",
                       .run = with(steady_channel, regime, darcy, 1),
                       .slow = is_long,
                       .left_out_of_tests = is_long});
      if (is_long && darcy == (regime == Regime::subcritical))
        cases.push_back({"hydrostatic_" + suffix + "_coarse", "The same on cells four times as long",
                         with(steady_channel, regime, darcy, 4), true});
      cases.push_back({"viscous_" + suffix, "Steady channel in which viscosity matters",
                       with(viscous_channel, regime, darcy), !darcy});
    }
  }
  return cases;
}

}  // namespace

const std::vector<Case>& catalogue() {
  static const std::vector<Case> cases = list_cases();
  return cases;
}

}  // namespace spate::verify
