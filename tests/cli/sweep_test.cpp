#include "study/members.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Sweep : public Valley {
 protected:
  Sweep() { write("s.toml", scenario); }

  [[nodiscard]] Outcome sweep(Words options) const {
    options.insert(options.begin(), {"sweep", "s.toml", "--out", "out"});
    return spate(options);
  }
  [[nodiscard]] Raster member_map(int member, const std::string& name) const {
    return read_raster(path(fmt::format("out/member-{:04}/maps/{}.tif", member, name)));
  }
  [[nodiscard]] Words statuses() const { return Csv(path("out/members.csv")).texts("status"); }
};

TEST(Members, CommasInBracketsAndQuotesBelongToTheirValue) {
  const Members members = combine({" dam.0.line = [[1, 2], [3, 4]], o'hare.gpkg", "title=\"a, b\",'c, d'"});
  ASSERT_EQ(members.list.size(), 4U);
  EXPECT_THAT(members.list[1].settings, ElementsAre("dam.0.line=[[1, 2], [3, 4]]", "title='c, d'"));
  EXPECT_THAT(members.list[2].values, ElementsAre("o'hare.gpkg", "\"a, b\""));
}

TEST_F(Sweep, TheEnvelopeAndTheShareFollowTheMembersOnTheFinestGrid) {
  const Outcome outcome = sweep({"--vary", "dam.0.level=115,118", "--vary", "terrain.cell_size=10,5"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Csv table(path("out/members.csv"));
  EXPECT_THAT(table.numbers("dam.0.level"), ElementsAre(115, 115, 118, 118));
  EXPECT_THAT(table.numbers("terrain.cell_size"), ElementsAre(10, 5, 10, 5));
  EXPECT_NEAR(table.numbers("initial_volume_m3")[0], reservoir_volume(115), 1);

  std::vector<Raster> depths;
  std::vector<Raster> arrivals;
  for (int member = 0; member < 4; ++member) {
    depths.push_back(member_map(member, "max_total_depth"));
    arrivals.push_back(member_map(member, "arrival_time"));
  }
  const auto expected = [](const std::function<double(Point)>& function) {
    return make_raster(
               120, 60, 5, [&](Point at) { return function(corner + at); }, corner)
        .values;
  };
  EXPECT_EQ(map("flood_share").crs, "WGS 84 / UTM zone 32N");
  EXPECT_EQ(largest_gap(map("envelope_total_depth").values, expected([&](Point at) {
                          return std::fmax(std::fmax(depths[0].at(at), depths[1].at(at)),
                                           std::fmax(depths[2].at(at), depths[3].at(at)));
                        })),
            0);
  EXPECT_EQ(largest_gap(map("flood_share").values, expected([&](Point at) {
                          const auto count = std::ranges::count_if(
                              arrivals, [&](const Raster& times) { return !std::isnan(times.at(at)); });
                          return count > 0 ? static_cast<double>(count) / 4 : NAN;
                        })),
            0);
  EXPECT_THAT(map("flood_share").values, testing::IsSupersetOf({0.5, 1.0}));
}

TEST_F(Sweep, TheEnvelopeHoldsEveryMembersExtent) {
  write_raster(path("long.tif"), make_raster(90, 30, 10, height, corner, "EPSG:32632"));
  ASSERT_EQ(sweep({"--vary", "terrain.dem=dem.tif,long.tif"}).status, 0);
  EXPECT_EQ(map("flood_share").at(corner + Point{645, 155}), 0.5);
}

TEST_F(Sweep, TheLastTaskOfAnArrayWritesTheEnvelope) {
  const auto task = [&](const std::string& member) {
    return sweep({"--vary", "friction.coefficient=0.03,0.05", "--member", member});
  };
  EXPECT_EQ(task("1").status, 0);
  EXPECT_THAT(statuses(), ElementsAre("unfinished", "finished"));
  EXPECT_FALSE(fs::exists(path("out/maps/flood_share.tif")));
  EXPECT_EQ(task("0").status, 0);
  EXPECT_TRUE(fs::exists(path("out/maps/flood_share.tif")));
  EXPECT_THAT(task("2").errors, HasSubstr("count from 0 to 1"));
}

TEST_F(Sweep, FinishedMembersAreSkippedAndStoppedOnesGoOn) {
  const Words vary{"--vary", "friction.coefficient=0.03,0.05"};
  ASSERT_EQ(sweep({vary[0], vary[1], "--member", "0"}).status, 0);
  const std::string first = read_file(path("out/member-0000/summary.json"));
  EXPECT_EQ(sweep({vary[0], vary[1], "--max-wall-time", "0.001"}).status, 75);
  EXPECT_THAT(sweep(vary).errors, HasSubstr("member-0000 (friction.coefficient=0.03): skipped"));
  EXPECT_EQ(read_file(path("out/member-0000/summary.json")), first);
  EXPECT_THAT(statuses(), ElementsAre("finished", "finished"));

  const Outcome other = sweep({"--vary", "friction.coefficient=0.03,0.04"});
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.errors, HasSubstr("friction.coefficient was 0.05 and is 0.04"));
}

TEST_F(Sweep, AMemberThatBreaksDownHoldsUpNoOtherButLeavesNoEnvelope) {
  EXPECT_EQ(sweep({"--vary", "initial.discharge_x=1e9,0"}).status, 3);
  EXPECT_THAT(statuses(), ElementsAre("unfinished", "finished"));
  EXPECT_FALSE(fs::exists(path("out/maps")));
}

TEST_F(Sweep, WrongValuesAreRefusedBeforeAnyRun) {
  for (const char* wrong :
       {"friction.coefficient=0.03,-1", "friction.coefficient=0,03,0,05", "friction.coefficient=0.03,",
        "friction.coefficient", "frction.coefficient=1", "dam.0.line=[[1, 2]"}) {
    EXPECT_EQ(sweep({"--vary", wrong}).status, 2) << wrong;
  }
  EXPECT_FALSE(fs::exists(path("out")));
}

TEST_F(Sweep, ValuesStayTextInTheTable) {
  ASSERT_EQ(sweep({"--vary", "title==1+1,-2"}).status, 2);  // a title is no number
  ASSERT_EQ(sweep({"--vary", "title==1+1", "--vary", "initial.discharge_x=-0.1"}).status, 0);
  EXPECT_THAT(read_file(path("out/members.csv")), HasSubstr("member-0000,'=1+1,-0.1,"));
}

}  // namespace
}  // namespace spate::test
