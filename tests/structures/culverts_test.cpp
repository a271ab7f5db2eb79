// Culverts against HDS-5, and between two ponds.
#include "processes/structures/culvert_rating.hpp"
#include "support/structure_site.hpp"

namespace spate::test {
namespace {

/// Where the rating gives that discharge, with a free outfall on a steep slope.
double head_ratio(std::size_t inlet, double diameter, double discharge) {
  const CulvertRating rating = rating_of({culvert_inlets[inlet], diameter, diameter, 10, 0.2, 0.012, 1}, 9.81);
  double ratio = 0;
  while (rating.discharge(0, ratio, 99, diameter) < discharge) ratio += 0.001;
  return ratio;
}

TEST(CulvertRating, MeetsTheExamplesOnTheChartsOfHds5) {
  constexpr double read_to = 0.12;
  for (const auto& [inlet, ratio] : {std::pair{0, 2.5}, {2, 2.1}, {3, 2.2}})
    EXPECT_NEAR(head_ratio(inlet, 1.067, 3.4), ratio, read_to) << inlet;
  for (const auto& [inlet, ratio] : {std::pair{5, 1.8}, {6, 2.1}, {7, 2.2}})
    EXPECT_NEAR(head_ratio(inlet, 0.914, 1.87), ratio, read_to) << inlet;
}

TEST(CulvertRating, RisesFromNothingWithTheHeadInEveryBarrel) {
  for (const CulvertInlet& inlet : culvert_inlets) {
    for (const double drop : {-3.0, 0.0, 0.2, 9.0}) {
      const CulvertRating rating = rating_of({inlet, 1.5, 1.5, 60, drop, 0.024, 1}, 9.81);
      double last = 0;
      for (int step = 1; step < 1000; ++step) {
        const double discharge = rating.discharge(0, step / 100.0, 99, 1.5);
        ASSERT_GT(discharge, last) << inlet.name << ' ' << drop << ' ' << step;
        ASSERT_LT(discharge, last + 0.2);
        last = discharge;
      }
    }
  }
}

/// An embankment 18 m wide between two basins.
class CulvertUnderARoad : public StructureSite {
 protected:
  void build(double pixel, double floor_beyond) const {
    write_ground({80, 40}, pixel, [=](Point at) { return std::abs(at.x) < 9 ? 20 : at.x < 0 ? 10 : floor_beyond; });
  }
  [[nodiscard]] std::string culvert(const std::string& keys) const {
    return fmt::format("culvert = [{{line = {}, {}}}]\n", line({{-15, 0}, {15, 0}}), keys);
  }
  [[nodiscard]] std::string ponds(double before, double beyond) const {
    return fmt::format("initial.zone = [{}, {}]\n", pond(-9, -999, before), pond(9, 999, beyond));
  }
};

TEST_F(CulvertUnderARoad, TheHeadwaterIsThatOfHds5InEachRegime) {
  struct Case {
    const char* keys;
    double discharge, tailwater, headwater;
  };
  for (const auto& [degrees, pixel, ratio] : {std::tuple{0, 2, 1}, {45, 5, 1}, {20, 1, 8}}) {
    turn_to(degrees);
    for (const Case& each : {Case{"diameter = 1.2", 1.5, 0, 0.995},
                             {"diameter = 1.2", 4, 0, 2.433},
                             {"diameter = 1.2", 4, 2, 3.072},
                             {"diameter = 1.2, barrels = 3, blockage = 0.5", 6, 0, 2.433},
                             {"shape = 'box', width = 2, height = 1.5, inlet = 'wingwalls'", 10, 0, 2.475}}) {
      const double tailwater = each.tailwater > 0 ? 9.8 + each.tailwater : 7.5;
      build(pixel, each.tailwater > 0 ? 9.8 : 7);
      run_on(ratio, fmt::format(R"(time.end = 3000
inflow = [{{line = [[-37, -10], [-37, 10]], discharge = {}}}]
boundary = [{{edge = "east", type = "level", level = {}, absorbing = true}}]
)",
                                each.discharge, tailwater) +
                        ponds(10 + 0.9 * each.headwater, tailwater) +
                        culvert(std::string("inverts = [10, 9.8], ") + each.keys));
      const Reading found = reading();
      std::cout << "  " << degrees << " degrees: " << (found.upstream - 10) / each.headwater << " of the headwater\n";
      EXPECT_NEAR(found.discharge / each.discharge, 1, 0.01) << degrees << ' ' << each.keys;
      EXPECT_NEAR((found.upstream - 10) / each.headwater, 1, 0.03) << degrees << ' ' << each.keys;
    }
  }
}

TEST_F(CulvertUnderARoad, TwoPondsSettleEitherWayWithTheirSoluteAtAnyTimeStep) {
  turn_to(20);
  build(2, 10);
  write_ground(
      {80, 40}, 2, [](Point at) { return at.x < 0 ? 1 : 3; }, "solute.tif");
  for (const double way : {1, -1}) {
    const std::string text =
        "time.end = 900\ninitial.concentration = 'solute.tif'\n" + ponds(12 + way / 2, 12 - way / 2);
    const nlohmann::json result = run_on(1, text + culvert("diameter = 1.2"));
    const std::vector<double> flow = series("discharge_m3_s");
    const double peak = way * flow[20];
    EXPECT_GT(peak, 2);
    EXPECT_GT(way > 0 ? verify::smallest(flow) : -verify::largest(flow), -0.02 * peak);
    EXPECT_NEAR(reading().upstream, reading().downstream, 1e-3);
    EXPECT_LT(std::abs(result["solute"]["relative_error"].get<double>()), 1e-6);
    const double at_exit = read_raster("HDF5:\"" + path("out/snapshots.h5").string() + "\"://concentration", 21)
                               .values[way > 0 ? 7 * 40 + 28 : 12 * 40 + 11];
    EXPECT_NEAR(at_exit, 2, 0.99);
    EXPECT_LE(result["steps"], run_on(1, text)["steps"]);
    run_on(1, text + culvert("diameter = 1.2"), {"--set", "numerics.cfl=0.45"});
    EXPECT_NEAR(series("discharge_m3_s")[100] / flow[100], 1, 0.01);
  }
}

TEST_F(CulvertUnderARoad, NothingPassesAShutFlapAFullBlockageOrStillWater) {
  turn_to(30);
  write_ground({80, 40}, 1, [](Point at) { return std::abs(at.x) < 9 ? 20 : 10 + 0.3 * std::sin(at.x * at.y); });
  for (const int ratio : {1, 4}) {
    for (const std::string& text :
         {ponds(11, 13) + culvert("diameter = 1, flap = true"), ponds(13, 11) + culvert("diameter = 1, blockage = 1"),
          ponds(12.3, 12.3) + culvert("diameter = 3"),
          ponds(11, 10.5) + culvert("diameter = 1, inverts = [10, 11.1]")}) {
      run_on(ratio, "time.end = 30\n" + text);
      EXPECT_EQ(series("volume_m3").back(), 0) << text;
      EXPECT_LT(verify::largest(map("max_speed").values), 1e-4) << text;
    }
  }
  run_on(1, "time.end = 30\n" + ponds(13, 11) + culvert("diameter = 1, flap = true"));
  EXPECT_GT(series("volume_m3").back(), 50);
}

TEST_F(CulvertUnderARoad, ASectionAlongTheRoadCountsItAndThePondIsNoPit) {
  write_ground({80, 40}, 2, [](Point at) { return std::abs(at.x) < 9 ? 14 : 10 - at.x / 50 + std::abs(at.y) / 5; });
  const std::string text = R"(time.end = 600
inflow = [{point = [-35, 1], discharge = 1}]
boundary = [{edge = "east", type = "open"}]
section = [{name = "road", line = [[0, -20], [0, 20]]}]
)";
  EXPECT_EQ(run_on(1, text)["pits"]["embankments"].size(), 1);
  const nlohmann::json result = run_on(1, text + culvert("diameter = 1.2"), {"--set", "terrain.condition=breach"});
  EXPECT_THAT(result["pits"]["embankments"], testing::IsEmpty());
  EXPECT_EQ(result["conditioning"]["cut_m3"], 0);
  EXPECT_GT(result["volume"]["outflow"], 200);
  EXPECT_NEAR(Csv(path("out/sections.csv")).numbers("volume_m3").back(), series("volume_m3").back(), 1e-3);
}

}  // namespace
}  // namespace spate::test
