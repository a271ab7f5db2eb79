#include "solver/uniform/subdomain.hpp"

#include "mesh/fields.hpp"

namespace spate {
namespace {

template <class Scalar>
Constants<Scalar> constants_of(const Domain& domain) {
  const double froude_limit = domain.numerics.froude_limit;
  const bool pure_depth_gradient = froude_limit < 1e-6;
  Constants<Scalar> constants{
      .gravity = Scalar(domain.gravity),
      .dry_depth = Scalar(domain.numerics.dry_depth),
      .least_motion = Scalar(domain.numerics.still_water_rests ? 0 : -1),
      .drag = Scalar(domain.drag_of(domain.roughness)),
      .froude_scale = Scalar(pure_depth_gradient ? 0 : 1 / (domain.gravity * square(froude_limit))),
      .froude_offset = Scalar(pure_depth_gradient ? 1 : 0),
      .limiter = domain.numerics.limiter,
      .friction = domain.roughness > 0 || domain.roughness_field,
      .solute = domain.solute,
      .darcy = domain.darcy,
      .easing = Scalar(domain.law_viscosity > 0 ? 1 / (3 * domain.law_viscosity) : 0),
      .method = domain.numerics.method,
      .arrival_depth = Scalar(domain.arrival_depth),
      .arrival_rise = Scalar(domain.arrival_rise),
      .two_over_gravity = Scalar(2 / domain.gravity),
      .subgrid = domain.subgrid != nullptr,
      .has_optional_maps = !domain.optional_maps.empty(),
      .cell_size = domain.grid.cell_size,
      .cfl = domain.numerics.cfl,
      .shortest_step = 1e-10 * domain.end_time,
      .viscosity = domain.viscosity,
      .diffusivity = domain.solute ? domain.diffusivity : 0};
  // Mixing and the map of durations act on still water too.
  constants.skips_still_water = domain.numerics.still_water_rests && kernel_for(constants) != Kernel::general &&
                                constants.viscosity == 0 && constants.diffusivity == 0 &&
                                !domain.optional_maps.contains(quantity::duration);
  return constants;
}

/// The tiles where water can appear on dry ground, or start to move, with no wave to bring it.
std::vector<std::uint8_t> always_active_tiles(const Claims& claims, const TileLayout& layout) {
  std::vector<std::uint8_t> active(layout.slot_count(), claims.wakes_all ? 1 : 0);
  for (const Cell& cell : claims.changed) {  // their water can leave in the same step
    for (const Side side : all_sides) active[layout.slot_of(beyond({cell, side}))] = 1;
    active[layout.slot_of(cell)] = 1;
  }
  for (const Cell& cell : claims.woken) active[layout.slot_of(cell)] = 1;
  return active;
}

template <class Scalar>
void fill_copies(const Subdomain<Scalar>& subdomain, Scalar* field, int copies, const Window& block,
                 const std::vector<double>& values) {
  for (int copy = 0; copy < copies; ++copy)
    subdomain.arrays.fill_block(field + subdomain.view.tiles.copy_offset(copy), block, values);
}

template <class Scalar>
void load_terraces(const Domain& domain, const Window& block, const Subdomain<Scalar>& subdomain) {
  Subgrid& subgrid = *domain.subgrid;
  SubgridGround<std::vector<double>> values;
  for (std::size_t index = 0; index < block.size(); ++index) {
    const Cell cell = block.cell(index);
    const double east_bed = subgrid.bed(beyond({cell, Side::east}));
    const double south_bed = subgrid.bed(beyond({cell, Side::south}));
    const StoredShape stored =
        as_stored(subgrid.at(cell).shape, east_bed, south_bed, subdomain.layout.datum(), domain.numerics.precision);
    for_subgrid_values([](const char* /*feature*/, std::vector<double>& list, double value) { list.push_back(value); },
                       values, stored.ground);
  }
  for_subgrid_values(
      [&](const char* /*feature*/, Scalar* field, const std::vector<double>& list) {
        if (field != nullptr) subdomain.arrays.fill_block(field, block, list);
      },
      subdomain.view.subgrid, values);
}

/// Returns the bed as it is stored, so that a lake which is filled on it is level to the kernels.
template <class Scalar>
std::vector<double> load_ground(const Domain& domain, const Window& block, const Subdomain<Scalar>& subdomain) {
  const DeviceArrays& arrays = subdomain.arrays;
  std::vector<double> bed = domain.bed(block);
  for (double& height : bed) height = Scalar(height - subdomain.layout.datum());
  arrays.fill_block(subdomain.view.bed, block, bed, wall_height);
  for (double& height : bed) height += subdomain.layout.datum();
  if (domain.subgrid) {
    load_terraces(domain, block, subdomain);
  } else if (domain.roughness_field) {
    std::vector<double> drag = domain.roughness_field(block);
    for (double& value : drag) value = domain.drag_of(value);
    arrays.fill_block(subdomain.view.drag, block, drag);
  }
  if (domain.infiltration) arrays.fill_block(subdomain.view.infiltration, block, domain.infiltration(block));
  return bed;
}

template <class Scalar>
void load_initial_water(const Domain& domain, const Window& block, const std::vector<double>& depths,
                        const Subdomain<Scalar>& subdomain) {
  if (std::ranges::none_of(depths, [](double depth) { return depth > 0; })) return;
  const auto load = [&](Scalar* field, const Field& initial, Scalar least_depth, double factor) {
    std::vector<double> values = initial(block);
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = Scalar(depths[index]) > least_depth ? factor * values[index] : 0;
    }
    fill_copies(subdomain, field, 2, block, values);
  };
  const GridView<Scalar>& grid = subdomain.view;
  fill_copies(subdomain, grid.depth, 2, block, depths);
  if (domain.discharge_x) load(grid.discharge_x, domain.discharge_x, grid.constants.dry_depth, 1);
  if (domain.discharge_y) load(grid.discharge_y, domain.discharge_y, grid.constants.dry_depth, -1);
  if (domain.solute && domain.concentration) load(grid.concentration, domain.concentration, 0, 1);
}

/// The depths at t = 0. A checkpoint without them also lacks the wave's arrival so far, and the water's stands in.
template <class Scalar>
void load_base_depths(const Domain& domain, const Window& block, std::vector<double> depths, const SavedState* saved,
                      const Subdomain<Scalar>& subdomain) {
  for (std::size_t index = 0; domain.subgrid && index < depths.size(); ++index) {
    if (depths[index] > 0)
      depths[index] = stage_of(
          as_stored(domain.subgrid->at(block.cell(index)).shape, NAN, NAN, 0, domain.numerics.precision).ground.cell,
          depths[index]);
  }
  const Maxima<Scalar>& maxima = subdomain.view.maxima;
  subdomain.arrays.fill_block(maxima.base_depth, block, depths);
  if (saved == nullptr || !saved->has_begun()) return;
  const std::vector<double> deepest = saved->read_saved("max_depth", block);
  std::vector<double> times = saved->read_saved("arrival_time", block);
  for (std::size_t index = 0; index < times.size(); ++index)
    times[index] = deepest[index] >= depths[index] + domain.arrival_rise ? std::max(times[index], 1e-6) : 0;
  subdomain.arrays.fill_block(maxima.wave_arrival_time, block, times);
}

}  // namespace

template <class Scalar>
Subdomain<Scalar>::Subdomain(DeviceMemory& memory, Partition tiles, const Model& model, const Claims& claims,
                             const Ranks& ranks)
    : partition(std::move(tiles)), layout(partition, ranks.rank), arrays(memory, layout) {
  const auto slots = static_cast<std::size_t>(layout.slot_count());
  view.tiles = layout.tiles();
  view.tiles.slots = arrays.copy_of(layout.slots());
  view.tiles.positions = arrays.copy_of(layout.positions());
  view.tiles.roles = arrays.copy_of(layout.roles());
  view.constants = constants_of<Scalar>(model);
  view.clock = arrays.zeros<Clock>(1);
  view.now = arrays.zeros<StepNow<Scalar>>(1);

  std::vector<std::uint16_t> cells(slots);
  std::vector<RecordStore::Item> items(slots);
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    cells[slot] = layout.census().cells_in(layout.tile_in(slot));
    items[slot] = {static_cast<std::size_t>(layout.tile_in(slot)), layout.roles()[slot] != Role::ghost};
  }
  view.activity = {.wetness = arrays.zeros<std::uint8_t>(2 * slots),
                   .always_active = arrays.copy_of(always_active_tiles(claims, layout)),
                   .domain_cells = arrays.copy_of(cells),
                   .speed_squared = arrays.zeros<float>(slots),
                   // But for what has soaked away, the totals follow from the fields.
                   .totals = model.infiltration ? records.add<TileTotals>("tiles", layout.census().numbers(), items)
                                                : arrays.zeros<TileTotals>(slots),
                   .totals_stale = arrays.copy_of(std::vector<std::uint8_t>(slots, 1))};

  for (const Process* process : model.processes())
    process->load({model, claims, ranks, layout, arrays, records, view.processes, request.sum_count});
  std::vector<std::int64_t> sampled(claims.sampled.size());
  std::ranges::transform(claims.sampled, sampled.begin(),
                         [&](Cell cell) { return layout.owns(cell) ? layout.index_of(cell) : -1; });
  request.cells = arrays.copy_of(sampled);
  request.cell_count = static_cast<int>(sampled.size());
  request.cell_samples = arrays.zeros<CellSample>(sampled.size());
  request.sums = arrays.zeros<ExactSum>(request.sum_count);
}

template <class Scalar>
void Subdomain<Scalar>::load_fields(const Domain& domain, const Claims& claims, const SavedState* saved) {
  for_fields_of(
      domain,
      [&](const FieldSpec& spec, Scalar*& field) {
        field = arrays.zeros<Scalar>(view.tiles.copy_offset(spec.copies()));
      },
      view);
  arrays.write(view.bed, std::vector<Scalar>(tile_cells, Scalar(wall_height)));

  std::vector<std::uint8_t> wet_tiles(layout.slot_count());
  for (const Window& block : domain.grid.blocks()) {
    if (layout.slots_of(block).count == 0) continue;
    const std::vector<double> bed = load_ground(domain, block, *this);
    const std::vector<double> depths =
        saved != nullptr ? saved->read_saved("depth", block) : initial_depths(domain, block, bed);
    if (saved == nullptr) load_initial_water(domain, block, depths, *this);
    for_fields_of(
        domain,
        [&](const FieldSpec& spec, Scalar* field) {
          if (saved != nullptr && spec.is(FieldSpec::saved) && saved->has_field(spec.name))
            fill_copies(*this, field, spec.copies(), block, saved->read_saved(spec.name, block));
        },
        view);
    if (saved == nullptr || !saved->has_field("base_depth"))
      load_base_depths(domain, block,
                       saved != nullptr && saved->has_begun() ? initial_depths(domain, block, bed) : depths, saved,
                       *this);
    for (std::size_t index = 0; index < depths.size(); ++index) {
      if (Scalar(depths[index]) > view.constants.dry_depth)
        wet_tiles[layout.slot_of(block.cell(index))] = wetness::everywhere;
    }
  }
  // A saved tile may just have run dry, and its probes must still see a step without flow.
  if (saved != nullptr)
    claims.for_probed_faces(
        [&](Face face, int /*group*/) { wet_tiles[layout.slot_of(face.cell)] |= wetness::unsettled; });
  wet_tiles[wall_slot] = 0;
  arrays.write(view.activity.wetness, wet_tiles);
}

template <class Scalar>
void Subdomain<Scalar>::load_halo(int rank) {
  std::size_t fields = 0;
  for_halo_fields(view, has_sources(view.processes), StepNow<Scalar>{.pass = Pass::whole},
                  [&](const Scalar* /*field*/) { ++fields; });
  const auto load = [&](HaloPlan& plan, bool sends) {
    plan = plan_halo(partition, layout, rank, fields, sends);
    return HaloBuffer<Scalar>{arrays.copy_of(plan.strips), static_cast<int>(plan.strips.size()),
                              arrays.zeros<Scalar>(plan.size), plan.size};
  };
  halo = {load(sent, true), load(received, false)};
}

template struct Subdomain<float>;
template struct Subdomain<double>;

}  // namespace spate
