// Rasters and vectors as they come give the clean file's result.
#include <fmt/format.h>
#include <gdal_priv.h>
#include <gdal_utils.h>

#include <cfloat>

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Formats : public Valley {
 protected:
  static double with_hole(Point at) { return at.x > 500 && at.y > 250 ? NAN : height(at); }

  Formats() { write_raster(path("dem.tif"), raster(with_hole)); }

  /// Returns the warnings.
  std::string expect_clean_result(const std::string& dem, double tolerance = 0, const std::string& setting = "title=") {
    if (clean_.empty()) {
      run_well(open_);
      clean_ = map("max_total_depth").values;
    }
    std::string warnings = other_warnings(run_well(open_, {"--set", "terrain.dem=" + dem, "--set", setting})).dump();
    const Raster result = map("max_total_depth");
    EXPECT_EQ(summary()["cells"], 1750) << dem;
    EXPECT_LE(largest_gap(result.values, clean_), tolerance) << dem;
    return warnings;
  }

  /// For a DEM that has been resampled on its way.
  void expect_like_result(const std::vector<std::string>& options) {
    const nlohmann::json clean = run_well(open_);
    const nlohmann::json result = run_well(open_, options);
    EXPECT_EQ(map("max_depth").crs, "WGS 84 / UTM zone 32N");
    for (const char* key : {"initial", "outflow"})
      EXPECT_NEAR(result["volume"][key].get<double>() / clean["volume"][key].get<double>(), 1, 0.08) << options[1];
  }

  fs::path write_geojson(const std::string& name, const std::string& type, const std::string& coordinates) {
    return write(
        name,
        fmt::format(
            R"({{"type": "FeatureCollection", "crs": {{"type": "name", "properties": {{"name": "EPSG:32632"}}}}, "features": [
      {{"type": "Feature", "properties": {{"name": "Pont été"}}, "geometry": {{"type": "{}", "coordinates": {}}}}}]}})",
            type, coordinates));
  }

 private:
  std::vector<double> clean_;
  const std::string open_ = scenario + "[[boundary]]\nedge = \"east\"\ntype = \"open\"\n";
};

TEST_F(Formats, OtherRasterFormats) {
  translate_raster(path("dem.tif"), path("dem.asc"), "-of AAIGrid");
  write("notepad.asc", "\xEF\xBB\xBF" + read_file(path("dem.asc")));
  fs::copy(path("dem.prj"), path("notepad.prj"));
  translate_raster(path("dem.tif"), path("dem.nc"), "-of netCDF");
  translate_raster(path("dem.tif"), path("west.tif"), "-srcwin 0 0 27 30");
  translate_raster(path("dem.tif"), path("east.tif"), "-srcwin 27 0 33 30");
  const std::string west = path("west.tif");
  const std::string east = path("east.tif");
  const std::array parts{west.c_str(), east.c_str()};
  GDALClose(GDALBuildVRT(path("mosaic.vrt").c_str(), 2, nullptr, parts.data(), nullptr, nullptr));
  for (const char* name : {"dem.asc", "notepad.asc", "dem.nc", "NETCDF:dem.nc:Band1", "mosaic.vrt"})
    EXPECT_EQ(expect_clean_result(name), "[]") << name;
  fs::remove(path("east.tif"));
  expect_refused(scenario, {"mosaic.vrt", "east.tif"}, {"--set", "terrain.dem=mosaic.vrt"});
}

TEST_F(Formats, ABrokenAsciiGridIsRefused) {
  const std::string header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -9999\n";
  const std::string lake = "[time]\nend = 1\n[initial]\nlevel = 10\n[terrain]\ndem = \"grid.asc\"\n";
  write("grid.asc", header + "1,5 2 3\r\n4\t5 -9999\r\n");
  EXPECT_EQ(run_well(lake)["volume"]["initial"], 3450);
  write("grid.asc", header + "1 2 3\n4 n/a 6\n");
  expect_refused(lake, {"grid.asc, line 8", "'n/a' is not a number"});
  write("grid.asc", header + "1 2 3 3\n4 5 6\n");
  expect_refused(lake, {"holds 7 values, but its header promises 6"});
}

TEST_F(Formats, SouthUp) {
  Raster flipped = raster([](Point at) { return with_hole({at.x, 300 - at.y}); });
  flipped.placement = {corner.x, 10, 0, corner.y, 0, 10};
  write_raster(path("flipped.tif"), flipped);
  expect_clean_result("flipped.tif");
}

TEST_F(Formats, EveryKindOfNodata) {
  write_raster(path("nan.tif"), raster(with_hole), std::nullopt);
  EXPECT_EQ(expect_clean_result("nan.tif"), "[]");
  write_raster(path("zero.tif"), raster(with_hole), 0);
  translate_raster(path("zero.tif"), path("mask.tif"), "-mask mask -a_nodata none");
  for (const char* name : {"zero.tif", "mask.tif"}) EXPECT_EQ(expect_clean_result(name), "[]");
  for (const double mark : {-9999.0, -double{FLT_MAX}}) {
    write_raster(path("undeclared.tif"),
                 raster([&](Point at) { return std::isnan(with_hole(at)) ? mark : height(at); }), std::nullopt);
    EXPECT_THAT(expect_clean_result("undeclared.tif"), HasSubstr("without declaring it as nodata"));
    run_well(scenario, {"--set", "terrain.dem=undeclared.tif", "--set", "terrain.cell_size=7"});
    EXPECT_GT(verify::smallest(map("max_level").values), 100) << "nodata was blended into the ground";
  }
}

TEST_F(Formats, ScaledIntegersAndVerticalFeet) {
  write_raster(path("raw.tif"), raster([](Point at) { return (with_hole(at) - 100) * 32; }));
  translate_raster(path("raw.tif"), path("scaled.tif"), "-ot Int16 -a_scale 0.03125 -a_offset 100");
  expect_clean_result("scaled.tif");

  Raster feet = raster([](Point at) { return with_hole(at) / 0.3048; });
  write_raster(path("plain.tif"), feet);
  expect_clean_result("plain.tif", 1e-3, "terrain.vertical_unit=ft");
  feet.unit = "ft";
  write_raster(path("declared.tif"), feet);
  expect_clean_result("declared.tif", 1e-3);
  translate_raster(path("plain.tif"), path("compound.tif"), "-a_srs EPSG:32632+8228");
  expect_clean_result("compound.tif", 1e-3);
}

TEST_F(Formats, HorizontalFeet) {
  Raster feet = raster(with_hole);
  feet.crs = "+proj=utm +zone=32 +datum=WGS84 +units=ft";
  for (double& term : feet.placement) term /= 0.3048;
  write_raster(path("feet.tif"), feet);
  expect_refused(scenario, {"terrain.vertical_unit"}, {"--set", "terrain.dem=feet.tif"});
  EXPECT_THAT(expect_clean_result("feet.tif", 1e-3, "terrain.vertical_unit=m"), HasSubstr("not in metres"));
}

TEST_F(Formats, NoCrs) {
  Raster bare = raster(with_hole);
  bare.crs = "";
  write_raster(path("bare.tif"), bare);
  expect_clean_result("bare.tif");
  EXPECT_EQ(map("max_depth").crs, "");
  expect_clean_result("bare.tif", 0, "terrain.crs=EPSG:32632");
  EXPECT_EQ(map("max_depth").crs, "WGS 84 / UTM zone 32N");
}

TEST_F(Formats, DegreesMercatorAndOtherCells) {
  write_raster(path("fine.tif"), make_raster(300, 150, 2, height, corner, "EPSG:32632"));
  warp_raster(path("fine.tif"), path("degrees.tif"), "-t_srs EPSG:4326 -r bilinear");
  warp_raster(path("fine.tif"), path("mercator.tif"), "-t_srs EPSG:3857 -r bilinear");
  warp_raster(path("fine.tif"), path("oblong.tif"), "-tr 10 5 -r average");
  for (const std::string name : {"degrees.tif", "mercator.tif", "oblong.tif"})
    expect_like_result({"--set", "terrain.dem=" + name, "--set", "terrain.cell_size=10"});
  expect_refused(scenario, {"terrain.crs", "misstates lengths"}, {"--set", "terrain.crs=EPSG:3857"});
  expect_refused(scenario, {"not a CRS"}, {"--set", "terrain.crs=UTM"});
}

TEST_F(Formats, ARotatedDemKeepsItsEdges) {
  Raster rotated = raster(height);
  const Point across = 10 * Point{std::cos(0.05), std::sin(0.05)};
  const Point down{across.y, -across.x};
  const Point start = Point{300, 150} - 30 * across - 15 * down;
  rotated.placement = {corner.x + start.x, across.x, down.x, corner.y + start.y, across.y, down.y};
  for (int row = 0; row < 30; ++row) {
    for (int column = 0; column < 60; ++column)
      rotated.values[row * 60 + column] = height(start + (column + 0.5) * across + (row + 0.5) * down);
  }
  write_raster(path("rotated.tif"), rotated);
  expect_like_result({"--set", "terrain.dem=rotated.tif"});
}

TEST_F(Formats, AFieldInAnotherCrs) {
  write_raster(path("n.tif"), make_raster(
                                  40, 40, 0.001, [](Point) { return 0.035; }, {8.98, 45.13}, "EPSG:4326"));
  expect_clean_result("dem.tif", 1e-4, "friction.coefficient=n.tif");
}

TEST_F(Formats, SmallVoidsWarnAndStayWalls) {
  write_raster(path("dem.tif"), raster([](Point at) { return at == Point{405, 155} ? NAN : with_hole(at); }));
  const nlohmann::json result = run_well(scenario + "[[boundary]]\nedge = \"nodata\"\ntype = \"open\"\n");
  EXPECT_THAT(result["warnings"].dump(),
              HasSubstr("1 small void of nodata inside it, the first at x = 500405, y = 5000155"));
  EXPECT_EQ(result["volume"]["outflow"], 0);
}

TEST_F(Formats, VectorFilesInAnyCrs) {
  const std::string line = "[[500300, 5000020], [500300, 5000280]]";
  const std::string ring =
      "[[500420, 5000140], [500460, 5000140], [500460, 5000170], [500420, 5000170], [500420, 5000140]]";
  const auto gauges = [&](const std::string& dam, const std::string& area, const std::string& gauge) {
    run_well(fmt::format("{}[[dam]]\nlevel = 118\nline = {}\n[[terrain.edit]]\nraise = 2\narea = {}\n[[gauge]]\n{}\n",
                         terrain, dam, area, gauge));
    return read_file(path("out/gauges.csv"));
  };
  const std::string expected = gauges(line, ring, "name = \"Pont été\"\npoint = [500505, 5000155]");
  const std::map<std::string, fs::path> sources{
      {"dam", write_geojson("a.json", "MultiLineString",
                            "[[[500300, 5000020], [500300, 5000100]], [[500300, 5000280], [500300, 5000100]]]")},
      {"area", write_geojson("b.json", "Polygon", "[" + ring + "]")},
      {"gauge", write_geojson("c.json", "Point", "[500505, 5000155]")}};
  for (const auto& [extension, options] : {std::pair{"gpkg", "-t_srs EPSG:3035"},
                                           {"shp", "-t_srs EPSG:32633 -lco ENCODING=UTF-8"},
                                           {"geojson", "-lco RFC7946=YES"},
                                           {"kml", "-t_srs EPSG:4326"}}) {
    for (const auto& [name, source] : sources) translate_vectors(source, path(name + "." + extension), options);
    EXPECT_TRUE(gauges(fmt::format("\"dam.{}\"", extension), fmt::format("\"area.{}\"", extension),
                       fmt::format("points = \"gauge.{}\"", extension)) == expected)
        << extension;
  }
  write("dam.csv", "x;y\n500300;5000020\n500300;5000280\n");
  write("gauge.csv", "Name,Northing,Easting\nPont été,5000155,500505\n");
  EXPECT_TRUE(gauges("\"dam.csv\"", ring, "points = \"gauge.csv\"") == expected);

  expect_refused(scenario, {"holds no lines"}, {"--set", "dam.0.line=gauge.gpkg"});
  translate_vectors(sources.at("dam"), path("dam.gpkg"), "-update -nln second");
  expect_refused(scenario, {"several layers", "|layername="}, {"--set", "dam.0.line=dam.gpkg"});
  EXPECT_NEAR(run_well(scenario, {"--set", "dam.0.line=dam.gpkg|layername=second"})["volume"]["initial"].get<double>(),
              reservoir_volume(), 0.1);
}

}  // namespace
}  // namespace spate::test
