#include "scenario/land_cover.hpp"

#include <cmath>
#include <vector>

#include "core/text.hpp"

namespace spate {
namespace {

using RoughnessByClass = std::map<double, double>;

struct CoverGroup {
  std::vector<int> codes;
  double manning;
};

RoughnessByClass by_class(const std::vector<CoverGroup>& groups) {
  RoughnessByClass table;
  for (const CoverGroup& group : groups) {
    for (const int code : group.codes) table[code] = group.manning;
  }
  return table;
}

/// Those of Deltares' HydroMT-SFINCS.
RoughnessByClass worldcover_roughness() {
  return {{0, NAN},    {10, 0.12}, {20, 0.05}, {30, 0.034}, {40, 0.037}, {50, 0.10},
          {60, 0.023}, {70, 0.01}, {80, 0.02}, {90, 0.035}, {95, 0.07},  {100, 0.025}};
}

/// The defaults of ras-commander.
RoughnessByClass nlcd_roughness() {
  return {{0, NAN},   {11, 0.025}, {12, 0.03}, {21, 0.04}, {22, 0.065}, {23, 0.09}, {24, 0.12},  {31, 0.035},
          {41, 0.12}, {42, 0.14},  {43, 0.13}, {51, 0.08}, {52, 0.08},  {71, 0.04}, {72, 0.045}, {73, 0.04},
          {74, 0.05}, {81, 0.035}, {82, 0.04}, {90, 0.10}, {95, 0.07},  {250, NAN}};
}

/// Spate's own, matched by class to the two above.
RoughnessByClass corine_roughness() {
  const RoughnessByClass codes = by_class({{{111, 311, 313}, 0.12},
                                           {{112}, 0.09},
                                           {{121}, 0.10},
                                           {{122, 123, 124, 333, 334, 511}, 0.03},
                                           {{131, 132, 133, 141, 142, 321}, 0.04},
                                           {{211, 212, 213}, 0.037},
                                           {{221, 222, 223}, 0.07},
                                           {{231}, 0.034},
                                           {{241, 242, 411, 412, 421}, 0.045},
                                           {{243, 244}, 0.06},
                                           {{312}, 0.14},
                                           {{322, 323}, 0.05},
                                           {{324}, 0.08},
                                           {{331, 422, 423}, 0.025},
                                           {{332}, 0.035},
                                           {{335}, 0.01},
                                           {{512, 521, 522, 523}, 0.02}});
  RoughnessByClass table = codes;
  int rank = 0;  // which its rasters hold in place of the code
  for (const auto& [code, manning] : codes) table[++rank] = manning;
  table.merge(by_class({{{0, 48, 999}, NAN}}));
  return table;
}

}  // namespace

std::optional<std::map<double, double>> built_in_roughness(const std::string& name) {
  const std::string word = lower_case(trim(name));
  if (word == "worldcover") return worldcover_roughness();
  if (word == "nlcd") return nlcd_roughness();
  if (word == "corine") return corine_roughness();
  return std::nullopt;
}

}  // namespace spate
