#include "core/kept_blocks.hpp"

#include <cstring>
#include <limits>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace spate {
namespace {

KeptBlocks::Stored stored_form(const std::vector<double>& values) {
  if (std::ranges::all_of(values, [](double value) { return is_nodata(value); })) return {NAN};
  KeptBlocks::Stored floats(values.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    const double value = values[index];
    floats[index] = std::abs(value) > std::numeric_limits<float>::max() ? 0 : static_cast<float>(value);
    if (floats[index] == value || is_nodata(value)) continue;
    floats.resize(2 * values.size());
    std::memcpy(floats.data(), values.data(), values.size() * sizeof(double));
    break;
  }
  return floats;
}

/// In pieces of a fixed size, which the compiler turns into vector instructions.
void widen(const float* from, std::int64_t count, double* to) {
  constexpr int piece = 4;
  std::int64_t done = 0;
  for (; done + piece <= count; done += piece) {
    for (int index = 0; index < piece; ++index) to[done + index] = from[done + index];
  }
  std::copy(from + done, from + count, to + done);
}

}  // namespace

KeptBlocks::KeptBlocks(const Window& extent, Field source)
    : grid_{extent.width, extent.height}, source_(std::move(source)) {}

void KeptBlocks::keep(const Window& area, std::size_t most_bytes) {
  blocks_.assign(most_bytes > 0 ? grid_.block_index({grid_.columns - 1, grid_.rows - 1}) + 1 : 0, {});
#ifdef __GLIBC__
  if (bytes_ > 0) malloc_trim(0);  // or the heap would hold on to them
#endif
  area_ = area;
  bytes_ = 0;
  most_bytes_ = most_bytes;
}

bool KeptBlocks::make_room(std::size_t index, std::size_t floats) {
  if (!blocks_[index].empty() || bytes_ >= most_bytes_) return false;
  blocks_[index].resize(floats);
  bytes_ += floats * sizeof(float);
  return true;
}

const KeptBlocks::Stored& KeptBlocks::fetched(const Window& block) {
  Stored& kept = blocks_[grid_.block_index({block.column, block.row})];
  if (kept.empty() && bytes_ < most_bytes_ && overlap(block, area_).size() > 0) {
    kept = stored_form(source_(block));
    bytes_ += kept.size() * sizeof(float);
  }
  return kept;
}

void KeptBlocks::load(const Window& window) {
  if (blocks_.empty()) return;
  for (const Window& block : grid_.blocks_over(window)) fetched(block);
}

std::vector<double> KeptBlocks::read(const Window& window) {
  if (blocks_.empty()) return source_(window);
  std::vector<double> values(window.size());
  for (const Window& block : grid_.blocks_over(window)) {
    const Window part = overlap(block, window);
    const Stored& kept = fetched(block);
    const std::vector<double> fresh = kept.empty() ? source_(part) : std::vector<double>();
    for (Cell first{part.column, part.row}; first.row < part.row + part.height; ++first.row) {
      double* to = &values[window.index(first)];
      if (kept.empty()) {
        std::copy_n(&fresh[part.index(first)], part.width, to);
      } else if (kept.size() == 1) {
        std::fill_n(to, part.width, kept[0]);
      } else if (kept.size() == block.size()) {
        widen(&kept[block.index(first)], part.width, to);
      } else {
        std::memcpy(to, &kept[2 * block.index(first)], part.width * sizeof(double));
      }
    }
  }
  return values;
}

}  // namespace spate
