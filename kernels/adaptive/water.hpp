// Water on its way between two levels of an adaptive grid.
#pragma once

#include <type_traits>

#include "adaptive/work.hpp"
#include "step/cell_water.hpp"

namespace spate {

/// With `Value` double, what rounding takes goes into the carries, so that no water and no solute is lost. Only a
/// tile that is not computed can do without them.
template <class Value, class Scalar>
SPATE_HOST_DEVICE void put_water(const Water<Scalar>& data, std::int64_t copy, std::int64_t cell, Value depth,
                                 Value concentration, bool sets_carries = true) {
  data.depth[copy + cell] = Scalar(positive_part(depth));
  if (sets_carries) data.depth_carry[cell] = Scalar(depth - data.depth[copy + cell]);
  if (data.concentration == nullptr) return;
  data.concentration[copy + cell] = Scalar(concentration);
  if (sets_carries) data.concentration_carry[cell] = Scalar(concentration - data.concentration[copy + cell]);
}

template <bool exact, class Scalar>
SPATE_HOST_DEVICE auto with_carry(const Scalar* state, const Scalar* carry, std::int64_t copy, std::int64_t cell) {
  if constexpr (exact) {
    return double{state[copy + cell]} + carry[cell];
  } else {
    return state[copy + cell];
  }
}

template <bool exact, class Scalar>
SPATE_HOST_DEVICE void average_children(const LevelWork<Scalar>& work, const Family<Scalar>& family) {
  const LevelView<Scalar>& fine = work.fine;
  const auto depth_of = [&](std::int64_t child) {
    return with_carry<exact>(fine.depth, fine.depth_carry, family.fine_copy, child);
  };
  const auto depth = family.children(depth_of).mean();
  auto concentration = 0 * depth;
  if (fine.concentration != nullptr && depth > 0) {
    concentration = family
                        .children([&](std::int64_t child) {
                          return depth_of(child) * with_carry<exact>(fine.concentration, fine.concentration_carry,
                                                                     family.fine_copy, child);
                        })
                        .mean() /
                    depth;
  }
  put_water(work.coarse, family.coarse_copy, family.parent, depth, concentration);
  const Scalar moves = depth > fine.constants.dry_depth ? 1 : 0;
  work.coarse.discharge_x[family.coarse_copy + family.parent] =
      moves * family.values(fine.discharge_x + family.fine_copy).mean();
  work.coarse.discharge_y[family.coarse_copy + family.parent] =
      moves * family.values(fine.discharge_y + family.fine_copy).mean();
}

/// The details of the level and of the discharge are zero, so still water stays still. Should a child's bed stand out
/// of the water, the depths are evened out as far as keeps them above zero.
template <bool exact, class Scalar>
SPATE_HOST_DEVICE void spread_to_children(const LevelWork<Scalar>& work, const Family<Scalar>& family) {
  const LevelView<Scalar>& fine = work.fine;
  const LevelView<Scalar>& coarse = work.coarse;
  const auto depth = with_carry<exact>(coarse.depth, coarse.depth_carry, family.coarse_copy, family.parent);
  using Value = std::remove_const_t<decltype(depth)>;
  const Value concentration =
      coarse.concentration != nullptr
          ? with_carry<exact>(coarse.concentration, coarse.concentration_carry, family.coarse_copy, family.parent)
          : 0;
  const auto bed_of = [&](std::int64_t child) { return Value{fine.bed[child]} - fine.bed[family.first_child]; };
  const Children<Value> beds = family.children(bed_of);
  const Value peak = max(max(beds.north_west, beds.north_east), max(beds.south_west, beds.south_east)) - beds.mean();
  const Value share = peak > positive_part(depth) ? positive_part(depth) / peak : 1;
  const bool sets_carries = exact || fine.tiles.roles[family.first_child / tile_cells] != Role::ghost;
  const Scalar discharge_x = coarse.discharge_x[family.coarse_copy + family.parent];
  const Scalar discharge_y = coarse.discharge_y[family.coarse_copy + family.parent];
  static_cast<void>(family.children([&](std::int64_t child) {
    put_water<Value>(fine, family.fine_copy, child, depth + share * (beds.mean() - bed_of(child)), concentration,
                     sets_carries);
    fine.discharge_x[family.fine_copy + child] = discharge_x;
    fine.discharge_y[family.fine_copy + child] = discharge_y;
    return Scalar(0);
  }));
  if constexpr (exact)
    fine.activity.wetness[(family.fine_copy + family.first_child) / tile_cells] =
        wetness::everywhere | wetness::unsettled;
}

/// After the step: the coarse cell has gained or lost through these faces what its own fluxes say. It gets what the
/// fine cells gave or took instead.
template <class Scalar>
SPATE_HOST_DEVICE void reflux(const LevelWork<Scalar>& work, const InterfaceCell& interface) {
  double depth = 0;
  double solute = 0;
  for (int index = 0; index < interface.coarse_count + interface.fine_count; ++index) {
    FluxRecord& record = work.interface_records[interface.first_record + index];
    const double area = index < interface.coarse_count
                            ? square(work.coarse.constants.cell_size)
                            : square(work.fine.constants.cell_size) * work.across * work.down;
    depth += (record.forward - record.backward) / area;
    solute += (record.solute_forward - record.solute_backward) / area;
    record = {};
  }
  const std::int64_t copy = work.coarse.now->write;
  const CellWater water = mixed(get_water(work.coarse, copy, interface.cell), depth, solute);
  put_water(work.coarse, copy, interface.cell, water.depth, water.concentration);
}

}  // namespace spate
