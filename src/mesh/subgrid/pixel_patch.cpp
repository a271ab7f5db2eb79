#include "mesh/subgrid/pixel_patch.hpp"

#include "core/series.hpp"

namespace spate {
namespace {

/// Calls `relax(to, from)` for the neighbours in a square, in sweeps both ways, until it returns only false.
template <class Relax>
void sweep_until_settled(std::size_t first, std::size_t stride, std::size_t size, const Relax& relax) {
  for (int sweep = 0;; ++sweep) {
    bool changed = false;
    const bool forwards = sweep % 2 == 0;
    for (std::size_t row = 0; row < size; ++row) {
      const std::size_t start = first + (forwards ? row : size - 1 - row) * stride;
      for (std::size_t at = start; row > 0 && at < start + size; ++at)
        changed |= relax(at, forwards ? at - stride : at + stride);
      for (std::size_t at = start + 1; at < start + size; ++at) changed |= relax(at, at - 1);
      for (std::size_t at = start + size - 1; at > start; --at) changed |= relax(at - 1, at);
    }
    if (!changed && sweep > 0) return;
  }
}

/// Lowers each level to the lowest pass from where it is finite. `sill(to, from)` is NaN on nodata.
template <class Sill>
void flood(const Sill& sill, std::vector<double>& levels, std::size_t first, std::size_t stride, std::size_t size) {
  sweep_until_settled(first, stride, size, [&](std::size_t to, std::size_t from) {
    const double level = std::max(sill(to, from), levels[from]);
    const bool lower = level < levels[to];
    levels[to] = lower ? level : levels[to];
    return lower;
  });
}

/// The largest joined part of the pixels that are not nodata, or all if there are none.
template <class IsParted>
std::vector<bool> largest_part(const std::vector<double>& heights, std::size_t size, const IsParted& is_parted) {
  std::vector<std::size_t> parts(heights.size());
  for (std::size_t index = 0; index < parts.size(); ++index) parts[index] = index;
  sweep_until_settled(0, size, size, [&](std::size_t to, std::size_t from) {
    if (is_nodata(heights[to] + heights[from]) || parts[from] >= parts[to] || is_parted(to, from)) return false;
    parts[to] = parts[from];
    return true;
  });
  std::vector<int> sizes(parts.size());
  for (std::size_t index = 0; index < parts.size(); ++index) sizes[parts[index]] += is_nodata(heights[index]) ? 0 : 1;
  const auto largest = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());
  std::vector<bool> members(parts.size());
  for (std::size_t index = 0; index < parts.size(); ++index)
    members[index] = parts[index] == largest || sizes[largest] == 0;
  return members;
}

template <class Visit>
void for_pixels(const Window& square, const Visit& visit) {
  for (Cell pixel{0, square.row}; pixel.row < square.row + square.height; ++pixel.row) {
    for (pixel.column = square.column; pixel.column < square.column + square.width; ++pixel.column) visit(pixel);
  }
}

}  // namespace

PixelPatch::PixelPatch(const Window& cells, int ratio, std::vector<double> heights, const PixelMarks& marks)
    : cells_(cells),
      pixels_{cells.column * ratio, cells.row * ratio, cells.width * ratio, cells.height * ratio},
      ratio_(ratio),
      heights_(std::move(heights)),
      passes_(heights_.size(), never),
      owners_(heights_.size(), -1),
      seeds_(cells.size()),
      has_adopted_(cells.size()) {
  const auto end = marks.crests.lower_bound({{pixels_.column + pixels_.width, -1}, {}});
  for (auto crest = marks.crests.lower_bound({{pixels_.column, -1}, {}}); crest != end; ++crest) {
    if (!pixels_.contains(crest->first.cell)) continue;
    crests_.resize(heights_.size(), {-never, -never});
    crests_[pixels_.index(crest->first.cell)][crest->first.side == Side::east ? 0 : 1] = crest->second;
  }
  std::vector<int> parted;
  for (int index = 0; index < static_cast<int>(cells.size()); ++index) {
    const Window square = pixels_of(cells.cell(index));
    const std::optional<Cell> seed = seeds_[index] = find_seed(square, marks);
    if (seed) {
      passes_[pixels_.index(*seed)] = height(*seed);
      flood([&](std::size_t to, std::size_t from) { return std::max(heights_[to], crest_between(to, from)); }, passes_,
            pixels_.index({square.column, square.row}), pixels_.width, ratio);
    }
    bool is_parted = false;
    for_pixels(square, [&](Cell pixel) {
      is_parted |= pass(pixel) > height(pixel);
      if (seed && !is_nodata(height(pixel))) owners_[pixels_.index(pixel)] = index;
    });
    if (is_parted) parted.push_back(index);
  }
  reaches_ = passes_;
  // A second round gets to the cells across a corner. Each sees only the round before, so the order does not matter.
  for (int round = 0; round < margin && !parted.empty(); ++round) {
    const std::vector<double> reaches = reaches_;
    const std::vector<int> owners = owners_;
    for (const int index : parted) adopt_from_neighbours(index, reaches, owners);
  }
}

double PixelPatch::crest_between(std::size_t one, std::size_t other) const {
  if (crests_.empty()) return -never;
  return crests_[std::min(one, other)][one + 1 == other || other + 1 == one ? 0 : 1];
}

/// Empty for all.
std::vector<bool> PixelPatch::part_to_keep(const Window& square, const PixelMarks& marks) const {
  bool has_crest = false;
  if (!crests_.empty())
    for_pixels(square,
               [&](Cell pixel) { has_crest = has_crest || std::ranges::max(crests_[pixels_.index(pixel)]) > -never; });
  const bool has_dam = marks.barriers.meets(square);
  if (!has_dam && !has_crest) return {};
  std::vector<double> free;
  for_pixels(square, [&](Cell pixel) { free.push_back(marks.barriers.contains(pixel) ? NAN : height(pixel)); });
  std::vector<bool> largest = largest_part(free, ratio_, [&](std::size_t one, std::size_t other) {
    return crest_between(pixels_.index(square.cell(one)), pixels_.index(square.cell(other))) > -never;
  });
  if (has_dam) return largest;
  constexpr double channel_depth = 1;
  std::array<double, 2> lowest{never, never};
  for (std::size_t index = 0; index < free.size(); ++index)
    lowest[largest[index] ? 1 : 0] = std::fmin(lowest[largest[index] ? 1 : 0], free[index]);
  return lowest[0] < lowest[1] - channel_depth ? std::vector<bool>() : largest;
}

std::optional<Cell> PixelPatch::find_seed(const Window& square, const PixelMarks& marks) const {
  std::size_t with_data = 0;
  for_pixels(square, [&](Cell pixel) { with_data += is_nodata(height(pixel)) ? 0 : 1; });
  if (with_data == 0 || (5 * with_data < 2 * square.size() && marks.open_edges.meets(square))) return {};
  const std::vector<bool> allowed = part_to_keep(square, marks);
  const Window inner = grown(square, -1);
  std::pair<bool, double> best{true, never};
  std::optional<Cell> seed;
  for_pixels(square, [&](Cell pixel) {
    const std::pair rank{inner.contains(pixel), height(pixel)};
    if (is_nodata(rank.second) || rank >= best || !(allowed.empty() || allowed[square.index(pixel)])) return;
    best = rank;
    seed = pixel;
  });
  return seed;
}

void PixelPatch::adopt_from_neighbours(int index, const std::vector<double>& reaches, const std::vector<int>& owners) {
  const Cell cell = cells_.cell(index);
  const Window square = pixels_of(cell);
  const auto offer = [&](std::size_t to, std::size_t from, double from_level, int owner) {
    const double level = std::max(heights_[to], std::max(from_level, crest_between(to, from)));
    if (!(level < reaches_[to])) return false;
    reaches_[to] = level;
    owners_[to] = owner;
    has_adopted_[owner] = true;
    return true;
  };
  bool any = false;
  for (const Side side : all_sides) {
    for (int along = 0; along < ratio_; ++along) {
      const int across = is_high(side) ? ratio_ - 1 : 0;
      const Cell pixel{square.column + (column_step(side) != 0 ? across : along),
                       square.row + (column_step(side) != 0 ? along : across)};
      const Cell other = beyond({pixel, side});
      if (!pixels_.contains(other) || !(reaches[pixels_.index(other)] < reach(pixel))) continue;
      const int owner = owners[pixels_.index(other)];
      if (grown({cell.column, cell.row, 1, 1}, 1).contains(cells_.cell(owner)))
        any |= offer(pixels_.index(pixel), pixels_.index(other), reaches[pixels_.index(other)], owner);
    }
  }
  if (!any) return;
  sweep_until_settled(pixels_.index({square.column, square.row}), pixels_.width, ratio_,
                      [&](std::size_t to, std::size_t from) { return offer(to, from, reaches_[from], owners_[from]); });
}

void PixelPatch::list_owned(Cell cell, std::vector<std::size_t>& owned) const {
  owned.clear();
  const auto index = static_cast<int>(cells_.index(cell));
  if (!seeds_[index]) return;
  for_pixels(overlap(grown(pixels_of(cell), has_adopted_[index] ? ratio_ : 0), pixels_), [&](Cell pixel) {
    if (owners_[pixels_.index(pixel)] == index) owned.push_back(pixels_.index(pixel));
  });
}

std::vector<double> PixelPatch::passes_over(Cell cell, const std::vector<double>& heights) const {
  std::vector<double> passes(heights.size(), never);
  if (const std::optional<Cell>& seed = seeds_[cells_.index(cell)])
    passes[pixels_of(cell).index(*seed)] = heights[pixels_of(cell).index(*seed)];
  flood([&](std::size_t to, std::size_t /*from*/) { return heights[to]; }, passes, 0, ratio_, ratio_);
  return passes;
}

}  // namespace spate
