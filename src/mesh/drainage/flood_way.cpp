#include "mesh/drainage/flood_way.hpp"

#include <queue>

#include "core/cell_values.hpp"
#include "parallel/shares.hpp"

namespace spate::drainage {
namespace {

class Trickle {
 public:
  Trickle(Surface& surface, double flood) : surface_(surface), flood_(flood) {}

  void follow(const std::vector<Cell>& seeds) {
    if (!walk(seeds)) {
      // Without a way out, the lowest ground is where the water is bound for.
      const auto lowest = std::ranges::min_element(steps_, {}, &Step::height);
      if (lowest != steps_.end()) steps_.erase(lowest + 1, steps_.end());
    }
    std::vector<Span> spans = spans_in(0, steps_.size());
    while (!spans.empty()) {
      const Span span = spans.back();
      spans.pop_back();
      const auto [pit, bottom] = pit_in(span);
      if (pit.counts() || pit.volume == 0) {
        if (pit.volume > 0) found.pits.list.push_back(pit);
        found.pits.volume += pit.volume;
        for (std::size_t step = span.first; step < span.end; ++step) levels_.set(steps_[step].cell, span.level);
        continue;
      }
      // The pits on the way down to its bottom still count.
      if (pit.is_against_edge && pit.volume > flood_) spans.clear();
      const std::vector<Span> inner = spans_in(span.first, bottom + 1);
      spans.insert(spans.end(), inner.begin(), inner.end());
    }
  }

  PitsOnWay found;

 private:
  static constexpr std::size_t most_steps = 2'000'000, most_blocks = 500;

  struct Step {
    Cell cell;
    float height;
  };
  /// Steps that lie under one level, which is that of the step after them; or one step that does not.
  struct Span {
    std::size_t first, end;
    float level;
  };

  /// True if it gets to an outlet, a reservoir or an earlier way.
  bool walk(const std::vector<Cell>& seeds) {
    // Of equal heights the earlier goes first, so that a way over a flat is a short one.
    using Entry = std::tuple<float, std::size_t, Cell>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
    CellSet seen;
    std::size_t turn = 0;
    const auto offer = [&](Cell cell) {
      if (seen.insert(cell)) waiting.emplace(std::fmax(surface_.height(cell), levels_.at(cell)), turn++, cell);
    };
    const auto has_room = [&] {
      return found.is_whole = found.is_whole && step_count_ < most_steps && surface_.block_count() < most_blocks;
    };
    steps_.clear();
    for (const Cell cell : seeds) {
      if (has_room() && !std::isnan(surface_.height(cell))) offer(cell);
    }
    for (; !waiting.empty() && has_room(); ++step_count_) {
      const Step step{std::get<Cell>(waiting.top()), std::get<float>(waiting.top())};
      waiting.pop();
      steps_.push_back(step);
      if ((surface_.marks(step.cell) & (mark::outlet | mark::basin)) != 0 || !std::isnan(levels_.at(step.cell)))
        return true;
      surface_.for_neighbours(step.cell, offer);
    }
    return false;
  }

  /// The water over a step stands as high as the highest that comes after it. The last span comes first.
  [[nodiscard]] std::vector<Span> spans_in(std::size_t first, std::size_t end) const {
    std::vector<Span> spans;
    while (end > first) {
      const float level = steps_[--end].height;
      spans.push_back({end, end + 1, level});
      const std::size_t sill = end;
      while (end > first && steps_[end - 1].height < level) --end;
      if (end < sill) spans.push_back({end, sill, level});
    }
    return spans;
  }

  /// With the step at its bottom.
  std::pair<Pit, std::size_t> pit_in(const Span& span) {
    Pit pit{.level = span.level};
    std::tuple<float, bool, std::size_t> lowest{INFINITY, true, span.first};
    for (std::size_t step = span.first; step < span.end; ++step) {
      const Marks marks = surface_.marks(steps_[step].cell);
      pit.marks |= marks;
      pit.volume += (double{span.level} - steps_[step].height) * surface_.grid().cell_area();
      lowest = std::min(lowest, {steps_[step].height, (marks & mark::rim) != 0, step});
    }
    std::size_t bottom = 0;
    std::tie(pit.floor, pit.is_against_edge, bottom) = lowest;
    pit.bottom = steps_[bottom].cell;
    // Its sill may be a flat, with the drain anywhere on it.
    for (std::size_t step = span.end; pit.volume > 0 && step < steps_.size() && steps_[step].height == span.level;
         ++step)
      pit.spills_by_drain = pit.spills_by_drain || (surface_.marks(steps_[step].cell) & mark::drain) != 0;
    return {pit, bottom};
  }

  Surface& surface_;
  double flood_;
  std::vector<Step> steps_;
  std::size_t step_count_ = 0;
  CellValues<float> levels_{NAN};  ///< of the water on the earlier ways
};

/// Of a block's water: the cell that it falls to the furthest.
struct Front {
  Cell cell;
  double fall, volume;
};

Front front_in(const Window& block, const Site& site, const PatchReader& reader) {
  const Grid& grid = reader.grid();
  const std::vector<double> depths = initial_depths(site.domain, block, site.bed->read(block));
  Front front{};
  if (std::ranges::none_of(depths, [](double depth) { return depth > 0; })) return front;
  Patch patch = reader.read(overlap(grown(block, 1), grid.whole()));
  patch.close_edges(grid.whole());
  for (std::size_t place = 0; place < depths.size(); ++place) {
    const auto index = static_cast<Patch::Index>(patch.window.index(block.cell(place)));
    if (depths[place] == 0 || patch.has(index, mark::basin)) continue;
    front.volume += depths[place] * grid.cell_area();
    patch.for_neighbours(index, [&](Patch::Index next) {
      const double fall = double{patch.heights[index]} - patch.heights[next];
      if (fall > front.fall) front = {patch.window.cell(next), fall, front.volume};
    });
  }
  return front;
}

}  // namespace

PitsOnWay follow_flood(Surface& surface, const std::vector<Waterworks::Source>& sources, double flood) {
  Trickle trickle(surface, flood);
  for (const Waterworks::Source& source : sources) trickle.follow(source.cells);
  return std::move(trickle.found);
}

std::vector<Waterworks::Source> moving_water(const Site& site, const PatchReader& reader) {
  const InitialInput& initial = site.scenario.initial;
  if (!initial.level && !initial.depth && !initial.from && initial.zones.empty()) return {};
  std::vector<Front> fronts;
  for (const Window& block : own_blocks(reader.grid(), reader.ranks())) fronts.push_back(front_in(block, site, reader));
  constexpr double least_fall = 0.01;
  std::vector<Waterworks::Source> sources;
  double volume = 0;
  for (const Front& front : joined(reader.ranks(), fronts)) {
    volume += front.volume;
    if (front.fall > least_fall) sources.push_back({{front.cell}, 0});
  }
  if (!sources.empty()) sources.front().volume = volume;
  return sources;
}

}  // namespace spate::drainage
