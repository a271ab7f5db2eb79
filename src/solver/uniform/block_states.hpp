// Where the water has been, so that the rest of the grid need not be read.
#pragma once

#include "solver/solver.hpp"
#include "solver/uniform/subdomain.hpp"

namespace spate {

/// Every rank calls it.
template <class Scalar>
std::vector<BlockState> find_block_states(const Subdomain<Scalar>& subdomain, Ranks& ranks) {
  const TileLayout& layout = subdomain.layout;
  const std::vector<Totals> tiles = subdomain.arrays.read(subdomain.view.activity.totals_state, layout.slot_count());
  const std::vector<Window> blocks = layout.grid().blocks();
  std::vector<std::uint8_t> touched(blocks.size());
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    const auto [first, count] = layout.slots_of(blocks[index]);
    for (int slot = first; slot < first + count; ++slot)
      touched[index] |= tiles[slot] != Totals::untouched && layout.roles()[slot] != Role::ghost ? 1U : 0U;
  }
  ranks.merge(touched);
  std::vector<BlockState> states;
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    std::size_t cells = 0;
    layout.census().for_tiles(blocks[index], [&](int tile) { cells += layout.census().cells_in(tile); });
    states.push_back(touched[index] != 0             ? BlockState::touched
                     : cells == blocks[index].size() ? BlockState::dry
                                                     : BlockState::dry_in_part);
  }
  return states;
}

/// All that a reader of the part needs. On sub-grid terrain, a pixel's water depends on the cells round its own.
template <class Scalar>
std::vector<std::span<const std::byte>> memory_of(StatePart part, const Subdomain<Scalar>& subdomain, int copy,
                                                  const std::vector<BlockState>& states) {
  const GridView<Scalar>& view = subdomain.view;
  const Grid& grid = subdomain.layout.grid();
  std::vector<TileLayout::SlotRange> ranges;
  for (const Window& block : grid.blocks()) {
    const auto is_touched = [&](const Window& other) {
      return states[grid.block_index({other.column, other.row})] == BlockState::touched;
    };
    const TileLayout::SlotRange range = subdomain.layout.slots_of(block);
    if (range.count == 0 ||
        std::ranges::none_of(grid.blocks_over(overlap(grown(block, view.constants.subgrid ? 1 : 0), grid.whole())),
                             is_touched))
      continue;
    if (!ranges.empty() && ranges.back().first + ranges.back().count == range.first) {
      ranges.back().count += range.count;
    } else {
      ranges.push_back(range);
    }
  }
  std::vector<const Scalar*> fields{view.maxima.depth};
  if (part == StatePart::water) {
    fields.clear();
    for_each_field(
        [&](const FieldSpec& spec, Scalar* field) {
          if (field != nullptr && spec.output.name != nullptr && !spec.is(FieldSpec::gathered))
            fields.push_back(subdomain.present(spec, field, copy));
        },
        view);
    for (int terrace = 0; terrace < terrace_count && view.constants.subgrid; ++terrace)
      fields.insert(fields.end(), {view.subgrid.cell.heights[terrace], view.subgrid.cell.shares[terrace]});
  }
  std::vector<std::span<const std::byte>> memory = subdomain.records.memory();
  for (const Scalar* field : fields) {
    for (const auto [first, count] : ranges)
      memory.push_back(std::as_bytes(std::span(field + cell_index(first, 0, 0), cell_index(count, 0, 0))));
  }
  return memory;
}

}  // namespace spate
