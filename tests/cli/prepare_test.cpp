// `spate init` and `spate check`.
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;
using Preparing = Valley;

TEST_F(Preparing, InitWritesAScenarioThatRuns) {
  fs::create_directory(path("my \"étude\""));
  fs::rename(path("dem.tif"), path("my \"étude\"/dem.tif"));
  const Outcome outcome =
      spate({"init", "my \"étude\"/dem.tif", "--dam", "500300,5000020,500300,5000280", "--level", "118"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  ASSERT_EQ(spate({"run", "scenario.toml", "--out", "out"}).status, 0);
  EXPECT_NEAR(summary()["volume"]["initial"].get<double>(), reservoir_volume(), 0.1);
  EXPECT_THAT(other_warnings(summary()), testing::IsEmpty());
}

TEST_F(Preparing, InitWithoutADamStillRuns) {
  ASSERT_EQ(spate({"init", "dem.tif", "--out", "rain.toml"}).status, 0);
  ASSERT_EQ(spate({"run", "rain.toml", "--out", "out"}).status, 0);
  EXPECT_GT(summary()["volume"]["outflow"], 0);
}

TEST_F(Preparing, InitWritesNothingThatWouldFailAndReplacesNothing) {
  EXPECT_THAT(spate({"init", "dem.tif", "--dam", "-5,2,-3,4", "--level", "118"}).errors, HasSubstr("off the grid"));
  EXPECT_EQ(spate({"init", "dem.tif", "--dam", "1,2,3", "--level", "118"}).status, 2);
  EXPECT_EQ(spate({"init", "dem.tif", "--level", "118"}).status, 2);
  EXPECT_FALSE(fs::exists(path("scenario.toml")));
  write("scenario.toml", "mine");
  EXPECT_EQ(spate({"init", "dem.tif"}).status, 2);
  EXPECT_EQ(read_file(path("scenario.toml")), "mine");
}

TEST_F(Preparing, CheckDescribesAndDrawsButDoesNotRun) {
  write("s.toml", scenario);
  const Outcome outcome = spate({"check", "s.toml", "--set", "dam.0.name=upper"});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  for (const char* part : {"60 x 30 cells of 10 m", "UTM zone 32N", "Dam 'upper': ", "Memory needed"})
    EXPECT_THAT(outcome.output, HasSubstr(part));
  EXPECT_FALSE(fs::exists(path("s-results")));
  const Raster red = read_raster(path("s-setup.png"), 1);
  const Raster blue = read_raster(path("s-setup.png"), 3);
  ASSERT_EQ(red.columns, 1200);
  EXPECT_GT(blue.values[300 * 1200 + 500], red.values[300 * 1200 + 500] + 50) << "the reservoir";
  EXPECT_EQ(blue.values[300 * 1200 + 600], 0) << "the dam";
  EXPECT_EQ(spate({"check", "s.toml", "--set", "dam.0.level=5"}).status, 2);
}

}  // namespace
}  // namespace spate::test
