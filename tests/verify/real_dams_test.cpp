// Real dams from their registers' figures, and the failure of Teton Dam in 1976 against its record.
#include <cmath>

#include "support/measured_case.hpp"

namespace spate::test {
namespace {

class RealDams : public MeasuredCase {
 protected:
  /// Returns the peak over that of Froehlich (1995).
  double run_from_register(const std::string& dem, const std::string& place, const std::string& height, double volume,
                           const std::string& type, const std::string& cell_size) {
    const Outcome outcome = spate({"init", dem, "--dam-at", place, "--lonlat", "--height", height, "--volume",
                                   std::to_string(volume), "--type", type, "--cell-size", cell_size});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    const nlohmann::json result = run_well(read_file(path("scenario.toml")), {"--backend", GetParam()});
    const nlohmann::json& dam = result["dams"][0];
    EXPECT_EQ(result["complete"], true);
    std::cout << "  level " << dam["level_m"] << ", peak " << dam["peak_discharge_m3_s"] << ", regression "
              << dam["regression_peak_m3_s"] << '\n';
    expect_within_limits(
        {{"error of the volume", std::abs(result["volume"]["initial"].get<double>() / volume - 1), 0.01},
         {"share that stays behind", std::abs(1 - dam["released_m3"].get<double>() / volume), 0.05}});
    return dam["peak_discharge_m3_s"].get<double>() / dam["regression_peak_m3_s"].get<double>();
  }

  /// The 95 % range of Wahl (2004).
  static void expect_usual_peak(double ratio) {
    EXPECT_THAT(ratio, testing::AllOf(testing::Gt(0.53), testing::Lt(2.3)));
  }
};
SPATE_ON_EACH_BACKEND(RealDams);

TEST_P(RealDams, BigTujungaAnArchPeaksAboveAnyEmbankment) {
  EXPECT_GT(run_from_register("big_tujunga/dem_30m.tif", "-118.18833,34.29333", "63", 7.35e6, "arch", "60"), 2.3);
}

/// It holds nearly four times as much as any dam behind that range, so the envelope of Costa (1985) bounds it.
TEST_P(RealDams, Ramganga) {
  EXPECT_GT(run_from_register("ramganga/dem_15s.tif", "78.75861,29.51944", "128", 2447e6, "embankment", "200"), 0.53);
  const nlohmann::json dam = summary()["dams"][0];
  EXPECT_LT(dam["peak_discharge_m3_s"], dam["regression_peaks_m3_s"]["costa_1985_envelope"]);
}

TEST_P(RealDams, Teton) {
  expect_usual_peak(run_from_register("teton/dem_30m.tif", "-111.53917,43.90972", "93", 310e6, "embankment", "180"));
}

/// The record counts from the fall of the crest, which here is when the pipe's roof begins to fall. Its times are
/// witnesses', and its depths are for a town: the deepest within 500 m stands for that.
TEST_P(RealDams, TetonAgainstItsRecord) {
  const nlohmann::json result = run_case("teton.toml");
  const double crest_falls = 0.4 * result["dams"][0]["breach"]["duration_s"].get<double>();
  const Raster arrival = map("wave_arrival_time");
  const Raster depth = map("max_depth");
  const Csv record(path("teton/observations.csv"));
  const Csv sections(path("out/sections.csv"));
  verify::Checks checks;
  for (std::size_t row = 0; row < record.texts("gauge").size(); ++row) {
    const std::string& name = record.texts("gauge")[row];
    const nlohmann::json& gauges = result["gauges"];
    const nlohmann::json& point = (*std::find_if(
        gauges.begin(), gauges.end(), [&](const nlohmann::json& gauge) { return gauge["name"] == name; }))["point"];
    const Point place{point[0], point[1]};
    double deepest = 0;
    for (int east = -16; east <= 16; ++east) {
      for (int north = -16; north <= 16; ++north)
        deepest = std::fmax(deepest, depth.at(place + 30 * Point{1.0 * east, 1.0 * north}));
    }
    const double time = arrival.at(place) - crest_falls;
    std::cout << "  " << name << ": after " << time / 60 << " min, " << depth.at(place) << " m deep, and nearby "
              << deepest << " m\n";
    const double recorded = std::clamp(time, std::stod(record.texts("arrival_early_s")[row]),
                                       std::stod(record.texts("arrival_late_s")[row]));
    checks.push_back(verify::guard({name + ": error of the arrival, min", std::abs(time - recorded) / 60, 30}));
    if (const std::string& peak = record.texts("peak_discharge_m3_s")[row]; !peak.empty()) {
      const double ratio = verify::largest(sections.numbers("discharge_m3_s", name)) / std::stod(peak);
      checks.push_back(verify::guard(
          {name + ": peak over the record's, or its inverse", std::max(ratio, 1 / ratio), row == 0 ? 1.3 : 2.3}));
    }
  }
  const Raster observed = read_raster(path("teton/observed_extent_30m.tif"));
  double both = 0;
  double either = 0;
  for (std::size_t index = 0; index < observed.values.size(); ++index) {
    if (!(observed.values[index] <= 1)) continue;
    both += observed.values[index] == 1 && arrival.values[index] > 0 ? 1 : 0;
    either += observed.values[index] == 1 || arrival.values[index] > 0 ? 1 : 0;
  }
  checks.push_back(verify::guard({"share of the flooded area in which the two differ", 1 - both / either, 0.3}));
  expect_within_limits(checks);
  expect_usual_peak(result["dams"][0]["peak_discharge_m3_s"].get<double>() /
                    result["dams"][0]["regression_peak_m3_s"].get<double>());
}

}  // namespace
}  // namespace spate::test
