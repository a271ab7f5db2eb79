// One cell's ground in one step: what it keeps of the rain, and what it takes of the water.
#pragma once

#include "physics/infiltration.hpp"
#include "step/cell_water.hpp"
#include "step/grid_view.hpp"

namespace spate {

/// One terrace's, in two parts, since a step adds little to it.
template <class Scalar>
struct Soaked {
  Scalar *rounded, *carry;

  [[nodiscard]] SPATE_HOST_DEVICE double get(std::int64_t cell) const { return double{rounded[cell]} + carry[cell]; }
  SPATE_HOST_DEVICE void set(std::int64_t cell, double depth) const {
    const auto most = Scalar(depth);
    rounded[cell] = most;
    carry[cell] = Scalar(depth - most);
  }
};

template <class Scalar>
SPATE_HOST_DEVICE Soaked<Scalar> soaked_in(const SoilFields<Scalar>& fields, int terrace) {
  return {fields.soaked[terrace], fields.soaked_carry[terrace]};
}

/// A short cut for a tile of flat cells that has no water for the ground to take: if every cell keeps all its rain,
/// this does what Soil would, to the bit, and returns the sum of the depths. Otherwise it returns zero.
template <class Scalar, class Rain>
SPATE_HOST_DEVICE double keep_all_rain(const Team auto& team, const GridView<Scalar>& grid, int slot, double step,
                                       const Rain& rain_on) {
  const std::int64_t first = cell_index(slot, 0, 0);
  const Scalar* bed = grid.bed + first;
  const Soaked<Scalar> soaked = soaked_in(grid, 0);
  const auto all_take = [&](const auto& takes) {
    int refusals = 0;
    team.for_each(tile_cells, [&](int offset) SPATE_INLINE {
      refusals +=
          static_cast<int>(bed[offset] < least_wall) & static_cast<int>(!takes(first + offset, rain_on(offset)));
    });
    return team.total(refusals) == 0;
  };
  const Scalar *number = grid.curve_number, *conductivity = grid.infiltration, *suction = grid.suction;
  const bool keeps_all =
      number != nullptr    ? all_take([&](std::int64_t cell, double fallen) SPATE_INLINE {
        return curve_number_takes(number[cell], soaked.get(cell), fallen);
      })
      : suction != nullptr ? all_take([&](std::int64_t cell, double fallen) SPATE_INLINE {
          return green_ampt_takes(fallen, step * conductivity[cell], suction[cell], soaked.get(cell));
        })
                           : conductivity != nullptr && all_take([&](std::int64_t cell, double fallen) SPATE_INLINE {
                               return step * conductivity[cell] >= fallen;
                             });
  if (!keeps_all) return 0;
  return team.sum(tile_cells, [&](int offset) SPATE_INLINE {
    const double fallen = bed[offset] < least_wall ? rain_on(offset) : 0;
    if (soaked.rounded != nullptr && fallen > 0) soaked.set(first + offset, soaked.get(first + offset) + fallen);
    return fallen;
  });
}

/// Depths that it returns are means over the whole cell. `fallen` is the step's rain on the ground itself.
template <class Scalar>
struct Soil {
  const GridView<Scalar>& grid;
  std::int64_t cell;
  double step, fallen;

  /// The rain that never joins the water on the ground: by the curve number, or all of it where dry ground can take
  /// that. It is all of it to the bit, so that such a cell does not change.
  [[nodiscard]] SPATE_HOST_DEVICE double keep_rain(bool is_dry) const {
    if (grid.curve_number != nullptr) {
      const double before = soaked(0);
      set_soaked(0, before + fallen);
      return fallen - curve_number_runoff(grid.curve_number[cell], before, fallen);
    }
    if (grid.infiltration == nullptr || !is_dry) return 0;
    const double seepage = step * grid.infiltration[cell];
    if (grid.suction == nullptr) return seepage >= fallen ? fallen : 0;
    for (int terrace = 0; terrace < terraces(); ++terrace) {
      if (!green_ampt_takes(fallen, seepage, grid.suction[cell], soaked(terrace))) return 0;
    }
    for (int terrace = 0; terrace < terraces(); ++terrace) set_soaked(terrace, soaked(terrace) + fallen);
    return fallen;
  }

  /// Of the water in the cell, the rain included. What soaks in where the ground is dry is some of the rain.
  [[nodiscard]] SPATE_HOST_DEVICE double take_water(double depth, double area) const {
    if (grid.infiltration == nullptr || !(depth > 0)) return 0;
    const double seepage = step * grid.infiltration[cell];
    if (!(seepage > 0)) return 0;
    if (grid.constants.subgrid) return take_on_terraces(depth, area, seepage);
    if (grid.suction == nullptr) return min(seepage, depth);
    const double before = soaked(0);
    const double lost = min(green_ampt_depth(seepage, grid.suction[cell], before), depth);
    set_soaked(0, before + lost);
    return lost;
  }

 private:
  [[nodiscard]] SPATE_HOST_DEVICE int terraces() const { return grid.constants.subgrid ? terrace_count : 1; }

  [[nodiscard]] SPATE_HOST_DEVICE double soaked(int terrace) const { return soaked_in(grid, terrace).get(cell); }
  SPATE_HOST_DEVICE void set_soaked(int terrace, double depth) const { soaked_in(grid, terrace).set(cell, depth); }

  /// Each terrace has its own wetting front, or a ditch would draw on the dry soil of its whole cell.
  [[nodiscard]] SPATE_HOST_DEVICE double take_on_terraces(double depth, double area, double seepage) const {
    const Terraces<Scalar> ground = grid.terraces(cell);
    const Scalar stage = stage_of(ground, Scalar(depth));
    if (grid.suction == nullptr) {
      const double wet = wet_part(ground, stage).share;
      return min(wet * seepage + (area - wet) * min(seepage, fallen), depth);
    }
    double of_rain[terrace_count];
    double of_pond[terrace_count];
    double rain_taken = 0;
    double pond_wanted = 0;
    for (int terrace = 0; terrace < terrace_count; ++terrace) {
      const double capacity = green_ampt_depth(seepage, grid.suction[cell], soaked(terrace));
      of_rain[terrace] = min(capacity, fallen);
      of_pond[terrace] = stage > ground.heights[terrace] ? capacity - of_rain[terrace] : 0;
      rain_taken += ground.shares[terrace] * of_rain[terrace];
      pond_wanted += ground.shares[terrace] * of_pond[terrace];
    }
    const double left = positive_part(depth - rain_taken);
    const double met = pond_wanted > left ? left / pond_wanted : 1;
    for (int terrace = 0; terrace < terrace_count; ++terrace)
      set_soaked(terrace, soaked(terrace) + (of_rain[terrace] + met * of_pond[terrace]));
    return min(rain_taken + pond_wanted, depth);
  }
};

}  // namespace spate
