// The search for pits and their removal, on ground in memory.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <random>

#include "mesh/relief.hpp"
#include "processes/drainage/drainage.hpp"

namespace spate::test {
namespace {

/// Stands for a weir or a culvert.
struct MadeUpStructure final : Process {
  std::vector<Polyline> crests;
  std::vector<std::array<Point, 2>> pipes;

  void name_tables(Words& /*inputs*/, Words& /*outputs*/) const override {}
  void read(Table& /*root*/) override {}
  void digest(std::map<std::string, std::string>& /*digests*/) const override {}
  void claim(const Domain& /*domain*/, Claims& /*claims*/) const override {}
  void load(const Loading& /*loading*/) const override {}
  void name_works(const Site& /*site*/, Waterworks& works) const override {
    for (const Polyline& crest : crests) works.barriers.push_back({crest});
    works.drains.insert(works.drains.end(), pipes.begin(), pipes.end());
  }
};

struct DrainageAlone final : Drainage {};

/// A square of 600 m in cells of 10 m, open all round.
class PitsInMemory : public testing::Test {
 protected:
  static constexpr Point middle{300, 300}, downhill{0.8, 0.6};
  static Point spot(double along, double across = 0) {
    return middle + along * downhill + across * to_left_of(downhill);
  }
  /// Its floor is two cells wide, or the grid would make pits of it.
  static double valley(Point at) {
    return 100 - 0.01 * dot(at - middle, downhill) + 0.05 * std::max(std::abs(cross(downhill, at - middle)), 10.0) -
           0.5;
  }
  /// With a road across it, whose crest is at 104 m.
  static double with_road(Point at) {
    return std::max(valley(at), 104 - 0.5 * std::max(std::abs(dot(at - middle, downhill)) - 10, 0.0));
  }

  void set_ground(const std::function<double(Point)>& height) {
    given = sampled_field(grid, height)(grid.whole());
    for (double& value : given) value = static_cast<float>(value);
  }
  void roughen(unsigned seed, double step) {
    std::mt19937 random(seed);
    for (double& height : given) {
      height += static_cast<double>(random() % 3000) / 1000;
      height = static_cast<float>(std::round(height / step) * step);
    }
  }
  [[nodiscard]] Field field_of(const std::vector<double>& heights) const {
    return sampled_field(grid, [heights, this](Point at) { return height_in(heights, at); });
  }
  [[nodiscard]] double height_in(const std::vector<double>& heights, Point at) const {
    return heights[grid.whole().index(grid.cell_at(at).value_or(Cell{}))];
  }

  /// Returns the summary.
  nlohmann::ordered_json place(std::optional<ConditionInput> input = {}) {
    scenario.terrain.dem = {{.origin = "dem"}};
    scenario.terrain.condition = std::move(input);
    Domain domain{.grid = grid};
    Warnings warnings;
    Site site{scenario, domain, warnings};
    site.set_bed(field_of(given));
    site.waterworks = [&] {
      Waterworks works{.sources = {{{grid.cell_at(spot(-330)).value_or(Cell{})}, 1e5}}};
      structure.name_works(site, works);
      for (const Side side : all_sides) {
        for (const Face& face : edge_faces(grid, side)) works.outlets.insert(face.cell);
      }
      return works;
    };
    DrainageAlone process;
    process.open_fields(site);
    process.place(site);
    changed = domain.bed(grid.whole());
    nlohmann::ordered_json summary;
    process.summarise({domain}, summary);
    return summary;
  }

  /// By the priority flood of the dams' survey, which shares no code with the search.
  [[nodiscard]] std::vector<double> spill_levels_of(const std::vector<double>& heights) const {
    BlockCache bed(grid, field_of(heights));
    Relief relief(bed, grid.box(), 1000);
    for (const Polyline& crest : structure.crests) relief.part_along(crest);
    return drainage_of(relief).costs;
  }
  [[nodiscard]] double held_by(const std::vector<double>& heights) const {
    const std::vector<double> levels = spill_levels_of(heights);
    double volume = 0;
    for (std::size_t index = 0; index < levels.size(); ++index) volume += 100 * (levels[index] - heights[index]);
    return volume;
  }

  const Grid grid{60, 60, 0, 600, 10};
  const std::array<ConditionInput, 2> methods{{{Conditioning::breach}, {Conditioning::fill}}};
  ScenarioBase scenario;
  MadeUpStructure structure;
  std::vector<double> given, changed;
};

TEST_F(PitsInMemory, RoughGroundAndFlatsDrainAfterEitherMethod) {
  scenario.has_rain = true;
  for (unsigned seed = 0; seed < 6; ++seed) {
    set_ground([&](Point at) { return valley(at) - (seed < 3 ? 0 : 102); });
    roughen(seed, seed % 2 == 0 ? 1 : 0.001);
    const double held = held_by(given);
    ASSERT_GT(held, 1e4);
    EXPECT_NEAR(place()["pits"]["volume_m3"], held, 1e-6 * held);
    EXPECT_EQ(changed, given);
    EXPECT_NEAR(place(methods[1])["conditioning"]["filled_m3"], held, 1e-6 * held);
    EXPECT_EQ(changed, spill_levels_of(given));
    const nlohmann::ordered_json breached = place(methods[0]);
    EXPECT_EQ(held_by(changed), 0) << seed;
    EXPECT_EQ(breached["pits"]["volume_m3"], 0);
  }
}

TEST_F(PitsInMemory, AnEmbankmentIsFoundAndBreachedWhereTheValleyMeetsIt) {
  set_ground(with_road);
  const nlohmann::ordered_json pits = place()["pits"];
  const double held = held_by(given);
  EXPECT_NEAR(pits["volume_m3"], held, 1e-3 * held);
  ASSERT_EQ(pits["embankments"].size(), 1);
  const nlohmann::ordered_json& road = pits["embankments"][0];
  EXPECT_LT(length(Point{road["point"][0], road["point"][1]} - middle), 30);
  EXPECT_NEAR(road["height_m"], 104 - valley(spot(-20)), 0.3);

  const nlohmann::ordered_json after = place(methods[0]);
  EXPECT_EQ(held_by(changed), 0);
  EXPECT_TRUE(after["pits"]["embankments"].empty());
  EXPECT_LT(after["conditioning"]["cut_m3"], 2 * 40 * 10 * 4);  // a staircase through 40 m of road
}

TEST_F(PitsInMemory, AHollowInAPlainIsNoEmbankment) {
  set_ground([](Point at) { return valley(at) - std::max(6 - length(at - middle) / 10, 0.0); });
  const nlohmann::ordered_json pits = place()["pits"];
  EXPECT_GT(pits["largest"]["depth_m"], 4);
  EXPECT_TRUE(pits["embankments"].empty());
}

TEST_F(PitsInMemory, APitOffTheWayCountsOnlyWithRain) {
  set_ground([](Point at) { return valley(at) - (length(at - spot(0, 200)) < 30 ? 5 : 0); });
  const double on_way = place()["pits"]["volume_m3"];
  scenario.has_rain = true;
  EXPECT_GT(place()["pits"]["volume_m3"].get<double>() - on_way, 5000);
}

TEST_F(PitsInMemory, APitBeyondEitherLimitIsLeftAndReported) {
  set_ground(with_road);
  for (const ConditionInput& method : methods) {
    for (const ConditionInput& input : {ConditionInput{method.method, 3, 1000}, {method.method, 10, 20}}) {
      const nlohmann::ordered_json figures = place(input)["conditioning"];
      EXPECT_EQ(figures["pits_beyond_limits"], 1);
      EXPECT_NEAR(figures["largest_beyond_limits"]["volume_m3"], held_by(given), 0.01 * held_by(given));
      EXPECT_EQ(height_in(changed, middle), 104);
    }
  }
}

TEST_F(PitsInMemory, NoBreachCrossesABarrierOrGoesRoundItAndNothingBehindItIsFilled) {
  // The line ends where the ground is just as high as the road, so a trench round it would be within the limits.
  structure.crests = {{spot(0, -95), spot(0, 95)}};
  for (const bool is_in_dem : {true, false}) {
    set_ground(is_in_dem ? with_road : valley);
    roughen(7, 0.001);
    const std::vector<double> levels = spill_levels_of(given);
    const double pond = height_in(levels, spot(-40));
    ASSERT_GT(pond, 103);
    for (const ConditionInput& method : methods) {
      const nlohmann::ordered_json embankments = place(method)["pits"]["embankments"];
      for (const nlohmann::ordered_json& bump : embankments)
        EXPECT_GT(std::abs(dot(Point{bump["point"][0], bump["point"][1]} - middle, downhill)), 20) << bump;
      EXPECT_EQ(height_in(spill_levels_of(changed), spot(-40)), pond);
      for (std::size_t index = 0; index < given.size(); ++index)
        ASSERT_TRUE(levels[index] != pond || changed[index] == given[index]) << index;
      EXPECT_NE(changed, given);
    }
  }
}

TEST_F(PitsInMemory, AnEmbankmentWithADrainIsNeitherReportedNorCut) {
  set_ground(with_road);
  for (const double aside : {0.0, 30.0}) {
    structure.pipes = {{spot(-30, aside), spot(30, aside)}};
    for (const ConditionInput& method : methods) {
      const nlohmann::ordered_json pits = place(method)["pits"];
      EXPECT_TRUE(pits["embankments"].empty());
      EXPECT_LT(pits["unconditioned_volume_m3"], 0.01 * held_by(given));
      for (std::size_t index = 0; index < given.size(); ++index) ASSERT_NEAR(changed[index], given[index], 0.5);
    }
  }
}

TEST_F(PitsInMemory, AVoidIsAWallAndNoOutlet) {
  set_ground([](Point at) { return length(at - spot(-60)) < 15 ? NAN : with_road(at); });
  EXPECT_EQ(place(methods[1])["pits"]["volume_m3"], 0);
  EXPECT_GT(height_in(changed, spot(-30)), 103.5);
  EXPECT_TRUE(is_nodata(height_in(changed, spot(-60))));
}

TEST_F(PitsInMemory, ALakesLevelSurfaceAndAKeptAreaAreSpared) {
  for (const bool is_flat : {true, false}) {
    set_ground(
        [&](Point at) { return std::max(with_road(at), is_flat && dot(at - middle, downhill) < 0 ? 103.5 : 0); });
    for (ConditionInput method : methods) {
      if (!is_flat) method.keep = ShapeInput{ShapeKind::area, box_around({spot(-80)}, 20).ring()};
      EXPECT_GE(place(method)["conditioning"]["pits_spared"], 1);
      EXPECT_EQ(height_in(spill_levels_of(changed), spot(-50)), height_in(spill_levels_of(given), spot(-50)));
      EXPECT_EQ(height_in(changed, spot(-50)), height_in(given, spot(-50)));
    }
  }
}

}  // namespace
}  // namespace spate::test
