#include "run/init/scenario_text.hpp"

#include <fmt/ranges.h>

namespace spate {
namespace {

namespace fs = std::filesystem;

/// A folder may end in a slash.
fs::path dem_of(const InitOptions& options) {
  return options.dem.has_filename() ? options.dem : options.dem.parent_path();
}

std::string terrain_keys(const InitOptions& options, const std::string& cell_keys) {
  const fs::path folder = fs::weakly_canonical(fs::absolute(options.out).parent_path());
  const fs::path dem = fs::weakly_canonical(fs::absolute(dem_of(options)).parent_path()) / dem_of(options).filename();
  const fs::path relative = dem.lexically_relative(folder);
  std::string keys = "dem = " + format_text((relative.string().starts_with("../../") ? dem : relative).string()) + "\n";
  keys += !cell_keys.empty()  ? cell_keys
          : options.cell_size ? fmt::format("cell_size = {}\n", *options.cell_size)
                              : "# cell_size = 20             # m; doubling it makes a run about 8 times faster\n";
  keys += options.vertical_unit.empty()
              ? "# vertical_unit = \"ft\"       # if the heights are in feet and the DEM does not say so\n"
              : "vertical_unit = " + format_text(options.vertical_unit) + "\n";
  return keys;
}

std::string water_tables(const InitOptions& options) {
  if (options.dam.empty()) {
    return R"(# A stand-in, so that the scenario runs. For a dam break, remove it and fill in the dam below.
[rain]
rate = 50                    # mm/h, or the path of a CSV file

# [[dam]]
# line = [[x1, y1], [x2, y2]]   # across the valley, or the path of a vector file
# level = 100                # of the reservoir, m
)";
  }
  std::vector<std::string> points;
  for (std::size_t index = 0; index < options.dam.size(); index += 2)
    points.push_back(fmt::format("[{}, {}]", options.dam[index], options.dam[index + 1]));
  return fmt::format(
      R"([[dam]]
name = "main"
line = [{}]
level = {}
{}{}failure = "instant"          # "breach" grows an opening in an embankment, after Froehlich (2008)
)",
      fmt::join(points, ", "), options.level.value_or(0),
      options.reservoir.empty() ? "" : fmt::format("reservoir = [{}]\n", fmt::join(options.reservoir, ", ")),
      options.in_dem ? "in_dem = true\n" : "");
}

/// Water may leave wherever the terrain ends. `faces` are those at the DEM's edge.
std::string boundary_tables(const std::vector<EdgeFace>& faces) {
  const auto borders_nodata = [](const EdgeFace& face) { return face.edge == Edge::nodata; };
  const auto table = [](std::string_view where, std::string_view edge) {
    return fmt::format("# Water may leave {}.\n[[boundary]]\nedge = \"{}\"\ntype = \"open\"\n\n", where, edge);
  };
  return (std::ranges::all_of(faces, borders_nodata) ? "" : table("over the DEM's four edges", "all")) +
         (std::ranges::none_of(faces, borders_nodata)
              ? ""
              : table("where the terrain ends in nodata. Without this, that is a wall", "nodata"));
}

constexpr const char* probe_examples = R"(# [[gauge]]
# name = "bridge"
# point = [x, y]

# [[section]]                # positive discharge crosses it from left to right
# name = "dam site"
# line = [[x1, y1], [x2, y2]]
)";

}  // namespace

std::string scenario_text(const InitOptions& options, const ScenarioParts& parts) {
  return fmt::format(
      R"(# Check this with `spate check`, and run it with `spate run`. Every key is in docs/scenario.md.
{}title = {}

[terrain]
{}
[friction]
coefficient = 0.035          # Manning's n: choose it for your ground, or give the path of a raster

{}
{}[time]
{}
[output]
maps = []                    # further maps, such as "hazard_aidr" and "duration"
# units = "us"               # in the report

# [exposure]                 # who and what is in the way: docs/consequences.md
# population = "people.tif"
# buildings = "houses.gpkg"
# roads = "roads.gpkg"
# places = "villages.csv"

# [study]                    # for `spate study`: docs/study.md
# flood = "pmf.csv"          # the reservoir's inflow on the flood day
# samples = 30

{})",
      parts.grid_comment, format_text(dem_of(options).stem().string()), terrain_keys(options, parts.cell_keys),
      parts.water.empty() ? water_tables(options) : parts.water, boundary_tables(parts.edge_faces),
      parts.ends_by_itself
          ? commented("end = \"auto\"", "until the flood has stopped spreading, and its peaks have passed")
          : "end = \"1 h\"\n",
      parts.probes.empty() ? probe_examples : parts.probes);
}

std::string toml_of(Point point) {
  return fmt::format("[{:.12g}, {:.12g}]", std::round(100 * point.x) / 100, std::round(100 * point.y) / 100);
}

std::string toml_of(const Polyline& line) {
  Words points(line.size());
  std::ranges::transform(line, points.begin(), [](Point point) { return toml_of(point); });
  return fmt::format("[{}]", fmt::join(points, ", "));
}

std::string commented(const std::string& key, std::string_view comment) {
  return fmt::format("{:<28} # {}\n", key, comment);
}

Polyline points_of(const std::vector<double>& numbers) {
  Polyline points;
  for (std::size_t index = 0; index + 1 < numbers.size(); index += 2)
    points.push_back({numbers[index], numbers[index + 1]});
  return points;
}

}  // namespace spate
