// A run on a back end that the caller has chosen, which may span several ranks.
#pragma once

#include "solver/backend.hpp"
#include "spate/run.hpp"

namespace spate {

/// As spate::run. Only the root's summary is filled in, and only the root calls back but for `wants_stop`.
RunSummary run_on(const RunOptions& options, const Backend& backend);

}  // namespace spate
