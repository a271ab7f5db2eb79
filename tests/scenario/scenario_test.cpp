// Scenarios that are wrong, and scenarios as people save them.
#include "core/units.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using ScenarioFile = Valley;

TEST(Units, Durations) {
  EXPECT_EQ(parse_duration("90 min"), 5400);
  EXPECT_EQ(parse_duration("1.5h"), 5400);
  EXPECT_EQ(parse_duration(" 1 hour 30 Min "), 5400);
  EXPECT_EQ(parse_duration("2 d"), 172800);
  EXPECT_EQ(parse_duration("1e3"), 1000);
  for (const char* text : {"", "h", "1,5 h", "5 m", "-1 h", "1 h 30", "nan", "1:30"})
    EXPECT_FALSE(parse_duration(text)) << text;
}

TEST_F(ScenarioFile, AnUnknownKeySuggestsTheNearest) {
  expect_refused(scenario + "[numerics]\nlimitter = \"minmod\"\n",
                 {"s.toml, line 9, numerics.limitter", "Did you mean 'limiter'?"});
  expect_refused(scenario, {"--set", "Did you mean 'numerics'?"}, {"--set", "numeric.cfl=0.5"});
  expect_refused(scenario + "[sediment]\ndensity = 2\n", {"unknown key"});
}

TEST_F(ScenarioFile, WrongValuesNameTheirLineAndTheMend) {
  expect_refused(scenario + "[numerics]\ncfl = 1.5\n", {"line 9, numerics.cfl", "above 0 and at most 1"});
  expect_refused(scenario + "[numerics]\ncfl = nan\n", {"out of range"});
  expect_refused(scenario + "[numerics]\ncfl = true\n", {"not a number"});
  expect_refused(scenario + "[numerics]\nlimiter = \"vanleer\"\n", {"Did you mean 'van_leer'?"});
  expect_refused(scenario + "[friction]\ncoefficient = -0.03\n", {"at least 0"});
  expect_refused(scenario + "[friction]\ncoefficient = 0,03\n", {"line 9", "decimals with a point"});
  expect_refused(scenario + "[gauge]\npoint = [1, 2]\n", {"[[gauge]]"});
  expect_refused(scenario, {"time.end", "not a time"}, {"--set", "time.end=soon"});
  expect_refused(scenario, {"dam.3.level", "list of 1"}, {"--set", "dam.3.level=1"});
  expect_refused("[terrain]\ndem = \"dem.tif\"\n", {"time.end", "required"});
  expect_refused("format_version = 99\n" + scenario, {"newer Spate"});
}

TEST_F(ScenarioFile, AKeyWithoutEffectIsRefused) {
  expect_refused(scenario + "[[boundary]]\nedge = \"east\"\ntype = \"open\"\nlevel = 3\n",
                 {"boundary.0.level", "no effect"});
  expect_refused(scenario + "[initial]\nlevel = 110\ndepth = 1\n", {"both given"});
}

TEST_F(ScenarioFile, SeriesMustRunForwards) {
  expect_refused(
      scenario + "[[boundary]]\nedge = \"west\"\ntype = \"discharge\"\ndischarge = [[0, 1], [9, 2], [5, 3]]\n",
      {"backwards at entry 3"});
}

TEST_F(ScenarioFile, MissingAndUnreadableFiles) {
  EXPECT_THAT(spate({"run", "nowhere.toml"}).errors, testing::HasSubstr("'nowhere.toml' does not exist"));
  EXPECT_THAT(spate({"run", "dem.tif"}).errors, testing::HasSubstr("not a text file"));
  expect_refused(scenario, {"terrain.dem", "other.tif' does not exist"}, {"--set", "terrain.dem=other.tif"});
  write("words.tif", "not a raster");
  expect_refused(scenario, {"words.tif' cannot be read as a raster"}, {"--set", "terrain.dem=words.tif"});
  write("cut.tif", read_file(path("dem.tif")).substr(0, 9000));
  expect_refused(scenario, {"cut.tif", "damaged or cut short"}, {"--set", "terrain.dem=cut.tif"});
}

TEST_F(ScenarioFile, NotepadsEncodingsGiveTheSameRun) {
  const std::string folder = "Vall\u00E9e du Reyran";
  fs::create_directory(path(folder));
  fs::rename(path("dem.tif"), path(folder + "/dem.tif"));
  const std::string latin =
      "title = \"Fr\xE9jus\"\r\n[time]\r\nend = 5\r\n[initial]\r\nlevel = 110\r\n[terrain]\r\ndem = 'Vall\xE9\x65 du "
      "Reyran\\dem.tif'\r\n";
  std::string utf8 = "\xEF\xBB\xBF";
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char letter : latin) {
    utf8 += letter == '\xE9' ? "\u00E9" : std::string(1, letter);
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  const nlohmann::json first = run_well(utf8);
  for (const std::string& text : {latin, little, big}) {
    const nlohmann::json result = run_well(text);
    EXPECT_EQ(result["title"], "Fr\u00E9jus");
    EXPECT_EQ(result["volume"], first["volume"]);
  }
}

TEST_F(ScenarioFile, WindowsPathsInDoubleQuotesGetAHint) {
  expect_refused("[terrain]\ndem = \"C:\\data\\dem.tif\"\n", {"line 2", "forward slashes"});
  expect_refused("[terrain]\ndem = \"data\\terrain.tif\"\n", {"line 2", "forward slashes"});
}

TEST_F(ScenarioFile, SizeAndNestingAreLimited) {
  expect_refused(scenario + "#" + std::string(4'000'000, 'x'), {"limit of 4 MB"});
  expect_refused("a = " + std::string(100'000, '['), {"nest more than 16"});
  std::string dotted;
  for (int count = 0; count < 100'000; ++count) dotted += "a.";
  expect_refused("[" + dotted + "a]\n", {"nest more than 16"});
}

}  // namespace
}  // namespace spate::test
