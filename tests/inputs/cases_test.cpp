// The samples in fixtures/inputs, each of a kind of file that is easily misread.
#include "support/files.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

struct InputCase {
  std::string name;
  std::string figure;  ///< in the summary, as a JSON pointer; none if it is refused
  double value;
  Words message;  ///< parts of the refusal or of the warnings; with none, there are no warnings
  Words settings;
};

class Samples : public InFolder {
 protected:
  [[nodiscard]] Outcome run_sample(const std::string& name, const Words& settings = {}) const {
    fs::remove_all(path("out"));
    Words words{"run", source_folder / "tests/fixtures/inputs" / name / "scenario.toml", "--out", "out"};
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    return spate(words);
  }

  void expect_right(const std::vector<InputCase>& samples) const {
    for (const InputCase& sample : samples) {
      SCOPED_TRACE(sample.name);
      const Outcome outcome = run_sample(sample.name, sample.settings);
      EXPECT_EQ(outcome.status, sample.figure.empty() ? 2 : 0) << outcome.errors;
      const std::string message = outcome.status == 0 ? other_warnings(summary()).dump() : outcome.errors;
      for (const std::string& part : sample.message) EXPECT_THAT(message, HasSubstr(part));
      if (sample.message.empty()) EXPECT_EQ(message, "[]");
      if (outcome.status != 0 || sample.figure.empty()) continue;
      // What is read is exact; what has flowed out depends on the scheme.
      EXPECT_NEAR(summary().at(nlohmann::json::json_pointer(sample.figure)).get<double>(), sample.value,
                  sample.figure == "/volume/outflow" ? 1e-3 * sample.value : 1);
    }
  }

  const std::string inflow = "/volume/inflow", stored = "/volume/initial", cells = "/cells", refused;
};

TEST_F(Samples, Series) {
  expect_right({
      {"01-date-and-hour", inflow, 3'024'000},
      {"02-unit-column", inflow, 101'941},
      {"03-usgs-parameter-code", inflow, 101'941},
      {"04-usgs-rdb", inflow, 101'941},
      {"05-grdc", inflow, 3'456'000, {"ends at 345600 s"}},
      {"06-gap-number", inflow, 216'000, {"gaps", "-999", "line 4"}},
      {"07-gap-word", inflow, 432'000, {"gaps", "'Ice', 'M', an empty cell"}},
      {"08-gap-wrong-column", refused, 0, {"'discharge' has gaps", "Ice"}},
      {"09-gap-positive", refused, 0, {"missing = [9999]"}},
      {"09-gap-positive", inflow, 216'000, {"gaps"}, {"inflow.0.discharge.missing=[9999]"}},
      {"10-inflow-and-outflow", refused, 0, {"Inflow", "Outflow", "`column`"}},
      {"10-inflow-and-outflow", inflow, 144'000, {}, {R"(inflow.0.discharge={file = "flow.csv", column = "Outflow"})"}},
      {"11-month-names", inflow, 36'000},
      {"12-row-numbers", inflow, 36'000},
      {"13-xlsx", inflow, 36'000},
      {"14-cumulative-rain", inflow, 1'000'000},
      {"15-rain-per-interval", refused, 0, {"kind"}},
      {"15-rain-per-interval", inflow, 500'000, {"ends at 3600 s"}, {"rain.rate.kind=depth"}},
      {"34-clock-without-colon", inflow, 36'000},
      {"35-compact-dates", inflow, 43'200},
      {"36-zone-column", inflow, 36'000},
      {"36-zone-column", "/series/0/peak_time_s", 7 * 3600},
      {"37-tuflow-ts1", inflow, 36'000},
      {"38-telemac-boundary", inflow, 36'000},
  });
}

TEST_F(Samples, Rasters) {
  const std::string walls = R"(boundary.1={edge = "nodata", type = "wall"})";
  expect_right({
      {"16-lake-as-nodata", cells, 2400 - 364, {"hole of nodata inside it", "364 cells", "terrain.voids"}},
      {"16-lake-as-nodata", cells, 2400, {"filled from its shores"}, {"terrain.voids=fill"}},
      {"17-fill-zero", cells, 2400, {"likely nodata", "nodata = [0]"}},
      {"17-fill-zero", cells, 1700, {}, {"terrain.nodata=[0]", walls}},
      {"17-fill-zero", cells, 2400, {}, {"terrain.nodata=[]"}},
      {"18-fill-minus-999", cells, 1700, {"the value -999"}},
      {"19-fill-9999", cells, 1700, {"the value 9999"}},
      {"20-positive-down", stored, 1'000'000},
      {"20-positive-down", stored, 40'000, {}, {"terrain.positive=up"}},
      {"21-depth-axis", stored, 1'000'000},
      {"22-zipped-dem", stored, 89'900},
      {"23-dem-tiles", stored, 89'900},
      {"23-dem-tiles", cells, 2400, {}, {R"(terrain.dem=["tiles/east.tif", "tiles/west.tif"])"}},
      {"24-init-clipped-dem", "/volume/outflow", 89'587, {}, {"boundary.0.edge=nodata"}},
      {"25-zero-manning", stored, 89'900, {"the coefficient is 0"}},
      {"25-zero-manning", stored, 89'900, {"the coefficient is 0"}, {"friction.coefficient=0"}},
      {"40-netcdf-x-first", "/grid/columns", 60},
      {"40-netcdf-x-first", "/grid/west", 500'000},
      {"41-picture-as-dem", cells, 2400, {"8-bit picture"}},
  });
}

TEST_F(Samples, ShapesAndCoordinateSystems) {
  expect_right({
      {"26-dam-polygon", stored, 89'900},
      {"27-levee", refused, 0, {R"(type = "levee")"}},
      {"28-zipped-shapefile", stored, 89'900},
      {"29-wkt-in-csv", stored, 89'900},
      {"30-degrees-without-crs", "/gauges/0/point/0", 500'505, {"degrees"}},
      {"31-ballpark-datum", stored, 89'900, {"datum", "gauges.shp"}},
      {"39-polyline-with-count", "/dams/0/line/0/1", 5'200'010},
  });
  EXPECT_EQ(summary()["dams"][0]["line"].size(), 3);
}

TEST_F(Samples, InitLetsWaterLeaveAClippedDem) {
  const fs::path dem = source_folder / "tests/fixtures/inputs/24-init-clipped-dem/dem.tif";
  ASSERT_EQ(spate({"init", dem, "--out", "rain.toml"}).status, 0);
  ASSERT_EQ(spate({"init", dem, "--dam", "500400,5200035,500400,5200365", "--level", "110"}).status, 0);
  ASSERT_EQ(spate({"run", "scenario.toml", "--out", "out"}).status, 0);
  EXPECT_GT(summary()["volume"]["outflow"], 0.99 * 89'900);
}

TEST_F(Samples, ALeveeHoldsBackItsRiverUntilItFails) {
  ASSERT_EQ(run_sample("27-levee", {"dam.0.type=levee"}).status, 0);
  EXPECT_EQ(summary()["volume"]["initial"], 0);
  EXPECT_GT(map("arrival_time").at({500405, 5200255}), 600);
  const double later = Csv(path("out/gauges.csv")).numbers("depth_m", "land").back();
  EXPECT_GT(Csv(path("out/dams.csv")).numbers("volume_m3").back(), 0);
  ASSERT_EQ(run_sample("27-levee", {"dam.0.type=levee", "dam.0.start=0"}).status, 0);
  EXPECT_NEAR(Csv(path("out/gauges.csv")).numbers("depth_m", "land").back(), 0.37, 0.03);
  EXPECT_NEAR(later, 0.37, 0.05);
}

TEST_F(Samples, EdgesAndCoordinatesHoldWhereTheCrsCountsWestAndSouth) {
  ASSERT_EQ(
      run_sample("32-westing-southing", {"gauge.0.point=[20105, 2900105]", "gauge.1.point=[-20105, -2900105]"}).status,
      0);
  EXPECT_NEAR(summary()["volume"]["initial"].get<double>(), 48'000, 1);
  EXPECT_NEAR(summary()["volume"]["outflow"].get<double>(), 46'800, 500);
  EXPECT_EQ(summary()["gauges"][0]["point"], summary()["gauges"][1]["point"]);
  EXPECT_GT(Csv(path("out/gauges.csv")).numbers("velocity_y_m_s", "gauge 1")[10], 0.1);
}

TEST_F(Samples, ACrsThatNeedsASidecarReachesEveryMap) {
  ASSERT_EQ(run_sample("33-crs-in-sidecar").status, 0);
  const Words again{"run", source_folder / "tests/fixtures/inputs/33-crs-in-sidecar/scenario.toml", "--out", "out",
                    "--overwrite"};
  ASSERT_EQ(spate(again).status, 0);
  EXPECT_THAT(other_warnings(summary()), testing::IsEmpty());
  for (const fs::directory_entry& file : fs::directory_iterator(path("out/maps"))) {
    EXPECT_THAT(file.path().filename().string(), testing::Not(HasSubstr("draft")));
    if (file.path().extension() == ".tif") EXPECT_NE(read_raster(file.path()).crs, "") << file;
  }
  EXPECT_THAT(read_file(path("out/maps/flood.gpkg")), HasSubstr("Colombia"));
}

TEST_F(Samples, CheckAndTheReportSayWhatWasRead) {
  const Outcome outcome =
      spate({"check", source_folder / "tests/fixtures/inputs/04-usgs-rdb/scenario.toml", "--out", "setup.png"});
  for (const char* part : {"spans 0 s to 2 h", "peak 28.3168 m3/s at 60 min", "total 101941 m3",
                           "'datetime', 'tz_cd' in EST", "'10001_00060' in cfs"})
    EXPECT_THAT(outcome.output, HasSubstr(part));
}

}  // namespace
}  // namespace spate::test
