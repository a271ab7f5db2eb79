#include "solver/read_quantity.hpp"

#include <cmath>
#include <stdexcept>

namespace spate {
namespace {

/// Bed plus maximum depth is no level where the bed has sunk.
template <class Scalar>
std::vector<double> with_dams_levels(std::vector<double> values, const Window& block, const Share<Scalar>& share) {
  for (const Dam& dam : share.dams) {
    const std::vector<DamCell> cells = share.arrays.read(dam.cells, dam.cell_count);
    const std::vector<double> levels = share.arrays.read(dam.highest_levels, dam.cell_count);
    for (std::size_t index = 0; index < cells.size(); ++index) {
      const Cell cell = share.layout.cell_of(cells[index].index);
      if (block.contains(cell) && levels[index] > -wall_height)
        values[block.index(cell)] = share.layout.datum() + levels[index];
    }
  }
  return values;
}

}  // namespace

template <class Scalar>
std::vector<double> read_quantity(Quantity quantity, const Window& block, const Share<Scalar>& share, int copy) {
  const DeviceArrays& arrays = share.arrays;
  const StepData<Scalar>& data = share.data;
  const double nodata = std::nan("");
  const auto combine = [&](const Scalar* plane, const Scalar* other_plane, const auto& function) {
    if (plane == nullptr) throw std::logic_error("A quantity was read that this run does not track.");
    std::vector<double> values = arrays.read_block(plane, block);
    const std::vector<double> others = arrays.read_block(other_plane, block);
    std::transform(values.begin(), values.end(), others.begin(), values.begin(), function);
    return values;
  };
  const auto in_domain = [&](const Scalar* plane, double factor, double offset) {
    return combine(plane, data.bed,
                   [&](double value, double bed) { return bed < least_wall ? factor * value + offset : nodata; });
  };
  const auto state = [&](const Scalar* plane, double factor) {
    return in_domain(plane != nullptr ? plane + copy_offset(data, copy) : nullptr, factor, 0);
  };
  const auto map = [&](const Scalar* plane, const auto& function) {
    return combine(plane, data.maxima.depth,
                   [&](double value, double depth) { return depth > 0 ? function(value, depth) : nodata; });
  };
  const auto root = [](double value, double /*depth*/) { return std::sqrt(value); };
  const auto as_it_is = [](double value, double /*depth*/) { return value; };
  const double datum = arrays.layout().datum();
  const Maxima<Scalar>& maxima = data.maxima;

  switch (quantity) {
    case Quantity::bed:
      return in_domain(data.bed, 1, datum);
    case Quantity::depth:
      return state(data.depth, 1);
    case Quantity::discharge_x:
      return state(data.discharge_x, 1);
    case Quantity::discharge_y:
      return state(data.discharge_y, -1);
    case Quantity::concentration:
      return combine(data.concentration != nullptr ? data.concentration + copy_offset(data, copy) : nullptr,
                     data.depth + copy_offset(data, copy),
                     [&](double value, double depth) { return depth > 0 ? value : nodata; });
    case Quantity::max_total_depth:
      return map(maxima.total_depth_squared,
                 [](double value, double depth) { return std::max(std::sqrt(value), depth); });
    case Quantity::max_depth:
      return map(maxima.depth, as_it_is);
    case Quantity::max_level:
      return with_dams_levels(map(data.bed, [&](double bed, double depth) { return datum + bed + depth; }), block,
                              share);
    case Quantity::max_speed:
      return map(maxima.speed_squared, root);
    case Quantity::max_unit_discharge:
      return map(maxima.discharge_squared, root);
    case Quantity::time_of_max_depth:
      return map(maxima.time_of_max_depth, as_it_is);
    case Quantity::duration:
      return map(maxima.duration, as_it_is);
    case Quantity::max_concentration:
      return map(maxima.concentration, as_it_is);
    case Quantity::hazard_aidr:
      return map(maxima.aidr_class, as_it_is);
    case Quantity::hazard_defra:
      return map(maxima.defra_rating, as_it_is);
    case Quantity::time_step_limit:
      return map(maxima.signal_speed_squared,
                 [&](double value, double /*depth*/) { return data.cfl * data.cell_size / std::sqrt(value); });
    case Quantity::arrival_time:
      return map(maxima.arrival_time,
                 [&](double time, double depth) { return depth >= maxima.arrival_depth ? time : nodata; });
    case Quantity::refinement_level:
      return in_domain(data.bed, 0, 0);
  }
  throw std::logic_error("An unknown quantity was read.");
}

template std::vector<double> read_quantity(Quantity, const Window&, const Share<float>&, int);
template std::vector<double> read_quantity(Quantity, const Window&, const Share<double>&, int);

}  // namespace spate
