// A rectangle of the ground as water finds it: its heights, and what stands on each cell.
#pragma once

#include "mesh/drainage/waterworks.hpp"
#include "mesh/site.hpp"

namespace spate::drainage {

using Marks = std::uint16_t;

namespace mark {
/// No water passes that side of the cell.
constexpr Marks wall(Side side) { return static_cast<Marks>(1U << static_cast<unsigned>(side)); }
inline constexpr Marks outlet = 1U << 4U, rim = 1U << 5U;
inline constexpr Marks at_barrier = 1U << 6U, basin = 1U << 7U;
inline constexpr Marks drain = 1U << 8U;  ///< one of its two ends
inline constexpr Marks wet = 1U << 9U;
inline constexpr Marks kept = 1U << 10U;    ///< its ground must not change
inline constexpr Marks spared = 1U << 11U;  ///< nor that of a pit which holds it
inline constexpr Marks uncut = 1U << 12U;   ///< it must not be lowered
inline constexpr Marks ponded = 1U << 13U;
}  // namespace mark

using Drains = std::multimap<Cell, Cell>;

struct Patch {
  using Index = std::int32_t;

  Window window{};
  std::vector<float> heights;  ///< of the water, where there is any; NaN is nodata
  std::vector<Marks> marks;
  const Drains* drains = nullptr;

  [[nodiscard]] Index size() const { return static_cast<Index>(heights.size()); }
  [[nodiscard]] bool has(Index index, Marks any) const { return (marks[index] & any) != 0; }

  /// Walls it in. Where it is cut out of a larger grid, water leaves over the cut.
  void close_edges(const Window& whole);

  /// Those that water can pass to, once the edges are closed.
  template <class Function>
  void for_neighbours(Index index, const Function& function) const {
    for (const Side side : all_sides) {
      const Index next = index + column_step(side) + row_step(side) * static_cast<Index>(window.width);
      if (!has(index, mark::wall(side)) && !std::isnan(heights[next])) function(next);
    }
    if (!has(index, mark::drain)) return;
    for (auto [link, end] = drains->equal_range(window.cell(index)); link != end; ++link) {
      if (window.contains(link->second) && !std::isnan(heights[window.index(link->second)]))
        function(static_cast<Index>(window.index(link->second)));
    }
  }
};

/// Reads patches of a site's bed, as it is at the time.
class PatchReader {
 public:
  PatchReader(const Site& site, const Waterworks& works);

  [[nodiscard]] const Grid& grid() const { return site_.domain.grid; }
  [[nodiscard]] Ranks& ranks() const { return *site_.ranks; }
  [[nodiscard]] const Drains& drains() const { return drains_; }

  /// Gets the DEM under some windows from the ranks that have read it. Every rank must make the call.
  void fetch(const std::vector<Window>& windows) const;
  [[nodiscard]] Patch read(const Window& window, bool with_water = true) const;

 private:
  void add_barrier(const Waterworks::Barrier& barrier);
  void read_part(const Window& part, bool with_water, Patch& patch) const;
  void open_low_rims(const Window& part, Patch& patch) const;

  const Site& site_;
  const Waterworks& works_;
  std::array<CellSet, side_count> walls_;
  CellSet at_barriers_, drain_ends_;
  Drains drains_;
};

}  // namespace spate::drainage
