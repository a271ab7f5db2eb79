// What a sample holds of one structure. There may be thousands, so these are far smaller than exact sums.
#pragma once

#include "processes/hooks.hpp"

namespace spate {

/// In fixed point, so that it does not depend on the order of its terms. Good to 1e-12, for four million terms.
struct FixedSum {
  static constexpr double fraction_unit = 0x1p-40;
  std::int64_t whole, fraction;

  SPATE_HOST_DEVICE void add(const Team auto& team, double term) {
    if (term == 0) return;
    const auto of_term = static_cast<std::int64_t>(term);
    team.add(&whole, of_term);
    team.add(&fraction, static_cast<std::int64_t>((term - static_cast<double>(of_term)) / fraction_unit));
  }

  [[nodiscard]] double value() const {
    return static_cast<double>(whole) + static_cast<double>(fraction) * fraction_unit;
  }
};

struct StructureFigures {
  FixedSum discharge, volume;
  FixedSum weights[2], weighted_levels[2];  ///< upstream and downstream

  SPATE_HOST_DEVICE void add_flow(const Team auto& team, double now, double so_far) {
    discharge.add(team, now);
    volume.add(team, so_far);
  }

  /// By its depth, so that a film on a bank does not count.
  template <class Scalar>
  SPATE_HOST_DEVICE void add_level(const Team auto& team, int end, const Present<Scalar>& present, std::int64_t cell,
                                   double width, Scalar dry_depth) {
    if (present.depth[cell] <= dry_depth) return;
    // A whole number, which both sums hold exactly.
    const auto weight = static_cast<double>(1 + static_cast<std::int64_t>(1e4 * width * present.depth[cell]));
    weights[end].add(team, weight);
    weighted_levels[end].add(team, weight * present.level(cell));
  }
};

}  // namespace spate
