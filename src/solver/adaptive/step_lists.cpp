#include "solver/adaptive/step_lists.hpp"

namespace spate {
namespace {

class Lister {
 public:
  Lister(const Refinement& refinement, const std::vector<const TileLayout*>& layouts)
      : refinement_(refinement), layouts_(layouts) {
    for (const Refinement::Level& level : refinement.levels) needed_.emplace_back(level.split.size());
    lists_.levels.resize(layouts.size());
  }

  StepLists list() {
    for (int level = 0; level <= refinement_.coarsest(); ++level) find_leaves(level);
    for (int level = 0; level <= refinement_.coarsest(); ++level) {
      const TileLayout& layout = *layouts_[level];
      for (int slot = 0; slot < layout.slot_count(); ++slot) {
        if (lists_.levels[level].roles[slot] == Role::ghost) continue;
        const Window read = grown(layout.census().window(layout.tile_in(slot)), halo_width);
        need_from_parents(level, read);
        need_from_children(level, read);
      }
    }
    for (int level = 1; level <= refinement_.coarsest(); ++level) {
      LevelLists& lists = lists_.levels[level];
      for (std::size_t block = 0; block < needed_[level].size(); ++block) {
        if (needed_[level][block].size() > 0)
          add_piece(split(level).flags[block] != 0 ? lists.averaged : lists.spread, *layouts_[level],
                    needed_[level][block]);
        if (lists.leaves[block] != 0) add_interface_cells(level, split(level).window(block));
      }
    }
    return std::move(lists_);
  }

 private:
  [[nodiscard]] const BlockFlags& split(int level) const { return refinement_.levels[level].split; }

  void find_leaves(int level) {
    LevelLists& lists = lists_.levels[level];
    const BlockFlags& blocks = split(std::max(level, 1));
    lists.roles.assign(layouts_[level]->slot_count(), Role::ghost);
    lists.leaves = blocks.flags;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      if (level > 0) lists.leaves[block] = refinement_.is_leaf(level, block) ? 1 : 0;
      if (lists.leaves[block] == 0) continue;

      const Window window = level > 0 ? blocks.window(block) : refinement_.children(1, blocks.window(block));
      if (level > 0 && layouts_[level - 1]->holds({2 * window.column, 2 * window.row})) lists.has_leaves = true;
      lists.roles[layouts_[level]->slot_of({window.column, window.row})] = Role::inner;
    }
    lists.roles[wall_slot] = Role::ghost;
  }

  /// Adds the window to what is needed of the blocks that are split, or of those that are not, and calls `further` with
  /// each part that is new.
  template <class Further>
  void need(int level, const Window& window, bool of_split, const Further& further) {
    split(level).for_blocks(window, [&](std::size_t block) {
      if ((split(level).flags[block] != 0) != of_split) return;
      const Window part = overlap(window, split(level).window(block));
      Window& known = needed_[level][block];
      const Window all = known.size() > 0 ? hull(known, part) : part;
      if (all == known) return;
      known = all;
      further(all);
    });
  }

  void need_from_parents(int level, const Window& window) {
    if (level < refinement_.coarsest())
      need(level + 1, refinement_.parents(level, window), false,
           [&](const Window& part) { need_from_parents(level + 1, part); });
  }

  void need_from_children(int level, const Window& window) {
    if (level > 0)
      need(level, window, true,
           [&](const Window& part) { need_from_children(level - 1, refinement_.children(level, part)); });
  }

  [[nodiscard]] bool is_split(int level, Cell cell) const {
    return refinement_.levels[level].cells.contains(cell) && split(level).at(cell);
  }

  void add_interface_cells(int level, const Window& leaves) {
    const Cell first{leaves.column, leaves.row};
    const Cell last{leaves.column + leaves.width - 1, leaves.row + leaves.height - 1};
    if (!layouts_[level]->holds(first) || std::ranges::none_of(all_sides, [&](Side side) {
          return is_split(level, beyond({is_high(side) ? last : first, side}));
        }))
      return;
    for (Cell cell = first; cell.row <= last.row; ++cell.row) {
      const bool whole_row = cell.row == first.row || cell.row == last.row;
      for (cell.column = first.column; cell.column <= last.column;
           cell.column += whole_row ? 1 : std::max<std::int64_t>(leaves.width - 1, 1))
        add_interface_cell(level, cell);
    }
  }

  void add_interface_cell(int level, Cell cell) {
    const int first_record = lists_.interface_records;
    for (const Side side : all_sides) {
      if (is_split(level, beyond({cell, side}))) add_probe(level, {cell, side});
    }
    const int coarse_count = lists_.interface_records - first_record;
    if (coarse_count == 0) return;
    const Window children = refinement_.children(level, {cell.column, cell.row, 1, 1});
    for (const Side side : all_sides) {
      if (!is_split(level, beyond({cell, side}))) continue;
      for (Cell child{children.column, children.row}; child.row < children.row + children.height; ++child.row) {
        for (child.column = children.column; child.column < children.column + children.width; ++child.column) {
          if (!children.contains(beyond({child, side}))) add_probe(level - 1, {beyond({child, side}), opposite(side)});
        }
      }
    }
    lists_.levels[level].interfaces.push_back({layouts_[level]->index_of(cell), first_record, coarse_count,
                                               lists_.interface_records - first_record - coarse_count});
  }

  void add_probe(int level, Face face) {
    if (layouts_[level]->holds(face.cell)) lists_.levels[level].probes.push_back({face, lists_.interface_records++});
  }

  const Refinement& refinement_;
  const std::vector<const TileLayout*>& layouts_;
  std::vector<std::vector<Window>> needed_;  ///< by level and block
  StepLists lists_;
};

}  // namespace

StepLists list_work(const Refinement& refinement, const std::vector<const TileLayout*>& layouts) {
  return Lister(refinement, layouts).list();
}

Owed owed_across(const std::vector<InterfaceCell>& interfaces, const std::vector<FluxRecord>& records) {
  Owed owed;
  for (const InterfaceCell& interface : interfaces) {
    for (int index = 0; index < interface.fine_count; ++index) {
      const FluxRecord& record = records[interface.first_record + interface.coarse_count + index];
      owed.water += record.forward - record.backward;
      owed.solute += record.solute_forward - record.solute_backward;
    }
  }
  return owed;
}

void add_piece(std::vector<Piece>& pieces, const TileLayout& layout, const Window& window) {
  const auto small = [](std::int64_t value) { return static_cast<std::uint8_t>(value); };
  const int slot = layout.slot_of({window.column, window.row});
  if (slot != wall_slot)
    pieces.push_back({slot, small(window.column % tile_size), small(window.row % tile_size), small(window.width),
                      small(window.height)});
}

}  // namespace spate
