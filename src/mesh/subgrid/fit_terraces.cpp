#include "mesh/subgrid/fit_terraces.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

namespace spate {
namespace {

/// The monic polynomials that are orthogonal over some points: p[k+1] = (x - shift[k]) p[k] - scale[k] p[k-1].
struct OrthogonalPolynomials {
  int degree = 0;
  std::array<double, terrace_count> shift{}, scale{}, norm{};

  struct At {
    double value, slope, christoffel_sum;
  };

  [[nodiscard]] At at(double x) const {
    At now{1, 0, 0};
    At before{};
    for (int k = 0; k < degree; ++k) {
      const At next{(x - shift[k]) * now.value - scale[k] * before.value,
                    now.value + (x - shift[k]) * now.slope - scale[k] * before.slope,
                    now.christoffel_sum + square(now.value) / norm[k]};
      before = now;
      now = next;
    }
    return now;
  }
};

/// Stieltjes' procedure (Gautschi 2004), for points from 0 to 1. It ends early if there are few distinct ones.
OrthogonalPolynomials polynomials_over(const std::vector<double>& points) {
  OrthogonalPolynomials found;
  for (int k = 0; k < terrace_count; ++k) {
    double norm = 0;
    double moment = 0;
    for (const double x : points) {
      double value = 1;
      double before = 0;
      for (int j = 0; j < k; ++j) before = std::exchange(value, (x - found.shift[j]) * value - found.scale[j] * before);
      norm += square(value);
      moment += x * square(value);
    }
    if (k > 0 && norm < 1e-9 * found.norm[k - 1]) break;
    found.shift[k] = moment / norm;
    found.scale[k] = k > 0 ? norm / found.norm[k - 1] : 0;
    found.norm[k] = norm;
    found.degree = k + 1;
  }
  return found;
}

}  // namespace

Terraces<double> fit_terraces(std::span<const double> heights, double pixel_share) {
  Terraces<double> ground{};
  int count = 0;
  const auto finished = [&] {
    std::fill(ground.heights + count, ground.heights + terrace_count,
              count > 0 ? ground.heights[count - 1] : closed_height);
    return ground;
  };
  if (heights.size() <= terrace_count) {
    for (const double height : heights) {
      ground.shares[count] = pixel_share;
      ground.heights[count++] = height;
    }
    std::stable_sort(ground.heights, ground.heights + count);
    return finished();
  }

  const auto [lowest, highest] = std::ranges::minmax(heights);
  std::vector<double> roots(heights.size());
  if (highest > lowest)
    std::ranges::transform(heights, roots.begin(), [base = lowest, scale = 1 / (highest - lowest)](double height) {
      return std::sqrt((height - base) * scale);
    });
  const OrthogonalPolynomials polynomials = polynomials_over(roots);
  std::array<double, terrace_count> nodes{};
  double total = 0;
  for (; count < polynomials.degree; ++count) {
    // Newton's method rises to the least root that is left once those found are divided out (Maehly 1954).
    double x = -0.01;
    for (double step = 1; std::abs(step) > 1e-10;) {
      const auto [value, slope, sum] = polynomials.at(x);
      double poles = 0;
      for (int k = 0; k < count; ++k) poles += 1 / (x - nodes[k]);
      step = value / (slope - value * poles);
      if (!(step < 0)) break;
      x -= step;
    }
    nodes[count] = x;
    ground.heights[count] = lowest + (highest - lowest) * square(std::clamp(x, 0.0, 1.0));
    total += ground.shares[count] = 1 / polynomials.at(x).christoffel_sum;
  }
  for (double& share : ground.shares) share *= pixel_share * static_cast<double>(heights.size()) / total;
  return finished();
}

}  // namespace spate
