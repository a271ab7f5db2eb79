// Passes over a grid that the ranks share: each takes a band of rows, and all get what each found.
#pragma once

#include <algorithm>
#include <numeric>

#include "core/grid.hpp"
#include "core/messages.hpp"
#include "parallel/ranks.hpp"

namespace spate {

/// A rank's part of an area, from north to south and cut between rows of blocks, since files hold rasters row by row.
/// It is empty for some ranks if there are more of them than such rows.
Window band_of(const Window& area, int rank, int rank_count);

/// The blocks in this rank's band. Those of all ranks, one after another, are the grid's in their usual order.
std::vector<Window> own_blocks(const Grid& grid, const Ranks& ranks);

/// The lists of all ranks, one after another.
template <class Value>
std::vector<Value> joined(Ranks& ranks, const std::vector<Value>& own) {
  const std::vector<std::size_t> counts = ranks.gather(own.size());
  std::vector<Value> all(std::accumulate(counts.begin(), counts.end(), std::size_t{0}));
  std::ranges::copy(own, all.data() + std::accumulate(counts.begin(), counts.begin() + ranks.rank, std::size_t{0}));
  ranks.merge(all);
  return all;
}

std::vector<std::string> joined_texts(Ranks& ranks, const std::vector<std::string>& own);

/// Gives every rank the warnings of the others, after its own.
void pool_warnings(Ranks& ranks, Warnings& warnings);

}  // namespace spate
