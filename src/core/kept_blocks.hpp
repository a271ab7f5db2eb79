// A field that is slow to read, and whose blocks are kept without loss once they have been.
#pragma once

#include "core/grid.hpp"

namespace spate {

class KeptBlocks {
 public:
  /// A block as floats where they hold it exactly, or else as the bytes of its doubles. One of nodata is a single NaN.
  using Stored = std::vector<float>;

  /// `source` must give a cell the same value in any window. Nothing is kept yet.
  KeptBlocks(const Window& extent, Field source);

  /// Forgets all, and from now on keeps the blocks over `area`, until they fill `most_bytes`.
  void keep(const Window& area, std::size_t most_bytes);

  std::vector<double> read(const Window& window);
  /// Reads the blocks over a window ahead of their use, while there is room.
  void load(const Window& window);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] std::size_t block_count() const { return blocks_.size(); }
  /// Empty unless it is kept.
  Stored& stored(std::size_t index) { return blocks_[index]; }
  /// For a block that comes from elsewhere. False if it is kept already, or there is no room.
  bool make_room(std::size_t index, std::size_t floats);

 private:
  const Stored& fetched(const Window& block);

  Grid grid_;
  Field source_;
  std::vector<Stored> blocks_;
  Window area_{};
  std::size_t bytes_ = 0, most_bytes_ = 0;
};

}  // namespace spate
