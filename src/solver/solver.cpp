#include "solver/solver.hpp"

#include <cmath>

namespace spate {

double relative_error(double initial, const Balance& balance) {
  const double handled = std::abs(initial) + std::abs(balance.inflow);
  return handled > 0 ? (balance.stored - initial - balance.inflow + balance.outflow) / handled : 0;
}

std::vector<double> read_whole(Solver& solver, const Grid& grid, Quantity quantity) {
  const Window whole = grid.whole();
  std::vector<double> values(whole.size());
  for (const Window& block : grid.blocks()) {
    const std::vector<double> part = solver.read(quantity, block);
    for (std::size_t index = 0; index < part.size(); ++index) values[whole.index(block.cell(index))] = part[index];
  }
  return values;
}

}  // namespace spate
