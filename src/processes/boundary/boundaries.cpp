#include "processes/boundary/boundaries.hpp"

#include "mesh/places.hpp"
#include "processes/feature_digest.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

BoundaryInput read_boundary(Table& table) {
  BoundaryInput boundary{.origin = table.origin()};
  if (table.one_of({"edge", "line"}) == "line") {
    boundary.line = read_shape(table, "line", ShapeKind::line);
  } else {
    boundary.edge = static_cast<Edge>(table.choice("edge", edge_names));
  }
  boundary.type =
      static_cast<BoundaryType>(table.choice("type", {"wall", "open", "discharge", "level", "depth", "normal_depth"}));
  if (boundary.type == BoundaryType::discharge) {
    boundary.value = read_series(table, "discharge", Measure::discharge);
    if (table.has("depth")) boundary.inflow_depth = read_series(table, "depth", Measure::depth);
  }
  if (boundary.type == BoundaryType::level) boundary.value = read_series(table, "level", Measure::level);
  if (boundary.type == BoundaryType::depth) boundary.value = read_series(table, "depth", Measure::depth);
  if (boundary.type == BoundaryType::normal_depth) {
    boundary.value = constant_series(table.number("slope", {0, 1, true}));
    if (!table.scenario().friction)
      refuse(table.origin("type"),
             "there is no normal depth without friction. Use the type \"open\", or a friction law.");
  } else if (!boundary.value.empty()) {
    boundary.concentration = read_solute_series(table, "concentration");
  }
  return boundary;
}

/// The level of critical flow above the lowest bed, as a table over the discharge.
Series critical_heights(const std::vector<double>& beds, double lowest, const Domain& domain) {
  Series table{{0, 0}};
  for (int entry = 0; entry < 380; ++entry) {
    const double height = 1e-4 * std::pow(1.05, entry);  // up to 10 km
    double weights = 0;
    for (const double bed : beds) weights += inflow_weight(lowest + height, bed);
    table.push_back({std::sqrt(domain.gravity) * domain.grid.cell_size * weights, height});
  }
  return table;
}

Boundary load_boundary(const OpenBoundary& boundary, const Domain& domain, DeviceArrays& arrays) {
  std::vector<std::int64_t> cells;
  for (const Face& face : boundary.faces) {
    if (boundary.type == BoundaryType::discharge) cells.push_back(arrays.layout().index_of(face.cell));
  }
  std::vector<double> beds = boundary.beds;
  for (double& bed : beds) bed = rounded_to(domain.numerics.precision, bed - arrays.layout().datum());
  const double lowest = *std::ranges::min_element(beds);
  Series value = boundary.value;
  if (boundary.type == BoundaryType::level) {
    for (SeriesPoint& point : value) point.value -= arrays.layout().datum();
  }
  return {.type = boundary.type,
          .value = arrays.series(value),
          .inflow_depth = arrays.series(boundary.inflow_depth),
          .concentration = arrays.series(boundary.concentration),
          .critical_height = arrays.series(
              boundary.type == BoundaryType::discharge ? critical_heights(beds, lowest, domain) : Series{}),
          .lowest_bed = lowest,
          .cells = arrays.copy_of(cells),
          .cell_count = static_cast<int>(cells.size())};
}

}  // namespace

void Boundaries::read(Table& root) {
  root.tables("boundary", {"edge", "line", "type", "discharge", "level", "depth", "slope", "concentration"},
              [&](Table& table) { boundary_inputs.push_back(read_boundary(table)); });
}

bool Boundaries::brings_water(const Site& site) const {
  return std::ranges::any_of(boundaries, [&](const OpenBoundary& boundary) {
    const double peak = view(boundary.value).peak(0, site.domain.end_time);
    if (boundary.type != BoundaryType::level)
      return (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::depth) && peak > 0;
    return std::ranges::any_of(boundary.faces, [&](const Face& face) { return site.bed->at(face.cell) < peak; });
  });
}

void Boundaries::draw(Sketch& sketch) const {
  sketch.legend.emplace_back("open boundaries green");
  for (const OpenBoundary& boundary : boundaries) sketch.mark(boundary.faces, geo::green, 4);
}

void Boundaries::digest(std::map<std::string, std::string>& digests) const {
  digests["boundaries"] = digest_of(boundaries);
}

void Boundaries::survey(const Domain& domain, Ranks& /*ranks*/) {
  BlockCache bed(domain.grid, domain.bed);
  for (OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) boundary.beds.push_back(bed.at(face.cell));
  }
}

void Boundaries::claim(const Domain& /*domain*/, Claims& claims) const {
  Section& edge = claims.lines[edge_kind].emplace_back();
  for (const OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) {
      edge.faces.push_back(face);
      if (boundary.type != BoundaryType::open && boundary.type != BoundaryType::normal_depth)
        claims.woken.push_back(face.cell);
      if (boundary.type == BoundaryType::discharge) claims.watched.push_back(face.cell);
    }
  }
}

void Boundaries::load(const Loading& loading) const {
  DeviceArrays& arrays = loading.arrays;
  std::vector<Boundary> list;
  std::map<std::int64_t, BoundaryCell> cells;
  for (const OpenBoundary& boundary : boundaries) {
    for (const auto& [cell, side] : boundary.faces) {
      if (!loading.layout.holds(cell)) continue;
      const BoundaryCell walled{static_cast<int>(cell.column % tile_size),
                                static_cast<int>(cell.row % tile_size),
                                {no_boundary, no_boundary, no_boundary, no_boundary}};
      cells.try_emplace(loading.layout.index_of(cell), walled).first->second.boundary[static_cast<int>(side)] =
          static_cast<int>(list.size());
    }
    list.push_back(load_boundary(boundary, loading.domain, arrays));
  }
  loading.set(BoundaryView{arrays.copy_of(list), arrays.zeros<BoundaryNow>(list.size()), static_cast<int>(list.size()),
                           arrays.per_tile(cells)});
}

void Boundaries::add_to(Tally& tally) const {
  const FluxRecord& flow = tally.flows.at(edge_kind).front();
  tally.water_in.volume += flow.backward;
  tally.water_out.volume += flow.forward;
  tally.solute_in.volume += flow.solute_backward;
  tally.solute_out.volume += flow.solute_forward;
}

std::optional<Cell> Boundaries::limiting_cell(int limited_by) const {
  if (limited_by < 0) return {};
  return boundaries[limited_by].faces.front().cell;
}

void Boundaries::warn(const Outcome& outcome, Warnings& warnings) const {
  const Domain& domain = outcome.domain;
  std::map<Edge, std::pair<double, Cell>> highest_rise;
  Window block{};
  std::vector<double> rise;
  for (const EdgeFace& wall : default_walls) {  // they come block by block
    if (!block.contains(wall.face.cell)) {
      block = domain.grid.block_at(wall.face.cell);
      rise = outcome.read(quantity::max_depth, block);
      std::ranges::transform(rise, initial_depths(domain, block, domain.bed(block)), rise.begin(), std::minus());
    }
    const double here = rise[block.index(wall.face.cell)];
    if (here >= domain.arrival_depth)
      highest_rise[wall.edge] = std::max(highest_rise[wall.edge], {here, wall.face.cell});
  }
  for (const auto& [edge, place] : highest_rise) {
    const std::string& name = edge_names[static_cast<std::size_t>(edge)];
    warnings.add("Boundaries",
                 "the flood reached the {} edge, which is a wall only by default, and rose {:.2f} m against it at {}. "
                 "Depths near it may be too "
                 "great. Use a larger DEM, or add a [[boundary]] with edge = \"{}\" and type = \"open\" or \"wall\".",
                 name, place.first, in_words(domain.grid.centre(place.second)), name);
  }
}

}  // namespace spate
