#include "solver/load_planes.hpp"

#include <cmath>

#include "step/activity.hpp"
#include "step/plan.hpp"

namespace spate {
namespace {

/// Calls `visit(pointer, copies)` for each plane that the model needs.
template <class Scalar, class Visit>
void for_planes(const Model& model, StepData<Scalar>& data, const Visit& visit) {
  visit(data.depth, 2);
  visit(data.depth_carry, 1);
  visit(data.discharge_x, 2);
  visit(data.discharge_y, 2);
  visit(data.bed, 1);
  visit(data.maxima.depth, 1);
  visit(data.maxima.speed_squared, 1);
  visit(data.maxima.total_depth_squared, 1);
  visit(data.maxima.arrival_time, 1);
  if (model.manning_field) visit(data.drag, 1);
  if (model.solute) {
    visit(data.concentration, 2);
    visit(data.concentration_carry, 1);
  }
  if (model.infiltration) visit(data.sources.infiltration, 1);

  Maxima<Scalar>& maxima = data.maxima;
  const auto visit_if_wanted = [&](Quantity map, Scalar*& plane) {
    if (model.optional_maps.contains(map)) visit(plane, 1);
  };
  visit_if_wanted(Quantity::max_unit_discharge, maxima.discharge_squared);
  visit_if_wanted(Quantity::time_of_max_depth, maxima.time_of_max_depth);
  visit_if_wanted(Quantity::duration, maxima.duration);
  visit_if_wanted(Quantity::duration, maxima.duration_carry);
  if (model.solute) visit_if_wanted(Quantity::max_concentration, maxima.concentration);
  visit_if_wanted(Quantity::hazard_aidr, maxima.aidr_class);
  visit_if_wanted(Quantity::hazard_defra, maxima.defra_rating);
  visit_if_wanted(Quantity::time_step_limit, maxima.signal_speed_squared);
}

template <class Scalar>
Constants<Scalar> constants_of(const Model& model) {
  const double froude_limit = model.numerics.froude_limit;
  const bool pure_depth_gradient = froude_limit < 1e-6;
  return {.gravity = Scalar(model.gravity),
          .dry_depth = Scalar(model.numerics.dry_depth),
          .drag = Scalar(model.gravity * square(model.manning)),
          .froude_scale = Scalar(pure_depth_gradient ? 0 : 1 / (model.gravity * square(froude_limit))),
          .froude_offset = Scalar(pure_depth_gradient ? 1 : 0),
          .limiter = model.numerics.limiter,
          .friction = model.manning > 0 || model.manning_field};
}

template <class Scalar>
void load_block(const Model& model, const DeviceArrays& arrays, const Window& block, const StepData<Scalar>& data,
                std::vector<std::uint8_t>& wet_tiles) {
  const TileLayout& layout = arrays.layout();
  std::vector<double> bed = model.bed(block);
  for (double& height : bed) height = Scalar(height - layout.datum());
  arrays.fill_block(data.bed, block, bed, wall_height);
  // Depths come from the bed as it is stored, so that a level lake is level to the kernels.
  for (double& height : bed) height += layout.datum();
  const std::vector<double> depths = initial_depths(model, block, bed);

  if (model.manning_field) {
    std::vector<double> drag = model.manning_field(block);
    for (double& value : drag) value = model.gravity * square(value);
    arrays.fill_block(data.drag, block, drag);
  }
  if (model.infiltration) arrays.fill_block(data.sources.infiltration, block, model.infiltration(block));
  if (std::ranges::none_of(depths, [](double depth) { return depth > 0; })) return;

  const auto fill_both = [&](Scalar* plane, const std::vector<double>& values) {
    arrays.fill_block(plane, block, values);
    arrays.fill_block(plane + copy_offset(data, 1), block, values);
  };
  const auto where_deeper = [&](const Field& field, Scalar least_depth, double factor) {
    std::vector<double> values = field(block);
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = Scalar(depths[index]) > least_depth ? factor * values[index] : 0;
    }
    return values;
  };
  const Scalar dry_depth = data.constants.dry_depth;
  fill_both(data.depth, depths);
  if (model.discharge_x) fill_both(data.discharge_x, where_deeper(model.discharge_x, dry_depth, 1));
  if (model.discharge_y) fill_both(data.discharge_y, where_deeper(model.discharge_y, dry_depth, -1));
  if (model.solute && model.concentration) fill_both(data.concentration, where_deeper(model.concentration, 0, 1));
  for (std::size_t index = 0; index < depths.size(); ++index) {
    if (Scalar(depths[index]) > dry_depth) wet_tiles[layout.slot_of(block.cell(index))] = wetness::everywhere;
  }
}

}  // namespace

std::size_t bytes_per_cell(const Model& model) {
  StepData<float> unused{};
  std::size_t planes = 0;
  for_planes(model, unused, [&](float*& /*plane*/, int copies) { planes += copies; });
  return planes * (model.numerics.precision == Precision::single ? sizeof(float) : sizeof(double));
}

template <class Scalar>
void load_planes(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data) {
  const TileLayout& layout = arrays.layout();
  const auto slots = static_cast<std::size_t>(layout.slot_count());
  data.tiles = layout.tiles();
  data.tiles.slots = arrays.copy_of(layout.slots());
  data.tiles.positions = arrays.copy_of(layout.positions());
  data.constants = constants_of<Scalar>(model);
  data.cell_size = model.grid.cell_size;
  data.cfl = model.numerics.cfl;
  data.shortest_step = 1e-10 * model.end_time;
  data.maxima.arrival_depth = Scalar(model.arrival_depth);
  data.maxima.two_over_gravity = Scalar(2 / model.gravity);
  data.maxima.any_optional = !model.optional_maps.empty();

  for_planes(model, data,
             [&](Scalar*& plane, int copies) { plane = arrays.zeros<Scalar>(copies * slots * tile_cells); });
  arrays.write(data.bed, std::vector<Scalar>(tile_cells, Scalar(wall_height)));
  std::vector<std::uint8_t> wet_tiles(2 * slots);
  for (const Window& block : model.grid.blocks()) {
    if (layout.slots_of(block).count > 0) load_block(model, arrays, block, data, wet_tiles);
  }
  data.wetness = arrays.copy_of(wet_tiles);
  data.domain_cells = arrays.copy_of(layout.cells_by_slot());
  data.tile_speed_squared = arrays.zeros<float>(slots);
  data.totals_stale = arrays.copy_of(std::vector<std::uint8_t>(slots, 1));
  data.tile_totals = arrays.zeros<TileTotals>(slots);
  data.clock = arrays.zeros<Clock>(1);
  data.now = arrays.zeros<StepNow<Scalar>>(1);
}

template void load_planes(const Model&, const DeviceArrays&, StepData<float>&);
template void load_planes(const Model&, const DeviceArrays&, StepData<double>&);

}  // namespace spate
