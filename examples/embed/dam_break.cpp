// A dam break in a smooth, flat channel, set up in memory and held against Ritter's solution.
#include <cmath>
#include <iostream>
#include <spate/simulation.hpp>

int main() {
  constexpr int cells = 400;
  constexpr double reservoir_depth = 9;  // m
  const spate::Raster bed{cells, 1, -200, 1, 1, std::vector<double>(cells, 0), ""};
  spate::Raster water = bed;
  for (int cell = 0; cell < cells / 2; ++cell) water.values[cell] = reservoir_depth;

  try {
    spate::ScenarioBuilder scenario;
    scenario.set_raster("terrain.dem", bed)
        .set_raster("initial.depth", water)
        .set("friction.law", "none")
        .set("time.end", 10);
    spate::Simulation flood(scenario);
    flood.advance_to(10, [](const spate::Progress& progress) {
      std::cout << "t = " << progress.time << " s\n";
      return true;
    });
    const spate::Raster depth = flood.read("depth");
    const double at_dam = (depth.values[cells / 2 - 1] + depth.values[cells / 2]) / 2;
    std::cout << "Depth at the dam: " << at_dam << " m (exact: " << reservoir_depth * 4 / 9 << " m)\n";
    return std::abs(at_dam - reservoir_depth * 4 / 9) < 0.02 ? 0 : 1;
  } catch (const spate::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
