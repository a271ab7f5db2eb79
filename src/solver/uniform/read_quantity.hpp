// From the fields on a device to the quantities that users see.
#pragma once

#include "solver/uniform/subdomain.hpp"

namespace spate {

/// NaN where the quantity has no value. `depth` is the present one, or for a map the maximum.
template <class Scalar>
double shown_value(Shown shown, double value, double depth, double datum, const Constants<Scalar>& constants) {
  switch (shown) {
    case Shown::root:
      return std::sqrt(value);
    case Shown::negated:
      return 0 - value;
    case Shown::above_datum:
      return value + datum;
    case Shown::total_depth:
      return std::max(std::sqrt(value), depth);
    case Shown::once_arrived:
      return depth >= constants.arrival_depth ? value : NAN;
    case Shown::once_set:
      return value > 0 ? value : NAN;
    case Shown::time_step:
      return constants.cfl * constants.cell_size / std::sqrt(value);
    case Shown::highest_level:
      return datum + value + depth;
    case Shown::zero:
      return 0;
    case Shown::where_wet:
      return value;
    case Shown::as_stored:
      break;
  }
  return value + 0.0;  // which turns -0 into 0
}

/// Turns the mean depths or discharges of sub-grid cells into those on their lowest terraces.
template <class Scalar>
void to_lowest_terraces(Quantity quantity, std::vector<double>& values, const Window& block,
                        const Subdomain<Scalar>& subdomain, int copy) {
  if (quantity != quantity::depth && quantity != quantity::discharge_x && quantity != quantity::discharge_y) return;
  const GridView<Scalar>& grid = subdomain.view;
  const std::vector<double> depths = subdomain.arrays.read_block(grid.depth + grid.tiles.copy_offset(copy), block);
  std::vector<Terraces<double>> ground(block.size());
  for (int terrace = 0; terrace < terrace_count; ++terrace) {
    const std::vector<double> heights = subdomain.arrays.read_block(grid.subgrid.cell.heights[terrace], block);
    const std::vector<double> shares = subdomain.arrays.read_block(grid.subgrid.cell.shares[terrace], block);
    for (std::size_t index = 0; index < ground.size(); ++index) {
      ground[index].heights[terrace] = heights[index];
      ground[index].shares[terrace] = shares[index];
    }
  }
  const double dry_depth = grid.constants.dry_depth;
  for (std::size_t index = 0; index < values.size(); ++index) {
    if (!(depths[index] > dry_depth)) {
      values[index] = 0;
    } else {
      values[index] = quantity == quantity::depth
                          ? stage_of(ground[index], depths[index])
                          : values[index] * deepest_discharge_ratio(ground[index], depths[index], dry_depth);
    }
  }
}

/// See Solver::read. `copy` says which copy of the water is the present one.
template <class Scalar>
std::vector<double> read_quantity(const QuantityKind& kind, const Window& block, const Subdomain<Scalar>& subdomain,
                                  int copy) {
  const GridView<Scalar>& grid = subdomain.view;
  std::vector<double> values;
  for_each_field(
      [&](const FieldSpec& spec, Scalar* field) {
        if (spec.name == kind.field && field != nullptr)
          values = subdomain.arrays.read_block(subdomain.present(spec, field, copy), block);
      },
      grid);
  if (values.empty()) throw std::logic_error("A quantity was read that this run does not track.");
  if (grid.constants.subgrid) to_lowest_terraces(kind.name, values, block, subdomain, copy);
  const bool by_depth = kind.is_map || kind.shown == Shown::where_wet;
  const std::vector<double> others = subdomain.arrays.read_block(kind.is_map ? grid.maxima.depth
                                                                 : by_depth  ? grid.depth + grid.tiles.copy_offset(copy)
                                                                             : grid.bed,
                                                                 block);
  std::ranges::transform(values, others, values.begin(), [&](double value, double other) {
    const bool has_value = by_depth ? other > 0 : other < least_wall;
    return has_value ? shown_value(kind.shown, value, other, subdomain.layout.datum(), grid.constants) : NAN;
  });
  return values;
}

}  // namespace spate
