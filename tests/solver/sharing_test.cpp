// The parts of sharing a run that need no other process.
#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "parallel/partition.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

double exact_sum_of(const std::vector<double>& terms) {
  ExactSum sum{};
  for (const double term : terms) add_exactly(SoloTeam{}, sum, term);
  return rounded(sum);
}

TEST(ExactSums, KeepEveryDigit) {
  EXPECT_EQ(exact_sum_of({1e300, 0.1, -1e300}), 0.1);
  EXPECT_EQ(exact_sum_of({5e-324, 5e-324}), 1e-323);
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 1000; ++trial) {
    const double value = std::ldexp(static_cast<double>(random()), static_cast<int>(random() % 1900) - 1000);
    ASSERT_EQ(exact_sum_of({value, -3 * 0x1p-3, value, 0.375, -value}), value);
  }
}

TEST(Partitions, NeighboursOnTheCurveAreNeighboursOnTheGrid) {
  const Model model = verify::flat_model({0, 0}, 256, 256, 1);
  const TileCensus census(model.grid, model.bed);
  const Partition one_each(census, census.tile_count());
  std::vector<TilePosition> by_rank(census.tile_count());
  for (int tile = 0; tile < census.numbers(); ++tile) by_rank[one_each.owner(tile)] = census.position(tile);
  for (std::size_t rank = 1; rank < by_rank.size(); ++rank)
    ASSERT_EQ(
        std::abs(by_rank[rank].column - by_rank[rank - 1].column) + std::abs(by_rank[rank].row - by_rank[rank - 1].row),
        1);
}

TEST(Partitions, ShareOutBothTheWorkAndTheMemory) {
  const Model model = verify::flat_model({0, 0}, 2000, 1500, 1);
  const TileCensus census(model.grid, model.bed);
  constexpr int ranks = 7;
  std::vector<std::uint8_t> costs(census.numbers());
  census.for_tiles({100, 200, 500, 90}, [&](int tile) { costs[tile] = 9; });
  const Partition partition = Partition(census, ranks).rebalanced(costs);
  std::vector<double> work(ranks);
  std::vector<double> tiles(ranks);
  for (int tile = 0; tile < census.numbers(); ++tile) {
    work[partition.owner(tile)] += costs[tile];
    ++tiles[partition.owner(tile)];
  }
  EXPECT_THAT(work, testing::Each(testing::DoubleNear(std::accumulate(costs.begin(), costs.end(), 0.0) / ranks, 9)));
  EXPECT_THAT(tiles, testing::Each(testing::Le(1.11 * census.tile_count() / ranks)));
}

}  // namespace
}  // namespace spate::test
