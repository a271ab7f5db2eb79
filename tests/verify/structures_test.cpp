// A bridge and two side weirs, against the levels that HEC-RAS gives in one dimension.
#include <fmt/format.h>

#include "support/measured_case.hpp"

namespace spate::test {
namespace {

class HecRas : public MeasuredCase {
 protected:
  static std::string gauge_at(const std::string& name, double x, double y) {
    return fmt::format("{{name='{}',point=[{},{}]}}", name, x + 0.01, y);
  }
  /// The gauges read the cells just below the sections, and so stand `drop` lower.
  [[nodiscard]] double rms_gap(const std::string& file, const std::string& name, double drop, int first_row) const {
    std::vector<double> own = Csv(path("out/gauges.csv")).numbers("level_m", name);
    const std::vector<double> theirs = Csv(path("structures/" + file)).numbers(name);
    EXPECT_EQ(own.size(), theirs.size());
    for (double& level : own) level += drop;
    return verify::rms_error({own.begin() + first_row, own.end()}, {theirs.begin() + first_row, theirs.end()});
  }
};
SPATE_ON_EACH_BACKEND(HecRas);

// These are another model's results, by other laws, so the limits only keep the gaps from growing unseen. The data's
// source expects decimetres above the bridge, and a few centimetres at the weirs.
TEST_P(HecRas, ABridge) {
  write_raster(path("dem.tif"),
               make_raster(200, 6, 5, [](Point at) { return -at.x / 200 - (std::abs(at.y - 15) < 5 ? 1 : 0); }));
  const std::array sections{100, 200, 300, 400, 475, 525, 600, 700, 800, 900};
  Words gauges;
  for (const int x : sections) gauges.push_back(gauge_at(fmt::format("x{}_m", x), x, 16));
  run_case("hecras_bridge.toml", {"--set", fmt::format("gauge=[{}]", fmt::join(gauges, ","))});
  for (const int x : sections) {
    const std::string name = fmt::format("x{}_m", x);
    expect_within_limits(
        {verify::guard({name, rms_gap("bridge_hecras_levels.csv", name, 2.5 / 200, 0), x < 500 ? 0.3 : 0.1})});
  }
}

TEST_P(HecRas, TwoSideWeirs) {
  write_raster(path("dem.tif"), make_raster(100, 4, 10, [](Point at) { return -0.003 * at.x; }));
  Words names;
  Words gauges;
  for (const auto& [channel, y] : {std::pair{"right", 5}, {"middle", 21}, {"left", 35}}) {
    for (int x = 100; x < 1000; x += 100) {
      if (y != 35 || x != 800)
        gauges.push_back(gauge_at(names.emplace_back(fmt::format("{}_x{}_m", channel, x)), x, y));
    }
  }
  run_case("hecras_side_weirs.toml", {"--set", fmt::format("gauge=[{}]", fmt::join(gauges, ","))});
  for (const std::string& name : names)
    expect_within_limits({verify::guard({name, rms_gap("lateral_weir_hecras_levels.csv", name, 0.015, 12), 0.1})});
}

using ThinWeir = InFolder;

TEST_F(ThinWeir, ABasinFillsByTheWeirLawAndComesToRest) {
  write_raster(path("dem.tif"), make_raster(20, 20, 5, [](Point at) { return -at.x / 150; }));
  Words tide;
  for (int time = 0; time <= 400; time += 5)
    tide.push_back(fmt::format("[{},{}]", time, std::min(-0.1 - 0.4 * std::exp(-time / 100.0), -0.11)));
  run_well(fmt::format(R"(terrain.dem = "dem.tif"
time.end = 4000
friction.coefficient = 0.03
initial.level = -0.5
boundary = [{{edge = "east", type = "level", level = [{}, [4000, -0.11]]}}]
gauge = [{{name = "behind", point = [47, 51]}}, {{name = "before", point = [52, 51]}}]
weir = [{{line = [[50, 0], [50, 45.5], [50, 45.5], [50, 54.5], [50, 54.5], [50, 100]], crest = [0, 0, -0.2, -0.2, 0, 0]}}]
)",
                       fmt::join(tide, ",")));
  const std::vector<double> before = Csv(path("out/gauges.csv")).numbers("level_m", "before");
  const std::vector<double> behind = Csv(path("out/gauges.csv")).numbers("level_m", "behind");
  const std::vector<double> volumes = Csv(path("out/structures.csv")).numbers("volume_m3");
  // Until the levels come within a centimetre, below which the law is made linear.
  double by_law = 0;
  std::size_t row = 0;
  for (; before[row] < -0.15 || before[row] - behind[row] > 0.01; ++row) {
    const double head = std::max(before[row] + 0.2, 1e-9);
    by_law +=
        4 * 1.7 * 9 * std::pow(head, 1.5) * std::pow(1 - std::pow(std::max(behind[row] + 0.2, 0.0) / head, 1.5), 0.385);
  }
  expect_within_limits({{"volume over the law's, less 1", std::abs(-volumes[row] / by_law - 1), 0.03},
                        {"last level's error, m", std::abs(behind.back() + 0.11), 0.002}});
}

}  // namespace
}  // namespace spate::test
