#include "processes/probe/probes.hpp"

#include <nlohmann/json.hpp>

#include "core/lines.hpp"
#include "io/files/text_file.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "physics/hazard.hpp"
#include "processes/feature_digest.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

std::vector<Gauge> place_gauges(const std::vector<GaugeInput>& inputs, Site& site) {
  const Grid& grid = site.domain.grid;
  std::vector<Gauge> gauges;
  std::set<std::string> names;
  std::multimap<std::size_t, NamedPoint> by_block;  // so that each block of the terrain is read once
  for (const GaugeInput& input : inputs) {
    for (const NamedPoint& named : read_shapes(input.points, grid, site.warnings).points) {
      const std::string name = !input.name.empty()   ? input.name
                               : !named.name.empty() ? named.name
                                                     : fmt::format("gauge {}", gauges.size() + 1);
      if (!names.insert(name).second)
        refuse(named.origin, "there is already a gauge named '{}'. Give each its own name.", name);
      gauges.push_back({name, grid.cell_at(named.point).value_or(Cell{})});
      by_block.emplace(grid.block_index(gauges.back().cell), named);
    }
  }
  for (const auto& [block, named] : by_block) domain_cell(named.point, *site.bed, named.origin);
  return gauges;
}

/// With sub-grid terrain, a line from bank to bank also gets the faces of a channel that runs between cells' centres.
std::vector<Face> section_faces(const Polyline& line, Site& site) {
  const Grid& grid = site.domain.grid;
  std::vector<Face> crossed = crossed_faces(grid, line);
  if (!site.domain.subgrid) return crossed;
  const std::set<Face> certain(crossed.begin(), crossed.end());
  std::vector<Face> faces = crossed_faces(grid, extended(line, grid.cell_size));
  std::erase_if(faces, [&](Face face) {
    const Face inner = is_nodata(site.bed->at(face.cell)) ? reversed(face) : face;
    if (is_nodata(site.bed->at(inner.cell))) return true;
    const double along = project(line, site.domain.subgrid->lowest_point(inner)).along;
    return !certain.contains(face) && !(along > 0 && along < length(line));
  });
  return faces;
}

/// Of the water that goes from the line's left to its right, less that which goes the other way.
double share_across(const Polyline& line, const Bypass& bypass) {
  double crossings = 0;
  for (const Point to : bypass.to) {
    for (std::size_t index = 1; index < line.size(); ++index)
      crossings += way_across(bypass.from, to, line[index - 1], line[index]);
  }
  return crossings / static_cast<double>(bypass.to.size());
}

Section place_section(const SectionInput& input, const Polyline& line, Site& site) {
  const Grid& grid = site.domain.grid;
  const auto in_domain = [&](Cell cell) { return !std::isnan(site.bed->at(cell)); };
  Section section{.name = input.name};
  for (const Face& face : section_faces(line, site)) {
    if (in_domain(face.cell)) {
      section.faces.push_back(face);
    } else if (in_domain(beyond(face))) {
      section.entries.push_back(reversed(face));
    }
  }
  for (std::size_t index = 0; index < site.bypasses.size(); ++index) {
    if (const double share = share_across(line, site.bypasses[index]); share != 0)
      section.bypasses.emplace_back(index, share);
  }
  if (section.faces.empty() && section.entries.empty()) {
    refuse(input.line.origin, "the line lies off the domain, or is shorter than a cell. Draw it across the flow. {}",
           extent_advice(grid));
  }
  return section;
}

/// `beside` holds the samples of the cell's neighbours.
CellSample on_pixel(const GaugePixel& pixel, const CellSample& cell, const CellSample* beside, double dry_depth) {
  const auto level_of = [&](const CellSample& sample) {
    return sample.depth > dry_depth ? sample.bed + sample.depth : NAN;
  };
  std::array<double, side_count> levels{};
  std::transform(beside, beside + side_count, levels.begin(), level_of);
  const double level = CellSurface(level_of(cell), levels, pixel.sills).at(pixel.offset, pixel.height);
  if (!(level > pixel.reach)) return {pixel.height, 0, 0, 0, 0};
  const double depth = level - pixel.height;
  const double share = depth / cell.depth * pixel_speed_ratio(depth, cell.depth);
  return {pixel.height, depth, share * cell.discharge_x, share * cell.discharge_y, cell.concentration};
}

std::string gauge_row(double time, const Gauge& gauge, const CellSample& cell, const Domain& domain) {
  const double inverse_depth = inverse_wet_depth(cell.depth, domain.numerics.dry_depth);
  const double velocity_x = cell.discharge_x * inverse_depth + 0.0;  // adding zero turns -0 into 0
  const double velocity_y = cell.discharge_y * inverse_depth + 0.0;
  const double total_depth =
      sqrt(total_depth_squared(cell.depth, square(velocity_x) + square(velocity_y), 2 / domain.gravity));
  return fmt::format("{:.12g},{},{:.9g},{:.12g},{:.9g},{:.9g},{:.9g}{}\n", time, csv_text(gauge.name), cell.depth,
                     cell.bed + cell.depth, velocity_x, velocity_y, total_depth,
                     domain.solute ? fmt::format(",{:.9g}", cell.depth > 0 ? cell.concentration : 0) : "");
}

}  // namespace

void Probes::read(Table& root) {
  root.tables("gauge", {"name", "point", "points"}, [&](Table& table) {
    const std::string key = table.one_of({"point", "points"});
    if (key == "points" && table.has_list(key))
      refuse(table.origin(key), "this is not a path. Name a file of points, or use the key `point`.");
    ShapeInput points = read_shape(table, key, ShapeKind::point);
    const bool named = table.has("name") ? key == "point" || points.points.size() == 1 : points.points.size() == 1;
    gauge_inputs.push_back({named ? read_name(table, "gauge", gauge_inputs.size()) : "", std::move(points)});
  });
  root.tables("section", {"name", "line"}, [&](Table& table) {
    section_inputs.push_back(
        {read_name(table, "section", section_inputs.size()), read_shape(table, "line", ShapeKind::line)});
  });
}

void Probes::place(Site& site) {
  gauges = place_gauges(gauge_inputs, site);
  for (const SectionInput& input : section_inputs) {
    section_lines.push_back(read_one_line(input.line, site.domain.grid, site.warnings));
    sections.push_back(place_section(input, section_lines.back(), site));
  }
}

void Probes::move_to_cells(Subgrid& subgrid, Site& cells) {
  std::multimap<std::size_t, Gauge*> by_block;
  for (Gauge& gauge : gauges) by_block.emplace(subgrid.pixels().grid.block_index(gauge.cell), &gauge);
  for (const auto& [block, gauge] : by_block) {
    const Cell pixel = gauge->cell;
    const std::shared_ptr<const PixelPatch> patch = subgrid.patch_at(subgrid.cell_over(pixel));
    gauge->cell = owning_cell(subgrid, pixel, cells.scenario.terrain);
    gauge->pixel = {offset_in(gauge->cell, pixel, subgrid.ratio()), patch->height(pixel), patch->reach(pixel),
                    sills_of(subgrid, gauge->cell)};
  }
  for (std::size_t index = 0; index < sections.size(); ++index)
    sections[index] = place_section(section_inputs[index], section_lines[index], cells);
}

void Probes::draw(Sketch& sketch) const {
  sketch.legend.emplace_back("sections orange, gauges yellow");
  for (const Section& section : sections) sketch.mark(section.faces, geo::orange, 2);
  for (const Gauge& gauge : gauges) {
    sketch.mark(gauge.cell, geo::black, 6);
    sketch.mark(gauge.cell, geo::yellow, 4);
  }
}

void Probes::digest(std::map<std::string, std::string>& digests) const {
  digests["gauges"] = digest_of(gauges);
  digests["sections"] = digest_of(sections);
}

void Probes::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const Gauge& gauge : gauges) claims.sampled.push_back(gauge.cell);
  for (const Gauge& gauge : gauges) {
    for (int side = 0; gauge.pixel && side < side_count; ++side)
      claims.sampled.push_back(gauge.pixel->sills[side] < closed_height ? beyond({gauge.cell, all_sides[side]})
                                                                        : gauge.cell);
  }
  claims.lines[section_kind] = sections;
}

void Probes::add_series(const Domain& domain, std::vector<SeriesTable>& tables) const {
  tables.push_back({gauge_file,
                    fmt::format("time_s,gauge,depth_m,level_m,velocity_x_m_s,velocity_y_m_s,total_depth_m{}\n",
                                domain.solute ? ",concentration" : ""),
                    [&](const Sample& sample) {
                      std::string rows;
                      for (std::size_t index = 0; index < gauges.size(); ++index) {
                        CellSample water = sample.gauges[index];
                        if (const std::optional<GaugePixel>& pixel = gauges[index].pixel)
                          water = on_pixel(*pixel, water, &sample.gauges[gauges.size() + side_count * index],
                                           domain.numerics.dry_depth);
                        rows += gauge_row(sample.time, gauges[index], water, domain);
                      }
                      return rows;
                    }});
  tables.push_back(flow_table(section_file, "section", section_kind, sections));
}

void Probes::summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const {
  summary["gauges"] = nlohmann::ordered_json::array();
  for (const Gauge& gauge : gauges)
    summary["gauges"].push_back(
        {{"name", gauge.name}, {"point", json_of({outcome.domain.grid.centre(gauge.cell)})[0]}});
  summary["sections"] = nlohmann::ordered_json::array();
  for (std::size_t index = 0; index < sections.size(); ++index)
    summary["sections"].push_back({{"name", sections[index].name}, {"line", json_of(section_lines[index])}});
}

nlohmann::ordered_json json_of(const Polyline& line) {
  auto points = nlohmann::ordered_json::array();
  for (const Point& point : line) points.push_back({point.x, point.y});
  return points;
}

}  // namespace spate
