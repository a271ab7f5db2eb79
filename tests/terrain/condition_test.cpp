// Pits, embankments and terrain.condition, through the program.
#include "support/dammed_valley.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

/// The valley with a road across it, 150 m below the dam.
class BlockedValley : public LongStudy {
 protected:
  static double blocked(Point at) { return std::max(height(at), std::abs(at.x - 450) < 10 ? 111.0 : 0); }
  BlockedValley() { write_raster(path("dem.tif"), raster(blocked)); }

  static double behind_road(double from) {
    double volume = 0;
    for (const double depth :
         raster([&](Point at) { return at.x > from && at.x < 450 ? std::max(111 - blocked(at), 0.0) : 0; }).values)
      volume += 100 * depth;
    return volume;
  }

  const std::string open_east = "[[boundary]]\nedge = \"east\"\ntype = \"open\"\n";
  const std::string inflow = "[[inflow]]\npoint = [500050, 5000150]\ndischarge = 20\n";
  const Words breach{"--overwrite", "--set", "terrain.condition=breach"};
};

TEST_F(BlockedValley, CheckPointsAtTheRoadAndTheRunCarriesIt) {
  const nlohmann::json result = run_well(scenario + open_east);
  EXPECT_NEAR(result["pits"]["volume_m3"], behind_road(300), 1);
  EXPECT_NEAR(result["pits"]["flood_m3"], reservoir_volume(), 1);
  EXPECT_THAT(result["warnings"].dump(), testing::HasSubstr("[[culvert]]"));
  EXPECT_THAT(read_file(path("out/report.html")), testing::HasSubstr("An embankment"));
  EXPECT_FALSE(fs::exists(path("out/maps/terrain_change.tif")));
  const Outcome checked = spate({"check", "s.toml"});
  EXPECT_THAT(checked.output, testing::HasSubstr("An embankment blocks the valley at x = 500445"));
  EXPECT_THAT(checked.errors, testing::HasSubstr("terrain.condition"));
}

TEST_F(BlockedValley, TheWayStartsAtEverySourceAlsoInAClosedDomain) {
  for (const std::string& source :
       {inflow, inflow + open_east, std::string("[rain]\nrate = 100\n"),
        std::string("[[boundary]]\nedge = \"west\"\ntype = \"discharge\"\ndischarge = 5\n"),
        std::string(
            "[[initial.zone]]\narea = [[500000, 5000000], [500100, 5000000], [500100, 5000300], [500000, 5000300]]\n"
            "depth = 1\n")})
    EXPECT_NEAR(run_well(terrain + source, {"--overwrite"})["pits"]["volume_m3"], behind_road(0), 1) << source;
}

TEST_F(BlockedValley, RainFromMapsCountsAsTheFlood) {
  write_raster(path("rain.tif"), raster([](Point /*at*/) { return 360; }));
  const nlohmann::json result = run_well(terrain + "[rain]\nrate = {file = 'rain.tif', unit = 'mm/h', interval = 10}\n",
                                         {"--set", "time.end=20"});
  EXPECT_NEAR(result["pits"]["flood_m3"], 0.001 * 600 * 300, 0.01);
  EXPECT_THAT(result["warnings"].dump(), testing::HasSubstr("pits in the terrain"));
}

TEST_F(BlockedValley, BreachingLetsTheFloodPassAndTheMapShowsIt) {
  const Words later{"--set", "time.end=900"};
  EXPECT_GT(run_well(scenario + open_east, later)["volume"]["final"], 0.95 * behind_road(300));
  const nlohmann::json result =
      run_well(scenario + open_east, {"--overwrite", "--set", "time.end=900", "--set", "terrain.condition=breach"});
  EXPECT_LT(result["volume"]["final"], 0.1 * behind_road(300));
  EXPECT_NEAR(result["volume"]["initial"], reservoir_volume(), 1);
  double cut = 0;
  for (const double change : map("terrain_change").values) cut -= std::isnan(change) ? 0 : 100 * change;
  EXPECT_NEAR(cut, 2 * 100 * (111 - height({435, 145})), 0.01);
  EXPECT_NEAR(result["conditioning"]["cut_m3"], cut, 0.01);
  EXPECT_THAT(read_file(path("out/report.html")), testing::HasSubstr("Its pits were breached"));
  run_well(scenario + open_east, {"--overwrite"});
  EXPECT_FALSE(fs::exists(path("out/maps/terrain_change.tif")));
}

TEST_F(BlockedValley, AnEditAndInitialWaterAreSpared) {
  const std::string lake =
      "[[initial.zone]]\narea = [[500200, 5000000], [500440, 5000000], [500440, 5000300], [500200, 5000300]]\nlevel = "
      "108\n";
  const std::string levee = "[[terrain.edit]]\nline = [[500445, 5000130], [500445, 5000170]]\nelevation = 111\n";
  for (const std::string& spared : {lake, levee}) {
    for (const std::string method : {"breach", "fill"}) {
      const nlohmann::json figures =
          run_well(terrain + inflow + spared, {"--overwrite", "--set", "terrain.condition=" + method})["conditioning"];
      EXPECT_EQ(figures["changed_cells"], 0) << spared;
      EXPECT_EQ(figures["pits_spared"], 1);
    }
  }
}

TEST_F(BlockedValley, SubgridTerrainAndAdaptivityGetTheTrench) {
  const std::string rest = "condition = \"breach\"\n" + inflow + open_east;
  for (const std::string& text :
       {terrain + "cell_size = 30\nsubgrid = true\n" + rest, terrain + rest + "[adaptivity]\nlevels = 1\n"}) {
    const nlohmann::json result = run_well(text, {"--overwrite", "--set", "time.end=400"});
    EXPECT_GT(result["volume"]["outflow"], 1000);
    EXPECT_LT(result["volume"]["inflow"], behind_road(0));
    EXPECT_EQ(map("terrain_change").columns, 60);
  }
}

TEST_F(BlockedValley, RanksAndAResumedRunGiveTheSameBits) {
  const Words keys{"--set", "terrain.condition=breach",    "--set", "terrain.cell_size=1",
                   "--set", "output.snapshot_interval=0.1"};
  const auto until = [&](const std::string& end) {
    Words words = keys;
    words.insert(words.end(), {"--resume", "--set", "output.series_interval=0.1", "--set", "time.end=" + end});
    return words;
  };
  expect_status(0, command("one", until("0.2")));
  expect_status(0, command("out", until("0.1"), std::min(most_ranks, 2)));
  expect_status(0, command("out", until("0.2"), std::min(most_ranks, 3)));
  const nlohmann::json one = nlohmann::json::parse(read_file(path("one/summary.json")));
  EXPECT_GT(one["conditioning"]["cut_m3"], 0);
  for (const char* key : {"pits", "conditioning", "model_sha256", "volume"}) EXPECT_EQ(summary()[key], one[key]) << key;
  EXPECT_TRUE(read_file(path("out/maps/terrain_change.tif")) == read_file(path("one/maps/terrain_change.tif")));
  Words other = until("0.3");
  other.insert(other.end(), {"--set", "terrain.condition_depth=1"});
  expect_status(2, command("out", other), {"terrain.condition_depth"});
}

TEST_F(BlockedValley, BadKeysAndAGridTooLargeAreRefused) {
  expect_refused(scenario, {"terrain.condition", "breach"}, {"--set", "terrain.condition=carve"});
  expect_refused(scenario, {"terrain.condition_depth"}, {"--set", "terrain.condition_depth=2"});
  expect_refused(terrain + "condition = \"fill\"\ncondition_length = 0\n" + inflow, {"terrain.condition_length"});
  expect_refused(terrain + "condition = \"fill\"\nkeep = [[0, 0], [9, 0], [9, 9]]\n" + inflow, {"terrain.keep"});
  expect_refused(terrain + "condition = \"fill\"\ncell_size = 0.005\n" + inflow,
                 {"terrain.condition", "memory", "terrain.clip"});
}

class ConditionedDam : public DammedValley {};

TEST_F(ConditionedDam, TheDamAndItsReservoirStayAsTheyAre) {
  const std::string keys = "level = 119\ncrest = 120\nfailure = \"none\"\n";
  for (const auto& [ground, more] :
       {std::pair{Ground{.pixel_size = 20}, ""},
        {Ground{.pixel_size = 20, .crest = 120}, "in_dem = true\n"},
        {Ground{.pixel_size = 20, .lake = 115, .crest = 120}, "height = 20\nvolume = 4e6\n"}}) {
    make_dem(ground);
    const std::string text = dam("time.end = 10") + keys + more + "reservoir = " + point(-200) + "\n";
    const nlohmann::json plain = run_well(text, {"--overwrite"});
    for (const std::string method : {"breach", "fill"}) {
      const nlohmann::json result =
          run_well(text, {"--overwrite", "--set", "terrain.condition=" + method, "--set", "terrain.condition_depth=50",
                          "--set", "terrain.condition_length=5000"});
      EXPECT_EQ(result["volume"]["initial"], plain["volume"]["initial"]);
      EXPECT_EQ(result["newly_flooded_area_m2"], 0);
      const Raster changes = map("terrain_change");
      for (int along = -60; along <= 1; ++along) {
        for (int across = -30; across <= 30; ++across)
          ASSERT_TRUE(std::isnan(changes.at(at(10.0 * along, 10.0 * across)))) << more << along << ' ' << across;
      }
    }
  }
}

}  // namespace
}  // namespace spate::test
