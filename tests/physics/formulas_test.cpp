#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "physics/boundary.hpp"
#include "physics/flux_correction.hpp"
#include "physics/hancock.hpp"
#include "physics/hazard.hpp"
#include "scenario/settings.hpp"

namespace spate {
namespace {

constexpr double gravity = 9.81;

FaceFlux<double> default_flux(const FaceState<double>& low, const FaceState<double>& high, double acceleration) {
  return face_flux(
      low, high, acceleration, [&](const auto& from, const auto& to) { return hllc_flux(from, to, acceleration); },
      [] { return true; });
}

TEST(Hazard, EachAidrClassEndsAtItsPublishedLimits) {
  int number = 0;
  for (const auto& [product, depth, speed] :
       {std::array{0.3, 0.3, 2.0}, {0.6, 0.5, 2.0}, {0.6, 1.2, 2.0}, {1.0, 2.0, 2.0}, {4.0, 4.0, 4.0}}) {
    ++number;
    EXPECT_EQ(aidr_class(0.999 * depth, 0.0), number);
    EXPECT_GT(aidr_class(1.001 * depth, 0.0), number);
    EXPECT_LE(aidr_class(0.01, 0.999 * speed), number);
    EXPECT_GT(aidr_class(0.01, 1.001 * speed), number);
    EXPECT_EQ(aidr_class(0.999 * depth, product / depth), number);
    EXPECT_GT(aidr_class(0.999 * depth, 1.01 * product / depth), number);
  }
}

TEST(FluxCorrection, ACellGivesWhatIsAskedOrAllThatItHas) {
  for (const double demand : {0.0, 0.5, 2.0, 2.1, 3.9, 100.0})
    EXPECT_DOUBLE_EQ(demand * drain_factor(2.0, demand), std::min(demand, 2.0));
}

TEST(Banks, TurnBackOnlyWaterThatMeetsThemHeadOn) {
  const FaceState<double> bank{0, 0, 0, 9};
  EXPECT_EQ(default_flux({1, 2, 0, 0}, bank, gravity).momentum_of_low, wall_reaction(1.0, 2.0, gravity));
  EXPECT_EQ(default_flux({1, 1, 2, 0}, bank, gravity).momentum_of_low, 0);
}

TEST(Number, InverseCubeRootHasTheTypesPrecision) {
  for (int tenth = -120; tenth <= 60; ++tenth) {
    const double x = std::pow(10.0, tenth / 10.0);
    EXPECT_NEAR(inverse_cube_root(x) * std::cbrt(x), 1, 1e-15) << x;
    EXPECT_NEAR(inverse_cube_root(static_cast<float>(x)) * std::cbrt(x), 1, 3e-7) << x;
  }
}

TEST(Number, CompensatedSumKeepsWhatRoundingWouldLose) {
  float total = 100;
  float carry = 0;
  for (int count = 0; count < 100'000; ++count) total = add_compensated(total, 1e-6F, carry);
  EXPECT_NEAR(double{total} + carry, 100.1, 1e-7);
}

TEST(Limiters, MatchTheirPublishedFunctions) {
  for (const double ratio : {0.1, 0.5, 1.0, 3.0}) {
    EXPECT_DOUBLE_EQ(2 * half_slope(Limiter::van_leer, 1.0, ratio), 2 * ratio / (1 + ratio));
    EXPECT_DOUBLE_EQ(2 * half_slope(Limiter::van_albada, 1.0, ratio), (ratio * ratio + ratio) / (1 + ratio * ratio));
    EXPECT_DOUBLE_EQ(2 * half_slope(Limiter::minmod, -1.0, -ratio), -std::min(ratio, 1.0));
  }
  for (const Limiter limiter : {Limiter::van_leer, Limiter::van_albada, Limiter::minmod}) {
    EXPECT_EQ(half_slope(limiter, 1.0, -1.0), 0);
    EXPECT_EQ(half_slope(limiter, 0.0, 0.0), 0);
  }
}

TEST(Reconstruction, WeightIsTheThesisCosine) {
  for (int step = 0; step <= 30; ++step) {
    const double ratio = step / 20.0;
    EXPECT_NEAR(depth_gradient_weight(ratio * ratio), ratio < 1 ? (1 - std::cos(std::numbers::pi * ratio)) / 2 : 1,
                1e-6);
  }
  EXPECT_EQ(depth_gradient_weight(0.0), 0);
}

TEST(Reconstruction, NeverDamsAFilmOnItsWayDownhill) {
  // The level's smaller difference lies towards the dry cell: plain minmod slopes would close that face.
  const auto upper = reconstruct_shoreline<double>({{0.01, 0, 0}, {0.01, 0, 0}, {0, 0, 0}, -5, -2}, 100);
  const auto lower = reconstruct_shoreline<double>({{0.01, 0, 0}, {0, 0, 0}, {0, 0, 0}, -2, -5}, 0);
  EXPECT_GT(default_flux(upper.high, lower.low, gravity).mass, 1e-4);
}

TEST(Hllc, EqualStatesGiveThePhysicalFlux) {
  for (const double velocity : {-9.0, -1.0, 0.0, 2.0, 9.0}) {
    const FaceState<double> state{2, velocity, 0.7, 0};
    const FaceFlux<double> flux = hllc_flux(state, state, gravity);
    EXPECT_NEAR(flux.mass, 2 * velocity, 1e-13);
    EXPECT_NEAR(flux.momentum_of_low, 2 * velocity * velocity, 1e-12);
    EXPECT_NEAR(flux.tangent_momentum, 1.4 * velocity, 1e-13);
  }
}

TEST(Hllc, BothCellsSeeOneFluxOnceTheirPressureIsAdded) {
  const FaceFlux<double> flux = hllc_flux<double>({3, 1, 5, 0}, {1, -0.5, 7, 0}, gravity);
  EXPECT_NEAR(flux.momentum_of_low + gravity * 9 / 2, flux.momentum_of_high + gravity / 2, 1e-12);
  EXPECT_DOUBLE_EQ(flux.tangent_momentum, 5 * flux.mass);
}

TEST(Face, AWallActsAsAMirror) {
  for (const double velocity : {-0.5, 1.0, 6.0}) {
    const FaceFlux<double> wall = default_flux({2, velocity, 0, 0}, {0, 0, 0, wall_height}, gravity);
    EXPECT_EQ(wall.mass, 0);
    EXPECT_NEAR(wall.momentum_of_low,
                hllc_flux<double>({2, velocity, 0, 0}, {2, -velocity, 0, 0}, gravity).momentum_of_low, 1e-12);
  }
}

TEST(Friction, SolvesBackwardEulerExactly) {
  const double resistance = 0.5 * gravity * 0.03 * 0.03 * manning_depth_factor(0.02);
  EXPECT_NEAR(manning_depth_factor(0.02), std::pow(0.02, -7.0 / 3), 1e-9);
  const double left = 0.5 * implicit_friction_factor(0.3, -0.4, resistance);
  EXPECT_NEAR(left + resistance * left * left, 0.5, 1e-14);
}

TEST(Hazard, TotalDepthIsTheThesisFormula) {
  const double froude = 3 / std::sqrt(gravity * 2);
  EXPECT_DOUBLE_EQ(std::sqrt(total_depth_squared(2.0, 9.0, 2 / gravity)), 2 * std::sqrt(1 + 2 * froude * froude));
}

TEST(Boundary, AnInflowThatMatchesTheWaterInsideChangesNothing) {
  const FaceFlux<double> flux = inflow_flux<double>({2, -1.5, 0, 0}, 3, 0, gravity);
  EXPECT_EQ(flux.mass, -3);
  EXPECT_NEAR(flux.momentum_of_low, 4.5, 1e-12);
}

TEST(Series, InterpolatesHoldsAndIntegratesExactly) {
  const Series points{{10, 2}, {20, 4}, {20, 0}, {30, 1}};
  const SeriesView series = view(points);
  EXPECT_EQ(series.at(0), 2);
  EXPECT_EQ(series.at(15), 3);
  EXPECT_EQ(series.at(99), 1);
  EXPECT_DOUBLE_EQ(series.mean(0, 40) * 40, 20 + 30 + 5 + 10);
  EXPECT_EQ(series.peak(0, 25), 4);
  EXPECT_EQ(SeriesView{}.mean(0, 1), 0);
}

TEST(Hazard, AidrClassesAndDefraRatings) {
  for (const auto& [depth, speed, expected] : {std::tuple{0.3, 1.0, 1},
                                               {0.2, 1.9, 2},
                                               {0.5, 0.1, 2},
                                               {1.0, 0.5, 3},
                                               {0.5, 1.9, 4},
                                               {1.9, 0.1, 4},
                                               {0.1, 2.1, 5},
                                               {3.0, 1.0, 5},
                                               {3.0, 2.0, 6},
                                               {4.1, 0.0, 6}}) {
    EXPECT_EQ(aidr_class(depth, speed), expected) << depth << " m at " << speed << " m/s";
  }
  EXPECT_DOUBLE_EQ(defra_rating(0.25, 1.5), 1);
  EXPECT_DOUBLE_EQ(defra_rating(2.0, 1.0), 4);
}

}  // namespace
}  // namespace spate
