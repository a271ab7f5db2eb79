#include "solver/solver.hpp"

namespace spate {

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
