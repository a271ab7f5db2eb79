#include "parallel/partition.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace spate {
namespace {

/// The place along Hilbert's curve through a square whose side is a power of two.
std::int64_t hilbert_distance(TilePosition position, int side) {
  auto [x, y] = position;
  std::int64_t distance = 0;
  for (int half = side / 2; half > 0; half /= 2) {
    const bool right = x >= half;
    const bool lower = y >= half;
    distance = 4 * distance + (right ? (lower ? 2 : 3) : (lower ? 1 : 0));
    x %= half;
    y %= half;
    // The first and the last quarter hold the curve mirrored in a diagonal.
    if (!lower) std::tie(x, y) = right ? std::pair(half - 1 - y, half - 1 - x) : std::pair(y, x);
  }
  return distance;
}

std::vector<int> tiles_along_curve(const TileCensus& census) {
  const auto side = static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::max(census.columns(), census.rows()))));
  std::vector<std::pair<std::int64_t, int>> places;
  census.for_tiles(census.grid().whole(),
                   [&](int tile) { places.emplace_back(hilbert_distance(census.position(tile), side), tile); });
  std::ranges::sort(places);
  std::vector<int> tiles(places.size());
  std::ranges::transform(places, tiles.begin(), &std::pair<std::int64_t, int>::second);
  return tiles;
}

void extend(std::map<int, Window>& windows, int key, const Window& window) {
  Window& known = windows.try_emplace(key, window).first->second;
  known = hull(known, window);
}

}  // namespace

Partition::Partition(const TileCensus& census, int rank_count, const std::vector<Cell>& watched)
    : census_(&census), rank_count_(rank_count), owners_(census.numbers()) {
  if (rank_count == 1) return;
  curve_ = std::make_shared<const std::vector<int>>(tiles_along_curve(census));
  for (std::size_t place = 0; place < curve_->size(); ++place)
    owners_[(*curve_)[place]] = static_cast<int>(place * rank_count / curve_->size());
  for (const Cell& cell : watched) extend(watched_, census.tile_at(cell), {cell.column, cell.row, 1, 1});
}

Partition Partition::rebalanced(const std::vector<std::uint8_t>& costs) const {
  constexpr int margin = 3 * tile_size;  // what a front crosses in about a hundred steps
  std::vector<bool> near_work(costs.size());
  for (const int tile : *curve_) {
    if (costs[tile] > 0) census_->for_tiles_near(tile, margin, [&](int near) { near_work[near] = true; });
  }

  Partition next = *this;
  std::vector<int> counts(rank_count_);
  const auto give = [&](int tile, int rank) {
    next.owners_[tile] = rank;
    ++counts[rank];
  };
  const std::int64_t total = std::accumulate(costs.begin(), costs.end(), std::int64_t{0});
  std::int64_t before = 0;
  for (const int tile : *curve_) {
    if (near_work[tile]) give(tile, static_cast<int>(std::min(before, total - 1) * rank_count_ / total));
    before += costs[tile];
  }

  const int most_tiles = census_->tile_count() / rank_count_ * 11 / 10 + 1;
  std::vector<int> homeless;
  for (const int tile : *curve_) {
    if (near_work[tile]) continue;
    if (counts[owners_[tile]] < most_tiles) {
      give(tile, owners_[tile]);
    } else {
      homeless.push_back(tile);
    }
  }
  int rank = 0;
  for (const int tile : homeless) {
    while (counts[rank] >= most_tiles) ++rank;
    give(tile, rank);
  }
  return next;
}

std::map<int, Window> Partition::readers(int tile) const {
  std::map<int, Window> windows;
  if (rank_count_ == 1) return windows;
  census_->for_tiles_near(tile, halo_width, [&](int near) {
    if (owners_[near] != owners_[tile])
      extend(windows, owners_[near], overlap(grown(census_->window(near), halo_width), census_->window(tile)));
  });
  if (const auto watched = watched_.find(tile); watched != watched_.end()) {
    for (int rank = 0; rank < rank_count_; ++rank) {
      if (rank != owners_[tile]) extend(windows, rank, watched->second);
    }
  }
  return windows;
}

}  // namespace spate
