// Counts what the default step kernel reads and writes in the fields of the grid.
#pragma once

#include <cstddef>

namespace emulator {

struct Traffic {
  /// In sectors of 32 bytes, each counted once a launch for reading and once for writing. So halos, which are other
  /// blocks' tiles or the wall's, do not count.
  double bytes = 0;
  double requests = 0;           ///< one for each load or store of a warp
  double requested_sectors = 0;  ///< four a request if it is perfectly coalesced, and up to 32
};

/// From now on, a second build of the kernel runs in its place. `field_bytes` are those of one copy of a field.
void start_counting(std::size_t field_bytes);
Traffic stop_counting();

}  // namespace emulator
