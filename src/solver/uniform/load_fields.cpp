// Fills a subdomain's fields, from its model or from a saved state.
#include "mesh/fields.hpp"
#include "solver/uniform/subdomain.hpp"

namespace spate {
namespace {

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
  if (domain.suction) arrays.fill_block(subdomain.view.suction, block, domain.suction(block));
  if (domain.curve_number) arrays.fill_block(subdomain.view.curve_number, block, domain.curve_number(block));
  return bed;
}

template <class Scalar>
void load_initial_water(const Domain& domain, const Window& block, const std::vector<double>& depths,
                        const Subdomain<Scalar>& subdomain) {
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
void Subdomain<Scalar>::load_fields(const Domain& domain, const Claims& claims, const SavedState* saved) {
  for_fields_of(
      domain,
      [&](const FieldSpec& spec, Scalar*& field) {
        field = arrays.zeros<Scalar>(view.tiles.copy_offset(spec.copies()));
      },
      view);
  arrays.write(view.bed, std::vector<Scalar>(tile_cells, Scalar(wall_height)));

  std::vector<std::uint8_t> wet_tiles(layout.slot_count());
  // An adaptive grid's tiles get water from coarser levels, with no step to tell of it.
  std::vector totals(layout.slot_count(), domain.adaptivity.levels > 0 ? Totals::stale : Totals::untouched);
  const auto touch = [&](const Window& block, const std::vector<double>& values) {
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (std::abs(values[index]) > 0) totals[layout.slot_of(block.cell(index))] = Totals::stale;
    }
  };
  std::vector<Window> blocks = domain.grid.blocks();
  std::erase_if(blocks, [&](const Window& block) { return layout.slots_of(block).count == 0; });
  fetch_ground(domain, blocks);
  for (const Window& block : blocks) {
    const std::vector<double> bed = load_ground(domain, block, *this);
    const std::vector<double> depths =
        saved != nullptr ? saved->read_saved("depth", block) : initial_depths(domain, block, bed);
    if (saved == nullptr && std::ranges::all_of(depths, [](double depth) { return depth == 0; })) continue;
    touch(block, depths);
    if (saved == nullptr) load_initial_water(domain, block, depths, *this);
    for_fields_of(
        domain,
        [&](const FieldSpec& spec, Scalar* field) {
          if (saved == nullptr || !spec.is(FieldSpec::saved) || !saved->has_field(spec.name)) return;
          const std::vector<double> values = saved->read_saved(spec.name, block);
          fill_copies(*this, field, spec.copies(), block, values);
          touch(block, values);
        },
        view);
    if (saved == nullptr || !saved->has_field("base_depth"))
      load_base_depths(domain, block,
                       saved != nullptr && saved->has_begun() ? initial_depths(domain, block, bed) : depths, saved,
                       *this);
    const Scalar least_live = domain.infiltration ? 0 : view.constants.dry_depth;  // the ground takes a film too
    for (std::size_t index = 0; index < depths.size(); ++index) {
      if (Scalar(depths[index]) > least_live) wet_tiles[layout.slot_of(block.cell(index))] = wetness::everywhere;
    }
  }
  // A saved tile may just have run dry, and its probes must still see a step without flow.
  if (saved != nullptr)
    claims.for_probed_faces(
        [&](Face face, int /*group*/) { wet_tiles[layout.slot_of(face.cell)] |= wetness::unsettled; });
  for (std::size_t index = 0; saved != nullptr && index < claims.fine.size(); ++index)
    wet_tiles[layout.slot_of(claims.fine[index])] |= wetness::unsettled;
  wet_tiles[wall_slot] = 0;
  arrays.write(view.activity.wetness, wet_tiles);
  arrays.write(view.activity.totals_state, totals);
}

template void Subdomain<float>::load_fields(const Domain&, const Claims&, const SavedState*);
template void Subdomain<double>::load_fields(const Domain&, const Claims&, const SavedState*);

}  // namespace spate
