#include "solver/solver.hpp"

namespace spate {

std::vector<Window> touched_blocks(Solver& solver, const Grid& grid) {
  const std::vector<BlockState> states = solver.block_states();
  std::vector<Window> blocks = grid.blocks();
  std::erase_if(blocks, [&](const Window& block) {
    return states[grid.block_index({block.column, block.row})] != BlockState::touched;
  });
  return blocks;
}

std::vector<double> read_whole(Solver& solver, const Grid& grid, Quantity quantity) {
  return read_whole(grid, std::bind_front(&Solver::read, &solver, quantity));
}

std::vector<double> read_whole(const Grid& grid, const Field& field) {
  const Window whole = grid.whole();
  std::vector<double> values(whole.size());
  for (const Window& block : grid.blocks()) {
    const std::vector<double> part = field(block);
    for (std::size_t index = 0; index < part.size(); ++index) values[whole.index(block.cell(index))] = part[index];
  }
  return values;
}

}  // namespace spate
