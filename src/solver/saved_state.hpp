// A simulation's state apart from its model, in a form that does not depend on ranks or back end. Checkpoints store
// it, so its names and orders are part of their format.
#pragma once

#include <map>
#include <string>

#include "model/grid.hpp"

namespace spate {

/// What is not on the grid: the clock, and the sums of taps, sources and dams in the model's order.
using Records = std::map<std::string, std::vector<double>>;

struct SavedState {
  Records records;
  std::function<std::vector<double>(const std::string& plane, const Window& block)> read_plane;
};

}  // namespace spate
