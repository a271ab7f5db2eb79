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

}  // namespace spate
