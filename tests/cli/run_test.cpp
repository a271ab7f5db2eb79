// What `spate run` writes.
#include <fmt/format.h>

#include <numeric>

#include "cuda/gpu.hpp"
#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;
using Results = Valley;

const std::string gauge = "[[gauge]]\nname = \"bridge\"\npoint = [500405, 5000155]\n";

TEST_F(Results, MapsLieOnTheGridWithUnitsAndNodata) {
  run_well(scenario);
  for (const auto& [name, unit] : {std::pair{"max_total_depth", "m"},
                                   {"max_depth", "m"},
                                   {"max_level", "m"},
                                   {"max_speed", "m/s"},
                                   {"arrival_time", "s"}}) {
    const Raster result = map(name);
    EXPECT_EQ(result.placement, raster(height).placement);
    EXPECT_EQ(result.crs, "WGS 84 / UTM zone 32N");
    EXPECT_EQ(result.unit, unit);
    EXPECT_TRUE(std::isnan(result.at(corner + Point{5, 5}))) << name << " on the dry hillside";
  }
  const Point in_lake{205, 155};
  EXPECT_NEAR(map("max_level").at(corner + in_lake), 118, 1e-3);
  EXPECT_NEAR(map("max_depth").at(corner + in_lake), 118 - height(in_lake), 1e-3);
  EXPECT_EQ(map("arrival_time").at(corner + in_lake), 0);
  EXPECT_GT(map("arrival_time").at(corner + Point{505, 155}), map("arrival_time").at(corner + Point{405, 155}));
}

TEST_F(Results, MapsHoldTheMaximaOfEveryStep) {
  run_well(scenario + gauge, {"--set", "output.snapshot_interval=60"});
  const Csv gauges(path("out/gauges.csv"));
  for (const auto& [column, name] :
       {std::pair{"total_depth_m", "max_total_depth"}, {"depth_m", "max_depth"}, {"level_m", "max_level"}}) {
    EXPECT_NEAR(verify::largest(gauges.numbers(column)), map(name).at({500405, 5000155}), 0.01) << name;
  }
  EXPECT_GT(map("max_total_depth").at({500405, 5000155}), 2 * map("max_depth").at({500405, 5000155}));
}

TEST_F(Results, SeriesHaveTheirColumnsAtRegularTimes) {
  run_well(scenario + gauge + "[output]\nseries_interval = 25\n[[boundary]]\nedge = \"east\"\ntype = \"open\"\n");
  EXPECT_THAT(
      read_file(path("out/gauges.csv")),
      testing::StartsWith("time_s,gauge,depth_m,level_m,velocity_x_m_s,velocity_y_m_s,total_depth_m\n0,bridge,0,"));
  EXPECT_THAT(read_file(path("out/mass_balance.csv")),
              testing::StartsWith("time_s,volume_m3,inflow_m3,outflow_m3,relative_error\n"));
  const Csv balance(path("out/mass_balance.csv"));
  EXPECT_THAT(balance.numbers("time_s"), testing::ElementsAre(0, 25, 50, 60));
  EXPECT_GT(balance.numbers("outflow_m3").back(), 1000);
  EXPECT_NEAR(balance.numbers("volume_m3")[2] + balance.numbers("outflow_m3")[2], reservoir_volume(),
              1e-6 * reservoir_volume());
}

TEST_F(Results, SeriesDoNotChangeTheMaps) {
  run_well(scenario, {"--set", "output.series_interval=60"});
  const Raster few = map("max_total_depth");
  run_well(scenario + gauge, {"--set", "output.series_interval=0.01"});
  EXPECT_EQ(largest_gap(map("max_total_depth").values, few.values), 0);
}

TEST_F(Results, NorthIsPositive) {
  run_well(terrain + gauge + "[initial]\nlevel = 130\ndischarge_y = 2\n");
  EXPECT_NEAR(Csv(path("out/gauges.csv")).numbers("velocity_y_m_s")[0], 2 / (130 - height({405, 155})), 1e-6);
  EXPECT_EQ(
      read_raster(fmt::format("NETCDF:\"{}\":discharge_y", path("out/snapshots.nc").string())).at({500405, 5000155}),
      2);
}

TEST_F(Results, GdalGeoreferencesTheSnapshots) {
  write_raster(path("dem.tif"), raster([](Point at) { return at.x > 580 && at.y > 280 ? NAN : height(at); }));
  const nlohmann::json result = run_well(scenario + "concentration = 3\n[output]\nsnapshot_interval = 25\n");
  const auto variable = [&](const std::string& name, int band) {
    return read_raster(fmt::format("NETCDF:\"{}\":{}", path("out/snapshots.nc").string(), name), band);
  };
  EXPECT_LT(largest_gap(variable("bed", 1).values, read_raster(path("dem.tif")).values), 1e-5);
  const Raster last = variable("depth", 4);
  EXPECT_EQ(last.placement, raster(height).placement);
  EXPECT_EQ(last.crs, "WGS 84 / UTM zone 32N");
  const double volume = 100 * std::accumulate(last.values.begin(), last.values.end(), 0.0,
                                              [](double sum, double depth) { return sum + std::fmax(depth, 0); });
  EXPECT_NEAR(volume, result["volume"]["final"].get<double>(), 1e-3);
  EXPECT_EQ(variable("concentration", 4).at({500595, 5000155}), 3);
  EXPECT_THROW(variable("depth", 5), std::runtime_error);
}

TEST_F(Results, TheSummaryAddsUp) {
  const nlohmann::json result = run_well(scenario, {"--backend", "cpu", "--threads", "2"});
  for (const char* key :
       {"format_version", "spate_version", "precision", "ranks", "loop_seconds", "wall_seconds", "solute", "warnings"})
    EXPECT_TRUE(result.contains(key)) << key;
  EXPECT_EQ(result["status"], "finished");
  EXPECT_EQ(result["backend"], "cpu");
  EXPECT_EQ(result["threads"], 2);
  EXPECT_EQ(result["cells"], 1800);
  EXPECT_EQ(result["simulated_seconds"], 60);
  EXPECT_LE(result["cell_updates"].get<int>(), 1800 * result["steps"].get<int>());
  EXPECT_NEAR(result["volume"]["initial"].get<double>(), reservoir_volume(), 1e-6 * reservoir_volume());
  EXPECT_EQ(result["flooded_area_m2"],
            100 * std::ranges::count_if(map("max_depth").values, [](double depth) { return depth >= 0.1; }));
}

TEST_F(Results, TheScenarioAsRunGivesTheSameAgain) {
  run_well(scenario + gauge, {"--set", "dam.0.level=117", "--set", "numerics.limiter=minmod", "--set",
                              "time.end=0.5 min", "--set", "numerics.froude_limit=inf"});
  EXPECT_THAT(read_file(path("out/scenario.toml")), HasSubstr("dry_depth"));
  const Outcome again = spate({"run", "out/scenario.toml"});
  ASSERT_EQ(again.status, 0) << again.errors;
  for (const std::string name : {"scenario.toml", "gauges.csv", "maps/max_total_depth.tif"}) {
    EXPECT_TRUE(read_file(path("out/scenario-results/" + name)) == read_file(path("out/" + name))) << name;
  }
  EXPECT_NEAR(summary()["volume"]["initial"].get<double>(), reservoir_volume(117), 1);
}

TEST_F(Results, OverwriteIsNeededAndRemovesOnlyResults) {
  run_well(scenario);
  write("out/maps/notes.txt", "mine");
  const Outcome refused = spate({"run", "s.toml", "--out", "out"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.errors, HasSubstr("--overwrite"));
  EXPECT_EQ(spate({"run", "s.toml", "--out", "out", "--overwrite", "--set", "dam.0.level=0"}).status, 2);
  EXPECT_EQ(summary()["status"], "finished") << "bad input must leave the old results";
  EXPECT_EQ(spate({"run", "s.toml", "--out", "out", "--overwrite"}).status, 0);
  EXPECT_EQ(read_file(path("out/maps/notes.txt")), "mine");
}

TEST_F(Results, AnInputIsNeverOverwritten) {
  write("scenario.toml", scenario);
  EXPECT_EQ(spate({"run", "scenario.toml", "--out", ".", "--overwrite"}).status, 2);
  EXPECT_EQ(read_file(path("scenario.toml")), scenario);
}

TEST_F(Results, NamesStayTextInCsv) {
  run_well(scenario + "[[gauge]]\nname = '=SUM(1,\"2\");@A1'\npoint = [500405, 5000155]\n");
  EXPECT_THAT(read_file(path("out/gauges.csv")), HasSubstr("\n0,\"'=SUM(1,\"\"2\"\");'@A1\",0,"));
}

TEST_F(Results, ProgressGoesToStandardErrorUnlessQuiet) {
  const Outcome normal = run(scenario);
  EXPECT_THAT(normal.errors, HasSubstr("Running on the"));
  EXPECT_THAT(normal.errors, testing::ContainsRegex("100% t = 60 s, step [0-9]+, volume error"));
  EXPECT_THAT(normal.errors, testing::Not(HasSubstr("\r")));
  const Outcome quiet =
      run(scenario + "[[boundary]]\nedge = \"all\"\ntype = \"wall\"\n", {"--quiet", "--set", "time.end=auto"});
  EXPECT_EQ(quiet.errors + quiet.output, "");
}

TEST_F(Results, ABreakdownGivesItsTimeAndPlaceAndKeepsTheResults) {
  const Outcome outcome =
      run(scenario + "[[boundary]]\nedge = \"west\"\ntype = \"discharge\"\ndischarge = [[20, 0], [20, 1e30]]\n");
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(
      outcome.errors,
      testing::ContainsRegex(
          "At t = (19|20)[0-9.]* s the solution became NaN or infinite in the cell at x = 5000[01]5, y = 5000"));
  EXPECT_EQ(summary()["status"], "failed");
  EXPECT_LT(std::abs(summary()["volume"]["relative_error"].get<double>()), 1e-6);
  EXPECT_GT(Csv(path("out/mass_balance.csv")).numbers("time_s").back(), 19);
  EXPECT_LT(verify::largest(map("max_total_depth").values), 50);
  EXPECT_LT(
      verify::largest(read_raster(fmt::format("NETCDF:\"{}\":depth", path("out/snapshots.nc").string()), 8).values),
      50);
}

TEST_F(Results, ACollapsingTimeStepNamesItsCell) {
  write_raster(path("q.tif"), raster([](Point at) { return at == Point{205, 155} ? 1e6 : 0; }));
  const Outcome outcome = run(scenario + "[initial]\ndischarge_x = \"q.tif\"\n");
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.errors, HasSubstr("At t = 0 s the time step collapsed in the cell at x = 500205, y = 5000155"));
}

TEST_F(Results, CudaWithoutAGpuIsAnError) {
  if (!gpu::take_inventory().usable.empty()) GTEST_SKIP() << "this machine has a GPU";
  expect_refused(scenario, {"needs a usable GPU", "--backend cpu"}, {"--backend", "cuda"});
  expect_refused(scenario, {"--device needs a usable GPU"}, {"--device", "1"});
  EXPECT_EQ(run_well(scenario)["backend"], "cpu");
  const auto run_with = [&](const char* variable, const char* backend) {
    return wait_for(start({"/usr/bin/env", variable, SPATE_PROGRAM, "run", "s.toml", "--out", "out", "--overwrite",
                           "--quiet", "--backend", backend}));
  };
  const Outcome in_job = run_with("SLURM_JOB_GPUS=0", "auto");
  EXPECT_EQ(in_job.status, 2);
  EXPECT_THAT(in_job.errors, HasSubstr("This job was given GPUs"));
  EXPECT_EQ(run_with("SLURM_JOB_GPUS=0", "cpu").status, 0);
  EXPECT_THAT(run_with("CUDA_VISIBLE_DEVICES=0", "auto").errors, HasSubstr("THE GPU IS NOT USED"));
  EXPECT_THAT(summary()["warnings"].dump(), HasSubstr("THE GPU IS NOT USED"));
}

using Program = InFolder;

TEST_F(Program, RunsTheExample) {
  const Outcome outcome = spate({"run", source_folder / "data/valley.toml", "--out", "out"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  // Its DEM is a satellite's.
  EXPECT_THAT(summary()["warnings"].get<Words>(), testing::ElementsAre(HasSubstr("pits on the flood's way")));
  EXPECT_LT(std::abs(summary()["volume"]["relative_error"].get<double>()), 1e-6);
  EXPECT_GT(verify::largest(Csv(path("out/gauges.csv")).numbers("depth_m", "bend")), 2);
}

TEST_F(Program, TellsAboutItself) {
  EXPECT_THAT(spate({"--version"}).output, testing::StartsWith("spate 0."));
  EXPECT_THAT(spate({"info"}).output,
              testing::AllOf(HasSubstr("Vector instructions"), HasSubstr("GPU"), HasSubstr("MPI")));
  EXPECT_EQ(spate({"--help"}).status, 0);
  EXPECT_EQ(spate({}).status, 2);
  EXPECT_EQ(spate({"walk"}).status, 2);
  EXPECT_EQ(spate({"run", "s.toml", "--threads", "0"}).status, 2);
}

TEST_F(Program, TheBenchmarkSolvesItsCase) {
  const nlohmann::json result = nlohmann::json::parse(spate({"bench", "--json", "--backend", "cpu"}).output);
  EXPECT_EQ(result["cells"], 1024 * 1024);
  EXPECT_NEAR(result["level_at_220_m"].get<double>(), 3.115, 0.005);
  EXPECT_DOUBLE_EQ(result["fma_slots_per_cell_step"].get<double>() * result["cell_steps_per_second"].get<double>(),
                   result["peak_fma_lanes_per_second"].get<double>());
}

}  // namespace
}  // namespace spate::test
