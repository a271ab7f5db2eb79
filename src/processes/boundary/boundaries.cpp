#include "processes/boundary/boundaries.hpp"

#include "mesh/places.hpp"
#include "processes/boundary/valley_floor.hpp"
#include "processes/feature_digest.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

bool holds_a_level(BoundaryType type) { return type == BoundaryType::level || type == BoundaryType::depth; }

/// Those that the survey of the boundaries is likely to read.
std::vector<Window> blocks_behind(const std::vector<OpenBoundary>& boundaries, const Grid& grid) {
  std::map<std::size_t, Window> by_index;
  for (const OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) {
      for (const int inwards : {0, ValleyFloor::most_cells}) {
        const Cell cell{face.cell.column - std::int64_t{inwards} * column_step(face.side),
                        face.cell.row - std::int64_t{inwards} * row_step(face.side)};
        if (grid.whole().contains(cell)) by_index.try_emplace(grid.block_index(cell), grid.block_at(cell));
      }
    }
  }
  std::vector<Window> blocks;
  blocks.reserve(by_index.size());
  for (const auto& [index, block] : by_index) blocks.push_back(block);
  return blocks;
}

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
  if (holds_a_level(boundary.type) && table.has("absorbing")) boundary.absorbing = table.flag("absorbing", false);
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
Series critical_heights(const std::vector<BoundaryFace>& faces, double lowest, const Domain& domain) {
  Series table{{0, 0}};
  for (int entry = 0; entry < 380; ++entry) {
    const double height = 1e-4 * std::pow(1.05, entry);  // up to 10 km
    double weights = 0;
    for (const BoundaryFace& face : faces) weights += inflow_weight(lowest + height, face.ground);
    table.push_back({std::sqrt(domain.gravity) * domain.grid.cell_size * weights, height});
  }
  return table;
}

Boundary load_boundary(const OpenBoundary& boundary, int number, const Loading& loading) {
  const Domain& domain = loading.domain;
  DeviceArrays& arrays = loading.arrays;
  std::vector<BoundaryFace> faces;
  double lowest = never;
  for (std::size_t index = 0; index < boundary.faces.size(); ++index) {
    const auto [cell, side] = boundary.faces[index];
    Terraces<double> ground = boundary.ground[index];
    for (double& height : ground.heights)
      height = rounded_to(domain.numerics.precision, height - loading.layout.datum());
    lowest = std::min(lowest, ground.heights[0]);
    faces.push_back({number, side, loading.layout.holds(cell) ? loading.layout.index_of(cell) : 0, ground,
                     boundary.falls[index].value_or(0), boundary.falls[index].has_value(), boundary.starts_dry[index]});
  }
  Series value = boundary.value;
  if (boundary.type == BoundaryType::level) {
    for (SeriesPoint& point : value) point.value -= arrays.layout().datum();
  }
  return {.type = boundary.type,
          .value = arrays.series(value),
          .inflow_depth = arrays.series(boundary.inflow_depth),
          .concentration = arrays.series(boundary.concentration),
          .critical_height = arrays.series(
              boundary.type == BoundaryType::discharge ? critical_heights(faces, lowest, domain) : Series{}),
          .lowest_bed = lowest,
          .faces = arrays.copy_of(faces),
          .face_count = static_cast<int>(faces.size()),
          .lasting_velocity = boundary.absorbing ? loading.records.add(fmt::format("boundary_{}_velocity", number), 1,
                                                                       {{0, loading.ranks.is_root()}}, 0.0)
                                                 : nullptr,
          .memory = 4 * domain.grid.cell_size * static_cast<double>(std::max(domain.grid.columns, domain.grid.rows))};
}

}  // namespace

void Boundaries::read(Table& root) {
  root.tables("boundary",
              {"edge", "line", "type", "discharge", "level", "depth", "slope", "concentration", "absorbing"},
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

void Boundaries::hold_at_start() {
  for (OpenBoundary& boundary : boundaries) {
    for (Series* series : {&boundary.value, &boundary.inflow_depth, &boundary.concentration})
      *series = held_at_start(*series);
  }
}

Timing Boundaries::timing(const Records& /*records*/) const {
  Timing timing;
  for (const OpenBoundary& boundary : boundaries)
    timing.last_rise = std::max(timing.last_rise, last_rise(boundary.value));
  return timing;
}

void Boundaries::survey(const Domain& domain, Ranks& ranks) {
  if (ranks.size > 1) fetch_ground(domain, blocks_behind(boundaries, domain.grid));
  BlockCache bed(domain.grid, domain.bed);
  BlockCache level(domain.grid, domain.level ? domain.level : uniform_field(NAN));
  BlockCache east(domain.grid, domain.discharge_x ? domain.discharge_x : uniform_field(0));
  BlockCache north(domain.grid, domain.discharge_y ? domain.discharge_y : uniform_field(0));
  const auto is_in_lake = [&](Face face) {
    return level.at(face.cell) > bed.at(face.cell) && !(std::hypot(east.at(face.cell), north.at(face.cell)) > 0) &&
           !(std::abs(level.at(beyond({face.cell, opposite(face.side)})) - level.at(face.cell)) > 1e-6);
  };
  BlockCache depth(domain.grid, [&](const Window& block) { return initial_depths(domain, block, domain.bed(block)); });
  ValleyFloor floor(bed);
  for (OpenBoundary& boundary : boundaries) {
    const bool lets_out =
        boundary.type == BoundaryType::open || (boundary.type == BoundaryType::normal_depth && domain.subgrid);
    for (const Face& face : boundary.faces) {
      const double height = bed.at(face.cell);
      if (!domain.subgrid) boundary.ground.push_back({{height, height, height, height}, {1}});
      boundary.starts_dry.push_back(depth.at(face.cell) == 0);
      boundary.falls.push_back(lets_out && !is_in_lake(face) ? std::optional(floor.fall_beyond(face)) : std::nullopt);
    }
  }
}

void Boundaries::claim(const Domain& /*domain*/, Claims& claims) const {
  Section& edge = claims.lines[edge_kind].emplace_back();
  for (const OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) {
      edge.faces.push_back(face);
      if (boundary.type != BoundaryType::open && boundary.type != BoundaryType::normal_depth)
        claims.woken.push_back(face.cell);
      if (boundary.type == BoundaryType::discharge || holds_a_level(boundary.type)) claims.watched.push_back(face.cell);
    }
  }
}

void Boundaries::load(const Loading& loading) const {
  DeviceArrays& arrays = loading.arrays;
  std::vector<Boundary> list;
  std::map<std::int64_t, BoundaryCell> cells;
  for (const OpenBoundary& boundary : boundaries) {
    list.push_back(load_boundary(boundary, static_cast<int>(list.size()), loading));
    for (std::size_t index = 0; index < boundary.faces.size(); ++index) {
      const auto [cell, side] = boundary.faces[index];
      if (!loading.layout.holds(cell)) continue;
      const BoundaryCell walled{static_cast<int>(cell.column % tile_size), static_cast<int>(cell.row % tile_size), {}};
      cells.try_emplace(loading.layout.index_of(cell), walled).first->second.faces[static_cast<int>(side)] =
          list.back().faces + index;
    }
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
