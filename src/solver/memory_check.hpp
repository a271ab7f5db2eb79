// Refuses a grid that a device cannot hold.
#pragma once

#include <string>

#include "processes/model.hpp"
#include "solver/backend.hpp"

namespace spate {

/// Such as "1.5 GB".
std::string format_bytes(double bytes);

/// Throws InputError, with a cell size that would fit, unless `needed` bytes are available on the device.
void require_memory(double needed, double available, double cell_size, const std::string& device);

/// The same from a few samples of the terrain, so that a grid far too large is refused without reading it.
void require_memory_at_a_glance(const Domain& domain, const Backend& backend);

/// The share of the memory for a wet grid that a run must find to start. On the CPU, ground that stays dry takes none
/// but its own; so it is that, the initial water, and a flood over a tenth of the grid.
double least_memory_share(const Model& model, const Backend& backend);

/// If there is enough to start, but not for a flood that covers all.
void warn_of_memory(const Model& model, const Backend& backend, Warnings& warnings);

/// On sub-grid terrain, ranks make the results from the pixels that they have read.
inline bool keeps_pixels(const Domain& domain, const Backend& backend) {
  return domain.subgrid && backend.ranks->size > 1;
}

/// That the DEM's pixels take from the device, until the solver has them.
double bytes_lent_to_dem(const Domain& domain, const Backend& backend);

}  // namespace spate
