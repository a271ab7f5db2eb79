// Reservoirs of known volume, level pools, spillways, and outflows that do not depend on the cells.
#include "support/dammed_valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Reservoirs : public DammedValley {
 protected:
  /// V = full (d / 20)^2.5, as rows of a table.
  static std::string curve(double full_volume, double metres = 1, double cubic_metres = 1) {
    std::string rows;
    for (int row = 0; row <= 40; ++row)
      rows +=
          fmt::format("{},{}\n", (100 + row / 2.0) / metres, full_volume * std::pow(row / 40.0, 2.5) / cubic_metres);
    return rows;
  }
  const Words coarse{"--set", "terrain.cell_size=30", "--set", "terrain.subgrid=true"};
};

TEST_F(Reservoirs, ALevelPoolMeetsAnIntegrationOfItsEquation) {
  make_dem({.pixel_size = 20, .slope = 0.03, .half_floor = 150});
  write("curve.csv", "level,volume\n" + curve(1e7));
  for (const bool sine : {false, true}) {
    run_well(dam("time.end = 3600") + full +
             fmt::format("routing = \"level_pool\"\nstorage = \"curve.csv\"\nbreach = "
                         "{{bottom_width = 30, side_slope = 1, duration = 1800, growth = \"{}\"}}",
                         sine ? "sine" : "linear"));
    const auto outflow = [&](double time, double volume) {
      const double share = time > 1800 ? 1 : sine ? (1 - std::cos(M_PI * time / 1800)) / 2 : time / 1800;
      const double head = std::max(20 * std::pow(volume / 1e7, 0.4) - 20 * (1 - share), 0.0);
      return 1.7 * 30 * share * std::pow(head, 1.5) + 1.35 * std::pow(head, 2.5);
    };
    const std::vector<double> discharges = of_dam("discharge_m3_s");
    double volume = 1e7;
    double worst = 0;
    for (int row = 0; row < 1000; ++row) {
      worst = std::max(worst, std::abs(discharges[row] - outflow(3.6 * row, volume)));
      volume -= 3.6 * outflow(3.6 * row + 1.8, volume - 1.8 * outflow(3.6 * row, volume));
    }
    expect_within_limits({{"error of the hydrograph, of its peak", worst / figure("peak_discharge_m3_s"), 0.03}});
    EXPECT_NEAR(figure("peak_discharge_m3_s") / (sine ? 5220 : 5328), 1, 0.01);
    EXPECT_NEAR(of_dam("stored_m3").back() / volume, 1, 0.01);
    EXPECT_NEAR(of_dam("stored_m3").back() + figure("released_m3"), 1e7, 1);
    expect_volume_kept();
  }
}

TEST_F(Reservoirs, ALevelPoolMayLieOffTheDemAndStopsAtItsTailwater) {
  write_raster(path("dem.tif"), make_raster(40, 20, 10, [](Point /*at*/) { return 100; }));
  run_well(
      "terrain.dem = \"dem.tif\"\ntime.end = 3000\n[[dam]]\nline = [[-15, 0], [-15, 200]]\nlevel = 110\nconcentration "
      "= 2\n"
      "routing = \"level_pool\"\nstorage = [[100, 0], [111, 880000]]\nbreach = {bottom_width = 40, duration = 60}");
  // Two boxes, of which the dam's wall takes 20 m.
  EXPECT_NEAR(of_dam("level_m").back(), 100 + 10 * 80'000.0 / (80'000 + 76'000), 0.15);
  EXPECT_LT(std::abs(summary()["solute"]["relative_error"].get<double>()), 1e-6);
  expect_volume_kept();
}

TEST_F(Reservoirs, ACarvedLakeHoldsItsVolumeAndDrainsWhateverTheDemShows) {
  for (const auto& [ground, volume] : {std::pair{Ground{.pixel_size = 30, .lake = 118, .crest = 122, .smear = 40}, 3e6},
                                       {{.degrees = 250, .pixel_size = 20, .lake = 120, .crest = 126}, 4e6},
                                       {{.degrees = 100, .pixel_size = 20}, 1.5e6}}) {
    make_dem(ground);
    // The height is from the foundation, far below the river.
    run_well(dam("time.end = 5000") +
             fmt::format("level = 120\nheight = 30\nvolume = {}\ntype = \"embankment\"\n", volume));
    EXPECT_NEAR(summary()["volume"]["initial"].get<double>() / volume, 1, 0.01);
    EXPECT_NEAR(of_dam("level_m").front(), 120, 1e-3);
    EXPECT_NEAR(figure("bed_m"), 99.5, 1);
    EXPECT_GT(figure("released_m3"), 0.97 * volume);
    EXPECT_NEAR(of_dam("stored_m3").back() + figure("released_m3"), volume, 1e-3 * volume);
    EXPECT_NEAR(std::log(figure("peak_discharge_m3_s") / figure("regression_peak_m3_s")), 0, std::log(2.3));
    expect_volume_kept();
  }
}

TEST_F(Reservoirs, ACarvedLakeFollowsItsCurveInAnyUnits) {
  make_dem({.pixel_size = 20, .lake = 119, .crest = 122});
  write("curve.csv", "Elevation (ft),Storage (acre-ft)\n" + curve(2e6, 0.3048, 1233.48184));
  run_well(dam("time.end = 2500") + full + "storage = \"curve.csv\"\nbreach = {bottom_width = 20, duration = 1500}");
  const std::vector<double> levels = of_dam("level_m");
  const std::vector<double> volumes = of_dam("stored_m3");
  for (std::size_t row = 0; row < levels.size(); row += 50)
    EXPECT_NEAR(volumes[row], 2e6 * std::pow((levels[row] - 100) / 20, 2.5), 0.02 * 2e6) << levels[row];
  write("curve.csv", "stage;area (ha)\n120;20\n110;10,0\n100;0\n");
  EXPECT_NEAR(run_well(dam("time.end = 1") + full + "storage = \"curve.csv\"")["volume"]["initial"].get<double>(), 2e6,
              100);
}

TEST_F(Reservoirs, ThePeakDoesNotDependOnTheCells) {
  make_dem({.pixel_size = 6.25});
  const auto spread = [&](const std::string& keys, bool subgrid, const std::vector<double>& sizes) {
    std::vector<double> peaks;
    for (const double size : sizes) {
      run_well(
          dam("time.end = 1300\noutput.snapshot_interval = 1300") + keys +
              "breach = {bottom_width = 30, side_slope = 1, duration = 1200}",
          {"--set", fmt::format("terrain.cell_size={}", size), "--set", fmt::format("terrain.subgrid={}", subgrid)});
      peaks.push_back(figure("peak_discharge_m3_s"));
      EXPECT_LE(figure("released_m3"), summary()["volume"]["initial"].get<double>());
    }
    return std::ranges::max(peaks) / std::ranges::min(peaks) - 1;
  };
  expect_within_limits(
      {{"spread of the peak on sub-grid cells", spread("level = 120\n", true, {12.5, 25, 50, 100}), 0.1},
       {"and on flat ones, with a volume", spread(full + "volume = 3e6\n", false, {12.5, 25, 50, 100}), 0.1}});
}

TEST_F(Reservoirs, APipeDrainsALakeThatStandsFarBelowTheCrest) {
  make_dem({.pixel_size = 20});
  for (const std::string keys :
       {"volume = 1e6\nheight = 30\n", "volume = 1e6\nheight = 30\nrouting = \"level_pool\"\n", ""}) {
    run_well(dam("time.end = 500") + keys +
                 "level = 112\ncrest = 130\nbreach = {mode = \"piping\", pipe_level = 104, "
                 "bottom_level = 100.5, bottom_width = 100, side_slope = 0, duration = 10000}",
             coarse);
    // After a twentieth of the growth the pipe is 5 m wide, and runs from 103.825 to 105.3 m.
    const double orifice = 0.55 * 5 * 1.475 * std::sqrt(2 * 9.81 * (of_dam("level_m").back() - 104.56));
    EXPECT_NEAR(of_dam("discharge_m3_s").back() / orifice, 1, 0.03) << keys;
    expect_volume_kept();
  }
}

TEST_F(Reservoirs, AFloodPassesTheSpillwayAndThenSetsOffTheBreach) {
  make_dem({});
  for (const std::string keys : {"routing = \"dynamic\"\nspillway = {level = 118, width = 20}",
                                 "routing = \"level_pool\"\nspillway = {rating = [[118, 0], [119, 34], [121, 177]]}"}) {
    run_well(dam(fmt::format("time = {{end = 3000, spin_up = \"auto\"}}\nsection = [{{line = {}}}, {{line = {}}}]",
                             line(0), line(900))) +
                 "level = 118\ncrest = 121\nheight = 21\nvolume = 2e6\ninflow = [[0, 34], [600, 34], [2000, 900]]\n"
                 "trigger_level = 121.3\ntype = \"embankment\"\n" +
                 keys,
             coarse);
    const Csv sections(path("out/sections.csv"));
    for (const std::size_t row : {0, 150}) {
      EXPECT_NEAR(of_dam("level_m")[row], 119, 0.02);
      EXPECT_NEAR(of_dam("discharge_m3_s")[row], 34, 1);
      EXPECT_NEAR(sections.numbers("discharge_m3_s", "section 2")[row], 34, 1);
    }
    EXPECT_NEAR(sections.numbers("volume_m3", "section 1").back() / figure("released_m3"), 1, 1e-6);
    EXPECT_NEAR(of_dam("level_m")[std::lround(figure("failed_at_s") / 3)], 121.3, 0.15);
    EXPECT_EQ(map("arrival_time").at(at(900)), 0);
    EXPECT_GT(map("wave_arrival_time").at(at(900)), 1500);
    expect_volume_kept();
  }
}

TEST_F(Reservoirs, WaterThatIsMissingTrappedOrAtTheEdgeIsNoticed) {
  const std::string keys = "level = 120\nreservoir = " + point(-600);
  make_dem({.degrees = 0, .pixel_size = 30, .lake = 118, .crest = 122, .smear = 40});
  run_well(dam("time.end = 1") + keys);
  EXPECT_THAT(warnings(), HasSubstr("flat lake surface at 118.0 m"));

  make_dem({.degrees = 0, .pixel_size = 30, .slope = 0.02});
  run_well(dam("time.end = 1") + keys);
  EXPECT_THAT(warnings(), testing::Not(testing::ContainsRegex("flat lake|cannot reach|drain off")));
  run_well(dam("time.end = 1\nterrain.edit = [{elevation = 116, line = " + line(-200) + "}]") + keys);
  EXPECT_THAT(warnings(), HasSubstr("cannot reach the breach"));

  make_dem({.degrees = 0, .pixel_size = 30, .slope = 0.005});
  run_well(dam("time.end = 1") + keys);
  EXPECT_THAT(warnings(), HasSubstr("can drain off the edge"));
  run_well(dam("time.end = 600") + keys + "\nvolume = 5e6\ninflow = 300\nfailure = \"none\"");
  EXPECT_EQ(summary()["volume"]["outflow"], 0);
}

TEST_F(Reservoirs, BadFiguresAreRefused) {
  make_dem({.pixel_size = 30});
  const std::string keys = dam("time.end = 1") + full;
  expect_refused(keys + "volume = 1e8", {"dam.0", "cannot hold", "level_pool"});
  expect_refused(keys + "volume = 3", {"dam.0", "ten times its volume"});
  expect_refused(keys + "storage = [[100, 0], [110, 2e6], [120, 1e6]]", {"dam.0.storage", "falls"});
  expect_refused(keys + "storage = [[0, 0], [20, 1e6]]", {"dam.0.storage", "elevations"});
  expect_refused(keys + "spillway = {level = 121, width = 10}", {"dam.0.spillway", "not below the crest"});
  expect_refused(keys + "spillway = {level = 118, width = 10, coefficient = 3.1}", {"coefficient"});
  expect_refused(keys + "breach = {mode = \"piping\", pipe_level = 5}", {"pipe_level", "elevation"});
  write("curve.csv", "Elevation (ft),Storage\n300,0\n400,900\n");
  expect_refused(keys + "storage = \"curve.csv\"", {"curve.csv", "has no unit"});
}

}  // namespace
}  // namespace spate::test
