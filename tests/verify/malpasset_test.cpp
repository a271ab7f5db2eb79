// The Malpasset dam break of 1959, against the police's high-water marks and EDF's scale model.
#include <cmath>

#include "support/measured_case.hpp"

namespace spate::test {
namespace {

class Malpasset : public MeasuredCase {
 protected:
  void run_and_score(const std::string& scenario, const std::string& scheme = "wsdgm") {
    const nlohmann::json result = run_case(scenario, {"--set", "numerics.scheme=" + scheme});
    const auto for_points = [&](const std::string& file, const std::string& column,
                                const std::function<double(Point, double)>& term) {
      const Csv table(path("malpasset/" + file));
      const std::vector<double> observed = table.numbers(column);
      double total = 0;
      for (std::size_t row = 0; row < observed.size(); ++row)
        total += term({table.numbers("x_m")[row], table.numbers("y_m")[row]}, observed[row]);
      return total / static_cast<double>(observed.size());
    };
    const Raster bed = read_raster(path("malpasset/dem_20m.tif"));
    const Raster depth = map("max_depth");
    const Raster arrival = map("arrival_time");
    const double level_error =
        std::sqrt(for_points("police_high_water_marks.csv", "observed_max_level_m", [&](Point at, double level) {
          return square(bed.at(at) + std::fmax(depth.at(at), 0) - level);
        }));
    const double time_error = for_points("physical_model_gauges.csv", "arrival_time_s",
                                         [&](Point at, double time) { return std::abs(arrival.at(at) / time - 1); });
    if (scheme == "wsdgm") expect_within_limits({verify::guard({"mean error of the arrival times", time_error, 0.08})});
    expect_within_limits({verify::guard({"RMSE at the police marks, m", level_error, scheme == "wsdgm" ? 3.7 : 4}),
                          {"largest speed, m/s", verify::largest(map("max_speed").values),
                           2 * std::sqrt(9.81 * 55)},  // of Ritter's front
                          {"volume error", std::abs(result["volume"]["relative_error"].get<double>()), 1e-6}});
  }
};
SPATE_ON_EACH_BACKEND(Malpasset);

TEST_P(Malpasset, FromTheInitialLevels) { run_and_score("malpasset.toml"); }

TEST_P(Malpasset, Prebalanced) { run_and_score("malpasset.toml", "prebalanced"); }
TEST_P(Malpasset, Hydrostatic) { run_and_score("malpasset.toml", "hydrostatic"); }
TEST_P(Malpasset, Godunov) { run_and_score("malpasset.toml", "godunov"); }

TEST_P(Malpasset, FromTheDamLineAlone) {
  run_and_score("malpasset_dam.toml");
  expect_within_limits(
      {{"error of the stored volume", std::abs(summary()["volume"]["initial"].get<double>() / 48.9e6 - 1), 0.02}});
}

}  // namespace
}  // namespace spate::test
