// Terrain edits, clipping, roughness, and water that enters or leaves at chosen places.
#include <fmt/format.h>

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Ground : public Valley {
 protected:
  [[nodiscard]] Raster bed() const {
    return read_raster(fmt::format("NETCDF:\"{}\":bed", path("out/snapshots.nc").string()));
  }
  const std::string east_part = "[[500400, 5000000], [500600, 5000000], [500600, 5000300], [500400, 5000300]]";
};

TEST_F(Ground, AnEditRaisesTheCellsInItsArea) {
  run_well(scenario + "[[terrain.edit]]\narea = " + east_part + "\nraise = 3\n");
  EXPECT_LT(largest_gap(bed().values, raster([](Point at) { return height(at) + (at.x > 400 ? 3 : 0); }).values), 1e-5);
  expect_refused(scenario + "[[terrain.edit]]\narea = [[0, 0], [9, 0], [9, 9]]\nraise = 3\n",
                 {"terrain.edit.0.area", "covers no cell"});
}

TEST_F(Ground, ALeveeIsTightAndAChannelIsOpenAlongADiagonal) {
  const std::string diagonal = "[[terrain.edit]]\nline = [[500300, 5000000], [500600, 5000300]]\n";
  run_well(scenario + diagonal + "elevation = 140\n");
  EXPECT_TRUE(std::isnan(map("max_depth").at({500555, 5000155})));
  write_raster(path("dem.tif"), raster([](Point) { return 100; }));
  run_well(terrain + diagonal + "raise = -20\n[[inflow]]\npoint = [500305, 5000005]\ndischarge = 10\n",
           {"--set", "time.end=3000"});
  EXPECT_GT(map("max_depth").at({500595, 5000295}), 0.1);
}

TEST_F(Ground, ClippingCropsTheGridAndOpensOntoNodata) {
  const std::string clipped =
      "terrain.clip=[[500100, 5000050], [500450, 5000050], [500550, 5000250], [500100, 5000250]]";
  const nlohmann::json walled = run_well(scenario, {"--set", clipped});
  EXPECT_EQ(walled["cells"], 800);
  EXPECT_THAT(map("max_depth").placement, testing::ElementsAre(500100, 10, 0, 5000250, 0, -10));
  EXPECT_NEAR(bed().at({500305, 5000155}), height({305, 155}), 1e-5);
  EXPECT_THAT(walled["warnings"].dump(), HasSubstr("reached the nodata edge"));
  for (const std::string place : {"edge = \"nodata\"", "line = [[500450, 5000050], [500550, 5000250]]"}) {
    const nlohmann::json open =
        run_well(scenario + "[[boundary]]\n" + place + "\ntype = \"normal_depth\"\nslope = 0.03\n",
                 {"--set", clipped, "--set", "time.end=600"});
    EXPECT_GT(open["volume"]["outflow"], 0.98 * reservoir_volume()) << place;
  }
}

TEST_F(Ground, ABoundaryAlongPartOfTheRimBringsItsWaterAndSoluteThere) {
  write("q.csv", "time (min);Q (l/s)\n0;0\n0,5;4000\n1;0\n");
  const nlohmann::json result = run_well(terrain +
                                         "[[boundary]]\nline = [[500000, 5000200], [500003, 5000230]]\ntype = "
                                         "\"discharge\"\ndischarge = \"q.csv\"\nconcentration = 5\n");
  EXPECT_NEAR(result["volume"]["inflow"].get<double>(), 120, 1e-4);
  EXPECT_NEAR(result["solute"]["final"].get<double>(), 600, 1e-3);
  EXPECT_GT(map("max_depth").at({500005, 5000205}), 0.01);
  EXPECT_TRUE(std::isnan(map("max_depth").at({500005, 5000235})));
  expect_refused(terrain + "[[boundary]]\nline = [[500200, 5000100], [500200, 5000200]]\ntype = \"open\"\n",
                 {"does not run along the domain's edge"});
}

TEST_F(Ground, PointLineAndAreaInflowsAndRainAddUp) {
  const nlohmann::json result = run_well(terrain +
                                         "[[inflow]]\npoint = [500105, 5000155]\ndischarge = 1\nconcentration = 2\n"
                                         "[[inflow]]\nline = [[500200, 5000100], [500230, 5000200]]\ndischarge = 2\n"
                                         "[[inflow]]\narea = " +
                                         east_part +
                                         "\ndischarge = 4\n"
                                         "[[inflow]]\npoint = [500105, 5000155]\ndischarge = 0\nsolute_rate = "
                                         "0.5\n[rain]\nrate = 100\ninfiltration = 20\n");
  EXPECT_NEAR(result["volume"]["inflow"].get<double>(), 7 * 60 + 0.1 / 60 * 180'000, 1e-9);
  EXPECT_NEAR(result["volume"]["outflow"].get<double>(), 0.02 / 60 * 180'000, 1e-3);
  EXPECT_NEAR(result["solute"]["inflow"].get<double>(), 2.5 * 60, 1e-9);
  EXPECT_LT(std::abs(result["volume"]["relative_error"].get<double>()) +
                std::abs(result["solute"]["relative_error"].get<double>()),
            1e-6);
}

TEST_F(Ground, LandCoverAndZonesGiveTheSameRoughnessAsARaster) {
  write_raster(path("n.tif"), raster([](Point at) { return at.x > 400 ? 0.1 : 0.02; }));
  run_well(scenario + "[friction]\ncoefficient = \"n.tif\"\n");
  const Raster expected = map("max_speed");
  run_well(scenario + "[friction]\ncoefficient = 0.02\n[[friction.zone]]\ncoefficient = 0.1\narea = " + east_part +
           "\n");
  EXPECT_EQ(largest_gap(map("max_speed").values, expected.values), 0);

  // Coarser and shifted: a blend of 111 and 311 would be no class.
  write_raster(path("cover.tif"),
               make_raster(
                   9, 6, 100, [](Point at) { return at.x > 500 ? 311 : 111; }, corner - Point{100, 130}, "EPSG:32632"));
  const std::string cover = scenario + "[friction]\nlandcover = \"cover.tif\"\nclasses = \"n.csv\"\n";
  write("n.csv", "Label;Class;Manning n\ntown;111;0,02\nforest;311;0,1\n");
  run_well(cover);
  EXPECT_EQ(largest_gap(map("max_speed").values, expected.values), 0);
  write("n.csv", "111,0.02\n");
  expect_refused(cover, {"class 311", "Add a row"});
}

}  // namespace
}  // namespace spate::test
