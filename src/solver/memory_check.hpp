// Refuses a grid that a device cannot hold.
#pragma once

#include <string>

#include "mesh/domain.hpp"
#include "solver/backend.hpp"

namespace spate {

/// Such as "1.5 GB".
std::string format_bytes(double bytes);

/// Throws InputError, with a cell size that would fit, unless `needed` bytes are available on the device.
void require_memory(double needed, double available, double cell_size, const std::string& device);

/// The same from a few samples of the terrain, so that a grid far too large is refused without reading it.
void require_memory_at_a_glance(const Domain& domain, const Backend& backend);

}  // namespace spate
