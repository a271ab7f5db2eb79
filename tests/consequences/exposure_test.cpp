// Consequences in a flood whose depths and times are known.
#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include "support/files.hpp"

namespace spate::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

/// Five steps, each 100 m wide and 100 m long, beside a sea that rises by 4.5 m in two hours. The first is under water
/// from the start, the next three get 4, 2 and 0.2 m, and the last stays dry.
class FloodedSteps : public InFolder {
 protected:
  static constexpr Point corner{500'000, 5'000'000};

  static double step_at(Point at) { return std::array{-1.0, 0.5, 2.5, 4.3, 10.0}[static_cast<int>(at.x / 100)]; }
  FloodedSteps() { write_raster(path("dem.tif"), make_raster(50, 10, 10, step_at, corner, "EPSG:32632")); }

  static std::string scenario(const std::string& exposure) {
    return "terrain.dem = \"dem.tif\"\ninitial.level = 0\ntime.end = 7800\noutput.pdf = false\n"
           "boundary = [{edge = \"west\", type = \"level\", level = [[0, 0], [7200, 4.5], [7800, "
           "4.5]]}]\n[exposure]\n" +
           exposure;
  }
  [[nodiscard]] json assess(const std::string& exposure) const { return run_well(scenario(exposure))["consequences"]; }
  /// On the maps of the last run.
  [[nodiscard]] json again(const std::string& exposure) const {
    write("s.toml", scenario(exposure));
    const Outcome outcome = spate({"run", "s.toml", "--out", "out", "--resume"});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    return summary()["consequences"];
  }

  static std::string box(double west, double south, double east, double north) {
    return fmt::format("\"POLYGON (({0} {1},{2} {1},{2} {3},{0} {3},{0} {1}))\"", corner.x + west, corner.y + south,
                       corner.x + east, corner.y + north);
  }
  static std::string point(double x, double y) { return fmt::format("{},{}", corner.x + x, corner.y + y); }

  void write_package(const std::string& name, const std::string& table,
                     const std::string& options = "-a_srs EPSG:32632") const {
    translate_vectors(write(name + ".csv", table), path(name + ".gpkg"), options);
  }

  [[nodiscard]] double layer_sum(const char* layer, const char* field) const {
    const GDALDatasetUniquePtr package(GDALDataset::Open(path("out/maps/consequences.gpkg").c_str(), GDAL_OF_VECTOR));
    double sum = 0;
    for (const OGRFeatureUniquePtr& feature : *package->GetLayerByName(layer)) sum += feature->GetFieldAsDouble(field);
    return sum;
  }
};

TEST_F(FloodedSteps, PeopleAreCountedByDepthAndTime) {
  write_raster(path("people.tif"),
               make_raster(
                   5, 1, 100,
                   [](Point at) {
                     return std::array{7.0, 1000.0, 500.0, 200.0, 90.0}[static_cast<int>(at.x / 100)];
                   },
                   corner, "EPSG:32632"));
  json found = assess("population = \"people.tif\"");
  EXPECT_NEAR(found["people_at_risk"], 1700, 1e-9);
  EXPECT_NEAR(found["life_loss"]["graham"]["best"], 1000 * 0.15 + 700 * 0.01, 1e-9);
  EXPECT_NEAR(found["life_loss"]["graham"]["low"], 1000 * 0.03, 1e-9);
  // 3 cm of depth move the first rate by 0.01.
  EXPECT_NEAR(found["life_loss"]["jonkman"]["best"], 1000 * 0.3962 + 500 * 0.0060 + 200 * 0.0004, 12);
  EXPECT_LT(found["life_loss"]["jonkman"]["low"], found["life_loss"]["jonkman"]["best"]);
  EXPECT_THAT(found["people_by_hazard_class"].get<std::vector<double>>(),
              testing::ElementsAre(testing::DoubleNear(200, 1e-9), 0, 0, testing::_, testing::_, testing::_));
  EXPECT_NEAR(found["people_by_arrival"][2]["people"], 1000, 1e-9);  // after 16 min
  EXPECT_GT(found["people_by_arrival"][4]["people"], 500);           // after 69 min, and the rest from 117 min on
  EXPECT_EQ(found["people_by_arrival"][3]["people"], 0);
  EXPECT_NEAR(layer_sum("people", "people"), 1700, 1e-9);
  EXPECT_THAT(found["warnings"].dump(), HasSubstr("7 people are in cells that are under water"));
  EXPECT_TRUE(found["buildings_flooded"].is_null());

  const auto written = fs::last_write_time(path("out/maps/max_depth.tif"));
  found = again("population = \"people.tif\"\nwarning = \"-10 min\"\nevacuated = 0.75");
  EXPECT_NEAR(found["life_loss"]["graham"]["best"], 1000 * 0.04 + 700 * 0.0003, 1e-9);
  EXPECT_NEAR(found["life_loss"]["jonkman"]["best"], 400 / 4.0, 3);
  EXPECT_EQ(fs::last_write_time(path("out/maps/max_depth.tif")), written);
  const std::string warnings = summary()["warnings"].dump();
  EXPECT_EQ(warnings.find("7 people"), warnings.rfind("7 people"));
}

TEST_F(FloodedSteps, NobodyIsGainedOrLostOnTheWayToTheGrid) {
  // One person a square metre, from 40 m west of the second step on, in pixels that fit no cell.
  write_raster(path("odd.tif"), make_raster(
                                    90, 30, 7, [](Point) { return 49; }, corner + Point{60, -33}, "EPSG:32632"));
  json found = assess("population = \"odd.tif\"");
  EXPECT_NEAR(found["population"]["total"], 90 * 30 * 49, 1e-6);
  EXPECT_NEAR(found["people_at_risk"], 300 * 100 + 5 * 100, 15);  // those of a pixel on the shore are all on land

  // The same density in degrees, where a pixel is 39.3 by 55.5 m.
  write_raster(path("degrees.tif"), make_raster(
                                        40, 20, 0.0005, [](Point) { return 100; }, {8.995, 45.149}, "EPSG:4326"));
  found = again("population = \"degrees.tif\"");
  EXPECT_NEAR(found["population"]["total"], 80'000, 1e-6);
  // Those of the pixels on the shore, which reach 21 m out to sea, are on land: in the grid, or beside it.
  const double per_hectare = again(R"(population = {file = "degrees.tif", unit = "per_ha"})")["people_at_risk"];
  EXPECT_THAT(per_hectare, testing::AllOf(testing::Gt(300), testing::Lt(322)));
  EXPECT_NEAR(found["people_at_risk"], per_hectare * 1e4 / (39.3 * 55.5), 5);

  write_package("wards", "WKT,population\n" + box(50, 0, 450, 100) + ",700\n" + box(200, 50, 300, 250) + ",400\n",
                "-s_srs EPSG:32632 -t_srs EPSG:4326");
  found = again("population = \"wards.gpkg\"");
  EXPECT_NEAR(found["people_at_risk"], 700 * 300 / 350.0 + 100, 1e-4);
  EXPECT_NEAR(found["population"]["outside"], 300, 1e-4);

  write("points.csv", fmt::format("x,y,Pop\n{},3\n{},5\n{},11\n", point(150, 5), point(450, 5), point(900, 5)));
  found = again("population = \"points.csv\"");
  EXPECT_EQ(found["people_at_risk"], 3);
  EXPECT_EQ(found["population"]["total"], 19);

  // A ward's people live in its buildings: here in one of four that is flooded.
  write("ward.csv", "WKT,people\n" + box(100, 0, 500, 100) + ",80\n");
  write("homes.csv",
        fmt::format("x,y\n{}\n{}\n{}\n{}\n", point(155, 5), point(455, 5), point(455, 25), point(455, 45)));
  EXPECT_NEAR(again("population = \"ward.csv\"\nbuildings = \"homes.csv\"")["people_at_risk"], 20, 1e-9);
}

TEST_F(FloodedSteps, BuildingsRoadsAndPlaces) {
  write_package("houses",
                fmt::format("WKT,value,occupants\n{},1000,2\n{},100,3\n{},10,5\n{},1,7\n", box(120, 10, 132, 18),
                            box(295, 10, 310, 18), box(400, 10, 420, 18), box(20, 10, 30, 20)));
  write("roads.csv", fmt::format("name,x,y\nRamp,{}\nRamp,{}\nQuay,{}\nQuay,{}\n", point(0, 10), point(400, 90),
                                 point(255, -50), point(255, 150)));
  write("places.csv",
        fmt::format("name,x,y\n=Low,{}\nHigh,{}\nAway,{}\n", point(255, 55), point(455, 55), point(900, 0)));
  json found = assess("buildings = \"houses.gpkg\"\nroads = \"roads.csv\"\nplaces = \"places.csv\"");
  EXPECT_EQ(found["buildings_flooded"], 2);
  EXPECT_EQ(found["buildings_collapsed"], 0);
  EXPECT_EQ(found["people_at_risk"], 5);
  EXPECT_NEAR(found["damage"], 1000 * 0.85 + 100 * 0.60, 4);
  EXPECT_NEAR(layer_sum("buildings", "damage"), found["damage"], 1e-9);
  EXPECT_NEAR(found["road_flooded_m"], std::hypot(200, 40) + 100, 1e-6);
  EXPECT_NEAR(layer_sum("roads", "length_m"), found["road_flooded_m"], 1e-9);
  EXPECT_EQ(found["roads"][1]["name"], "Quay");
  EXPECT_NEAR(found["roads"][1]["closed_s"], 7200 * 2.8 / 4.5, 60);

  const std::string table = read_file(path("out/places.csv"));
  EXPECT_THAT(table,
              testing::StartsWith(
                  "place,distance_m,wave_arrival_s,peak_time_s,max_depth_m,max_speed_m_s,max_total_depth_m\n'=Low,,"));
  EXPECT_THAT(table, testing::EndsWith("\nHigh,,,,0,0,0\nAway,,,,,,\n"));
  EXPECT_EQ(found["places"][0]["wave_arrival_s"], map("wave_arrival_time").at(corner + Point{255, 55}));
  EXPECT_NEAR(found["places"][0]["max_depth_m"], 2, 0.03);
  EXPECT_EQ(found["places"][1]["flood_within_m"], 60);

  write("curve.csv", "Depth (ft);Damage (%)\n0;0\n16,4042;50\n");
  EXPECT_NEAR(again("buildings = \"houses.gpkg\"\ndamage_curve = \"curve.csv\"")["damage"], 1000 * 0.4 + 100 * 0.2, 4);
  EXPECT_FALSE(fs::exists(path("out/places.csv")));
}

TEST_F(FloodedSteps, ABuildingThatTheTerrainShowsMeetsTheWaterBesideIt) {
  write_raster(path("dem.tif"), make_raster(
                                    50, 10, 10,
                                    [](Point at) {
                                      return Box{{140, 40}, {160, 60}}.holds(at) ? 9 : step_at(at);
                                    },
                                    corner, "EPSG:32632"));
  write("houses.csv", "WKT,occupants\n" + box(140, 40, 160, 60) + ",4\n");
  const json found = assess("buildings = \"houses.csv\"\nbuilding_value = 100");
  EXPECT_EQ(found["people_at_risk"], 4);
  EXPECT_NEAR(found["damage"], 85, 1);
}

TEST_F(FloodedSteps, ALargeTableIsReadInParts) {
  std::string table = "x,y,occupants\n";
  for (int row = 0; row < 200'000; ++row) table += point(0.25 + row % 500, 0.25 + row % 97) + ",1\n";
  write("houses.csv", table);
  const json found = assess("buildings = \"houses.csv\"");
  EXPECT_EQ(found["buildings_flooded"], 120'000);
  EXPECT_EQ(found["population"]["total"], 200'000);
  write("houses.csv", table + point(1, 1) + ",many\n");
  expect_refused(scenario("buildings = \"houses.csv\""), {"line 200002"});
}

TEST_F(FloodedSteps, ExposureThatCannotBeRightIsRefusedBeforeTheRun) {
  const auto ones = [](Point) { return 1; };
  write_raster(path("far.tif"), make_raster(5, 5, 10, ones, corner + Point{9000, 0}, "EPSG:32632"));
  write_raster(path("bare.tif"), make_raster(5, 5, 0.01, ones, {8.99, 45.14}));
  write_raster(path("pop_density.tif"), make_raster(5, 1, 100, ones, corner, "EPSG:32632"));
  write_package("other", "WKT,count\n" + box(9000, 0, 9010, 10) + ",1\n");
  write("debts.csv", "x,y,value\n" + point(5, 5) + ",-3\n");
  expect_refused(scenario("population = \"far.tif\""), {"far.tif", "outside the domain"});
  expect_refused(scenario("population = \"bare.tif\""), {"bare.tif", "names no CRS"});
  expect_refused(scenario("population = \"pop_density.tif\""), {"densities", "per_km2"});
  expect_refused(scenario("population = \"other.gpkg\""), {"no field 'population'", "count"});
  expect_refused(scenario("buildings = \"other.gpkg\""), {"other.gpkg", "outside the domain"});
  expect_refused(scenario("roads = \"other.gpkg\""), {"no lines"});
  expect_refused(scenario("buildings = \"debts.csv\""), {"value", "-3"});
  expect_refused(scenario("places = \"debts.csv\"\ndamage_curve = [[0, 0], [1, 50]]"), {"from 0 to 1"});

  write_raster(path("part.tif"), make_raster(2, 1, 100, ones, corner));
  EXPECT_THAT(assess("population = \"part.tif\"")["warnings"].dump(),
              testing::AllOf(HasSubstr("names no CRS"), HasSubstr("does not cover about 67 %")));
}

TEST_F(FloodedSteps, ExposureCannotBeAddedToARunWithoutItsMaps) {
  write("places.csv", "name,x,y\nLow," + point(255, 55));
  run_well(scenario("places = \"places.csv\""), {"--set", "!exposure"});
  const Outcome outcome = spate({"run", "s.toml", "--out", "out", "--resume"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("--overwrite"));
}

}  // namespace
}  // namespace spate::test
