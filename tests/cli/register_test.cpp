// From a line of a register to a scenario.
#include "core/lines.hpp"
#include "support/dammed_valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Register : public DammedValley {
 protected:
  [[nodiscard]] Outcome init(Point place, const Words& flags) const {
    fs::remove(path("new.toml"));
    Words words{"init", "dem.tif", "--out", "new.toml", "--dam-at", fmt::format("{},{}", place.x, place.y)};
    words.insert(words.end(), flags.begin(), flags.end());
    return spate(words);
  }
};

TEST_F(Register, APointNearTheDamLeadsToItsLineLakeAndFlood) {
  for (const auto& [ground, aside] :
       {std::pair{Ground{.pixel_size = 30, .slope = 0.02, .lake = 120, .crest = 124, .smear = 40}, Point{200, 150}},
        {{.degrees = 160, .slope = 0.02, .lake = 114, .crest = 124}, {-250, -80}}}) {
    make_dem(ground);
    const Outcome outcome = init(at(aside.x, aside.y),
                                 {"--height", "28", "--volume", "1.2e6", "--type", "embankment", "--cell-size", "30"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const nlohmann::json result = run_well(read_file(path("new.toml")));
    for (const nlohmann::json& end : result["dams"][0]["line"]) {
      EXPECT_LT(std::abs(dot(Point{end[0], end[1]} - centre, way)), 60);
      EXPECT_GT(std::abs(cross(way, Point{end[0], end[1]} - centre)), 130);
    }
    EXPECT_NEAR(figure("level_m"), ground.lake, 0.1);
    EXPECT_NEAR(result["volume"]["initial"].get<double>() / 1.2e6, 1, 0.01);
    EXPECT_GT(figure("released_m3"), 0.9 * 1.2e6);
    EXPECT_EQ(result["complete"], true);
    ASSERT_GE(result["sections"].size(), 2);
    for (const nlohmann::json& section : result["sections"])
      EXPECT_NEAR(Csv(path("out/sections.csv")).numbers("volume_m3", section["name"]).back() / figure("released_m3"), 1,
                  0.05);
  }
  EXPECT_EQ(spate({"check", "new.toml"}).status, 0);
  EXPECT_GT(read_raster(path("new-setup.png")).rows, 1200 + 400);  // with its close-up
}

TEST_F(Register, WithoutALakeTheLevelIsThatWhichHoldsTheVolume) {
  make_dem({.pixel_size = 20, .slope = 0.02});
  // The integral of (120 d + 4 d^2) / 0.02 up to a depth of 15 m.
  const Outcome outcome = init(at(0, 40), {"--height", "25", "--volume", "9e5", "--type", "arch"});
  EXPECT_THAT(outcome.errors, HasSubstr("is an estimate"));
  run_well(read_file(path("new.toml")), {"--set", "time.end=1"});
  EXPECT_NEAR(figure("level_m") - figure("bed_m"), 15, 0.7);
}

TEST_F(Register, WhatIsNoDamIsRefused) {
  make_dem({.pixel_size = 30, .slope = 0.02, .lake = 120, .crest = 124});
  for (const auto& [place, flags, message] :
       {std::tuple{at(0, 1100), Words{"--height", "25", "--volume", "1e6"}, "no dam near"},
        {at(1200), {"--volume", "1e6"}, "no dam near"},
        {at(0), {"--height", "25", "--volume", "1e9"}, "cannot hold"},
        {at(9000), {"--height", "25"}, "off the DEM"},
        {{10, 50}, {"--lonlat"}, "no CRS"},
        {at(0), {"--height", "-3"}, "out of range"}}) {
    const Outcome outcome = init(place, flags);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(message));
    EXPECT_FALSE(fs::exists(path("new.toml")));
  }
}

}  // namespace
}  // namespace spate::test
