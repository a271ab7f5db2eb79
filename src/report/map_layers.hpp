// The pictures of the page's map, packed for its script.
#pragma once

#include "report/stored_run.hpp"
#include "report/view.hpp"

namespace spate::report {

/// The terrain, the five maps and the flood in time. Coarser until it takes at most `bytes`.
Json map_of_run(const StoredRun& run, const View& flooded, std::size_t bytes);

/// The envelope and the share of members in a sweep's folder, over the terrain of its finest member.
Json map_of_sweep(const std::filesystem::path& folder, const StoredRun& finest, std::size_t bytes);

}  // namespace spate::report
