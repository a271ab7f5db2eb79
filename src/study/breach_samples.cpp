#include "study/breach_samples.hpp"

#include <cmath>
#include <numbers>
#include <random>

namespace spate {
namespace {

// Of the common logarithm of observed over predicted, for Froehlich's regressions (Wahl 2004; Yassin et al. 2025).
constexpr double width_deviation = 0.20, duration_deviation = 0.33;
constexpr double cut_at = 2;

double normal_share_below(double value) { return std::erfc(-value / std::numbers::sqrt2) / 2; }

double cut_normal_quantile(double share) {
  const double wanted = std::lerp(normal_share_below(-cut_at), normal_share_below(cut_at), share);
  double low = -cut_at;
  double high = cut_at;
  while (high - low > 1e-9) (normal_share_below((low + high) / 2) < wanted ? low : high) = (low + high) / 2;
  return low;
}

/// One from each of `count` equally likely strata, shuffled. The standard fixes the engine's numbers, and not those of
/// its distributions.
std::vector<double> stratified_factors(int count, double deviation, std::mt19937_64& engine) {
  std::vector<double> factors(count);
  for (int stratum = 0; stratum < count; ++stratum) {
    const double within = std::ldexp(static_cast<double>(engine() >> 11U), -53);
    factors[stratum] =
        std::round(1e6 * std::pow(10, deviation * cut_normal_quantile((stratum + within) / count))) / 1e6;
    std::swap(factors[stratum], factors[engine() % (stratum + 1)]);
  }
  return factors;
}

}  // namespace

std::vector<BreachSample> draw_breaches(int count, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  const std::vector<double> widths = stratified_factors(count, width_deviation, engine);
  const std::vector<double> durations = stratified_factors(count, duration_deviation, engine);
  std::vector<BreachSample> samples(count);
  for (int index = 0; index < count; ++index) samples[index] = {widths[index], durations[index]};
  return samples;
}

}  // namespace spate
