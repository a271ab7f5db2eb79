#include "spate/simulation.hpp"

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;
using Api = Valley;

TEST_F(Api, ALoadedScenarioGivesWhatARunGives) {
  run_well(scenario, {"--set", "output.snapshot_interval=60", "--set", "dam.0.level=117.25"});
  Simulation flood(ScenarioBuilder(path("s.toml")).set("dam.0.level", 117.25));
  EXPECT_EQ(flood.step(3).steps, 3);
  EXPECT_LT(flood.advance_to(60, [](const Progress& /*progress*/) { return false; }).time, 60);
  EXPECT_EQ(flood.advance_to(1e9).time, 60);
  EXPECT_EQ(largest_gap(flood.read("max_depth").values, map("max_depth").values), 0);
  EXPECT_EQ(flood.read("bed").west, corner.x);
}

TEST_F(Api, ABuiltScenarioIsCheckedLikeAFile) {
  ScenarioBuilder builder;
  builder.set("terrain.dem", path("dem.tif"))
      .set("time.end", 5)
      .set("dam.0.level", 118)
      .set_pairs("dam.0.line", {{500300, 5000020}, {500300, 5000280}});
  const Simulation flood(builder);
  EXPECT_NEAR(verify::largest(flood.read("depth").values), 118 - height({295, 155}), 1e-4);
  EXPECT_THAT([&] { static_cast<void>(flood.read("duration")); },
              testing::ThrowsMessage<InputError>(HasSubstr("output.maps")));
  EXPECT_THAT([&] { Simulation(ScenarioBuilder(builder).set("dam.0.levle", 1)); },
              testing::ThrowsMessage<InputError>(HasSubstr("Did you mean 'level'")));
  EXPECT_THROW(builder.set_raster("initial.depth", {.columns = 2, .rows = 2, .values = {1}}), InputError);
  EXPECT_THROW(Simulation(builder.set("initial.discharge_x", 1e9)).step(), NumericalError);
}

TEST_F(Api, InflowsAreSteeredBetweenSteps) {
  ScenarioBuilder builder = ScenarioBuilder::from_toml(R"(
    inflow = [{point = [500100, 5000150], discharge = 5}, {point = [500300, 5000150], discharge = 0}]
    time.end = 30)");
  Simulation flood(builder.set("terrain.dem", path("dem.tif")).leave_out("inflow.0"));
  flood.advance_to(10);
  flood.set_inflow(0, 40);
  flood.advance_to(30);
  EXPECT_THAT(flood.inflows(), testing::ElementsAre(40));
  EXPECT_NEAR(flood.volume().final, 800, 800e-6);
  EXPECT_THROW(flood.set_inflow(1, 1), InputError);
}

}  // namespace
}  // namespace spate::test
