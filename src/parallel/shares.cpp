#include "parallel/shares.hpp"

namespace spate {

Window band_of(const Window& area, int rank, int rank_count) {
  const auto cut = [&](int before) {
    if (before == 0 || before == rank_count) return before == 0 ? area.row : area.row + area.height;
    const std::int64_t even = area.row + area.height * before / rank_count;
    return std::clamp((even + block_size / 2) / block_size * block_size, area.row, area.row + area.height);
  };
  return {area.column, cut(rank), area.width, cut(rank + 1) - cut(rank)};
}

std::vector<Window> own_blocks(const Grid& grid, const Ranks& ranks) {
  return grid.blocks_over(band_of(grid.whole(), ranks.rank, ranks.size));
}

std::vector<std::string> joined_texts(Ranks& ranks, const std::vector<std::string>& own) {
  std::vector<std::size_t> lengths;
  std::vector<char> letters;
  for (const std::string& text : own) {
    lengths.push_back(text.size());
    letters.insert(letters.end(), text.begin(), text.end());
  }
  letters = joined(ranks, letters);
  std::vector<std::string> all;
  const char* next = letters.data();
  for (const std::size_t count : joined(ranks, lengths)) {
    all.emplace_back(next, count);
    next += count;
  }
  return all;
}

void pool_warnings(Ranks& ranks, Warnings& warnings) {
  for (const std::string& text : joined_texts(ranks, warnings.texts())) {
    const std::size_t colon = text.find(": ");  // after its origin
    warnings.add(text.substr(0, colon), "{}", text.substr(colon + 2));
  }
}

}  // namespace spate
