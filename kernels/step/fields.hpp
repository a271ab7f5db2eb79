// The per-cell arrays, in small views, and their registry. A field that a run does not need is null.
#pragma once

#include "physics/terraces.hpp"
#include "step/peak_maps.hpp"

namespace spate {

template <class Scalar>
struct Water {
  Scalar* depth;
  Scalar* discharge_x;
  Scalar* discharge_y;  ///< southwards
  Scalar* concentration;
  // What rounding took from small additions, owed to the next step.
  Scalar* depth_carry;
  Scalar* concentration_carry;
};

/// With sub-grid terrain, `bed` is a cell's lowest terrace, and the heights here are above it. `depth` is then the mean
/// over the whole cell, and the maxima are those on the lowest terrace.
template <class Value>
struct SubgridGround {
  Terraces<Value> cell, east, south;
  Value east_slant, south_slant;
  Value smoothness[terrace_count];  ///< the cell's shares over Manning's n, where that varies
};

/// As a face's slant, this says that a weir stands on it. It is too small to change a flux.
inline constexpr double under_crest = -1e-30;

/// One cell's, with its bed.
struct StoredShape {
  double bed;
  SubgridGround<double> ground;
};

/// Calls `visit(feature, value...)` for each.
template <class Visit, class... Some>
SPATE_HOST_DEVICE constexpr void for_subgrid_values(const Visit& visit, Some&... grounds) {
  for (int index = 0; index < terrace_count; ++index) {
    visit("subgrid", grounds.cell.heights[index]...);
    visit("subgrid", grounds.cell.shares[index]...);
    visit("subgrid", grounds.east.heights[index]...);
    visit("subgrid", grounds.east.shares[index]...);
    visit("subgrid", grounds.south.heights[index]...);
    visit("subgrid", grounds.south.shares[index]...);
    visit("subgrid roughness", grounds.smoothness[index]...);
  }
  visit("subgrid", grounds.east_slant...);
  visit("subgrid", grounds.south_slant...);
}

template <Number Real, class Scalar>
SPATE_HOST_DEVICE Terraces<Real> load_terraces(const Terraces<Scalar*>& fields, std::int64_t cell) {
  Terraces<Real> ground;
  for_terraces([&](int index) SPATE_INLINE {
    ground.heights[index] = load<Real>(fields.heights[index] + cell);
    ground.shares[index] = load<Real>(fields.shares[index] + cell);
  });
  return ground;
}

template <class Scalar>
struct Ground {
  Scalar* bed;
  Scalar* drag;          ///< g n^2, or f / 8
  Scalar* infiltration;  ///< m/s
  SubgridGround<Scalar*> subgrid;

  /// A flat cell is one terrace.
  [[nodiscard]] SPATE_HOST_DEVICE Terraces<Scalar> terraces(std::int64_t cell) const {
    return subgrid.cell.shares[0] != nullptr ? load_terraces<Scalar>(subgrid.cell, cell) : Terraces<Scalar>{{}, {1}};
  }
  /// The level above `bed` of a cell that holds a mean depth.
  [[nodiscard]] SPATE_HOST_DEVICE Scalar stage(std::int64_t cell, Scalar depth) const {
    return subgrid.cell.shares[0] != nullptr ? stage_of(terraces(cell), depth) : depth;
  }
};

/// The velocities in rounds of viscosity, and the factors in rounds of correction.
template <class Scalar>
struct Iterates {
  Scalar* scratch_x;
  Scalar* scratch_y;
};

template <class Scalar>
struct Maxima {
  Scalar* depth;
  Scalar* speed_squared;
  Scalar* total_depth_squared;
  Scalar* arrival_time;
  Scalar* base_depth;                          ///< at t = 0
  Scalar* wave_arrival_time;                   ///< zero until then
  Scalar* terrace_arrival[terrace_count - 1];  ///< on the higher terraces
  Scalar* time_of_max_depth;
  Scalar* duration;
  Scalar* duration_carry;
  Scalar* peaks[peak_map_count];
};

/// For the laws of infiltration that remember.
template <class Scalar>
struct SoilFields {
  Scalar* suction;  ///< m, times the deficit
  Scalar* curve_number;
  /// By terrace, m: what the ground has taken so far, or under a curve number the rain so far.
  Scalar* soaked[terrace_count];
  Scalar* soaked_carry[terrace_count];
};

template <class Scalar>
struct Fields : Water<Scalar>, Ground<Scalar>, Iterates<Scalar>, SoilFields<Scalar> {
  Maxima<Scalar> maxima;
};

/// The registry. Calls `visit(spec, pointer...)` for each field, with its pointer in each of some Fields.
template <class Visit, class... Some>
SPATE_HOST_DEVICE constexpr void for_each_field(const Visit& visit, Some&... fields) {
  using Spec = FieldSpec;
  constexpr unsigned state = Spec::saved | Spec::two_copies | Spec::halo;
  constexpr unsigned carry = Spec::saved | Spec::halo_with_sources;
  constexpr unsigned map = Spec::saved | Spec::gathered;
  visit(Spec{"bed", 0, nullptr, {"bed", "bed elevation at t = 0", "m", Shown::above_datum}}, fields.bed...);
  visit(Spec{"drag", 0, "varied roughness"}, fields.drag...);
  visit(Spec{"infiltration", 0, "infiltration"}, fields.infiltration...);
  visit(Spec{"suction", 0, "suction"}, fields.suction...);
  visit(Spec{"curve_number", 0, "curve number"}, fields.curve_number...);
  for_subgrid_values(
      [&](const char* feature, auto&... values) SPATE_INLINE {
        visit(Spec{"terraces", 0, feature}, values...);
      },
      fields.subgrid...);

  visit(Spec{"depth", state, nullptr, {"depth", "water depth", "m"}}, fields.depth...);
  visit(Spec{"depth_carry", carry}, fields.depth_carry...);
  // QGIS pairs the two by these words. It would take "northward" for x.
  visit(Spec{"discharge_east", state, nullptr, {"discharge_x", "x-component of discharge per unit width", "m2 s-1"}},
        fields.discharge_x...);
  visit(Spec{"discharge_south",
             state,
             nullptr,
             {"discharge_y", "y-component of discharge per unit width", "m2 s-1", Shown::negated}},
        fields.discharge_y...);
  visit(Spec{"concentration", state, "solute", {"concentration", "solute concentration", "1", Shown::where_wet}},
        fields.concentration...);
  visit(Spec{"concentration_carry", carry, "solute"}, fields.concentration_carry...);
  visit(Spec{"soaked", carry, "soil"}, fields.soaked[0]...);
  visit(Spec{"soaked_carry", carry, "soil"}, fields.soaked_carry[0]...);
  visit(Spec{"soaked_on_terrace_1", carry, "subgrid soil"}, fields.soaked[1]...);
  visit(Spec{"soaked_on_terrace_2", carry, "subgrid soil"}, fields.soaked[2]...);
  visit(Spec{"soaked_on_terrace_3", carry, "subgrid soil"}, fields.soaked[3]...);
  visit(Spec{"soaked_carry_on_terrace_1", carry, "subgrid soil"}, fields.soaked_carry[1]...);
  visit(Spec{"soaked_carry_on_terrace_2", carry, "subgrid soil"}, fields.soaked_carry[2]...);
  visit(Spec{"soaked_carry_on_terrace_3", carry, "subgrid soil"}, fields.soaked_carry[3]...);
  visit(Spec{"scratch_x", Spec::two_copies, "iteration"}, fields.scratch_x...);
  visit(Spec{"scratch_y", Spec::two_copies, "iteration"}, fields.scratch_y...);

  visit(Spec{"max_total_depth_squared",
             map,
             nullptr,
             {"max_total_depth", "maximum total depth D", "m", Shown::total_depth}},
        fields.maxima.total_depth_squared...);
  visit(Spec{"max_depth", map, nullptr, {"max_depth", "maximum depth", "m"}}, fields.maxima.depth...);
  visit(
      Spec{"max_speed_squared", map | Spec::plain_maximum, nullptr, {"max_speed", "maximum speed", "m/s", Shown::root}},
      fields.maxima.speed_squared...);
  visit(Spec{"arrival_time",
             map,
             nullptr,
             {"arrival_time", "time at which the arrival depth is reached", "s", Shown::once_arrived}},
        fields.maxima.arrival_time...);
  visit(Spec{"base_depth", Spec::saved}, fields.maxima.base_depth...);
  visit(Spec{"wave_arrival_time",
             map,
             nullptr,
             {"wave_arrival_time", "time at which the water has risen above that at t = 0", "s", Shown::once_set}},
        fields.maxima.wave_arrival_time...);
  visit(Spec{"arrival_on_terrace_1", map, "subgrid"}, fields.maxima.terrace_arrival[0]...);
  visit(Spec{"arrival_on_terrace_2", map, "subgrid"}, fields.maxima.terrace_arrival[1]...);
  visit(Spec{"arrival_on_terrace_3", map, "subgrid"}, fields.maxima.terrace_arrival[2]...);
  visit(Spec{"time_of_max_depth", map, "time_of_max_depth", {"time_of_max_depth", "time of the maximum depth", "s"}},
        fields.maxima.time_of_max_depth...);
  visit(Spec{"duration", map, "duration", {"duration", "time spent at or above the arrival depth", "s"}},
        fields.maxima.duration...);
  visit(Spec{"duration_carry", map, "duration"}, fields.maxima.duration_carry...);
  int peak = 0;
  for_each_peak_map([&](const char* name, const Output& output, const auto& /*formula*/) SPATE_INLINE {
    visit(Spec{name, map | Spec::plain_maximum, output.name, output}, fields.maxima.peaks[peak]...);
    ++peak;
  });
}

static_assert(
    [] {
      std::size_t bytes = 0;
      for_each_field([&](const FieldSpec& /*spec*/) { bytes += sizeof(float*); });
      return bytes;
    }() == sizeof(Fields<float>),
    "Every field must be in the registry.");

}  // namespace spate
