#include "run/init/valley_sections.hpp"

#include "core/lines.hpp"
#include "core/round_numbers.hpp"
#include "mesh/relief.hpp"
#include "run/init/scenario_text.hpp"
#include "run/init/valley_line.hpp"

namespace spate {
namespace {

/// From the dam to where its river leaves the DEM.
Polyline river_below(const DamFacts& dam, BlockCache& bed) {
  Relief relief(bed, bed.grid().box(), 800);
  const std::vector<int> below =
      relief.part_along(extended(dam.line, 2 * relief.grid.cell_size))[dam.holds_left ? 1 : 0];
  if (below.empty()) return {};
  const Ways drainage = drainage_of(relief);
  const int start =
      std::ranges::min(below, {}, [&](int index) { return std::pair(drainage.costs[index], relief.heights[index]); });
  return smoothed_line(relief, drainage.back_from(start), 4 * relief.grid.cell_size);
}

Point lowest_near(Point point, double radius, BlockCache& bed) {
  const Window near = bed.grid().window_over(box_around({point}, radius));
  std::pair<double, Point> lowest{never, point};
  for (std::size_t index = 0; index < near.size(); ++index) {
    const Point centre = bed.grid().centre(near.cell(index));
    const double height = bed.at(near.cell(index)) + 0.02 * length(centre - point);
    if (height < lowest.first) lowest = {height, centre};
  }
  return lowest.second;
}

}  // namespace

std::string valley_sections(const DamFacts& dam, BlockCache& bed) {
  const Polyline river = river_below(dam, bed);
  const double whole = river.size() > 1 ? length(river) : 0;
  const double cell_size = bed.grid().cell_size;
  if (whole < 20 * cell_size) return "";
  const double depth = dam.input.level - dam.bed;
  const double first = std::min(round_down(std::max(whole / 20, 10 * depth)), round_down(whole / 3));
  std::string text = "# Down the valley. See in the report that each section spans the flood.\n";
  double distance = first;
  for (int count = 0; count < 8; ++count) {
    if (count > 0) distance = round_down(2.6 * distance);
    if (distance > 0.92 * whole) break;
    if (distance < dam.cleared_length) continue;  // the DEM still shows the dam there
    const double span = std::max(6 * cell_size, std::min(4 * depth, distance / 2));
    const Point way = station_at(river, distance + span).point - station_at(river, distance - span).point;
    const Point floor = lowest_near(station_at(river, distance).point, span / 2, bed);
    if (is_nodata(bed.at(floor)) || length(way) == 0) continue;
    // A wave loses height as it goes, and on a plain spreads about as far sideways as it has come.
    const double level = bed.at(floor) + depth * (0.25 + 0.6 / (1 + distance / (50 * depth)));
    const std::vector<LineAcross> lines = lines_across(
        bed, floor, (1 / length(way)) * way, {level, std::max(distance, length(dam.line)), 3 * cell_size, 36});
    const auto shortest = std::ranges::min_element(
        lines, {}, [](const LineAcross& across) { return across.is_closed ? length(across.line) : never; });
    const std::string name =
        distance < 1000 ? fmt::format("{:g} m", distance) : fmt::format("{:g} km", distance / 1000);
    text +=
        fmt::format("[[section]]\nname = \"{0}\"\nline = {1}\n[[gauge]]\nname = \"{0}\"\npoint = {2}\n\n", name,
                    toml_of(extended((shortest->is_closed ? *shortest : lines[lines.size() / 2]).line, 2 * cell_size)),
                    toml_of(floor));
  }
  return text;
}

}  // namespace spate
