#include "mesh/drainage/pits.hpp"

#include <bit>
#include <utility>

namespace spate::drainage {
namespace {

struct Pond {
  std::int64_t cells = 0;
  double over_floor = 0;  ///< the sum of its cells' heights above its floor
  double counted = 0;     ///< the volume of the pits inside it, m3
  Window box{};
  Marks marks = 0;
};

struct Hollow {
  Patch::Index bottom;
  float floor, top;
  std::int64_t floor_cells;
  bool drains;
  Pond pond;
  Pond under_top;  ///< without the flat ground at its top, which holds nothing
};

/// The cells with data, lowest first, each in the low half of a number.
std::vector<std::uint64_t> by_height(const Patch& patch) {
  std::vector<std::uint64_t> keys;
  keys.reserve(patch.heights.size());
  for (Patch::Index index = 0; index < patch.size(); ++index) {
    if (std::isnan(patch.heights[index])) continue;
    constexpr std::uint32_t sign = 1U << 31U;
    const auto bits = std::bit_cast<std::uint32_t>(patch.heights[index] + 0.0F);  // no negative zero
    keys.push_back(std::uint64_t{(bits & sign) != 0 ? ~bits : bits | sign} << 32U | static_cast<std::uint32_t>(index));
  }
  std::sort(keys.begin(), keys.end());
  return keys;
}

class RisingWater {
 public:
  using Index = Patch::Index;

  RisingWater(const Patch& patch, double cell_size)
      : patch_(patch),
        cell_size_(cell_size),
        lake_cells_(std::max(100.0, 2e4 / (cell_size * cell_size))),
        links_(patch.heights.size(), dry) {}

  Pits run() {
    // Ground with no way out drains to its lowest cell.
    bool lacks_outlet = std::ranges::none_of(patch_.marks, [](Marks marks) { return (marks & mark::outlet) != 0; });
    for (const std::uint64_t key : by_height(patch_)) {
      const auto index = static_cast<Index>(key & 0xffffffffU);
      cover(index, std::exchange(lacks_outlet, false) || patch_.has(index, mark::outlet));
    }
    for (Index index = 0; index < patch_.size(); ++index) {
      if (links_[index] >= 0 || links_[index] == dry || hollow_of(index).drains) continue;
      rise(hollow_of(index), INFINITY);
      spill(hollow_of(index), false);
    }
    return std::move(pits_);
  }

 private:
  static constexpr Index dry = std::numeric_limits<Index>::min();

  Hollow& hollow_of(Index root) { return hollows_[-1 - links_[root]]; }

  Index root_of(Index index) {
    while (links_[index] >= 0) {
      if (links_[links_[index]] >= 0) links_[index] = links_[links_[index]];
      index = links_[index];
    }
    return index;
  }

  /// The cell begins as a hollow of its own, with no depth.
  void cover(Index index, bool is_outlet) {
    const float height = patch_.heights[index];
    const Cell cell = patch_.window.cell(index);
    if (free_.empty()) {
      free_.push_back(-1 - static_cast<Index>(hollows_.size()));
      hollows_.emplace_back();
    }
    links_[index] = free_.back();
    free_.pop_back();
    hollow_of(index) = {
        index, height, height, 1, is_outlet, {1, 0, 0, {cell.column, cell.row, 1, 1}, patch_.marks[index]}, {}};
    Index root = index;
    patch_.for_neighbours(index, [&](Index next) {
      if (links_[next] == dry) return;
      Index other = root_of(next);
      if (other == root) return;
      rise(hollow_of(other), height);
      if (rank_of(hollow_of(other)) <= rank_of(hollow_of(root))) std::swap(root, other);
      join(hollow_of(root), hollow_of(other), patch_.has(index, mark::drain));
      free_.push_back(std::exchange(links_[other], root));
    });
  }

  /// The lesser takes the other in.
  [[nodiscard]] std::tuple<bool, float, bool> rank_of(const Hollow& hollow) const {
    return {!hollow.drains, hollow.floor, patch_.has(hollow.bottom, mark::rim)};
  }

  void rise(Hollow& hollow, float level) const {
    if (level == hollow.top) return;
    if (static_cast<double>(hollow.floor_cells) >= lake_cells_) hollow.pond.marks |= mark::spared;
    hollow.top = level;
    hollow.under_top = hollow.pond;
  }

  void join(Hollow& lower, Hollow& higher, bool by_drain) {
    if (!higher.drains) spill(higher, by_drain);
    if (higher.floor == lower.floor) lower.floor_cells += higher.floor_cells;
    Pond& pond = lower.pond;
    pond.cells += higher.pond.cells;
    pond.over_floor +=
        higher.pond.over_floor + static_cast<double>(higher.pond.cells) * (double{higher.floor} - lower.floor);
    pond.counted += higher.pond.counted;
    pond.box = hull(pond.box, higher.pond.box);
    pond.marks |= higher.pond.marks;
  }

  void spill(Hollow& hollow, bool by_drain) {
    const Pond& pond = hollow.under_top;
    if (pond.cells == 0) return;
    const double depths = static_cast<double>(pond.cells) * (double{hollow.top} - hollow.floor) - pond.over_floor;
    const Pit pit{patch_.window.cell(hollow.bottom),
                  hollow.floor,
                  hollow.top,
                  depths * cell_size_ * cell_size_,
                  static_cast<float>(static_cast<double>(std::max(pond.box.width, pond.box.height)) * cell_size_),
                  pond.marks,
                  patch_.has(hollow.bottom, mark::rim),
                  by_drain};
    pits_.list.push_back(pit);
    if (!pit.counts()) return;
    pits_.volume += pit.volume - pond.counted;
    hollow.pond.counted += pit.volume - pond.counted;
  }

  const Patch& patch_;
  double cell_size_, lake_cells_;
  std::vector<Index> links_;  ///< towards its hollow's root; in a root, -1 less the hollow's place
  std::vector<Hollow> hollows_;
  std::vector<Index> free_;
  Pits pits_;
};

}  // namespace

Pits find_pits(const Patch& patch, double cell_size) { return RisingWater(patch, cell_size).run(); }

}  // namespace spate::drainage
