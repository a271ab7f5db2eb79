// Weirs and bridges against their laws, and as walls.
#include "physics/crest.hpp"
#include "support/structure_site.hpp"

namespace spate::test {
namespace {

double villemonte(double head, double tail) {
  return 1.7 * std::pow(head, 1.5) * std::pow(1 - std::pow(std::max(tail, 0.0) / head, 1.5), 0.385);
}

TEST(CrestLaws, GiveTheWorkedValues) {
  EXPECT_NEAR(10 * weir_overflow(1.7, 1.0, 0.2), 10.477, 0.01);
  for (int percent = 0; percent <= 98; ++percent)
    EXPECT_NEAR(weir_overflow(1.7, 1.0, 1 - percent / 100.0) / villemonte(1, percent / 100.0), 1, 1e-3);
  EXPECT_NEAR(10 * pressure_flow(1.3, 2.6, 2.6, 9.81), 40.21, 0.01);
  EXPECT_NEAR(10 * pressure_flow(1.3, 2.6, 0.5, 9.81), 32.57, 0.01);
}

class CrestInABasin : public StructureSite {
 protected:
  /// Steady flow down a flume 40 m wide, across which the line slants.
  void run_flume(int ratio, double discharge, double tailwater, const std::string& kind,
                 const std::string& keys) const {
    run_on(ratio, fmt::format(R"(time.end = 500
friction.coefficient = 0.015
initial.level = {1}
boundary = [{{edge = "west", type = "discharge", discharge = [[0, 0], [60, {0}]]}},
            {{edge = "east", type = "level", level = {1}, absorbing = true}}]
gauge = [{{name = "up", point = [-35, 1]}}, {{name = "down", point = [35, 1]}}]
{2} = [{{line = {3}, {4}}}]
)",
                              discharge, tailwater, kind, line({{1.3, -40}, {1.3, 40}}), keys));
  }
  void level_floor(double pixel) const {
    write_ground({120, 40}, pixel, [](Point /*at*/) { return 0; });
  }
  [[nodiscard]] std::string wall(const std::string& keys) const {
    return fmt::format("weir = [{{line = {}, {}}}]\n", line({{0.3, -40}, {0.3, 40}}), keys);
  }
  [[nodiscard]] std::string ponds(double before, double beyond) const {
    return fmt::format("initial.zone = [{}, {}]\n", pond(0.3, -999, before), pond(0.3, 999, beyond));
  }
};

TEST_F(CrestInABasin, AWeirPassesItsLawAtAnyAngleFreeAndDrowned) {
  for (const auto& [pixel, ratio] : {std::pair{4, 1}, {1, 4}}) {
    for (const double degrees : {0, 20, 45}) {
      turn_to(degrees);
      level_floor(pixel);
      for (const double tailwater : {1.0, 3.8}) {
        const double span = 40 / forwards.x;
        run_flume(ratio, span * villemonte(1, tailwater - 3), tailwater, "weir", "crest = 3");
        const double share = reading().discharge / (span * villemonte(gauge("up") - 3, gauge("down") - 3));
        std::cout << "  " << degrees << " degrees, ratio " << ratio << ": " << share << " of the law\n";
        EXPECT_NEAR(share, 1, 0.03) << degrees << ' ' << ratio << ' ' << tailwater;
      }
    }
  }
}

TEST_F(CrestInABasin, ABridgeIsOpenThenASluiceThenAnOrificeUnderItsDeck) {
  for (const auto& [degrees, pixel, ratio] : {std::tuple{0, 4, 1}, {30, 4, 1}, {0, 1, 4}}) {
    turn_to(degrees);
    level_floor(pixel);
    const double span = 40 / forwards.x;
    const auto energy = [&](double discharge) { return gauge("up") + square(discharge / gauge("up")) / (2 * 9.81); };
    run_flume(ratio, 20, 1, "bridge", "soffit = 1.3, deck = 9");
    EXPECT_NEAR(gauge("up") - gauge("down"), 70 * square(0.015 * 0.5), 0.002);  // friction alone
    run_flume(ratio, span * 4.021, 0.5, "bridge", "soffit = 1.3, deck = 9");
    EXPECT_NEAR(energy(4.021) / 2.6, 1, 0.03) << degrees << ' ' << ratio;
    run_flume(ratio, span * 3.257, 4, "bridge", "soffit = 1.3, deck = 9");
    EXPECT_NEAR(std::sqrt((energy(3.257) - gauge("down")) / 0.5), 1, 0.03) << degrees << ' ' << ratio;
    const double with_deck = 0.9 * 4.021 + 1.44 * std::pow(0.5, 1.5);
    run_flume(ratio, span * with_deck, 0.5, "bridge", "soffit = 1.3, deck = 2, pier_blockage = 0.1");
    EXPECT_NEAR(energy(with_deck) / 2.6, 1, 0.03) << degrees << ' ' << ratio;
  }
}

/// Yarnell's (1934) formula scatters widely about other methods, so this holds only the size.
TEST_F(CrestInABasin, PiersRaiseTheLevelAboutAsYarnellFound) {
  level_floor(4);
  const auto rise = [&](const char* blockage) {
    run_flume(1, 120, 2, "bridge", std::string("soffit = 8, deck = 9, pier_blockage = ") + blockage);
    return gauge("up") - gauge("down");
  };
  const double head = square(1.5) / (2 * 9.81);
  const double yarnell = 2 * 1.25 * (1.25 + 10 * head / 2 - 0.6) * (0.1 + 15e-4) * head;
  EXPECT_NEAR((rise("0.1") - rise("0")) / yarnell, 1, 0.3);
}

TEST_F(CrestInABasin, StillWaterStaysStillOnRoughGroundAtAnyLevels) {
  turn_to(25);
  write_ground({60, 40}, 1, [](Point at) { return 1 + std::sin(at.x * at.y) / 2; });
  const std::string bridge = fmt::format("bridge = [{{line = {}, soffit = 2, deck = 2.5, pier_blockage = 0.1}}]\n",
                                         line({{-9, -40}, {-9, 40}}));
  for (const auto& [ratio, scheme] : {std::pair{1, "wsdgm"}, {1, "prebalanced"}, {1, "hydrostatic"}, {4, ""}}) {
    for (const auto& [before, beyond] : {std::pair{2.2, -9.0}, {2.9, 1.8}, {3.5, 3.5}}) {
      run_on(ratio, "time.end = 20\n" + ponds(before, beyond) + wall("crest = 3") + bridge,
             ratio > 1 ? Words() : Words{"--set", std::string("numerics.scheme=") + scheme});
      EXPECT_LT(verify::largest(map("max_speed").values), 1e-4) << scheme << ' ' << before;
      const Raster levels = map("max_level");
      for (int across = -15; across <= 15; ++across) {
        EXPECT_NEAR(levels.at(at(-0.5, across)), before, 1e-4) << scheme << ' ' << across;
        const double behind = levels.at(at(1.1, across));
        EXPECT_TRUE(beyond < 0 ? std::isnan(behind) : std::abs(behind - beyond) < 1e-4) << scheme << ' ' << behind;
      }
    }
  }
}

TEST_F(CrestInABasin, NearlyEqualLevelsNeitherRingNorShortenTheStep) {
  turn_to(20);
  level_floor(2);
  const std::string text = "time.end = 600\n" + ponds(3.52, 3.5);
  const double steps = run_on(1, text)["steps"];
  EXPECT_LE(run_on(1, text + wall("crest = 3"))["steps"], 1.01 * steps);
  // The basin's own seiches, of 40 s along it and 13 s across, are all that may turn the flow.
  const std::vector<double> flow = series("discharge_m3_s");
  int turns = 0;
  for (std::size_t row = 1; row < flow.size(); ++row) turns += flow[row] * flow[row - 1] < -1e-6 ? 1 : 0;
  EXPECT_LE(turns, 2 * 600 / 13);
  EXPECT_NEAR(reading().upstream, reading().downstream, 1e-3);
}

TEST_F(CrestInABasin, AWallHoldsBackWavesAndMixingButItsOverflowCarriesSolute) {
  turn_to(35);
  level_floor(2);
  write_ground(
      {120, 40}, 2, [](Point at) { return at.x < 0.3 ? 1 : 0; }, "solute.tif");
  const std::string text = R"(time.end = 100
physics = {diffusivity = 2, viscosity = 1}
initial.concentration = "solute.tif"
initial.level = 2
inflow = [{point = [-50, 0], discharge = 30, concentration = 1}]
gauge = [{name = "down", point = [5, 1]}]
)";
  run_on(1, text + wall("crest = 9"));
  EXPECT_EQ(gauge("down", "concentration"), 0);
  EXPECT_EQ(series("volume_m3").back(), 0);
  const nlohmann::json result = run_on(1, text + wall("crest = 2.3"));
  EXPECT_GT(gauge("down", "concentration"), 0.1);
  EXPECT_LT(std::abs(result["solute"]["relative_error"].get<double>()), 1e-6);
}

TEST_F(CrestInABasin, ABoreOvertopsAWallAlikeAtAnyAngle) {
  std::vector<double> depths;
  for (const double degrees : {0, 20, 45}) {
    turn_to(degrees);
    write_ground({240, 240}, 2, [](Point /*at*/) { return 0; });
    run_on(1, fmt::format("time.end = 20\ninitial.zone = [{}]\ngauge = [{{name = 'down', point = [{}, {}]}}]\n"
                          "weir = [{{line = {}, crest = 2}}]\n",
                          pond(-30, -999, 4), at(15, 0).x, at(15, 0).y, line({{0, -200}, {0, 200}})));
    depths.push_back(gauge("down"));
  }
  EXPECT_GT(depths[0], 0.5);
  EXPECT_THAT(depths, testing::Each(testing::DoubleNear(depths[0], 0.03 * depths[0])));
}

TEST_F(CrestInABasin, ABreachPassesItsNotchsFlowFromItsStart) {
  for (const auto& [degrees, pixel, ratio] : {std::tuple{0, 10, 1}, {30, 4, 1}, {30, 1, 8}}) {
    turn_to(degrees);
    level_floor(pixel);
    // A trapezoid 6 m wide at its bottom, with sides of 1 in 1, under a head of 1.5 m.
    const double discharge = 1.7 * (6 + 0.8 * 1.5) * std::pow(1.5, 1.5);
    run_on(ratio, fmt::format(R"(time.end = 1500
boundary = [{{edge = "west", type = "discharge", discharge = [[100, 0], [130, {}]]}},
            {{edge = "east", type = "normal_depth", slope = 0.05}}]
gauge = [{{name = "up", point = [-35, 1]}}]
)",
                              discharge) +
                      ponds(4.5, -9) +
                      wall("crest = 5, start = 100, breach = {bottom_level = 3, bottom_width = 6, duration = 30}"));
    EXPECT_EQ(series("volume_m3")[66], 0);
    EXPECT_EQ(summary()["structures"][0]["failed_at_s"], 100);
    EXPECT_NEAR(std::pow((gauge("up") - 3) / 1.5, 1.5), 1, 0.05) << degrees << ' ' << ratio;
  }
}

TEST_F(CrestInABasin, AWallFailsWholeAtItsLevelAndResumesToTheBit) {
  level_floor(4);
  const std::string text =
      "time.end = 200\noutput = {snapshot_interval = 40, series_interval = 1}\n"
      "inflow = [{line = [[-55, -19], [-55, 19]], discharge = 24}]\n" +
      ponds(1, -9) + wall("crest = 5, failure = 'instant', trigger_level = 2") +
      "culvert = [{line = [[-20, 9], [40, 9]], diameter = 0.3}]\n";
  const nlohmann::json whole = run_on(1, text);
  const std::string rows = read_file(path("out/structures.csv"));
  EXPECT_NEAR(whole["structures"][0]["failed_at_s"], 100, 15);
  EXPECT_GT(whole["structures"][0]["volume_m3"], 2000);
  for (const char* pause : {"time.end=80", "time.end=120"}) {
    EXPECT_EQ(run_on(1, text, {"--set", pause})["warnings"].dump().find("did not fail") != std::string::npos,
              pause == std::string("time.end=80"));
    ASSERT_EQ(spate({"run", "s.toml", "--out", "out", "--resume"}).status, 0);
    EXPECT_TRUE(read_file(path("out/structures.csv")) == rows) << pause;
    EXPECT_EQ(summary()["structures"], whole["structures"]);
  }
  EXPECT_EQ(
      spate({"run", "s.toml", "--out", "out", "--resume", "--set", "weir.0.crest=6", "--set", "time.end=240"}).status,
      2);
}

TEST_F(CrestInABasin, AnAdaptiveGridKeepsThem) {
  turn_to(20);
  write_ground({512, 128}, 2, [](Point /*at*/) { return 0; });
  const std::string text =
      fmt::format("time.end = 60\nweir = [{{line = {}, crest = 3}}]\n", line({{0.3, -99}, {0.3, 99}})) +
      "culvert = [{line = [[-200, 9], [200, 9]], diameter = 2}]\n" + ponds(3.5, 2);
  const nlohmann::json uniform = run_on(1, text)["structures"];
  const nlohmann::json adaptive = run_on(1, text + "adaptivity.levels = 2\n")["structures"];
  for (const int index : {0, 1})
    EXPECT_NEAR(adaptive[index]["volume_m3"].get<double>() / uniform[index]["volume_m3"].get<double>(), 1, 0.01);
}

}  // namespace
}  // namespace spate::test
