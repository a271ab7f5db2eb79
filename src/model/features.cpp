#include "model/features.hpp"

#include <cmath>

#include "model/lines.hpp"
#include "model/places.hpp"
#include "model/shapes.hpp"

namespace spate {
namespace {

void add_inflow(const InflowInput& input, Study& study, Warnings& warnings) {
  BlockCache& bed = *study.bed;
  geo::Shapes shapes = read_shapes(input.place, bed.grid(), warnings);
  for (const NamedPoint& named : shapes.points) domain_cell(named.point, bed, named.origin);
  InflowArea inflow{
      .discharge = input.discharge, .concentration = input.concentration, .solute_rate = input.solute_rate};
  const auto add = [&](Cell cell) {
    inflow.cells.push_back(cell);
    return true;
  };
  for_covered_cells(footprint_of(shapes, bed.grid()), bed, add);
  if (inflow.cells.empty() && !shapes.area.empty())
    for_covered_cells(footprint_of({.lines = shapes.area.front()}, bed.grid()), bed, add);  // smaller than a cell
  if (inflow.cells.empty())
    refuse(input.place.origin, "it lies off the grid or on nodata. {}", extent_advice(bed.grid()));
  study.model.inflows.push_back(std::move(inflow));
}

void add_gauges(const std::vector<GaugeInput>& inputs, Study& study, Warnings& warnings) {
  const Grid& grid = study.model.grid;
  std::vector<Gauge>& gauges = study.model.gauges;
  std::set<std::string> names;
  std::multimap<std::size_t, NamedPoint> by_block;  // so that each block of the terrain is read once
  for (const GaugeInput& input : inputs) {
    for (const NamedPoint& named : read_shapes(input.points, grid, warnings).points) {
      const std::string name = !input.name.empty()   ? input.name
                               : !named.name.empty() ? named.name
                                                     : fmt::format("gauge {}", gauges.size() + 1);
      if (!names.insert(name).second)
        refuse(named.origin, "there is already a gauge named '{}'. Give each its own name.", name);
      gauges.push_back({name, grid.cell_at(named.point).value_or(Cell{})});
      by_block.emplace(grid.block_index(gauges.back().cell), named);
    }
  }
  for (const auto& [block, named] : by_block) domain_cell(named.point, *study.bed, named.origin);
}

void add_section(const SectionInput& input, Study& study, Warnings& warnings) {
  const Grid& grid = study.model.grid;
  const auto in_domain = [&](Cell cell) { return !std::isnan(study.bed->at(cell)); };
  Section section{.name = input.name};
  study.section_lines.push_back(read_one_line(input.line, grid, warnings));
  for (const Face& face : crossed_faces(grid, study.section_lines.back())) {
    if (in_domain(face.cell)) {
      section.faces.push_back(face);
    } else if (in_domain(beyond(face))) {
      section.entries.push_back(reversed(face));
    }
  }
  if (section.faces.empty() && section.entries.empty()) {
    refuse(input.line.origin, "the line lies off the domain, or is shorter than a cell. Draw it across the flow. {}",
           extent_advice(grid));
  }
  study.model.sections.push_back(std::move(section));
}

}  // namespace

void add_features(const Scenario& scenario, Study& study, Warnings& warnings) {
  for (const InflowInput& inflow : scenario.inflows) add_inflow(inflow, study, warnings);
  add_gauges(scenario.gauges, study, warnings);
  for (const SectionInput& section : scenario.sections) add_section(section, study, warnings);
}

}  // namespace spate
