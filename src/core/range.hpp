// The values that an input may take.
#pragma once

#include <fmt/format.h>

#include <limits>
#include <string>

namespace spate {

struct Range {
  double lowest = -std::numeric_limits<double>::max();
  double highest = std::numeric_limits<double>::max();
  bool above_lowest = false;  ///< the lowest value itself is not allowed

  /// False for NaN.
  [[nodiscard]] bool holds(double value) const {
    return (above_lowest ? value > lowest : value >= lowest) && value <= highest;
  }

  [[nodiscard]] std::string in_words() const {
    if (lowest == Range{}.lowest) return "a finite number";
    const std::string from = fmt::format("{} {:g}", above_lowest ? "above" : "at least", lowest);
    return highest >= Range{}.highest ? from : fmt::format("{} and at most {:g}", from, highest);
  }
};

namespace range {

inline constexpr Range any{};
inline constexpr Range positive{.lowest = 0, .above_lowest = true};
inline constexpr Range not_negative{.lowest = 0};
inline constexpr Range elevation{-12'000, 12'000};
inline constexpr Range depth{0, 12'000};
inline constexpr Range roughness{0, 5};
inline constexpr Range concentration{0, 1e15};
inline constexpr Range rain{0, 1e5};  ///< mm/h
inline constexpr Range time{0, 1e10, true};

}  // namespace range

}  // namespace spate
