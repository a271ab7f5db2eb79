#include "scenario/numerics.hpp"

#include <cmath>

namespace spate {
namespace {

template <class Choice>
void read_choice(Table& table, const std::string& key, const Words& options, Choice& choice) {
  choice = static_cast<Choice>(table.choice(key, options, options[static_cast<std::size_t>(choice)]));
}

void read_keys(Table& table, Numerics& numerics) {
  Method& method = numerics.method;
  read_choice(table, "scheme", scheme_names, method.scheme);
  numerics = defaults_of(method.scheme);
  const auto only_if = [&](bool applies, const std::string& key, std::string_view reason) {
    if (!applies && table.has(key))
      refuse(table.origin(key), "the scheme \"{}\" has no such choice: {}. Remove the key.",
             scheme_names[static_cast<std::size_t>(method.scheme)], reason);
    return applies;
  };
  const bool wsdgm = method.scheme == Scheme::wsdgm;
  read_choice(table, "flux", {"hllc", "hll", "force", "roe"}, method.flux);
  if (only_if(method.scheme != Scheme::godunov, "limiter", "it is of first order, and has no slopes"))
    read_choice(table, "limiter", {"van_leer", "van_albada", "minmod"}, numerics.limiter);
  if (only_if(wsdgm, "froude_limit", "only \"wsdgm\" blends two reconstructions"))
    numerics.froude_limit = table.number("froude_limit", {0, INFINITY}, numerics.froude_limit);
  if (only_if(wsdgm, "splitting", "its friction acts within each stage"))
    read_choice(table, "splitting", {"godunov", "strang"}, method.strang_splitting);
  if (only_if(wsdgm, "bed_slope", "its bed slope follows from its reconstruction"))
    read_choice(table, "bed_slope", {"centred", "divergence"}, method.divergence_slope);
  if (method.strang_splitting) method.friction_solver = FrictionSolver::trapezoidal;
  read_choice(table, "friction_solver", {"implicit", "trapezoidal", "limited", "semi_implicit"},
              method.friction_solver);
  read_choice(table, "flux_correction", {"conservative", "iterative", "none"}, method.flux_correction);
  numerics.dry_depth = table.number("dry_depth", {1e-10, 1}, numerics.dry_depth);
  numerics.cfl = table.number("cfl", {0, 1, true}, numerics.cfl);
  read_choice(table, "precision", {"single", "double"}, numerics.precision);
}

void refuse_nonsense(const Table& table, const ScenarioBase& scenario) {
  const Method& method = scenario.numerics.method;
  if (method.flux_correction == FluxCorrection::iterative && method.has_two_stages()) {
    refuse(table.origin("flux_correction"),
           "the mean of two stages would undo the drying of a cell that \"iterative\" aims at. Use \"conservative\", "
           "or the scheme \"wsdgm\".");
  }
  if (method.flux_correction == FluxCorrection::none && scenario.has_rain) {
    refuse(table.origin("flux_correction"),
           "with \"none\", thin water that moves is thrown away, and rain would be lost. Use \"conservative\".");
  }
}

void warn_of_fragile(const Table& table, const ScenarioBase& scenario) {
  const Numerics& numerics = scenario.numerics;
  const Method& method = numerics.method;
  const auto warn_if = [&](bool fragile, const std::string& key, std::string_view text) {
    if (fragile) table.warnings().add(table.origin(key), "{}", text);
  };
  warn_if(numerics.froude_limit < 0.1, "froude_limit",
          "at or near 0 (pure DGM), still water over an uneven bed starts to move.");
  warn_if(numerics.froude_limit >= 20, "froude_limit",
          "at or near inf (pure SGM), a moving shoreline and fast, thin water over an uneven bed may oscillate.");
  warn_if(method.flux_correction == FluxCorrection::iterative, "flux_correction",
          "\"iterative\" lets no water into a dry cell at less than dry_depth a step, so slow fronts stall and a weak "
          "inflow is refused.");
  warn_if(method.flux_correction == FluxCorrection::none, "flux_correction",
          "with \"none\", water is made and lost at every shoreline. Check the mass balance.");
  const bool second_order_friction =
      method.friction_solver == FrictionSolver::trapezoidal || method.friction_solver == FrictionSolver::semi_implicit;
  warn_if(method.strang_splitting && !second_order_friction, "friction_solver",
          "Strang splitting is of second order only with \"trapezoidal\".");
  const bool plain_friction = !method.strang_splitting && (method.friction_solver == FrictionSolver::implicit ||
                                                           method.friction_solver == FrictionSolver::semi_implicit);
  warn_if(scenario.has_rain && (!plain_friction || method.scheme != Scheme::wsdgm), "scheme",
          "thin runoff on slopes moves at the right speed only with the default scheme and splitting, and an implicit "
          "or semi-implicit friction solver.");
  warn_if(method.scheme != Scheme::wsdgm && scenario.has_crest, "scheme",
          "this scheme passes too little water over a tall step, such as a breach or a levee. Take such flows from "
          "\"wsdgm\".");
}

void read_adaptivity(Table& table) {
  ScenarioBase& scenario = table.scenario();
  const double levels = table.number("levels", {0, 8}, 0);
  if (levels != std::floor(levels))
    refuse(table.origin("levels"), "{} is not a whole number. Give one, such as 3.", levels);
  scenario.adaptivity = {static_cast<int>(levels), table.number("threshold", {0, 1}, Adaptivity{}.threshold)};
  const Method& method = scenario.numerics.method;
  const auto refuse_if = [&](bool given, std::string_view what) {
    if (given && levels > 0)
      refuse(table.origin("levels"),
             "the levels exchange their water once a step, and {} needs several passes. Leave out one of the two.",
             what);
  };
  refuse_if(method.has_two_stages(), "a scheme other than \"wsdgm\" or \"godunov\"");
  refuse_if(method.flux_correction == FluxCorrection::iterative, "the iterative flux correction");
  refuse_if(scenario.viscosity > 0, "viscosity");
  refuse_if(scenario.diffusivity > 0, "diffusion");
}

void refuse_with_subgrid(const ScenarioBase& scenario) {
  const auto refuse_if = [&](bool given, std::string_view what) {
    if (given)
      refuse(scenario.terrain.subgrid_origin,
             "sub-grid terrain has a scheme of its own, which does not work with {}. Leave out one of the two.", what);
  };
  refuse_if(scenario.numerics.method != Method{},
            "another scheme, flux, splitting, bed slope, friction solver or flux correction");
  refuse_if(scenario.numerics.froude_limit != Numerics{}.froude_limit, "numerics.froude_limit");
  refuse_if(scenario.friction && (scenario.friction->darcy || scenario.friction->second_order),
            "a friction law other than Manning's");
  refuse_if(scenario.viscosity > 0, "viscosity");
  refuse_if(scenario.diffusivity > 0, "diffusion");
  refuse_if(scenario.adaptivity.levels > 0, "adaptivity");
}

}  // namespace

void read_numerics(Table& root, ScenarioBase& scenario) {
  root.table("numerics",
             {"scheme", "flux", "limiter", "froude_limit", "splitting", "bed_slope", "friction_solver",
              "flux_correction", "dry_depth", "cfl", "precision"},
             [&](Table& table) {
               read_keys(table, scenario.numerics);
               refuse_nonsense(table, scenario);
               warn_of_fragile(table, scenario);
             });
  root.table("adaptivity", {"levels", "threshold"}, read_adaptivity);
  if (scenario.terrain.subgrid) refuse_with_subgrid(scenario);
}

}  // namespace spate
