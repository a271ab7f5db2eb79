// `spate study`.
#include <sstream>

#include "support/dammed_valley.hpp"

namespace spate::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Study : public DammedValley {
 protected:
  Study() {
    make_dem({.pixel_size = 30});
    write("pmf.csv", "hours;flow (cfs)\n0;0\n0,25;17657\n0,75;0\n");
    write("places.csv",
          fmt::format("name,x,y\nlow,{},{}\nbank,{},{}\n", at(1000).x, at(1000).y, at(600, 250).x, at(600, 250).y));
    write_raster(path("people.tif"), make_raster(30, 30, 100, [](Point) { return 10; }));
    write("s.toml", dam("time.end = 1500\noutput.pdf = false\nexposure = {population = \"people.tif\", places = "
                        "\"places.csv\"}\nstudy = {flood = \"pmf.csv\", samples = 4}") +
                        "type = \"embankment\"\nlevel = 117\ncrest = 121\nheight = 21\nvolume = 2e6\nspillway = {level "
                        "= 117, width = 30}\n");
  }

  [[nodiscard]] Outcome study(const std::string& out, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"study", "s.toml", "--out", out});
    return spate(more);
  }
  [[nodiscard]] json of(const std::string& run) const {
    return json::parse(read_file(path("out/" + run + "/summary.json")));
  }
  [[nodiscard]] std::vector<double> values(const std::string& run, const std::string& name) const {
    std::vector<double> found = read_raster(path("out/" + run + "/maps/" + name + ".tif")).values;
    std::ranges::replace_if(
        found, [](double value) { return std::isnan(value); }, 0);
    return found;
  }

  void expect_increments() const {
    const json with = of("flood-day");
    const json without = of("flood-day-intact");
    EXPECT_EQ(of("sunny-day")["dams"][0]["failed_at_s"], 0);
    EXPECT_TRUE(without["dams"][0]["failed_at_s"].is_null());
    const Csv alone(path("out/flood-day-intact/dams.csv"));
    const std::vector<double> levels = alone.numbers("level_m");
    const std::vector<double> times = alone.numbers("time_s");
    EXPECT_NEAR(levels[std::ranges::lower_bound(times, with["dams"][0]["failed_at_s"].get<double>()) - times.begin()],
                std::ranges::max(levels), 0.1);
    EXPECT_GT(with["dams"][0]["breach"]["bottom_width_m"], of("sunny-day")["dams"][0]["breach"]["bottom_width_m"]);
    EXPECT_NEAR(with["volume"]["inflow"], 500 * 1350, 2e4);

    std::vector<double> added = values("flood-day", "max_depth");
    std::ranges::transform(added, values("flood-day-intact", "max_depth"), added.begin(), std::minus());
    EXPECT_THAT(values(".", "incremental_depth"), testing::Pointwise(testing::DoubleNear(1e-5), added));
    const double people =
        with["consequences"]["people_at_risk"].get<double>() - without["consequences"]["people_at_risk"].get<double>();
    EXPECT_GT(people, 0);
    EXPECT_EQ(summary()["increment"]["consequences"]["people_at_risk"], people);

    const json place = summary()["increment"]["places"][1];
    EXPECT_EQ(place["name"], "low");
    EXPECT_NEAR(place["distance_m"], 1000, 50);
    EXPECT_GT(place["intact_max_depth_m"], 0.3);
    EXPECT_THAT(place["flood_day_wave_arrival_s"].get<double>(),
                testing::AllOf(testing::Gt(1000 / 20), testing::Lt(place["flood_day_peak_time_s"].get<double>())));
  }

  void expect_percentiles() const {
    std::vector<std::vector<double>> depths;
    std::vector<double> shares(values(".", "flood_probability").size());
    for (int sample = 0; sample < 4; ++sample) {
      const std::string run = fmt::format("samples/sample-{:04}", sample);
      depths.push_back(values(run, "max_total_depth"));
      const std::vector<double> arrivals = read_raster(path("out/" + run + "/maps/arrival_time.tif")).values;
      for (std::size_t cell = 0; cell < shares.size(); ++cell) shares[cell] += std::isnan(arrivals[cell]) ? 0 : 0.25;
    }
    EXPECT_EQ(values(".", "flood_probability"), shares);
    EXPECT_GT(std::ranges::count(shares, 0.5), 0);
    std::vector<double> high(shares.size());
    for (std::size_t cell = 0; cell < high.size(); ++cell) {
      std::array sorted{depths[0][cell], depths[1][cell], depths[2][cell], depths[3][cell]};
      std::ranges::sort(sorted);
      high[cell] = 0.3 * sorted[2] + 0.7 * sorted[3];
    }
    EXPECT_THAT(values(".", "total_depth_p90"), testing::Pointwise(testing::DoubleNear(1e-5), high));

    const Csv samples(path("out/samples.csv"));
    const json base = of("sunny-day")["dams"][0]["breach"];
    const double mean_width = base["bottom_width_m"].get<double>() +
                              base["side_slope"].get<double>() * (121 - base["bottom_level_m"].get<double>());
    for (int sample = 0; sample < 4; ++sample) {
      EXPECT_NEAR(samples.numbers("mean_width_m")[sample], mean_width * samples.numbers("width_factor")[sample], 1e-3);
      EXPECT_NEAR(samples.numbers("duration_s")[sample],
                  base["duration_s"].get<double>() * samples.numbers("duration_factor")[sample], 1e-2);
    }
    EXPECT_LT(summary()["samples"]["people_at_risk"]["p10"], summary()["samples"]["people_at_risk"]["p90"]);
  }

  void expect_same_as_whole(const std::string& out) const {
    for (const char* name : {"summary.json", "samples.csv", "bands.csv", "places.csv", "maps/incremental_depth.tif",
                             "maps/flood_probability.tif", "maps/total_depth_p10.tif"})
      EXPECT_TRUE(read_file(path(out) / name) == read_file(path("out") / name)) << out << ", " << name;
  }
};

TEST_F(Study, GivesTheSameSumsHoweverItIsSplit) {
  const Outcome whole = study("out");
  ASSERT_EQ(whole.status, 0) << whole.errors;
  expect_increments();
  expect_percentiles();

  EXPECT_EQ(study("array", {"--member", "1", "--max-wall-time", "0.001"}).status, 75);
  for (int member = 6; member >= 0; --member) {
    EXPECT_FALSE(fs::exists(path("array/report.html")));
    ASSERT_EQ(study("array", {"--member", std::to_string(member)}).status, 0);
  }
  expect_same_as_whole("array");
#ifdef SPATE_LAUNCHER
  std::istringstream launcher(SPATE_LAUNCHER);
  std::vector<std::string> words(std::istream_iterator<std::string>(launcher), {});
  words.insert(words.end(), {"2", SPATE_PROGRAM, "study", "s.toml", "--out", "ranks"});
  ASSERT_EQ(wait_for(start(words)).status, 0);
  expect_same_as_whole("ranks");
#endif

  const Outcome again = study("out", {"--set", "study.samples=0", "--set", "exposure.warning=adequate"});
  EXPECT_THAT(again.errors, HasSubstr("skipped"));
  EXPECT_FALSE(fs::exists(path("out/maps/flood_probability.tif")));
  EXPECT_EQ(of("flood-day")["consequences"]["assumptions"]["warning"], "adequate");
  EXPECT_EQ(spate({"report", "out"}).status, 0);
  EXPECT_EQ(spate({"sweep", "s.toml", "--out", "out", "--vary", "title=a,b"}).status, 2);
}

TEST_F(Study, WithoutAFloodIsTheSunnyDayAndItsVariants) {
  ASSERT_EQ(study("out", {"--set", "!study", "--set", "dam.0.trigger_level=120", "--vary", "friction.coefficient=0.1"})
                .status,
            0);
  EXPECT_FALSE(fs::exists(path("out/flood-day")));
  EXPECT_EQ(summary()["runs"]["sunny-day"]["failed_at_s"], 0);
  EXPECT_GT(summary()["variants"][0]["flooded_area_m2"], summary()["runs"]["sunny-day"]["flooded_area_m2"]);
  EXPECT_TRUE(read_file(path("out/places.csv")) == read_file(path("out/sunny-day/places.csv")));
}

TEST_F(Study, RefusesWhatIsNoStudy) {
  for (const auto& [setting, cause] : {std::pair{"dam.0.failure=none", "a dam that fails"},
                                       {"dam.0.failure=instant", "whole and at once"},
                                       {"study.dam=other", "named 'other'"},
                                       {"study.samples=2.5", "whole number"}}) {
    const Outcome outcome = study("out", {"--set", setting});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(cause));
    EXPECT_FALSE(fs::exists(path("out")));
  }
}

}  // namespace
}  // namespace spate::test
