// Terrain as it is downloaded: in pieces, with holes, with fill values and with its axes any way round.
#include <fmt/format.h>
#include <gdal_priv.h>

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Terrain : public Valley {
 protected:
  /// Returns the warnings.
  std::string load(const std::string& dem, const std::string& keys = "") {
    return other_warnings(
               run_well(fmt::format("time.end = 0.01\ninitial.depth = 0.01\n[terrain]\ndem = {}\n{}", dem, keys)))
        .dump();
  }
  [[nodiscard]] Raster bed() const {
    return read_raster(fmt::format("NETCDF:\"{}\":bed", path("out/snapshots.nc").string()));
  }

  void expect_valley(const std::string& dem, double tolerance = 1e-4) {
    SCOPED_TRACE(dem);
    EXPECT_EQ(load(dem), "[]");
    EXPECT_EQ(bed().placement, raster(height).placement);
    EXPECT_LT(largest_gap(bed().values, raster(height).values), tolerance);
  }

  std::string load_with_margin(double fill, const std::function<double(Point)>& ground = height) {
    write_raster(path("d.tif"), raster([&](Point at) { return at.x + at.y < 200 ? fill : ground(at); }), std::nullopt);
    return load("'d.tif'");
  }
  static constexpr int margin_cells = 190;

  /// Each axis runs from its first coordinate by its step.
  void write_netcdf(bool x_first, double x_step, double y_step) const {
    const GDALDatasetUniquePtr file(GetGDALDriverManager()->GetDriverByName("netCDF")->CreateMultiDimensional(
        path("d.nc").c_str(), nullptr, nullptr));
    const auto root = file->GetRootGroup();
    const auto type = GDALExtendedDataType::Create(GDT_Float64);
    const auto put = [&](const std::shared_ptr<GDALMDArray>& array, const std::vector<std::size_t>& counts,
                         const std::vector<double>& values) {
      const std::array<GUInt64, 2> start{};
      ASSERT_TRUE(array->Write(start.data(), counts.data(), nullptr, nullptr, type, values.data()));
    };
    std::map<std::string, std::vector<double>> axes;
    std::map<std::string, std::shared_ptr<GDALDimension>> dimensions;
    for (const auto& [name, count, step, start] :
         {std::tuple{"x", 60, x_step, corner.x}, {"y", 30, y_step, corner.y}}) {
      for (int index = 0; index < count; ++index)
        axes[name].push_back(start + (step > 0 ? 0 : 10 * count) + (index + 0.5) * step);
      dimensions[name] = root->CreateDimension(name, "", "", count);
      const auto axis = root->CreateMDArray(name, {dimensions[name]}, type);
      axis->CreateAttribute("standard_name", {}, GDALExtendedDataType::CreateString())
          ->Write(fmt::format("projection_{}_coordinate", name).c_str());
      put(axis, {axes[name].size()}, axes[name]);
    }
    const auto [outer, inner] = x_first ? std::pair("x", "y") : std::pair("y", "x");
    std::vector<double> values;
    for (const double a : axes[outer]) {
      for (const double b : axes[inner]) values.push_back(height((x_first ? Point{a, b} : Point{b, a}) - corner));
    }
    put(root->CreateMDArray("z", {dimensions[outer], dimensions[inner]}, type),
        {axes[outer].size(), axes[inner].size()}, values);
  }
};

TEST_F(Terrain, AnyFillValueFarFromTheGroundIsNodata) {
  for (const double fill : {-99.0, -500.0, -1234.5, -8888.0, 999.0, 4321.0, 32767.0, 65535.0, 1e20}) {
    EXPECT_THAT(load_with_margin(fill), HasSubstr(fmt::format("the value {:.7g} without", fill)));
    EXPECT_EQ(summary()["cells"], 1800 - margin_cells) << fill;
  }
  write_raster(path("d.tif"), raster([](Point at) {
                 return at == Point{305, 105} ? -999 : at.x < 20 ? 7000 : height(at);
               }),
               std::nullopt);
  load("'d.tif'", "cell_size = 7\n");
  EXPECT_GT(verify::smallest(bed().values), 100) << "a fill value was blended into the ground";
  EXPECT_LT(verify::largest(bed().values), 140);
}

TEST_F(Terrain, RealFlatsStayGroundWithoutAWarning) {
  const auto coast = [](Point at) { return 1.5 + (at.x + at.y - 200) / 50; };
  EXPECT_EQ(load_with_margin(0, coast), "[]");
  EXPECT_EQ(load_with_margin(0, [](Point) { return 50; }), "[]") << "a flume's floor";
  EXPECT_EQ(load_with_margin(170), "[]") << "a roof";
  EXPECT_EQ(load_with_margin(-999, [](Point at) { return -1000 + (at.x + at.y - 200) / 4; }), "[]") << "a sea bed";
  EXPECT_EQ(summary()["cells"], 1800);
  EXPECT_THAT(load_with_margin(0, [&](Point at) { return 20 + coast(at); }), HasSubstr("nodata = [0]"));
}

TEST_F(Terrain, VoidsOfAnySizeAreFilledButNotTheOutside) {
  const auto plane = [](Point at) { return 100 + at.x / 100; };
  write_raster(path("d.tif"), raster([&](Point at) {
                 return length(at - Point{300, 150}) < 100 || at == Point{55, 55} || at.x > 550 ? NAN : plane(at);
               }));
  EXPECT_THAT(load("'d.tif'"), testing::AllOf(HasSubstr("1 small void"), HasSubstr("1 large hole")));
  EXPECT_EQ(load("'d.tif'", "voids = 'wall'\n"), "[]");
  load("'d.tif'", "voids = 'fill'\n");
  EXPECT_LT(largest_gap(bed().values, raster([&](Point at) { return at.x > 550 ? NAN : plane(at); }).values), 0.5);
  load("'d.tif'",
       "voids = 'fill'\nclip = [[500300, 5000000], [500500, 5000000], [500500, 5000300], [500300, 5000300]]\n");
  EXPECT_EQ(summary()["cells"], 600) << "the clip cuts the lake";
}

TEST_F(Terrain, TilesInFoldersListsAndArchives) {
  fs::create_directories(path("tiles/more"));
  translate_raster(path("dem.tif"), path("tiles/a.asc"), "-of AAIGrid -srcwin 0 0 28 30");
  translate_raster(path("dem.tif"), path("tiles/more/b.TIF"),
                   "-srcwin 27 0 33 15 -ot Int16 -scale 100 101 0 32 -a_scale 0.03125 -a_offset 100");
  translate_raster(path("dem.tif"), path("tiles/c.tif"), "-srcwin 27 15 33 15 -ot Float32");
  translate_raster(path("dem.tif"), path("tiles/preview.png"), "-ot Byte");
  write("tiles/notes.txt", "Made up.\n");
  expect_valley("'tiles/'");
  expect_valley("['tiles/more', 'tiles/a.asc', 'tiles/c.tif']");
  const auto file = [&](const std::string& name) { return read_file(path("tiles/" + name)); };
  zip("inner.zip", {{"c.tif", file("c.tif")}});
  zip("all.zip", {{"x/a.asc", file("a.asc")},
                  {"x/a.prj", file("a.prj")},
                  {"b.tif", file("more/b.TIF")},
                  {"c.zip", read_file(path("inner.zip"))},
                  {"__MACOSX/._b.tif", "x"},
                  {"licence.pdf", "%PDF"}});
  expect_valley("'all.zip'");
  ASSERT_EQ(spate({"init", "tiles/"}).status, 0);

  zip("two.zip", {{"dtm.tif", read_file(path("dem.tif"))}, {"dsm.tif", read_file(path("dem.tif"))}});
  expect_refused(scenario, {"dtm.tif", "dsm.tif", "same ground"}, {"--set", "terrain.dem=two.zip"});
  expect_valley("'two.zip/dtm.tif'");
  write("cut.zip", read_file(path("all.zip")).substr(0, 900));
  expect_refused(scenario, {"cut.zip"}, {"--set", "terrain.dem=cut.zip"});
  write("tiles/d.tif", "half a download");
  expect_refused(scenario, {"d.tif"}, {"--set", "terrain.dem=tiles"});
}

TEST_F(Terrain, NoTileIsLeftOutForItsCrsOrItsCells) {
  const auto plane = [](Point at) { return 100 + at.x / 100 + at.y / 50; };
  fs::create_directory(path("tiles"));
  write_raster(path("tiles/fine.tif"), make_raster(30, 30, 10, plane, corner, "EPSG:32632"));
  write_raster(path("east.tif"), make_raster(
                                     18, 15, 20,
                                     [&](Point at) {
                                       return plane(at + Point{240, 0});
                                     },
                                     corner + Point{240, 0}, "EPSG:32632"));
  warp_raster(path("east.tif"), path("tiles/other.tif"), "-t_srs EPSG:32633 -r bilinear");
  load("'tiles'");
  for (const Point at : {Point{105, 105}, {305, 155}, {505, 155}}) EXPECT_NEAR(bed().at(corner + at), plane(at), 0.1);
}

TEST_F(Terrain, NetcdfAxesInAnyOrderAndDirection) {
  for (const bool x_first : {false, true}) {
    for (const Point steps : {Point{10, 10}, {10, -10}, {-10, 10}, {-10, -10}}) {
      SCOPED_TRACE(fmt::format("{} {} {}", x_first, steps.x, steps.y));
      write_netcdf(x_first, steps.x, steps.y);
      expect_valley("'d.nc'");
    }
  }
}

TEST_F(Terrain, KrovaksSouthingAndWestingGiveTrueEdges) {
  // Its first axis points south, so the ground falls to the north.
  write_raster(path("d.tif"),
               make_raster(
                   30, 20, 10, [](Point at) { return 100 + at.x / 50; }, {1'050'000, 740'000}, "EPSG:5513"));
  const nlohmann::json result = run_well(
      "time.end = 600\ninitial.depth = 0.2\nterrain.dem = 'd.tif'\nboundary = [{edge = 'north', type = 'open'}]\n");
  EXPECT_EQ(result["cells"], 600);
  EXPECT_GT(result["volume"]["outflow"], 0.9 * 12'000);
}

TEST_F(Terrain, ACrsInAPrjFileIsFound) {
  Raster bare = raster(height);
  bare.crs = "";
  write_raster(path("bare.tif"), bare);
  translate_raster(path("dem.tif"), path("bare.asc"), "-of AAIGrid");
  expect_valley("'bare.tif'");
  EXPECT_EQ(map("max_depth").crs, "WGS 84 / UTM zone 32N");
}

TEST_F(Terrain, OnlyAGuessedDatumShiftWarns) {
  const auto warnings_with = [&](const std::string& crs) {
    write_raster(path("n.tif"), make_raster(
                                    40, 40, 100, [](Point) { return 0.03; }, corner - Point{2000, 2000}, crs));
    return load("'dem.tif'", "[friction]\ncoefficient = 'n.tif'\n");
  };
  EXPECT_THAT(warnings_with("+proj=utm +zone=32 +ellps=intl"), testing::AllOf(HasSubstr("n.tif"), HasSubstr("datum")));
  for (const char* known : {"EPSG:23032", "EPSG:25832", "+proj=utm +zone=32 +ellps=GRS80",
                            "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121"})
    EXPECT_EQ(warnings_with(known), "[]") << known;
}

}  // namespace
}  // namespace spate::test
