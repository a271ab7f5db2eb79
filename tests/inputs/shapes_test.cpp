// Dams, gauges and areas as they are drawn and exported.
#include <fmt/format.h>

#include "core/lines.hpp"
#include "processes/dam/outline.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Shapes : public Valley {
 protected:
  void expect_the_dam(const std::string& line) const {
    const nlohmann::json result = run_well(scenario, {"--set", "time.end=0.1", "--set", "dam.0.line=" + line});
    EXPECT_NEAR(result["volume"]["initial"].get<double>(), reservoir_volume(), 0.1) << line;
    EXPECT_NEAR(result["dams"][0]["line"][0][0].get<double>(), 500300, 1) << line;
    EXPECT_THAT(result["warnings"].dump(), testing::Not(HasSubstr("degrees")));
  }
  // The dam's two ends, in WGS 84.
  const std::string south = "9.00381653, 45.15365715", north = "9.00381669, 45.15599759";
};

TEST_F(Shapes, ALineInAnyLayout) {
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"a.pli", "* made up\nL001\n    2    3\n 5.003E+05 5000020 119 'first'\n 5.003E+05 5000280 119 'second'\n"},
           {"a.pol", "7\n2 2\n500300 5000020\n500300 5000280\n"},
           {"a.bln", "2,0,\"dam\"\n500300,5000020\n500300,5000280\n"},
           {"a.txt", "2\n500300\t5000020\n500300\t5000280\n"},
           {"b.txt", "A\n2 2\n500300 5000020\n500300 5000100\nB\n2 2\n500300 5000100\n500300 5000280\n"},
           {"a.xyz", "500300 5000020 119\n500300 5000280 119.5\n"},
           {"a.wkt", "LINESTRING Z (500300 5000020 119,\n 500300 5000280 119)\n"},
           {"a.csv", "id;geom;height\n1;MultiLineString ((500300 5000020, 500300 5000280));12,5\n"},
           {"b.csv", "name,wkt\ndam,\"SRID=4326;LINESTRING(9.00381653 45.15365715,9.00381669 45.15599759)\"\n"},
           {"c.csv",
            "geometry\n\"POLYGON ((500290 5000020, 500310 5000020, 500310 5000280, 500290 5000280, 500290 "
            "5000020))\"\n"},
           {"d.csv",
            "Latitude (deg North);Longitude (deg "
            "East)\n45°09'13.166\"N;9°00'13.740\"E\n45°09'21.591\"N;9°00'13.740\"E\n"}}) {
    write(name, text);
    expect_the_dam(name);
  }
  expect_the_dam(fmt::format("{{points = [[{}], [{}]], crs = 'EPSG:4326'}}", south, north));
  write("e.csv", fmt::format("x,y\n{}\n{}\n", south, north));
  expect_the_dam("{file = 'e.csv', crs = 'EPSG:4326'}");
  write("e.prj", "EPSG:4326");
  expect_the_dam("e.csv");
  write("f.txt", "DAM\n3 2\n500300 5000020\n500300 5000280\n");
  expect_refused(scenario, {"f.txt, line 2", "count"}, {"--set", "dam.0.line=f.txt"});
}

TEST_F(Shapes, DegreesAreTakenOnlyWithAWarningOrACrs) {
  const auto gauge = [&](const std::string& point) {
    return run_well(scenario + "[[gauge]]\npoint = " + point + "\n", {"--set", "time.end=0.1"});
  };
  const nlohmann::json expected{500305, 5000025};
  for (const char* point : {"[9.00388, 45.1537]", "[45.1537, 9.00388]"}) {
    const nlohmann::json result = gauge(point);
    EXPECT_EQ(result["gauges"][0]["point"], expected);
    EXPECT_THAT(result["warnings"].dump(), HasSubstr("degrees"));
  }
  for (const char* point :
       {"{points = [9.00388, 45.1537], crs = 'EPSG:4326'}", "{points = [[9.00388, 45.1537]], crs = 'EPSG:4326'}"}) {
    const nlohmann::json result = gauge(point);
    EXPECT_EQ(result["gauges"][0]["point"], expected);
    EXPECT_THAT(other_warnings(result), testing::IsEmpty());
  }
  expect_refused(scenario + "[[gauge]]\npoint = [12, 45]\n", {"off the grid", "degrees"});
  expect_refused(scenario + "reservoir = {points = [1, 2], crs = 'UTM'}\n", {"not a CRS"});
}

TEST(Outlines, TheCentreLineFollowsStraightTaperedAndArchedDams) {
  for (const double degrees : {0.0, 30.0, 100.0}) {
    const Point along{std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180)};
    const auto place = [&](double x, double y) { return x * along + y * Point{-along.y, along.x}; };
    for (const double bulge : {0.0, 80.0}) {
      for (const bool tapers : {false, true}) {
        Polyline axis;
        Polyline ring;
        Polyline back;
        for (int step = -10; step <= 10; ++step) {
          const double x = 20.0 * step;
          const double y = bulge * (1 - x * x / 40000);
          const double half_width = tapers ? 5 + 30 * (1 - std::abs(x) / 200) : 10;
          axis.push_back(place(x, y));
          ring.push_back(place(x, y + half_width));
          back.insert(back.begin(), place(x, y - half_width));
        }
        ring.insert(ring.end(), back.begin(), back.end());
        ring.push_back(ring.front());
        const Polyline line = centre_line(ring, equivalent_rectangle(ring).value_or(std::pair(0.0, 0.0)).first);
        EXPECT_NEAR(length(line), length(axis), 0.05 * length(axis));
        double furthest = 0;
        for (int at = 0; at < length(line); ++at)
          furthest = std::max(furthest, std::abs(project(extended(axis, 20), station_at(line, at).point).left));
        // An arch's line stays within half the width of its thinnest even stretch.
        EXPECT_LT(furthest, bulge > 0 ? 10 : 1) << degrees << " " << bulge << " " << tapers;
      }
    }
  }
}

TEST_F(Shapes, ARoundOutlineIsARingDyke) {
  write_raster(path("dem.tif"), raster([](Point at) { return 100 + (std::abs(at.x - 300) > 100 ? -1 : 0); }));
  const std::string dyke = terrain +
                           "[[dam]]\nlevel = 102\nline = [[500200, 5000050], [500400, 5000050], [500400, 5000250], "
                           "[500200, 5000250], [500200, 5000050]]\n";
  const nlohmann::json result = run_well(dyke + "reservoir = [500300, 5000150]\n", {"--set", "time.end=0.1"});
  EXPECT_EQ(result["volume"]["initial"], 80'000);
  EXPECT_THAT(other_warnings(result), testing::IsEmpty());
  expect_refused(dyke + "reservoir = [500100, 5000150]\n", {"too round"});
}

TEST_F(Shapes, ALeveeThatTheDemLacksIsTightUntilTheRiverSetsItOff) {
  write_raster(path("dem.tif"), raster([](Point) { return 100; }));
  const std::string levee = terrain +
                            "[[inflow]]\nline = [[500005, 5000005], [500005, 5000295]]\ndischarge = 200\n"
                            "[[dam]]\ntype = 'levee'\nline = [[500100, 4999990], [500200, 5000310]]\ncrest = 103\n";
  const std::vector<std::string> longer{"--set", "time.end=400"};
  EXPECT_EQ(run_well(levee + "failure = 'none'\n", longer)["volume"]["initial"], 0);
  EXPECT_TRUE(std::isnan(map("max_depth").at({500305, 5000155})));
  run_well(levee + "reservoir = [500050, 5000150]\ntrigger_level = 101\nbreach = {bottom_width = 60, duration = 30}\n",
           longer);
  EXPECT_NEAR(summary()["dams"][0]["failed_at_s"].get<double>(), 45'000 / 200.0, 40);
  EXPECT_GT(Csv(path("out/dams.csv")).numbers("volume_m3").back(), 5000);
  expect_refused(levee + "failure = 'breach'\n", {"bottom_width and duration"});
  expect_refused(levee + "trigger_level = 101\n", {"a point in the river"});
  expect_refused(levee, {"not above the lowest ground"}, {"--set", "dam.0.crest=3"});
}

TEST_F(Shapes, AZoneOfWaterHoldsOverTheRest) {
  write_raster(path("dem.tif"), raster([](Point) { return 100; }));
  const auto zone = [](int west, const std::string& water) {
    return fmt::format(
        "[[initial.zone]]\narea = [[{0}, 5000000], [{1}, 5000000], [{1}, 5000100], [{0}, 5000100]]\n{2}\n",
        500000 + west, 500100 + west, water);
  };
  const std::string zones = zone(0, "level = 103") + zone(50, "depth = 0.5") + zone(300, "depth = 0");
  EXPECT_EQ(run_well(terrain + zones)["volume"]["initial"], 3 * 5000 + 0.5 * 10'000);
  EXPECT_EQ(run_well(terrain + "[initial]\nlevel = 101\n" + zones)["volume"]["initial"], 20'000 + (180'000 - 25'000));
  EXPECT_THAT(run_well(terrain + zones + zone(400, "level = 3"))["warnings"].dump(),
              HasSubstr("initial.zone.3.area: it holds no water"));
  expect_refused(terrain + zone(5000, "depth = 1") + zones, {"covers no cell"});
}

}  // namespace
}  // namespace spate::test
