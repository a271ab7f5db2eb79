// Spin-up, starting from another run, the wave's arrival, and runs that end by themselves.
#include "support/dammed_valley.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class StartAndEnd : public DammedValley {
 protected:
  [[nodiscard]] std::string with_river(const std::string& top) const {
    return dam(fmt::format(
               "{}\ninflow = [{{point = {}, discharge = 200}}]\nsection = [{{line = {}}}]\ngauge = [{{point = {}}}]",
               top, point(150), line(1000), point(1000))) +
           full + "volume = 2e6\n";
  }
  [[nodiscard]] std::vector<double> discharges() const {
    return Csv(path("out/sections.csv")).numbers("discharge_m3_s");
  }
};

TEST_F(StartAndEnd, TheWaveArrivesAboveTheRiverThatTheSpinUpLeft) {
  make_dem({.pixel_size = 15});
  for (const Words& options : {Words{},
                               {"--set", "terrain.cell_size=30", "--set", "terrain.subgrid=true"},
                               {"--set", "adaptivity.levels=2"}}) {
    const nlohmann::json result =
        run_well(with_river("time = {end = 200, spin_up = \"auto\"}\noutput.arrival_rise = 0.5"), options);
    EXPECT_NEAR(discharges().front(), 200, 2);
    EXPECT_GT(result["volume"]["initial"].get<double>(), 2.05e6);  // the dam stood meanwhile
    const Csv gauges(path("out/gauges.csv"));
    const std::vector<double> depths = gauges.numbers("depth_m");
    const auto risen = std::ranges::find_if(depths, [&](double depth) { return depth >= depths[0] + 0.5; });
    ASSERT_NE(risen, depths.end());
    EXPECT_NEAR(map("wave_arrival_time").at(at(1000)), gauges.numbers("time_s")[risen - depths.begin()], 3);
    EXPECT_EQ(map("arrival_time").at(at(1000)), 0);
    EXPECT_TRUE(std::isnan(map("wave_arrival_time").at(at(-800))));
    EXPECT_LT(result["newly_flooded_area_m2"].get<double>(), 0.5 * result["flooded_area_m2"].get<double>());
    expect_volume_kept();
  }
  run_well(with_river("time = {end = 1, spin_up = 100}"));
  EXPECT_THAT(warnings(), HasSubstr("not steady after 100 s"));
}

TEST_F(StartAndEnd, ARunStartsFromTheLastStateOfAnotherOnAnyGrid) {
  make_dem({.pixel_size = 15});
  const double left = run_well(with_river("time.end = 1500") + "failure = \"none\"")["volume"]["final"];
  fs::rename(path("out"), path("base"));
  const std::string next = with_river("time.end = 100\ninitial.from = \"base\"") + "failure = \"none\"";
  EXPECT_NEAR(run_well(next)["volume"]["initial"].get<double>() / left, 1, 1e-5);
  EXPECT_THAT(discharges(), testing::Each(testing::DoubleNear(200, 1)));
  for (const char* size : {"terrain.cell_size=10", "terrain.cell_size=40"}) {
    EXPECT_NEAR(run_well(next, {"--set", size})["volume"]["initial"].get<double>() - 2e6, left - 2e6,
                0.1 * (left - 2e6));
    // Coarse cells may need 15 % more depth for a discharge, and so by Manning carry a fifth less at the same depth.
    EXPECT_NEAR(Csv(path("out/sections.csv")).numbers("volume_m3").back() / 100, 200, 40);
    EXPECT_LT(map("max_speed").at(at(-500)), 0.01);
  }
  fs::create_directory(path("empty"));
  expect_refused(next, {"initial.from", "no folder of results"}, {"--set", "initial.from=empty"});
}

TEST_F(StartAndEnd, ARunThatEndsByItselfHasTheMapsOfALongOne) {
  make_dem({.pixel_size = 30, .slope = 0.004});
  const std::string keys = full + "volume = 4e6\ntype = \"embankment\"\nstart = 5000\n";
  const nlohmann::json result = run_well(dam("time.end = \"auto\"") + keys);
  const double end = result["simulated_seconds"];
  EXPECT_EQ(result["complete"], true);
  EXPECT_EQ(of_dam("time_s").back(), end);
  const Raster depths = map("max_depth");

  const nlohmann::json longer = run_well(dam(fmt::format("time.end = {}", 3 * end)) + keys);
  EXPECT_EQ(longer["complete"], true);
  EXPECT_THAT(warnings(), testing::Not(HasSubstr("still spreading")));
  EXPECT_NEAR(longer["flooded_area_m2"].get<double>() / result["flooded_area_m2"].get<double>(), 1, 0.01);
  EXPECT_NEAR(map("max_depth").at(at(1200)), depths.at(at(1200)), 0.02);

  for (const char* cut_short : {"time.end = 4000", "time.end = 6200"}) {
    EXPECT_EQ(run_well(dam(cut_short) + keys)["complete"], false);
    EXPECT_THAT(warnings(), HasSubstr("still spreading"));
  }
}

TEST_F(LongStudy, AReservoirWithItsSpinUpAndOwnEndGivesTheSameBitsOnRanksAndAcrossACheckpoint) {
  for (const std::string routing : {"dynamic", "level_pool"}) {
    const auto options = [&](const Words& more) {
      Words all{"--set", "time={end='auto',spin_up='auto'}",
                "--set", "terrain.cell_size=15",
                "--set", "rain={infiltration=0}",
                "--set", "output={snapshot_interval=100,series_interval=10}",
                "--set", "dam.0.routing=" + routing,
                "--set", "dam.0.volume=8e4",
                "--set", "dam.0.inflow=[[0,2],[60,80],[90,0]]",
                "--set", "dam.0.spillway={level=117.5,width=5}",
                "--set", "dam.0.breach.mode=piping",
                "--set", "boundary=[{edge='east',type='open'}]"};
      all.insert(all.end(), more.begin(), more.end());
      return all;
    };
    expect_status(0, command(routing, options({})));
    expect_status(0, command(routing + "-shared", options({}), std::min(most_ranks, 2)));
    expect_same_results(routing + "-shared", routing);
    const Words leg = command(routing + "-resumed", options({"--resume", "--max-wall-time", "0.001"}));
    for (int count = 0; count < 3; ++count) EXPECT_NE(wait_for(start(leg)).status, 0);
    expect_status(0, command(routing + "-resumed", options({"--resume"})), {"Resuming"});
    expect_same_results(routing + "-resumed", routing);
    expect_status(0, command(routing + "-resumed", options({"--resume"})), {"already finished"});
  }
}

}  // namespace
}  // namespace spate::test
