// GDAL reads a word in an ASCII grid as zero, and may pass over a missing or extra value. Both would bend the terrain.
#pragma once

#include <cstdint>

#include "core/messages.hpp"

namespace spate {

/// Counts the values of an ASCII grid, line by line, and refuses a word among them.
class AsciiValueCounter {
 public:
  explicit AsciiValueCounter(std::string file) : file_(std::move(file)) {}

  void add_line(std::string_view line);
  [[nodiscard]] std::int64_t values() const { return values_; }

 private:
  std::string file_;
  std::int64_t values_ = 0, lines_ = 0;
};

}  // namespace spate
