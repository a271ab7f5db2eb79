// Refuses a grid that a device cannot hold.
#pragma once

#include <string>

namespace spate {

/// Such as "1.5 GB".
std::string format_bytes(double bytes);

/// Throws InputError, with a cell size that would fit, unless `needed` bytes are available on the device.
void require_memory(double needed, double available, double cell_size, const std::string& device);

}  // namespace spate
