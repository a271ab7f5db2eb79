// What released versions stored must open whole in this one.
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

double sum_of_data(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += std::isnan(value) ? 0 : value;
  return sum;
}

class Release : public LongStudy {
 protected:
  Release() {
    fs::copy(source_folder / "tests/fixtures/format-1", path(""),
             fs::copy_options::recursive | fs::copy_options::overwrite_existing);
  }

  /// As the folder "finished" was made.
  const Words adaptive{"--set", "terrain.cell_size=2",
                       "--set", "adaptivity.levels=1",
                       "--set", "output.maps=[\"duration\", \"hazard_aidr\"]"};
};

TEST_F(Release, ACheckpointOfFormat1GoesOn) {
  expect_status(0, command("out", {"--resume"}), {"Resuming at t = 4 s"});
  expect_status(0, command("whole"));
  // The first half is the old scheme's, which later versions correct.
  EXPECT_LT(verify::l1_error(map("max_depth").values, read_raster(path("whole/maps/max_depth.tif")).values), 0.01);
  EXPECT_THAT(Csv(path("out/gauges.csv")).numbers("time_s"), testing::ElementsAre(0, 2, 4, 6, 8));
  EXPECT_LT(std::abs(summary()["volume"]["relative_error"].get<double>()), 1e-6);
}

TEST_F(Release, ResultsOfFormat1AreReportedComparedAndTakenFurther) {
  expect_status(0, {SPATE_PROGRAM, "report", "finished"});
  EXPECT_THAT(read_file(path("finished/report.html")), HasSubstr("gauge 1"));
  Words options = adaptive;
  options.insert(options.end(), {"--resume", "--set", "time.end=12"});
  expect_status(0, command("finished", options), {"Resuming at t = 8 s"});
  expect_status(0, command("whole", options));
  for (const std::string name : {"max_total_depth", "duration"}) {
    const auto values = [&](const std::string& folder) {
      return read_raster(path(fmt::format("{}/maps/{}.tif", folder, name))).values;
    };
    const std::vector<double> stored =
        read_raster(source_folder / "tests/fixtures/format-1/finished/maps" / (name + ".tif")).values;
    EXPECT_TRUE(std::ranges::equal(values("finished"), stored, [](double now, double before) {
      return std::isnan(before) || now >= before;
    })) << name;
    EXPECT_NEAR(sum_of_data(values("finished")) / sum_of_data(values("whole")), 1, 0.02) << name;
  }
}

TEST_F(Release, AScenarioOfFormat1RunsAsItWasStored) {
  expect_status(0,
                {SPATE_PROGRAM, "run", "finished/scenario.toml", "--set", "terrain.dem=../dem.asc", "--out", "again"});
  const auto stored = [&](const std::string& folder) {
    return nlohmann::json::parse(read_file(path(folder + "/summary.json"))).flatten();
  };
  const nlohmann::json before = stored("finished");
  const nlohmann::json now = stored("again");
  for (const auto& entry : before.items()) {
    const bool is_list = entry.key().starts_with("/warnings") || entry.value().is_null();
    EXPECT_TRUE(is_list || now.contains(entry.key())) << entry.key();
  }
  EXPECT_NEAR(now["/volume/final"].get<double>() / before["/volume/final"].get<double>(), 1, 0.01);
  for (const fs::directory_entry& file : fs::recursive_directory_iterator(path("finished"))) {
    const fs::path again = path("again") / file.path().lexically_relative(path("finished"));
    ASSERT_TRUE(fs::exists(again)) << again;
    if (again.extension() != ".csv") continue;
    const std::string old = read_file(file);
    EXPECT_THAT(read_file(again), testing::StartsWith(old.substr(0, old.find('\n'))));
  }
  expect_status(0, {SPATE_PROGRAM, "report", "finished", "again"});
  expect_status(0, command("finished", {"--overwrite"}));
}

}  // namespace
}  // namespace spate::test
