// Numbers as spreadsheets write them, with a decimal point or comma and perhaps grouped in thousands.
#pragma once

#include <optional>
#include <string_view>

namespace spate {

/// The value if the decimal mark is a point, and if it is a comma. "1,234" has both; "0,5" only the second.
struct SpelledNumber {
  std::optional<double> with_point, with_comma;

  [[nodiscard]] bool is_number() const { return with_point || with_comma; }
};

SpelledNumber parse_spelled(std::string_view text);

/// Degrees in such as 46°57'19.3"N, "W 9 0.4" or "9.5 E". South and west are negative.
std::optional<double> parse_angle(std::string_view text);

/// Whether it is spelled as programs mark a missing value: -99.9, 9999, -8888, 32767, 1e30 and the like.
bool looks_like_marker(double value);

}  // namespace spate
