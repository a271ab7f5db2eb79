// A run on a back end that the caller has chosen, which may span several ranks.
#pragma once

#include "solver/backend.hpp"
#include "spate/run.hpp"

namespace spate {

enum class Products : std::uint8_t {
  all,
  data,  ///< for a study's samples: no reports, no layers, and once it has finished no checkpoint
};

/// As spate::run. Only the root's summary is filled in, and only the root calls back but for `wants_stop`.
RunSummary run_on(const RunOptions& options, const Backend& backend, Products products = Products::all);

}  // namespace spate
