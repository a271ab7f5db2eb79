// The last state of another run, as this one's first.
#pragma once

#include "mesh/site.hpp"

namespace spate {

/// Sets the level, the discharges and any concentration from the last snapshot in a folder of results, on any grid.
void open_earlier_run(const FileInput& folder, Site& site);

/// The level at which that run left the reservoir of a dam, if it had one of that name.
std::optional<double> last_pool_level(const FileInput& folder, const std::string& dam);

}  // namespace spate
