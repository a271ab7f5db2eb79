// Rain, which is clean, and infiltration, which takes solute with it. They wake only the tiles whose water they change.
#pragma once

#include "processes/hooks.hpp"
#include "processes/soil.hpp"

namespace spate {

/// The present map of rain that varies in space. The cells of a tile that lie alike on the map's pixels are one class.
struct RainMapView {
  const std::uint8_t* classes;  ///< by cell; null if the rain is the same everywhere
  const int* first_class;       ///< by slot
  double* rates;                ///< m/s, by class
  std::uint8_t* rains_on;       ///< by slot
};

struct RainView {
  static constexpr unsigned hooks = hook::limit_step | hook::plan | hook::soak;

  bool soaks;            ///< there is rain or infiltration
  bool soaks_ghosts;     ///< they are other ranks' tiles, and must stay like them
  SeriesView rain;       ///< m/s, the mean over the domain
  SeriesView heaviest;   ///< m/s, anywhere in it
  double steepest_fall;  ///< m; see signal_speed_squared
  RainMapView map;

  template <class Scalar>
  SPATE_HOST_DEVICE void limit_step(StepLimit& limit, const Constants<Scalar>& constants, double from,
                                    double to) const {
    const double rate = heaviest.peak(from, to);
    limit.rise_rate += rate;
    if (rate > 0) limit.sheet_speed = sqrt(constants.gravity * steepest_fall);
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void plan(const Team auto& /*team*/, const Present<Scalar>& /*present*/,
                              const Constants<Scalar>& /*constants*/, Clock& clock) const {
    clock.rain_depth = (clock.next_time - clock.time) * rain.mean(clock.time, clock.next_time);
    clock.total_rain_depth += clock.rain_depth;
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void soak(const Team auto& team, int slot, const GridView<Scalar>& grid) const {
    const bool is_ghost = grid.tiles.roles[slot] == Role::ghost;
    if (is_ghost && !soaks_ghosts) return;
    const double step = grid.clock->next_time - grid.clock->time;
    const double even_rain = grid.clock->rain_depth;
    const bool rains = map.classes != nullptr ? map.rains_on[slot] != 0 && step > 0 : even_rain != 0;
    std::uint8_t& flags = grid.activity.wetness[grid.now->read / tile_cells + slot];
    // With no flags, neither the ground nor the flow changed the tile in the last step: it has no water to take.
    const bool is_idle = flags == 0 && grid.activity.always_active[slot] == 0 && !is_ghost;
    if (!rains && (is_idle || grid.infiltration == nullptr)) return;

    const bool is_even = map.classes == nullptr || map.first_class[slot + 1] == map.first_class[slot] + 1;
    const double* rates = map.classes != nullptr ? map.rates + map.first_class[slot] : nullptr;
    const std::uint8_t* classes = is_even ? nullptr : map.classes + cell_index(slot, 0, 0);
    const double on_all = rates != nullptr ? step * rates[0] : even_rain;
    const auto rain_on = [=](int offset) SPATE_INLINE { return is_even ? on_all : step * rates[classes[offset]]; };
    double depth = !is_idle || grid.constants.subgrid ? 0
                   : is_even
                       ? keep_all_rain(team, grid, slot, step, [=](int /*offset*/) SPATE_INLINE { return on_all; })
                       : keep_all_rain(team, grid, slot, step, rain_on);
    double solute = 0;
    unsigned woken = 0;
    if (depth == 0) {
      Soaking own{};
      depth = team.sum(tile_cells, [&](int offset) {
        const std::int64_t cell = cell_index(slot, 0, 0) + offset;
        return grid.bed[cell] < least_wall ? soak_cell(Soil<Scalar>{grid, cell, step, rain_on(offset)}, offset, own)
                                           : 0;
      });
      solute = team.total(own.solute);
      woken = joined_flags(team, own.wetness);
    }
    if (!team.is_first() || (depth == 0 && woken == 0)) return;
    flags = static_cast<std::uint8_t>(flags | woken);
    grid.activity.totals[slot].lost_depth += depth;
    grid.activity.totals[slot].lost_solute += solute;
    // Otherwise its totals stand, but its soil must go into checkpoints.
    if (woken != 0 || grid.activity.totals_state[slot] == Totals::untouched)
      grid.activity.totals_state[slot] = Totals::stale;
  }

 private:
  /// What one member of a team has done to its cells.
  struct Soaking {
    double solute;
    unsigned wetness;
  };

  /// Returns the depth that is lost.
  template <class Scalar>
  SPATE_HOST_DEVICE static double soak_cell(const Soil<Scalar>& soil, int offset, Soaking& own) {
    const GridView<Scalar>& grid = soil.grid;
    CellWater water = get_water(grid, grid.now->read, soil.cell);
    if (soil.fallen == 0 && !(water.depth > 0)) return 0;
    double area = 1;  // rain falls on all of a cell's ground
    if (grid.constants.subgrid) {
      const auto share = [&](int terrace) { return double{grid.subgrid.cell.shares[terrace][soil.cell]}; };
      area = (share(0) + share(1)) + (share(2) + share(3));
    }
    const double kept = soil.fallen > 0 ? soil.keep_rain(!(water.depth > 0)) : 0;
    const double added = (soil.fallen - kept) * area;
    if (added > 0) water = mixed(water, added, 0);
    const double lost = soil.take_water(water.depth, area);
    if (added == 0 && lost == 0) return kept * area;
    water.depth -= lost;
    set_water(grid, grid.now->read, soil.cell, water, grid.constants.dry_depth);
    own.solute += lost * water.concentration;
    own.wetness |= wetness::of_live_cell(offset % tile_size, offset / tile_size);
    return kept * area + lost;
  }

  /// The flags of all members. Each flag is counted in a digit of its own, and so one exact sum does it.
  SPATE_HOST_DEVICE static unsigned joined_flags(const Team auto& team, unsigned own) {
    constexpr unsigned flag_count = 5, digit_bits = 10;
    static_assert(wetness::everywhere + 1 == 1U << flag_count);
    std::uint64_t digits = 0;
    for (unsigned flag = 0; flag < flag_count; ++flag)
      digits |= std::uint64_t{(own >> flag) & 1U} << (digit_bits * flag);
    digits = static_cast<std::uint64_t>(team.total(static_cast<double>(digits)));
    unsigned all = 0;
    for (unsigned flag = 0; flag < flag_count; ++flag)
      all |= (digits >> (digit_bits * flag)) % (1U << digit_bits) != 0 ? 1U << flag : 0;
    return all;
  }
};

}  // namespace spate
