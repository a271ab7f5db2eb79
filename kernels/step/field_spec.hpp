// What is declared of a field. Allocation, memory estimates, halos, checkpoints, migration, coarse levels and the
// results all follow from it.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// How stored values become those that users see.
enum class Shown : std::uint8_t {
  as_stored,
  root,         ///< a square spares a root at every step
  negated,      ///< rows run south, and y north
  above_datum,  ///< the run's datum is added
  where_wet,
  total_depth,   ///< the root, and never less than the maximum depth
  once_arrived,  ///< where the maximum depth has reached the arrival depth
  once_set,      ///< where it is not zero
  time_step,     ///< from a squared signal speed
  highest_level,
  zero,
};

/// A field as users see it: a map, or a variable in the snapshots.
struct Output {
  const char* name = nullptr;
  const char* description = nullptr;
  const char* unit = nullptr;
  Shown shown = Shown::as_stored;
};

struct FieldSpec {
  static constexpr unsigned saved = 1;              ///< in a checkpoint, under its name
  static constexpr unsigned two_copies = 2;         ///< a pass reads one and writes the other
  static constexpr unsigned halo = 4;               ///< sent to other ranks after the flow
  static constexpr unsigned halo_with_sources = 8;  ///< sources act on ghosts as on their owners, and need this
  static constexpr unsigned gathered = 16;          ///< over the run, and so a map if it has an output
  static constexpr unsigned plain_maximum = 32;     ///< a coarse cell's holds in all the cells under it

  const char* name;
  unsigned flags = 0;
  const char* needed_for = nullptr;  ///< an optional map, or what else needs() knows; null if always
  Output output = {};

  [[nodiscard]] SPATE_HOST_DEVICE constexpr bool is(unsigned flag) const { return (flags & flag) != 0; }
  [[nodiscard]] constexpr int copies() const { return is(two_copies) ? 2 : 1; }
};

}  // namespace spate
