// From a scenario to the water on the grid.
#include <fmt/format.h>

#include "core/lines.hpp"
#include "processes/dam/pool.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

class StudySetup : public Valley {
 protected:
  [[nodiscard]] double stored(const std::string& text, const std::vector<std::string>& options = {}) const {
    return run_well(text, options)["volume"]["initial"];
  }
};

TEST(Lines, NoWaterPassesALineAtAnyAngle) {
  const Grid grid{41, 41, -20.5, 20.5, 1, ""};
  BlockCache bed(grid, uniform_field(0));
  for (int degrees = 0; degrees < 360; degrees += 15) {  // some run through the cells' centres
    const Point along{std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180)};
    Barriers barriers;
    for (const Face& face : crossed_faces(grid, {-40.0 * along, {0, 0}, 40.0 * along})) {
      EXPECT_GT(cross(along, grid.centre(face.cell) - grid.centre(beyond(face))), 0)
          << "a face is not seen from the left";
      barriers.insert({face, reversed(face)});
    }
    Pool pool(bed, barriers, 1, grid.cell_at(5.0 * Point{-along.y, along.x}).value_or(Cell{}));
    while (!pool.complete()) pool.grow();
    EXPECT_NEAR(pool.volume, 41 * 41 / 2.0, 21) << degrees;
  }
}

TEST(Lines, ALineOnAnyEdgeOfTheGridTouchesTheCellsInside) {
  const Grid grid{9, 9, 0, 9, 1, ""};
  for (const Polyline& line :
       std::vector<Polyline>{{{0, 0}, {0, 9}}, {{9, 0}, {9, 9}}, {{0, 0}, {9, 0}}, {{0, 9}, {9, 9}}}) {
    EXPECT_EQ(touched_cells(grid, line).size(), 9);
  }
}

TEST_F(StudySetup, TheReservoirIsFoundWhicheverWayTheLineRuns) {
  EXPECT_NEAR(stored(scenario), reservoir_volume(), 0.1);
  EXPECT_NEAR(stored(scenario, {"--set", "dam.0.line=[[500300, 5000280], [500300, 5000020]]"}), reservoir_volume(),
              0.1);
  EXPECT_NEAR(stored(scenario + "reservoir = [500200, 5000150]\n"), reservoir_volume(), 0.1);
}

TEST_F(StudySetup, AReservoirThatSpillsIsRefusedWithTheLevelThatHolds) {
  expect_refused(scenario, {"dam.0", "spills round the dam", "holds up to 115.1 m"},
                 {"--set", "dam.0.line=[[500300, 5000130], [500300, 5000170]]"});
  write_raster(path("dem.tif"), raster([](Point at) {
                 return at.y < 20 ? 50 : at.y < 150 && std::abs(at.x - 200) < 10 ? 116 : height(at);
               }));
  expect_refused(scenario + "reservoir = [500280, 5000150]\n", {"spills", "saddle"},
                 {"--set", "dam.0.line=[[500300, 5000080], [500300, 5000280]]"});
}

TEST_F(StudySetup, AnUnclearSideIsAskedFor) {
  write_raster(path("dem.tif"), raster([](Point at) { return 110 + std::abs(at.y - 150) / 8; }));
  expect_refused(scenario, {"which side", "reservoir = [x, y]"});
  const nlohmann::json result = run_well(scenario + "reservoir = [500500, 5000150]\n");
  EXPECT_EQ(map("arrival_time").at({500505, 5000155}), 0);
  EXPECT_THAT(result["warnings"].dump(), testing::HasSubstr("reaches the edge of the DEM"));
}

TEST_F(StudySetup, PlacesOffTheDomainAreRefused) {
  expect_refused(scenario + "[[gauge]]\npoint = [9.2, 45.1]\n",
                 {"gauge.0.point", "off the grid", "x runs from 500000 to 500600"});
  expect_refused(scenario, {"off the grid"}, {"--set", "dam.0.line=[[0, 0], [1e300, 10]]"});
  expect_refused(scenario + "reservoir = [500010, 5000010]\n", {"above the level"});
  write_raster(path("dem.tif"), raster([](Point at) { return at.x > 500 ? NAN : height(at); }));
  expect_refused(scenario + "[[gauge]]\npoint = [500550, 5000150]\n", {"nodata"});
  expect_refused(scenario + "[[boundary]]\nedge = \"east\"\ntype = \"open\"\n", {"only nodata along this edge"});
}

TEST_F(StudySetup, NoWaterIsRefused) {
  expect_refused(terrain, {"no water"});
  expect_refused(terrain + "[initial]\nlevel = 5\n", {"no water"});
  expect_refused(terrain + "[[boundary]]\nedge = \"west\"\ntype = \"discharge\"\ndischarge = 0\n", {"no water"});
  expect_refused(scenario, {"holds no water", "elevation, not a depth"}, {"--set", "dam.0.level=8"});
}

TEST_F(StudySetup, LaterBoundariesWin) {
  const std::string open = scenario + "[[boundary]]\nedge = \"all\"\ntype = \"open\"\n";
  EXPECT_GT(run_well(open)["volume"]["outflow"], 1000);
  EXPECT_EQ(run_well(open + "[[boundary]]\nedge = \"east\"\ntype = \"wall\"\n")["volume"]["outflow"], 0);
}

TEST_F(StudySetup, NodataIsAWall) {
  write_raster(path("dem.tif"), raster([](Point at) { return std::abs(at.x - 455) < 1 ? NAN : height(at); }));
  EXPECT_EQ(run_well(scenario)["cells"], 1770);
  EXPECT_GT(map("max_depth").at({500445, 5000155}), 5);
  EXPECT_TRUE(std::isnan(map("max_depth").at({500465, 5000155})));
}

TEST_F(StudySetup, CellSizeResamplesTheTerrain) {
  for (const double cell_size : {5.0, 20.0}) {
    const nlohmann::json result = run_well(scenario, {"--set", fmt::format("terrain.cell_size={}", cell_size)});
    EXPECT_EQ(result["cells"], 600 * 300 / (cell_size * cell_size));
    EXPECT_NEAR(result["volume"]["initial"].get<double>() / reservoir_volume(), 1, 0.03);
    EXPECT_EQ(map("max_depth").placement[1], cell_size);
  }
}

TEST_F(StudySetup, AGridBeyondTheMemoryIsRefusedWithASizeThatFits) {
  expect_refused(scenario, {"of memory", "Set terrain.cell_size = 0.0"}, {"--set", "terrain.cell_size=0.0001"});
}

TEST_F(StudySetup, ARoughnessRasterActsLikeItsNumber) {
  run_well(scenario + "[friction]\ncoefficient = 0.08\n");
  const std::string expected = read_file(path("out/maps/max_speed.tif"));
  write_raster(path("n.tif"), raster([](Point) { return 0.08; }));
  run_well(scenario + "[friction]\ncoefficient = \"n.tif\"\n");
  EXPECT_TRUE(read_file(path("out/maps/max_speed.tif")) == expected);
  const double rough = map("max_speed").at({500505, 5000155});
  run_well(scenario + "[friction]\nlaw = \"none\"\n");
  EXPECT_GT(map("max_speed").at({500505, 5000155}), 1.5 * rough);
}

TEST_F(StudySetup, BadValuesInARasterAreRefusedWithTheirPlace) {
  write_raster(path("n.tif"), raster([](Point at) { return at == Point{15, 25} ? 30 : 0.03; }));
  expect_refused(scenario + "[friction]\ncoefficient = \"n.tif\"\n", {"n.tif' holds 30 at x = 500015, y = 5000025"});
  write_raster(path("n.tif"), raster([](Point at) { return at.x > 400 ? NAN : 0.03; }));
  expect_refused(scenario + "[friction]\ncoefficient = \"n.tif\"\n",
                 {"friction.coefficient", "no value at x = 500405"});
}

TEST_F(StudySetup, InitialWaterComesFromRastersWithNodataDry) {
  write_raster(path("h.tif"), raster([](Point at) { return at.x < 100 ? 2 : NAN; }));
  EXPECT_NEAR(stored(terrain + "[initial]\ndepth = \"h.tif\"\n"), 2 * 100 * 300, 1e-6);
  EXPECT_NEAR(stored(terrain + "[initial]\ndepth = \"h.tif\"\n", {"--set", "terrain.cell_size=30"}), 2 * 100 * 300,
              0.01);
  write_raster(path("level.tif"), raster([](Point at) { return at.x < 300 ? 118 : NAN; }));
  EXPECT_NEAR(stored(terrain + "[initial]\nlevel = \"level.tif\"\n"), reservoir_volume(), 0.1);
}

}  // namespace
}  // namespace spate::test
