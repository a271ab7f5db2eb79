// A simulation's state apart from its model, in a form that does not depend on ranks or back end. Checkpoints store
// it, so its names and orders are part of their format.
#pragma once

#include <map>
#include <string>

#include "core/grid.hpp"

namespace spate {

/// What is not on the grid: the clock, and the sums of probes, sources and dams in the model's order.
using Records = std::map<std::string, std::vector<double>>;

struct SavedState {
  Records records;
  std::function<std::vector<double>(const std::string& field, const Window& block)> read_saved;
  std::function<bool(const std::string& field)> has_field;

  /// Otherwise it is only the water at t = 0, as a spin-up left it.
  [[nodiscard]] bool has_begun() const { return records.contains("clock"); }
};

}  // namespace spate
