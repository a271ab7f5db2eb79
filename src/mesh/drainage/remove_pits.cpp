#include "mesh/drainage/remove_pits.hpp"

#include <queue>

namespace spate::drainage {
namespace {

constexpr Marks marks_that_spare = mark::at_barrier | mark::basin | mark::wet | mark::spared;

Patch::Index bottom_of(const Pit& pit, const Patch& patch) {
  return static_cast<Patch::Index>(patch.window.index(pit.bottom));
}

std::vector<const Pit*> outermost_first(const std::vector<Pit>& pits) {
  std::vector<const Pit*> order(pits.size());
  std::transform(pits.rbegin(), pits.rend(), order.begin(), [](const Pit& pit) { return &pit; });
  return order;
}

/// Marks the pit's cells as ponded and calls `function` for each, unless it lies in one that has had its turn.
template <class Function>
void pond_over(const Pit& pit, Patch& patch, const Function& function) {
  std::queue<Patch::Index> waiting;
  const auto enter = [&](Patch::Index index) {
    if (patch.has(index, mark::ponded) || patch.heights[index] >= pit.level) return;
    patch.marks[index] |= mark::ponded;
    waiting.push(index);
  };
  for (enter(bottom_of(pit, patch)); !waiting.empty(); waiting.pop()) {
    function(waiting.front());
    patch.for_neighbours(waiting.front(), enter);
  }
}

/// Every way out of a spared pit or a lake crosses its shore. While that stands, no breach can lead round a dam.
void protect(Patch& patch, const std::vector<Pit>& pits) {
  const auto keep_shore = [&](Patch::Index index) {
    patch.for_neighbours(index, [&](Patch::Index next) { patch.marks[next] |= mark::uncut; });
  };
  for (const Pit* pit : outermost_first(pits)) {
    // What stands against the domain's edge may be a whole valley, with a lake somewhere in it.
    if (pit->is_against_edge ? !patch.has(bottom_of(*pit, patch), marks_that_spare) : !is_spared(*pit)) continue;
    pond_over(*pit, patch, [&](Patch::Index index) {
      patch.marks[index] |= mark::kept;
      keep_shore(index);
    });
  }
  for (Patch::Index index = 0; index < patch.size(); ++index) {
    if (patch.has(index, mark::wet | mark::basin)) keep_shore(index);
  }
}

void fill_pits(Patch& patch, const std::vector<Pit>& pits, const ConditionInput& input) {
  for (const Pit* pit : outermost_first(pits)) {
    if (!pit->counts() || (pit->marks & mark::drain) != 0 || pit->depth() > input.max_depth ||
        pit->length > input.max_length)
      continue;
    pond_over(*pit, patch, [&](Patch::Index index) {
      if (!patch.has(index, mark::kept)) patch.heights[index] = pit->level;
    });
  }
}

/// After Lindsay (2016), but each trench takes the way that needs the least digging. A search ends at the first lower
/// ground, so only few are long.
class Breacher {
 public:
  using Index = Patch::Index;

  Breacher(Patch& patch, const ConditionInput& input, double cell_size)
      : patch_(patch),
        given_(patch.heights),
        parents_(patch.heights.size(), unreached),
        max_depth_(input.max_depth),
        most_cells_(input.max_length / cell_size) {}

  void breach(const std::vector<Pit>& pits) {
    std::vector<std::pair<float, Index>> bottoms;
    for (const Pit& pit : pits) {
      const Index bottom = bottom_of(pit, patch_);
      if (pit.counts() && !patch_.has(bottom, mark::ponded)) bottoms.emplace_back(raised_floor(bottom), bottom);
    }
    for (const Pit* pit : outermost_first(pits)) {
      if (pit->counts()) pond_over(*pit, patch_, [](Index /*index*/) {});
    }
    for (const auto& [floor, bottom] : bottoms) patch_.heights[bottom] = floor;
    // The lowest first, so that the others can use their trenches.
    std::sort(bottoms.begin(), bottoms.end());
    for (const auto& [floor, bottom] : bottoms) {
      if (!dig_from(bottom)) patch_.heights[bottom] = std::min(patch_.heights[bottom], given_[bottom]);
    }
  }

 private:
  static constexpr Index unreached = -1;

  /// One low cell is not worth a deep trench.
  [[nodiscard]] float raised_floor(Index bottom) const {
    float lowest = INFINITY;
    patch_.for_neighbours(bottom, [&](Index next) { lowest = std::min(lowest, given_[next]); });
    return patch_.has(bottom, mark::kept | mark::drain) || lowest - given_[bottom] > max_depth_ ? given_[bottom]
                                                                                                : lowest;
  }

  /// A level trench, to lower ground or to ground that drains.
  bool dig_from(Index bottom) {
    const float floor = patch_.heights[bottom];
    const std::optional<Index> end = find_way(bottom, floor);
    for (Index index = end.value_or(bottom); end; index = parents_[index]) {
      if (patch_.heights[index] >= floor) {
        patch_.heights[index] = floor;
        patch_.marks[index] &= static_cast<Marks>(~mark::ponded);
      }
      if (index == bottom) break;
    }
    for (const Index index : reached_) parents_[index] = unreached;
    return end.has_value();
  }

  std::optional<Index> find_way(Index bottom, float floor) {
    constexpr double cost_of_a_step = 0.01;  // as m of digging: of two shallow ways, the shorter
    struct Step {
      double cost;
      Index cells, index;
      bool operator<(const Step& other) const { return std::tie(cost, index) > std::tie(other.cost, other.index); }
    };
    std::priority_queue<Step> waiting;
    waiting.push({0, 0, bottom});
    parents_[bottom] = bottom;
    reached_ = {bottom};
    while (!waiting.empty()) {
      const Step step = waiting.top();
      waiting.pop();
      if (is_end(step.index, floor)) return step.index;
      patch_.for_neighbours(step.index, [&](Index next) {
        if (parents_[next] != unreached) return;
        const double cut = std::max(double{patch_.heights[next]} - floor, 0.0);
        const Index cells = step.cells + (cut > 0 || (step.cells > 0 && !is_end(next, floor)) ? 1 : 0);
        if (cells > most_cells_ ||
            (cut > 0 && (patch_.has(next, mark::kept | mark::uncut) || double{given_[next]} - floor > max_depth_)))
          return;
        parents_[next] = step.index;
        reached_.push_back(next);
        waiting.push({step.cost + cut + cost_of_a_step, cells, next});
      });
    }
    return {};
  }

  [[nodiscard]] bool is_end(Index index, float floor) const {
    return patch_.heights[index] < floor || patch_.has(index, mark::outlet) ||
           (patch_.heights[index] == floor && !patch_.has(index, mark::ponded));
  }

  Patch& patch_;
  std::vector<float> given_;
  std::vector<Index> parents_, reached_;
  double max_depth_, most_cells_;
};

}  // namespace

bool is_spared(const Pit& pit) { return (pit.marks & marks_that_spare) != 0; }

void remove_pits(Patch& patch, const std::vector<Pit>& pits, const ConditionInput& input, double cell_size) {
  protect(patch, pits);
  if (input.method == Conditioning::fill) {
    fill_pits(patch, pits, input);
  } else {
    Breacher(patch, input, cell_size).breach(pits);
  }
}

}  // namespace spate::drainage
