// From the water in a cell to that on one of its pixels.
#pragma once

#include "mesh/subgrid/subgrid.hpp"
#include "physics/limiters.hpp"

namespace spate {

/// A cell's surface: a plane that leans towards the neighbours which its water is joined to.
struct CellSurface {
  double level = NAN;
  double rise_east = 0, rise_south = 0;  ///< m a cell
  /// Where water falls in over a face: from how far above this level, and how deep it is there.
  struct Cascade {
    double drop = 0, depth = 0;
  };
  std::array<Cascade, side_count> cascades{};
  bool has_cascade = false;

  CellSurface() = default;

  /// In the order of Side. A dry cell's level is NaN.
  CellSurface(double own, const std::array<double, side_count>& levels, const std::array<double, side_count>& sills)
      : level(own) {
    const auto rise = [&](int low, int high) {
      const auto cover = [&](int side) {
        return is_nodata(levels[side]) ? 0 : positive_part(std::min(own, levels[side]) - sills[side]);
      };
      if (cover(low) > 0 && cover(high) > 0)
        return minmod((levels[high] - levels[low]) / 2, 2 * minmod(own - levels[low], levels[high] - own));
      // With one neighbour nothing tells a slope from a step, and the depth between them limits it.
      if (cover(low) > 0) return std::clamp(own - levels[low], -cover(low), cover(low));
      return cover(high) > 0 ? std::clamp(levels[high] - own, -cover(high), cover(high)) : 0;
    };
    rise_east = rise(0, 1);
    rise_south = rise(2, 3);
    for (int side = 0; side < side_count; ++side) {
      if (!(levels[side] > sills[side] && own < sills[side])) continue;
      const double critical_depth = 2.0 / 3 * (levels[side] - sills[side]);
      cascades[side] = {sills[side] + critical_depth - own, critical_depth};
      has_cascade = true;
    }
  }

  /// Over a pixel whose `offset` from the cell's centre is in cells east and south. On steep ground a cell's water
  /// stands at its low end, and the pixels above that get the sheet that runs down to it.
  [[nodiscard]] double at(Point offset, double height) const {
    const double east = std::clamp(offset.x, -1.0, 1.0);
    const double south = std::clamp(offset.y, -1.0, 1.0);
    double found = level + rise_east * east + rise_south * south;
    const std::array<double, side_count> towards{-east, east, -south, south};
    for (int side = 0; has_cascade && side < side_count; ++side) {
      if (cascades[side].drop > 0)
        found = std::max(found, std::min(level + cascades[side].drop * std::min(0.5 + towards[side], 1.0),
                                         height + cascades[side].depth));
    }
    return found;
  }
};

inline Point offset_in(Cell cell, Cell pixel, int ratio) {
  return {(static_cast<double>(pixel.column - cell.column * ratio) + 0.5) / ratio - 0.5,
          (static_cast<double>(pixel.row - cell.row * ratio) + 0.5) / ratio - 0.5};
}

inline std::array<double, side_count> sills_of(Subgrid& subgrid, Cell cell) {
  std::array<double, side_count> sills{};
  std::ranges::transform(all_sides, sills.begin(), [&](Side side) {
    return subgrid.has_crest({cell, side}) ? closed_height
                                           : subgrid.sill({cell, side});  // no surface leans over a weir
  });
  return sills;
}

/// The speed on a pixel over that on the cell's lowest terrace.
inline double pixel_speed_ratio(double depth, double stage) {
  return depth < stage ? speed_ratio(static_cast<float>(depth), static_cast<float>(stage)) : 1;
}

}  // namespace spate
