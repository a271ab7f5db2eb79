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
std::vector<std::uint8_t> tiles_near_items(const Subdomain<Scalar>& subdomain) {
  const TileGrid tiles = subdomain.layout.tiles();
  std::vector<std::uint8_t> near(tiles.slot_count);
  subdomain.view.processes.template with<hook::on_cells>([&](const auto& view, int) {
    if (view.cells.first == nullptr) return;
    const std::vector<int> first = subdomain.arrays.read(view.cells.first, tiles.slot_count + 1);
    const int around = hook::reach(view.hooks) > 0 ? 1 : 0;
    for (int slot = wall_slot + 1; slot < tiles.slot_count; ++slot) {
      for (int down = -around; down <= around && first[slot + 1] > first[slot]; ++down) {
        for (int across = -around; across <= around; ++across)
          near[tiles.slot(tiles.positions[slot].column + across, tiles.positions[slot].row + down)] = 1;
      }
    }
  });
  return near;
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
                   .totals = model.loses_water() ? records.add<TileTotals>("tiles", layout.census().numbers(), items)
                                                 : arrays.zeros<TileTotals>(slots),
                   .totals_state = arrays.copy_of(std::vector(slots, Totals::stale))};

  for (const Process* process : model.processes())
    process->load({model, claims, ranks, layout, arrays, records, view.processes, request.sum_count,
                   request.structure_count, supplies});
  view.activity.near_items = near_items = arrays.zeros<std::uint8_t>(slots);
  view.activity.slots_near_items = slots_near_items = arrays.zeros<int>(slots);
  mark_tiles_near_items();
  std::vector<std::int64_t> sampled(claims.sampled.size());
  std::ranges::transform(claims.sampled, sampled.begin(),
                         [&](Cell cell) { return layout.owns(cell) ? layout.index_of(cell) : -1; });
  request.cells = arrays.copy_of(sampled);
  request.cell_count = static_cast<int>(sampled.size());
  constexpr std::size_t ring_bytes = 8'000'000, most_entries = 258;
  request.capacity = static_cast<int>(std::clamp<std::size_t>(ring_bytes / request.entry_bytes(), 2, most_entries));
  request.ring = arrays.zeros<std::byte>(request.capacity * request.entry_bytes());
}

template <class Scalar>
void Subdomain<Scalar>::mark_tiles_near_items() {
  const std::vector<std::uint8_t> near = tiles_near_items(*this);
  std::vector<int> slots(1);
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    if (near[slot] != 0) slots.push_back(slot);
  }
  slots.front() = static_cast<int>(slots.size()) - 1;
  arrays.write(near_items, near);
  arrays.write(slots_near_items, slots);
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

template Subdomain<float>::Subdomain(DeviceMemory&, Partition, const Model&, const Claims&, const Ranks&);
template Subdomain<double>::Subdomain(DeviceMemory&, Partition, const Model&, const Claims&, const Ranks&);
template void Subdomain<float>::mark_tiles_near_items();
template void Subdomain<double>::mark_tiles_near_items();
template void Subdomain<float>::load_halo(int);
template void Subdomain<double>::load_halo(int);

}  // namespace spate
