#include "solver/load_planes.hpp"

#include <cmath>

#include "solver/load_features.hpp"
#include "solver/planes.hpp"
#include "step/activity.hpp"
#include "step/plan.hpp"

namespace spate {
namespace {

template <class Scalar>
Constants<Scalar> constants_of(const Model& model) {
  const double froude_limit = model.numerics.froude_limit;
  const bool pure_depth_gradient = froude_limit < 1e-6;
  return {.gravity = Scalar(model.gravity),
          .dry_depth = Scalar(model.numerics.dry_depth),
          .least_motion = Scalar(model.numerics.still_water_rests ? 0 : -1),
          .drag = Scalar(model.drag_of(model.roughness)),
          .froude_scale = Scalar(pure_depth_gradient ? 0 : 1 / (model.gravity * square(froude_limit))),
          .froude_offset = Scalar(pure_depth_gradient ? 1 : 0),
          .limiter = model.numerics.limiter,
          .friction = model.roughness > 0 || model.roughness_field,
          .solute = model.solute,
          .darcy = model.darcy,
          .easing = Scalar(model.law_viscosity > 0 ? 1 / (3 * model.law_viscosity) : 0),

          .method = model.numerics.method};
}

template <class Scalar>
void fill_copies(const Share<Scalar>& share, Scalar* plane, int copies, const Window& block,
                 const std::vector<double>& values) {
  for (int copy = 0; copy < copies; ++copy)
    share.arrays.fill_block(plane + copy_offset(share.data, copy), block, values);
}

/// Returns the bed as it is stored, so that a lake which is filled on it is level to the kernels.
template <class Scalar>
std::vector<double> load_ground(const Model& model, const Window& block, const Share<Scalar>& share) {
  const DeviceArrays& arrays = share.arrays;
  std::vector<double> bed = model.bed(block);
  for (double& height : bed) height = Scalar(height - share.layout.datum());
  arrays.fill_block(share.data.bed, block, bed, wall_height);
  for (double& height : bed) height += share.layout.datum();
  if (model.roughness_field) {
    std::vector<double> drag = model.roughness_field(block);
    for (double& value : drag) value = model.drag_of(value);
    arrays.fill_block(share.data.drag, block, drag);
  }
  if (model.infiltration) arrays.fill_block(share.data.sources.infiltration, block, model.infiltration(block));
  return bed;
}

template <class Scalar>
void load_initial_water(const Model& model, const Window& block, const std::vector<double>& depths,
                        const Share<Scalar>& share) {
  if (std::ranges::none_of(depths, [](double depth) { return depth > 0; })) return;
  const auto load = [&](Scalar* plane, const Field& field, Scalar least_depth, double factor) {
    std::vector<double> values = field(block);
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = Scalar(depths[index]) > least_depth ? factor * values[index] : 0;
    }
    fill_copies(share, plane, 2, block, values);
  };
  const StepData<Scalar>& data = share.data;
  fill_copies(share, data.depth, 2, block, depths);
  if (model.discharge_x) load(data.discharge_x, model.discharge_x, data.constants.dry_depth, 1);
  if (model.discharge_y) load(data.discharge_y, model.discharge_y, data.constants.dry_depth, -1);
  if (model.solute && model.concentration) load(data.concentration, model.concentration, 0, 1);
}

}  // namespace

template <class Scalar>
void load_tiles(const Model& model, Share<Scalar>& share) {
  const TileLayout& layout = share.layout;
  DeviceArrays& arrays = share.arrays;
  StepData<Scalar>& data = share.data;
  const auto slots = static_cast<std::size_t>(layout.slot_count());
  data.tiles = layout.tiles();
  data.tiles.slots = arrays.copy_of(layout.slots());
  data.tiles.positions = arrays.copy_of(layout.positions());
  data.tiles.roles = arrays.copy_of(layout.roles());
  data.constants = constants_of<Scalar>(model);
  data.cell_size = model.grid.cell_size;
  data.cfl = model.numerics.cfl;
  data.viscosity = model.viscosity;
  data.diffusivity = model.solute ? model.diffusivity : 0;
  // Mixing and the map of durations act on still water too.
  data.skips_still_water = model.numerics.still_water_rests && kernel_for(data.constants) != Kernel::general &&
                           data.viscosity == 0 && data.diffusivity == 0 &&
                           !model.optional_maps.contains(Quantity::duration);
  data.shortest_step = 1e-10 * model.end_time;
  data.maxima.arrival_depth = Scalar(model.arrival_depth);
  data.maxima.two_over_gravity = Scalar(2 / model.gravity);
  data.maxima.any_optional = !model.optional_maps.empty();

  std::vector<std::uint16_t> cells(slots);
  std::vector<RecordArray::Item> tiles(slots);
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    cells[slot] = layout.census().cells_in(layout.tile_in(slot));
    tiles[slot] = {static_cast<std::size_t>(layout.tile_in(slot)), layout.roles()[slot] != Role::ghost};
  }
  data.domain_cells = arrays.copy_of(cells);
  data.wetness = arrays.zeros<std::uint8_t>(2 * slots);
  data.tile_speed_squared = arrays.zeros<float>(slots);
  data.totals_stale = arrays.copy_of(std::vector<std::uint8_t>(slots, 1));
  // But for what has soaked away, the totals follow from the planes.
  data.tile_totals = model.infiltration
                         ? share.template add_records<TileTotals>("tiles", layout.census().numbers(), tiles)
                         : arrays.zeros<TileTotals>(slots);
  data.clock = arrays.zeros<Clock>(1);
  data.now = arrays.zeros<StepNow<Scalar>>(1);
}

template <class Scalar>
void load_planes(const Model& model, const SavedState* saved, Share<Scalar>& share) {
  const TileLayout& layout = share.layout;
  StepData<Scalar>& data = share.data;
  const std::vector<Plane<Scalar>> planes = planes_of(model, data);
  for (const Plane<Scalar>& plane : planes)
    *plane.pointer = share.arrays.template zeros<Scalar>(copy_offset(data, plane.copies));
  share.arrays.write(data.bed, std::vector<Scalar>(tile_cells, Scalar(wall_height)));

  std::vector<std::uint8_t> wet_tiles(layout.slot_count());
  for (const Window& block : model.grid.blocks()) {
    if (layout.slots_of(block).count == 0) continue;
    const std::vector<double> bed = load_ground(model, block, share);
    const std::vector<double> depths =
        saved != nullptr ? saved->read_plane("depth", block) : initial_depths(model, block, bed);
    if (saved == nullptr) load_initial_water(model, block, depths, share);
    for (const Plane<Scalar>& plane : planes) {
      if (saved != nullptr && plane.name != nullptr)
        fill_copies(share, *plane.pointer, plane.copies, block, saved->read_plane(plane.name, block));
    }
    for (std::size_t index = 0; index < depths.size(); ++index) {
      if (Scalar(depths[index]) > data.constants.dry_depth)
        wet_tiles[layout.slot_of(block.cell(index))] = wetness::everywhere;
    }
  }
  // A saved tile may just have run dry, and its taps must still see a step without flow.
  for (const std::vector<Face>& group : tap_groups(model)) {
    for (const Face& face : group) wet_tiles[layout.slot_of(face.cell)] |= saved != nullptr ? wetness::unsettled : 0;
  }
  wet_tiles[wall_slot] = 0;
  share.arrays.write(data.wetness, wet_tiles);
}

template void load_tiles(const Model&, Share<float>&);
template void load_tiles(const Model&, Share<double>&);
template void load_planes(const Model&, const SavedState*, Share<float>&);
template void load_planes(const Model&, const SavedState*, Share<double>&);

}  // namespace spate
