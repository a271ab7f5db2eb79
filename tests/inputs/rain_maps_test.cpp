// Rain from netCDF, GRIB and GeoTIFF files, as their makers write them; and the keys of the ground.
#include <fmt/format.h>
#include <gdal_priv.h>

#include <cmath>
#include <numeric>

#include "core/dates.hpp"
#include "io/rain/layer_times.hpp"
#include "processes/model.hpp"
#include "support/files.hpp"

namespace spate::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Not;
using testing::Pointwise;

struct NetcdfVariable {
  std::string name;
  Words dimensions;
  std::vector<double> values;
  std::map<std::string, std::string> texts;
  std::map<std::string, double> numbers;
  GDALDataType type = GDT_Float64;
};

/// The DEM is 1 km square in UTM zone 31, astride Greenwich at 50° north.
class RainRasters : public InFolder {
 protected:
  static constexpr Point corner{284'500, 5'542'500};

  RainRasters() {
    write_raster(path("dem.tif"), make_raster(
                                      20, 20, 50, [](Point) { return 0; }, corner, "EPSG:32631"));
  }

  static std::string scenario(const std::string& rate, const std::string& time = "start = 2024-05-01T06:00:00Z") {
    return fmt::format("[terrain]\ndem = 'dem.tif'\n[rain]\nrate = {}\n[time]\nend = '12 h'\n{}\n", rate, time);
  }

  Model load(const std::string& text) {
    warnings_ = {};
    return set_up(parse_scenario(text, path("s.toml"), {}, warnings_), warnings_);
  }

  /// The mean depths in mm that fall in one interval after another.
  void expect_rain(const std::string& text, const std::vector<double>& depths, double interval = 3600) {
    const Model model = load(text);
    std::vector<double> found;
    for (std::size_t index = 0; index < depths.size(); ++index) {
      const double from = interval * static_cast<double>(index);
      found.push_back(1000 * interval * view(model.rain).mean(from, from + interval));
    }
    EXPECT_THAT(found, Pointwise(DoubleNear(1e-4), depths)) << text;
  }

  std::string refusal(const std::string& text) {
    try {
      load(text);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }

  [[nodiscard]] std::string warned() const { return fmt::format("{}", fmt::join(warnings_.texts(), "\n")); }

  /// The first variable along a dimension sets its size.
  void write_netcdf(const std::string& name, const std::vector<NetcdfVariable>& variables) const {
    GDALAllRegister();
    const GDALDatasetUniquePtr file(GetGDALDriverManager()->GetDriverByName("netCDF")->CreateMultiDimensional(
        path(name).c_str(), nullptr, nullptr));
    const std::shared_ptr<GDALGroup> root = file->GetRootGroup();
    const GDALExtendedDataType real = GDALExtendedDataType::Create(GDT_Float64);
    std::map<std::string, std::shared_ptr<GDALDimension>> known;
    for (const NetcdfVariable& variable : variables) {
      std::vector<std::shared_ptr<GDALDimension>> dimensions;
      std::vector<std::size_t> count;
      for (const std::string& each : variable.dimensions) {
        const std::size_t rest =
            variable.values.size() / std::accumulate(count.begin(), count.end(), std::size_t{1}, std::multiplies<>());
        if (!known.contains(each)) known[each] = root->CreateDimension(each, "", "", rest);
        dimensions.push_back(known[each]);
        count.push_back(known[each]->GetSize());
      }
      const auto array = root->CreateMDArray(variable.name, dimensions, GDALExtendedDataType::Create(variable.type));
      for (const auto& [key, text] : variable.texts)
        ASSERT_TRUE(array->CreateAttribute(key, {}, GDALExtendedDataType::CreateString())->Write(text.c_str()));
      for (const auto& [key, number] : variable.numbers)
        ASSERT_TRUE(key == "_FillValue" ? array->SetNoDataValue(number)
                                        : array->CreateAttribute(key, {}, real)->Write(number));
      ASSERT_TRUE(array->Write(std::vector<GUInt64>(count.size()).data(), count.data(), nullptr, nullptr, real,
                               variable.values.data()));
    }
  }

  /// Maps of 2 by 2 equal pixels in degrees, with times in hours from the run's start.
  void write_even(const std::vector<double>& hours, const std::vector<double>& values,
                  std::map<std::string, std::string> texts, const std::vector<double>& bounds = {},
                  const std::vector<NetcdfVariable>& more = {}) const {
    std::vector<NetcdfVariable> variables{{"lon", {"lon"}, {-0.5, 0.5}, {{"units", "degrees_east"}}},
                                          {"lat", {"lat"}, {49.5, 50.5}, {{"units", "degrees_north"}}},
                                          {"time", {"time"}, hours, {{"units", "hours since 2024-05-01 06:00:00"}}},
                                          {"tp", {"time", "lat", "lon"}, {}, std::move(texts)}};
    for (const double value : values) variables[3].values.insert(variables[3].values.end(), 4, value);
    if (!bounds.empty()) {
      variables[2].texts["bounds"] = "time_bnds";
      variables.push_back({"time_bnds", {"time", "nv"}, bounds});
    }
    variables.insert(variables.end(), more.begin(), more.end());
    write_netcdf("r.nc", variables);
  }

  void write_tiff(const std::string& name, double value) const {
    fs::create_directories(path(name).parent_path());
    write_raster(path(name), make_raster(
                                 3, 3, 700, [=](Point) { return value; }, corner - Point{300, 400}, "EPSG:32631"));
  }

  /// A GRIB 2 message of moisture by template 4.8, from one hour of the forecast to another.
  [[nodiscard]] std::string grib(int parameter, int process, int from, int to, double value) const {
    write_raster(path("one.tif"),
                 make_raster(
                     4, 4, 1, [=](Point) { return value; }, {-2, 48}, "EPSG:4326"),
                 std::nullopt);
    const GDALDatasetUniquePtr source(GDALDataset::Open(path("one.tif").c_str()));
    CPLStringList options;
    options.SetNameValue("DISCIPLINE", "0");
    options.SetNameValue("IDS", "CENTER=7 SUBCENTER=0 MASTER_TABLE=2 SIGNF_REF_TIME=1 REF_TIME=2024-05-01T06:00:00Z");
    options.SetNameValue("DATA_ENCODING", "IEEE_FLOATING_POINT");
    options.SetNameValue("PDS_PDTN", "8");
    options.SetNameValue("PDS_TEMPLATE_ASSEMBLED_VALUES",
                         fmt::format("1 {} 2 0 96 0 0 1 {} 1 0 0 255 0 0 2024 5 1 {} 0 0 1 0 {} 2 1 {} 255 0",
                                     parameter, from, 6 + to, process, to - from)
                             .c_str());
    GDALClose(GetGDALDriverManager()->GetDriverByName("GRIB")->CreateCopy(path("one.grb2").c_str(), source.get(), 0,
                                                                          options.List(), nullptr, nullptr));
    return read_file(path("one.grb2"));
  }

 private:
  Warnings warnings_;
};

TEST_F(RainRasters, BoundsSayWhenTheRainFallsInAnyUnit) {
  for (const auto& [unit, size] : std::map<std::string, double>{{"mm/h", 1},
                                                                {"kg m-2 s-1", 3600},
                                                                {"m s**-1", 3.6e6},
                                                                {"mm day-1", 1.0 / 24},
                                                                {"mm/5min", 12},
                                                                {"kg m-2 h-1", 1},
                                                                {"in/hr", 25.4}}) {
    write_even({0.5, 2}, {4 / size, 1 / size}, {{"units", unit}}, {0, 1, 1, 3});
    expect_rain(scenario("'r.nc'"), {4, 1, 1, 0});
  }
  for (const auto& [unit, size] :
       std::map<std::string, double>{{"mm", 1}, {"m", 1000}, {"kg m**-2", 1}, {"0.1 mm", 0.1}}) {
    write_even({1, 3}, {4 / size, 2 / size}, {{"units", unit}}, {0, 1, 1, 3});
    expect_rain(scenario("'r.nc'"), {4, 1, 1, 0});
  }
  write_even({1, 3}, {4, 6}, {{"units", "mm"}}, {0, 1, 0, 3});
  expect_rain(scenario("'r.nc'"), {4, 1, 1, 0});
  expect_rain(scenario("'r.nc'", "start = 2024-05-01T09:00:00+02:00"), {1, 1, 0});
  expect_rain(scenario("'r.nc'", "start = 2024-05-01T05:00:00Z"), {0, 4, 1});
  EXPECT_THAT(warned(), testing::AllOf(HasSubstr("start at 3600 s"), HasSubstr("while it still rains")));
  expect_rain(scenario("'r.nc'", ""), {4, 1});
  EXPECT_THAT(warned(), HasSubstr("2024-05-01 06:00:00"));
  EXPECT_THAT(refusal(scenario("'r.nc'", "start = 2023-05-01")), HasSubstr("outside the run"));
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', stamp = 'end'}")), HasSubstr("no effect"));
  write_even({2, 3}, {4, 6}, {{"units", "mm"}}, {0, 2, 1, 3});
  EXPECT_THAT(refusal(scenario("'r.nc'")), HasSubstr("would fall twice"));
}

TEST_F(RainRasters, WithoutBoundsTheKeysSettleKindAndStamp) {
  write_even({1, 2, 3}, {1, 3, 6}, {{"units", "mm"}});
  EXPECT_THAT(refusal(scenario("'r.nc'")), HasSubstr(R"(kind = "cumulative")"));
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', kind = 'depth'}")), HasSubstr(R"(stamp = "end")"));
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', kind = 'rate'}")), HasSubstr("does not fit"));
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', unit = 'dBZ'}")), HasSubstr("no unit of rain"));
  expect_rain(scenario("{file = 'r.nc', kind = 'depth', stamp = 'end'}"), {1, 3, 6, 0});
  expect_rain(scenario("{file = 'r.nc', kind = 'depth', stamp = 'start'}"), {0, 1, 3, 6, 0});
  expect_rain(scenario("{file = 'r.nc', kind = 'cumulative'}"), {0, 2, 3, 0});
  EXPECT_THAT(warned(), HasSubstr("first total"));
  expect_rain(scenario("{file = 'r.nc', unit = 'mm/h'}"), {0.5, 2, 4.5, 3, 0});
  EXPECT_THAT(warned(), HasSubstr("taken as the middle"));
  write_even({0, 24}, {24, 48}, {{"units", "mm/day"}});
  EXPECT_THAT(refusal(scenario("'r.nc'")), HasSubstr("stamp"));
  write_even({1, 2, 3, 4, 5}, {1, 3, 6, 6, 7}, {{"units", "mm"}, {"GRIB_stepType", "accum"}});
  expect_rain(scenario("{file = 'r.nc', kind = 'depth'}"), {1, 3, 6});
  EXPECT_THAT(warned(), HasSubstr("as if they were totals"));
}

TEST_F(RainRasters, TotalsMayStartAnewEachDay) {
  write_even({16, 17, 18, 19, 20}, {5, 6, 9, 2, 2.5}, {{"units", "mm"}});
  const std::string start = "start = 2024-05-01T22:00:00Z";
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', kind = 'cumulative'}", start)), HasSubstr("reset"));
  expect_rain(scenario("{file = 'r.nc', kind = 'cumulative', reset = '24 h'}", start), {1, 3, 2, 0.5, 0});
}

TEST_F(RainRasters, AGapInTimeIsNotGuessedAt) {
  write_even({1, 2, 3, 5}, {1, 2, 1, 4}, {{"units", "mm"}});
  const std::string keys = "{file = 'r.nc', kind = 'depth', stamp = 'end'";
  EXPECT_THAT(refusal(scenario(keys + "}")), HasSubstr("interval = 3600"));
  expect_rain(scenario(keys + ", interval = '1 h'}"), {1, 2, 1, 0, 4});
  EXPECT_THAT(warned(), HasSubstr("no map for 3600 s"));
  expect_rain(scenario(keys + ", interval = 'auto'}"), {1, 2, 1, 2, 2});
  EXPECT_THAT(refusal(scenario(keys + ", interval = '2 h'}")), HasSubstr("would fall twice"));
  write_even({1, 1, 2}, {1, 2, 1}, {{"units", "mm"}});
  EXPECT_THAT(refusal(scenario(keys + "}")), HasSubstr("same time, but other rain"));
}

TEST_F(RainRasters, OneOfSeveralVariablesIsChosenOnlyIfItIsClear) {
  const auto other = [](const std::string& name, const std::string& meaning) {
    return NetcdfVariable{
        name, {"time", "lat", "lon"}, std::vector<double>(4, 7), {{"units", "mm/h"}, {"long_name", meaning}}};
  };
  write_even({1}, {2}, {{"units", "mm/h"}}, {0, 1},
             {other("cp", "Convective precipitation"), other("e", "Evaporation")});
  expect_rain(scenario("'r.nc'"), {2});
  expect_rain(scenario("{file = 'r.nc', variable = 'cp'}"), {7});
  expect_rain(scenario("'NETCDF:r.nc:cp'"), {7});
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', variable = 'rr'}")), HasSubstr("tp, cp, e"));
  write_even({1}, {2}, {{"units", "mm/h"}}, {0, 1},
             {{"member", {"member"}, {1, 2}},
              {"rain", {"member", "time", "lat", "lon"}, std::vector<double>(8, 1), {{"units", "mm/h"}}}});
  EXPECT_THAT(refusal(scenario("'r.nc'")), HasSubstr("not clear which"));
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', variable = 'rain'}")), HasSubstr("ensemble"));
}

TEST_F(RainRasters, APackedGlobeFallsWhereItsAxesSay) {
  // Longitudes from 0 to 360, before the latitudes. It rains only to the north-west of 0° E, 50° N.
  std::vector<double> longitudes(36);
  for (std::size_t index = 0; index < longitudes.size(); ++index)
    longitudes[index] = 5 + 10.0 * static_cast<double>(index);
  for (const bool north_first : {false, true}) {
    std::vector<double> packed(72, -100);
    packed[north_first ? 70 : 71] = 100;
    packed[north_first ? 1 : 0] = -32767;
    write_netcdf(
        "r.nc",
        {{"longitude", {"longitude"}, longitudes, {{"units", "degrees_east"}}},
         {"latitude", {"latitude"}, {north_first ? 55.0 : 45, north_first ? 45.0 : 55}, {{"units", "degrees_north"}}},
         {"time", {"time"}, {1'089'871}, {{"units", "hours since 1900-01-01 00:00:00.0"}}},
         {"tp",
          {"time", "longitude", "latitude"},
          packed,
          {{"units", "m"}},
          {{"scale_factor", 2e-6}, {"add_offset", 2e-4}, {"_FillValue", -32767}},
          GDT_Int16}});
    const nlohmann::json run = run_well(scenario("{file = 'r.nc', kind = 'depth', stamp = 'end', interval = '1 h'}") +
                                        "[numerics]\ndry_depth = 0.01\n");
    const std::vector<double> depths = read_raster("NETCDF:" + path("out/snapshots.nc").string() + ":depth", 21).values;
    EXPECT_NEAR(depths.front(), 4e-4, 1e-9);
    for (const std::size_t other : {19, 380, 399}) EXPECT_NEAR(depths[other], 0, 1e-12);
    EXPECT_THAT(run["warnings"].dump(), HasSubstr("has no values"));
    EXPECT_NEAR(run["series"][0]["total"].get<double>(),
                1000 * std::accumulate(depths.begin(), depths.end(), 0.0) / 400, 1e-7);
  }
}

TEST_F(RainRasters, AClassicFileThatIsCutShortIsRefused) {
  write_raster(path("r.tif"), make_raster(
                                  100, 100, 10, [](Point) { return 3; }, corner, "EPSG:32631"));
  for (const std::string type : {"Byte", "Int16"}) {
    translate_raster(path("r.tif"), path("r.nc"), "-of netCDF -co FORMAT=NC -a_nodata none -ot " + type);
    const std::string text = scenario("{file = 'r.nc', unit = 'mm/h', interval = '1 h'}");
    expect_rain(text, {3});
    fs::resize_file(path("r.nc"), fs::file_size(path("r.nc")) / 2);
    EXPECT_THAT(refusal(text), HasSubstr("cut short"));
  }
}

TEST_F(RainRasters, KilometresAndElapsedTimeNeedNoCrs) {
  write_netcdf("r.nc", {{"x", {"x"}, {284.75, 285.25}, {{"units", "km"}}},
                        {"y", {"y"}, {5542.75, 5543.25}, {{"units", "km"}}},
                        {"time", {"time"}, {0, 60}, {{"units", "minutes"}}},
                        {"r", {"time", "y", "x"}, {4, 0, 0, 0, 1, 1, 1, 1}, {{"units", "mm/h"}}}});
  expect_rain(scenario("{file = 'r.nc', stamp = 'start'}"), {1, 1, 0});
  EXPECT_THAT(refusal(scenario("{file = 'r.nc', crs = 'EPSG:32632'}")), HasSubstr("off the domain"));
}

TEST_F(RainRasters, GribSaysWhatItsSumsCover) {
  // As the GFS: sums over up to six hours, beside those from the start, and mean rates.
  const std::string sums = grib(8, 1, 0, 3, 3) + grib(8, 1, 0, 3, 3) + grib(8, 1, 0, 6, 9) + grib(8, 1, 6, 9, 1) +
                           grib(8, 1, 0, 9, 10) + grib(8, 1, 6, 12, 5) + grib(8, 1, 0, 12, 14);
  write("gfs.f012", sums);
  expect_rain(scenario("'gfs.f012'"), {3, 6, 1, 4}, 3 * 3600);
  write("gfs.grb2", sums + grib(7, 0, 0, 3, 1.0 / 3600) + grib(7, 0, 0, 6, 1.5 / 3600));
  EXPECT_THAT(refusal(scenario("'gfs.grb2'")), HasSubstr("APCP, PRATE"));
  expect_rain(scenario("{file = 'gfs.grb2', variable = 'PRATE'}"), {3, 6, 0}, 3 * 3600);
  // As ICON: the sum of a parameter whose own unit is a rate.
  write("icon.grib2", grib(52, 1, 0, 0, 0) + grib(52, 1, 0, 1, 2) + grib(52, 1, 0, 2, 7));
  expect_rain(scenario("'icon.grib2'"), {2, 5, 0});
  EXPECT_THAT(refusal(scenario("{file = 'icon.grib2', unit = 'mm/h'}")), HasSubstr("holds sums"));
  translate_raster(path("icon.grib2"), path("icon.tif"), "-of GTiff");
  expect_rain(scenario("'icon.tif'"), {2, 5, 0});
}

TEST_F(RainRasters, GeoTiffsHaveTheirTimesFromNamesOrOrder) {
  write_tiff("dated/radar_20240501_0700.tif", 1);
  write_tiff("dated/radar_20240501_0800.tif", 2);
  write("dated/notes.txt", "from the radar");
  EXPECT_THAT(refusal(scenario("'dated'")), HasSubstr("does not name its unit"));
  const std::string depths = "unit = 'mm', kind = 'depth'";
  expect_rain(scenario("{file = 'dated/', stamp = 'end', " + depths + "}"), {1, 2, 0});
  expect_rain(scenario("{file = 'dated', stamp = 'end', zone = 'Europe/London', " + depths + "}"), {2, 0});
  zip("dated.zip", {{"2024-05-01T08.tif", read_file(path("dated/radar_20240501_0700.tif"))},
                    {"2024-05-01T07.tif", read_file(path("dated/radar_20240501_0800.tif"))}});
  expect_rain(scenario("{file = 'dated.zip', stamp = 'end', " + depths + "}"), {2, 1, 0});
  write_tiff("dated/sum.tif", 3);
  EXPECT_THAT(refusal(scenario("{file = 'dated', interval = '1 h', " + depths + "}")), HasSubstr("not every map"));

  for (const int number : {1, 2, 10}) write_tiff(fmt::format("plain/rain_{}.tif", number), number);
  EXPECT_THAT(refusal(scenario("{file = 'plain', " + depths + "}")), HasSubstr("no time axis"));
  expect_rain(scenario("{file = 'plain', interval = '1 h', " + depths + "}"), {1, 2, 10, 0});
  expect_rain(scenario("{file = ['plain/rain_10.tif', 'plain/rain_1.tif'], interval = '30 min', unit = 'mm/h'}"),
              {5.5, 0});
  translate_raster(path("plain/rain_2.tif"), path("bands.tif"), "-b 1 -b 1 -a_scale 0.5");
  expect_rain(scenario("{file = 'bands.tif', interval = '1 h', " + depths + "}"), {1, 1, 0});
  translate_raster(path("plain/rain_2.tif"), path("plain/rain_11.tif"), "-srcwin 0 0 2 2");
  EXPECT_THAT(refusal(scenario("{file = 'plain', interval = '1 h', " + depths + "}")), HasSubstr("another grid"));
}

TEST_F(RainRasters, WhatTheMapsLeaveOutOrCannotMeanIsTold) {
  const std::string keys = "{file = 'r.tif', unit = 'mm/h', interval = '1 h'";
  const auto write_strip = [&](int columns, double last) {
    write_raster(path("r.tif"),
                 make_raster(
                     columns, 10, 100, [=](Point at) { return at.x > 900 ? last : 10; }, corner, "EPSG:32631"));
  };
  write_strip(7, 0);
  expect_rain(scenario(keys + "}"), {7});
  EXPECT_THAT(warned(), HasSubstr("leaves out 30 %"));
  write_strip(3, 0);
  EXPECT_THAT(refusal(scenario(keys + "}")), HasSubstr("leaves out 70 %"));
  expect_rain(scenario(keys + ", gaps = 'dry'}"), {3});
  EXPECT_THAT(warned(), Not(HasSubstr("leaves out")));
  write_strip(10, 65535);
  EXPECT_THAT(refusal(scenario(keys + "}")), HasSubstr("`missing`"));
  expect_rain(scenario(keys + ", missing = [65535]}"), {9});
  write_strip(10, -3);
  expect_rain(scenario(keys + "}"), {9});
  EXPECT_THAT(warned(), HasSubstr("for 10 % of the domain"));
  write_strip(10, 999);
  load(scenario(keys + "}"));
  EXPECT_THAT(warned(), HasSubstr("world's record"));
}

TEST_F(RainRasters, SubgridCellsAtARaggedEdgeGetTheRainOfTheirGround) {
  const auto inside = [](double value) { return [value](Point at) { return at.x + at.y < 1230 ? value : NAN; }; };
  write_raster(path("dem.tif"), make_raster(21, 19, 50, inside(0), corner, "EPSG:32631"));
  write_raster(path("r.tif"), make_raster(21, 19, 50, inside(10), corner, "EPSG:32631"));
  const nlohmann::json run = run_well(scenario("{file = 'r.tif', unit = 'mm/h', interval = '1 h'}"),
                                      {"--set", "terrain.subgrid=true", "--set", "terrain.cell_size=200"});
  EXPECT_NEAR(run["series"][0]["total"].get<double>(), 10, 1e-9);
  EXPECT_LT(std::abs(run["volume"]["relative_error"].get<double>()), 1e-6);
}

TEST_F(RainRasters, ARunTellsWhatItReadAndResumesOnlyWithTheSameRain) {
  write_even({1, 2, 3}, {40, 10, 20}, {{"units", "mm"}}, {0, 1, 1, 2, 2, 3});
  const std::string text =
      scenario("'r.nc'") +
      "[output]\nsnapshot_interval = 1800\nseries_interval = 600\n"
      "[infiltration]\nmodel = 'green_ampt'\nconductivity = 6.5\nsuction = 0.1668\ndeficit = 0.3\n";
  const nlohmann::json whole = run_well(text);
  EXPECT_THAT(spate({"check", "s.toml"}).output,
              testing::AllOf(HasSubstr("spans 0 s to 3 h; in the run, peak 40 mm/h at 0 s, total 70.00 mm"),
                             HasSubstr("3 maps; time from the bounds of 'time'; values from 'tp' in mm")));
  EXPECT_THAT(read_file(path("out/report.html")), HasSubstr("r.nc: 3 maps"));
  run_well(text, {"--set", "time.end=5400"});
  write_even({1, 2, 3}, {40, 11, 20}, {{"units", "mm"}}, {0, 1, 1, 2, 2, 3});
  EXPECT_THAT(spate({"run", "s.toml", "--out", "out", "--resume"}).errors, HasSubstr("other values for the rain"));
  write_even({1, 2, 3}, {40, 10, 20}, {{"units", "mm"}}, {0, 1, 1, 2, 2, 3});
  EXPECT_THAT(spate({"run", "s.toml", "--out", "out", "--resume"}).errors, HasSubstr("Resuming"));
  EXPECT_EQ(summary()["volume"], whole["volume"]);
}

TEST_F(RainRasters, TheKeysOfTheSoilAreChecked) {
  const std::string soil = scenario("5") + "[infiltration]\n";
  const std::string green_ampt = soil + "model = 'green_ampt'\nconductivity = 3.6\ndeficit = 0.25\n";
  const Model model = load(green_ampt + "suction = 0.2\n");
  EXPECT_DOUBLE_EQ(model.infiltration({0, 0, 1, 1})[0], 1e-6);
  EXPECT_DOUBLE_EQ(model.suction({0, 0, 1, 1})[0], 0.05);
  EXPECT_THAT(refusal(green_ampt), HasSubstr("infiltration.suction"));
  EXPECT_THAT(refusal(green_ampt + "suction = 16.68\n"), HasSubstr("out of range"));
  EXPECT_THAT(refusal(green_ampt + "suction = 0.2\nnumber = 80\n"), HasSubstr("no effect"));
  EXPECT_THAT(refusal(soil + "model = 'curve_number'\nnumber = 0.8\n"), HasSubstr("out of range"));
  write_tiff("number.tif", 75);
  const std::string curve = "[infiltration]\nmodel = 'curve_number'\nnumber = 'number.tif'\n";
  EXPECT_NEAR(load(scenario("5") + curve).curve_number({0, 0, 1, 1})[0], 75, 1e-9);
  EXPECT_THAT(refusal(scenario("5\ninfiltration = 2") + curve), HasSubstr("Keep one"));
  EXPECT_THAT(refusal("terrain.dem = 'dem.tif'\ntime.end = 1\n" + curve), HasSubstr("rain alone"));
}

TEST_F(RainRasters, LandCoverHasBuiltInTables) {
  const auto friction = [&](const std::string& table, double code) {
    write_tiff("cover.tif", code);
    return scenario("5") + "[friction]\ncoefficient = 0.77\nlandcover = 'cover.tif'\nclasses = '" + table + "'\n";
  };
  const auto roughness = [&](const std::string& table, double code) {
    return load(friction(table, code)).roughness_field({0, 0, 1, 1})[0];
  };
  EXPECT_EQ(roughness("worldcover", 90), 0.035);
  EXPECT_EQ(roughness("NLCD", 90), 0.10);
  for (const auto& [code, rank, manning] :
       {std::tuple{111, 1, 0.12}, {231, 18, 0.034}, {312, 24, 0.14}, {523, 44, 0.02}}) {
    EXPECT_EQ(roughness("corine", code), manning);
    EXPECT_EQ(roughness("corine", rank), manning);
  }
  EXPECT_EQ(roughness("corine", 48), 0.77);
  EXPECT_THAT(warned(), HasSubstr("leaves out part"));
  EXPECT_THAT(refusal(friction("worldcover", 41)), HasSubstr("a map of worldcover"));
  EXPECT_THAT(refusal(friction("worldcovr", 10)), HasSubstr("no built-in table"));
  EXPECT_THAT(refusal(friction("nlcd", 41) + "law = 'darcy'\n"), HasSubstr("Manning's n"));
  write("nlcd", "class,coefficient\n90,0.5\n");
  EXPECT_EQ(roughness("nlcd", 90), 0.5) << "a file of that name";
}

TEST(RainTimes, UnitsOfTimeCountFromTheirDate) {
  const auto date = [](const char* unit, double value, const char* calendar = "") {
    const std::optional<geo::TimeUnit> read = geo::parse_time_unit(unit, calendar);
    return read ? format_date(read->time_of(value)) : "";
  };
  EXPECT_EQ(date("seconds since 1970-01-01T00:00:00Z", 1714543200), "2024-05-01 06:00:00");
  EXPECT_EQ(date("minutes since 2024-5-1 6:30 -6:00", 5), "2024-05-01 12:35:00");
  EXPECT_EQ(date("days since 2024-05-01 00:00:00 UTC", 0.0416666), "2024-05-01 01:00:00");
  EXPECT_EQ(date("hours since 1-1-1 00:00:0.0", 17067072), "1948-01-01 00:00:00") << "the NCEP reanalysis";
  EXPECT_EQ(date("days since 2024-05-01", 1, "360_day"), "");
  EXPECT_EQ(date("months since 2024-05-01", 1), "");
}

TEST(RainTimes, NamesHoldDates) {
  for (const auto& [name, dates] : std::map<std::string, std::string>{
           {"202405011205_radar.tif", "2024-05-01 12:05:00"},
           {"MRMS_PrecipRate_00.00_20240501-120200.grib2", "2024-05-01 12:02:00"},
           {"3B-HHR.MS.MRG.3IMERG.20240501-S003000-E005959.0030.V07B.tif", "2024-05-01 00:30:00"},
           {"chirps-v2.0.2024.05.01.tif", "2024-05-01 00:00:00"},
           {"rain 2024-05-01T12_05_30Z.tif", "2024-05-01 12:05:30"},
           {"rain_20240501_001.tif", "2024-05-01 00:00:00"},
           {"sum_2024-05-01_2024-05-02.tif", "2024-05-01 00:00:00, 2024-05-02 00:00:00"},
           {"sum_2024050112_2024050118.tif", "2024-05-01 12:00:00, 2024-05-01 18:00:00"},
           {"rain_01052024.tif", ""}}) {
    Words found;
    for (const double time : geo::dates_in_name(name)) found.push_back(format_date(time));
    EXPECT_EQ(fmt::format("{}", fmt::join(found, ", ")), dates) << name;
  }
}

}  // namespace
}  // namespace spate::test
