#include <cmath>

#include "io/files/text_file.hpp"
#include "io/gis/raster.hpp"
#include "run/describe.hpp"
#include "run/prepare.hpp"

#include "solver/memory_check.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

/// A folder may end in a slash.
fs::path dem_of(const InitOptions& options) {
  return options.dem.has_filename() ? options.dem : options.dem.parent_path();
}

std::string terrain_keys(const InitOptions& options) {
  const fs::path folder = fs::weakly_canonical(fs::absolute(options.out).parent_path());
  const fs::path dem = fs::weakly_canonical(fs::absolute(dem_of(options)).parent_path()) / dem_of(options).filename();
  const fs::path relative = dem.lexically_relative(folder);
  std::string keys = "dem = " + format_text((relative.string().starts_with("../../") ? dem : relative).string()) + "\n";
  keys += options.cell_size ? fmt::format("cell_size = {}\n", *options.cell_size)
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
{}in_dem = {:<20}# true if the DEM shows the dam
failure = "instant"          # "breach" grows an opening in an embankment, after Froehlich (2008)
)",
      fmt::join(points, ", "), options.level.value_or(0),
      options.reservoir.empty() ? "" : fmt::format("reservoir = [{}]\n", fmt::join(options.reservoir, ", ")),
      options.in_dem);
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

std::string scenario_text(const InitOptions& options, const std::string& grid_comment,
                          const std::vector<EdgeFace>& faces) {
  return fmt::format(R"(# Check this with `spate check`, and run it with `spate run`. Every key is in docs/scenario.md.
{}title = {}

[terrain]
{}
[friction]
coefficient = 0.035          # Manning's n: choose it for your ground, or give the path of a raster

{}
{}[time]
end = "1 h"

[output]
maps = []                    # further maps, such as "hazard_aidr" and "duration"

# [[gauge]]
# name = "bridge"
# point = [x, y]

# [[section]]                # positive discharge crosses it from left to right
# name = "dam site"
# line = [[x1, y1], [x2, y2]]
)",
                     grid_comment, format_text(dem_of(options).stem().string()), terrain_keys(options),
                     water_tables(options), boundary_tables(faces));
}

}  // namespace

std::vector<std::string> init_scenario(const InitOptions& options, Warnings& warnings) {
  if (options.dam.size() % 2 != 0 || options.dam.size() == 2)
    refuse("--dam", "it needs two points or more. Write X1,Y1,X2,Y2.");
  if (!options.reservoir.empty() && options.reservoir.size() != 2)
    refuse("--reservoir", "it needs one point. Write X,Y.");
  std::error_code error;
  if (fs::exists(fs::symlink_status(options.out, error)))
    refuse(options.out.string(), "the file exists already. Remove it, or choose another --out.");
  if (!fs::is_directory(fs::absolute(options.out).parent_path(), error))
    refuse(options.out.string(), "its folder does not exist. Make it, or choose another --out.");

  std::vector<std::string> lines;
  std::string comment;
  std::vector<EdgeFace> faces;
  try {
    const Scenario scenario = parse_scenario(scenario_text(options, "", {}), options.out, {}, warnings);
    const Model model = set_up(scenario, warnings, [](const Domain& domain) {
      require_memory_at_a_glance(domain, choose_backend("auto", 0));
    });
    lines = describe(scenario, model);
    faces = model.default_walls;
    const Grid& grid = model.grid;
    comment = fmt::format("# Coordinates are metres in {}: x from {:.0f} to {:.0f}, y from {:.0f} to {:.0f}.\n",
                          format_text(geo::crs_name(grid)), grid.west, grid.east(), grid.south(), grid.north);
  } catch (const InputError& cause) {
    throw InputError(fmt::format(
        "{}\nThe scenario was not written. `spate init --help` lists the flags that set these keys.", cause.what()));
  }
  write_text_file(options.out, scenario_text(options, comment, faces));
  lines.push_back(fmt::format("Wrote {}", options.out.string()));
  return lines;
}

}  // namespace spate
