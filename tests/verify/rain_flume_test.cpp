// Rain on a laboratory basin, against its measured outflow.
#include <cmath>

#include "support/measured_case.hpp"

namespace spate::test {
namespace {

using RainFlume = MeasuredCase;
SPATE_ON_EACH_BACKEND(RainFlume);

// The record of C1 levels off at 0.388 l/s, under rain that brings 0.440 l/s. No model that keeps its water can be
// held closer to the records than that gap.
TEST_P(RainFlume, TheOutflowIsWithinTheRecordsOwnError) {
  constexpr double limit = 0.440 - 0.388;
  for (const std::string name : {"c1", "c3"}) {
    const nlohmann::json run = run_case("rain_flume.toml", {"--set", "rain.rate=rain_flume/rain_" + name + ".csv"});
    const Csv sections(path("out/sections.csv"));
    Series outflow;
    std::ranges::transform(sections.numbers("time_s"), sections.numbers("discharge_m3_s"), std::back_inserter(outflow),
                           [](double time, double discharge) {
                             return SeriesPoint{time, discharge};
                           });
    const Csv measured(path("rain_flume/measured_outflow_" + name + ".csv"));
    std::vector<double> modelled = measured.numbers("time_s");
    for (double& value : modelled) value = view(outflow).at(value);
    std::cout << "  " << name << ": peak " << 1000 * view(outflow).peak(0, 120) << " l/s\n";
    expect_within_limits({{name + ": RMSE of the outflow, l/s",
                           1000 * verify::rms_error(modelled, measured.numbers("discharge_m3_s")), limit},
                          {name + ": volume error", std::abs(run["volume"]["relative_error"].get<double>()), 1e-6}});
  }
}

}  // namespace
}  // namespace spate::test
