#include "run/describe.hpp"

#include "core/text.hpp"
#include "io/gis/raster.hpp"
#include "mesh/places.hpp"

namespace spate {

namespace {

std::string format_span(double seconds) {
  if (std::abs(seconds) >= 7200) return fmt::format("{:.5g} h", seconds / 3600);
  return std::abs(seconds) >= 600 ? fmt::format("{:.4g} min", seconds / 60) : fmt::format("{:.4g} s", seconds);
}

void add_series(const SeriesFacts& facts, std::vector<std::string>& lines) {
  const auto [unit, total_unit] = units_of(facts.measure);
  lines.push_back(fmt::format(
      "Series {}: spans {} to {}; in the run, peak {:.6g}{}{} at {}{}", facts.key, format_span(facts.first_time),
      format_span(facts.last_time), facts.peak, *unit != 0 ? " " : "", unit, format_span(facts.peak_time),
      facts.total ? fmt::format(", total {:.{}f} {}", *facts.total, *facts.total < 1000 ? 2 : 0, total_unit) : ""));
  if (facts.file.empty()) return;
  const SeriesSource& source = facts.source;
  lines.push_back(fmt::format("  Read from {}: {} {}{}; time from {}; values from {} in {}", facts.file, source.rows,
                              source.are_maps ? "maps" : "rows",
                              source.gaps > 0 ? fmt::format(", {} of them gaps", source.gaps) : "", source.time_columns,
                              source.column, source.unit));
  if (source.are_maps) lines.emplace_back("  The peak is that of the wettest pixel, and the total the domain's mean.");
}

}  // namespace

std::vector<std::string> describe(const Scenario& scenario, const Model& model) {
  const Grid& grid = model.grid;
  std::vector<std::string> lines{fmt::format("Grid: {} x {} cells of {:g} m, {} in the domain; {}", grid.columns,
                                             grid.rows, grid.cell_size, model.domain_cells, geo::crs_name(grid))};
  if (model.subgrid)
    lines.push_back(fmt::format("Sub-grid terrain and maps: pixels of {:g} m", model.as_mapped().grid.cell_size));
  lines.push_back(fmt::format("Extent: x {:.10g} to {:.10g}, y {:.10g} to {:.10g}", grid.west,
                              model.as_mapped().grid.east(), model.as_mapped().grid.south(), grid.north));
  for (const Process* process : model.processes()) process->describe(lines);
  for (const SeriesFacts& facts : series_read(scenario, model)) add_series(facts, lines);
  lines.push_back("Water at the start: " + format_volume(model.initial_volume));
  return lines;
}

std::string describe_failure(Solver& solver, const Grid& grid) {
  const Breakdown breakdown = solver.breakdown();
  return fmt::format(
      "At t = {:g} s {} in the cell at {} (column {}, row {}). Look for wrong terrain, inflow or initial values there, "
      "or lower numerics.cfl.",
      solver.status().time, breakdown.not_a_number ? "the solution became NaN or infinite" : "the time step collapsed",
      in_words(grid.centre(breakdown.cell)), breakdown.cell.column, breakdown.cell.row);
}

}  // namespace spate
