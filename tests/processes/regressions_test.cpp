// Against the worked example of Brunner (2014), and Teton Dam.
#include "processes/dam/regressions.hpp"

#include <gtest/gtest.h>

namespace spate::test {
namespace {

constexpr DamMeasures example_dam{357.98e6, 44.26, 42.9, 42.9, 1e4, 1e6, 9.81};
constexpr DamMeasures teton_dam{310e6, 77.4, 86.9, 93, 945, 5e4, 9.81};
const BreachInput example_breach{
    .fill = Fill::core, .erodibility = Erodibility::low, .crest_width = 9.15, .face_slopes = 6.6};
const BreachInput teton_breach{.piping = true, .crest_width = 10.7};

TEST(Regressions, GiveThePublishedWidthsAndTimes) {
  struct Row {
    BreachMethod method;
    std::array<double, 4> expected;
  };
  for (const auto& [method, expected] : {Row{BreachMethod::froehlich_1995, {281.5, 2.946, 219.6, 1.446}},
                                         {BreachMethod::froehlich_2008, {222.8, 2.472, 168.3, 1.136}},
                                         {BreachMethod::froehlich_2016, {245.0, 2.347, 155.7, 1.078}},
                                         {BreachMethod::macdonald, {270.5, 3.321, 129.4, 3.820}},
                                         {BreachMethod::von_thun, {165.55, 1.135, 248.4, 1.161}},
                                         {BreachMethod::xu_zhang, {178.7, 13.92, 259.2, 2.132}}}) {
    const BreachSize first = regression_size(method, example_breach, example_dam);
    const BreachSize second = regression_size(method, teton_breach, teton_dam);
    const std::array found{first.mean_width, first.duration / 3600, second.mean_width, second.duration / 3600};
    for (std::size_t index = 0; index < found.size(); ++index)
      EXPECT_NEAR(found[index] / expected[index], 1, 1e-3) << breach_method_names[static_cast<int>(method)] << index;
  }
  const BreachSize size = regression_size(BreachMethod::xu_zhang, example_breach, example_dam);
  EXPECT_NEAR(size.mean_width + size.side_slope * 42.9, 220.6, 0.1);
}

TEST(Regressions, GiveThePublishedPeaks) {
  const std::vector<PeakEstimate> peaks = regression_peaks(teton_breach, teton_dam);
  const std::array expected{42'676.0, 65'041.0, 21'818.0, 59'594.0, 105'426.0};
  for (std::size_t index = 0; index < expected.size(); ++index)
    EXPECT_NEAR(peaks.at(index).discharge / expected[index], 1, 1e-3) << peaks[index].name;
}

TEST(Regressions, ConcreteFollowsItsTypeAndNoBreachIsWiderThanItsDam) {
  const auto breach_of = [](DamType type, double crest_length) {
    DamMeasures dam = teton_dam;
    dam.crest_length = crest_length;
    return complete_breach({.type = type, .failure = Failure::breach}, 86.9, 0, dam);
  };
  EXPECT_EQ(breach_of(DamType::gravity, 400).bottom_width, 200);
  EXPECT_EQ(breach_of(DamType::gravity, 400).duration, 720);
  EXPECT_EQ(breach_of(DamType::arch, 400).bottom_width, 400);
  EXPECT_EQ(breach_of(DamType::arch, 400).duration, 0);
  const Breach narrow = breach_of(DamType::embankment, 200);
  EXPECT_NEAR(narrow.bottom_width + 2 * 86.9 * narrow.side_slope, 200, 1e-9);
}

TEST(Weirs, FollowFreadsLaws) {
  EXPECT_NEAR(weir_discharge({0, 30, 1}, 1.7, {10, 0}), 2039.7, 0.05);
  EXPECT_NEAR(weir_discharge({0, 30, 1}, 1.7, {10, 9}) / 2039.7, 0.6618, 1e-4);
  EXPECT_EQ(weir_discharge({0, 30, 1}, 1.7, {10, 11}), 0);
  EXPECT_NEAR(orifice_discharge({0, 2, 0}, 2, {21, 0}, 9.81), 39.62 * 0.55 / 0.5, 0.01);
}

TEST(Weirs, APipeBecomesACutWithoutAJump) {
  const Breach breach{.top = 30,
                      .bottom = 0,
                      .bottom_width = 40,
                      .side_slope = 0.7,
                      .duration = 1,
                      .starts_as_pipe = true,
                      .pipe_level = 8};
  const double whole = weir_discharge({0, 40, 0.7}, 1.7, {25, 0});
  double before = 0;
  for (int step = 1; step <= 1000; ++step) {
    const double discharge = breach_discharge(breach, step / 1000.0, {25, 0}, 9.81);
    ASSERT_GT(discharge, before);
    ASSERT_LT(discharge - before, 0.005 * whole);
    before = discharge;
  }
  EXPECT_NEAR(before, whole, 1e-9);
}

}  // namespace
}  // namespace spate::test
