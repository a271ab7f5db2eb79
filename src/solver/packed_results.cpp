// A solver's results as compressed blocks, at next to no cost where it is dry.
#include "solver/mapped_results.hpp"

namespace spate {
namespace {

/// Those that are not wanted stay empty.
std::vector<Bytes> pack_some(std::span<const Window> blocks, const std::function<bool(const Window&)>& is_wanted,
                             const std::function<std::vector<Bytes>(std::span<const Window>)>& pack) {
  std::vector<Window> wanted;
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < blocks.size(); ++place) {
    if (!is_wanted(blocks[place])) continue;
    wanted.push_back(blocks[place]);
    places.push_back(place);
  }
  std::vector<Bytes> chunks(blocks.size());
  std::vector<Bytes> some = wanted.empty() ? std::vector<Bytes>() : pack(wanted);
  for (std::size_t index = 0; index < some.size(); ++index) chunks[places[index]] = std::move(some[index]);
  return chunks;
}

}  // namespace

BlockState MappedResults::state_of(const Window& block) {
  if (std::exchange(steps_of_states_, solver_->status().steps) != solver_->status().steps)
    states_ = solver_->block_states();
  const Grid& cells = model_->grid;
  const auto state = [&](const Window& own) { return states_[cells.block_index({own.column, own.row})]; };
  if (!model_->subgrid) return state(block);
  const std::vector<Window> near =
      cells.blocks_over(overlap(grown(model_->subgrid->cells_over(block), 1), cells.whole()));
  return std::ranges::count(near, BlockState::touched, state) > 0 ? BlockState::touched : BlockState::dry_in_part;
}

std::vector<Window> MappedResults::touched_blocks() {
  std::vector<Window> blocks = grid().blocks();
  std::erase_if(blocks, [&](const Window& block) { return state_of(block) != BlockState::touched; });
  return blocks;
}

std::vector<Bytes> MappedResults::pack(const QuantityKind& kind, std::span<const Window> blocks,
                                       const Packing& packing) {
  const auto key_of = [&](const Window& block) {
    return std::tuple(Quantity(kind.name),
                      state_of(block) == BlockState::dry ? Cell{-1, -1} : Cell{block.column, block.row},
                      Cell{block.width, block.height});
  };
  const auto is_dry = [&](const Window& block) {
    return kind.name != quantity::bed && state_of(block) != BlockState::touched;
  };
  // The first of each dry kind is read, and its place is kept for it.
  std::vector<Bytes> chunks = pack_some(
      blocks,
      [&](const Window& block) {
        return !is_dry(block) || (!kind.is_map && dry_chunks_.try_emplace(key_of(block)).second);
      },
      [&](std::span<const Window> wanted) {
        const std::int64_t number = &kind - quantity_kinds.data();
        return model_->subgrid ? map_pixels({number, true, packing}, wanted)
                               : solver_->read_packed({number, false}, wanted, packing);
      });
  for (std::size_t place = 0; place < blocks.size() && !kind.is_map; ++place) {
    if (!is_dry(blocks[place])) continue;
    Bytes& kept = dry_chunks_.at(key_of(blocks[place]));
    (chunks[place].empty() ? chunks[place] : kept) = Bytes(chunks[place].empty() ? kept : chunks[place]);
  }
  return chunks;
}

PackedField MappedResults::packed(Quantity quantity) {
  return std::bind_front(&MappedResults::pack, this, std::cref(kind_of(quantity)));
}

PackedField packed_saved_field(Solver& solver, const Grid& grid, std::size_t index) {
  return
      [&solver, grid, index, states = solver.block_states()](std::span<const Window> blocks, const Packing& packing) {
        return pack_some(
            blocks,
            [&](const Window& block) {
              return states[grid.block_index({block.column, block.row})] == BlockState::touched;
            },
            [&](std::span<const Window> wanted) {
              return solver.read_packed({static_cast<std::int64_t>(index), true}, wanted, packing);
            });
      };
}

}  // namespace spate
