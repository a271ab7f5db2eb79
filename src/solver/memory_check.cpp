#include "solver/memory_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "spate/error.hpp"

namespace spate {

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9) : fmt::format("{:.1f} MB", bytes / 1e6);
}

void require_memory(double needed, double available, double cell_size, const std::string& device) {
  constexpr double usable_share = 0.95;  // the rest is for buffers and per-tile arrays
  if (needed <= usable_share * available) return;
  // With room to spare, and rounded up to two digits.
  const double fitting = cell_size * std::sqrt(needed / std::max(0.8 * available, 1.0));
  const double digit = std::pow(10.0, std::floor(std::log10(fitting)) - 1);
  throw InputError(fmt::format(
      "The grid of {:g} m cells needs {} of memory, but {} has {} available. Set terrain.cell_size = {:g} or more, or "
      "use a smaller area.",
      cell_size, format_bytes(needed), device, format_bytes(available), std::ceil(fitting / digit) * digit));
}

}  // namespace spate
