#include <cmath>

#include "core/round_numbers.hpp"
#include "io/files/text_file.hpp"
#include "io/gis/raster.hpp"
#include "mesh/ground.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "run/describe.hpp"
#include "run/init/register_dam.hpp"
#include "run/init/scenario_text.hpp"
#include "run/init/valley_sections.hpp"
#include "solver/memory_check.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

void check_options(const InitOptions& options) {
  if (options.dam.size() % 2 != 0 || options.dam.size() == 2)
    refuse("--dam", "it needs two points or more. Write X1,Y1,X2,Y2.");
  for (const auto& [flag, point] : {std::pair{"--reservoir", &options.reservoir}, {"--dam-at", &options.dam_at}}) {
    if (!point->empty() && point->size() != 2) refuse(flag, "it needs one point. Write X,Y.");
  }
  const auto require = [](const char* flag, std::optional<double> value, Range range, std::string_view unit) {
    if (value && !range.holds(*value))
      refuse(flag, "{:g} is out of range. It must be {}, in {}.", *value, range.in_words(), unit);
  };
  require("--level", options.level, range::elevation, "m");
  require("--height", options.height, {0, 500, true}, "m");
  require("--volume", options.volume, {0, 1e12, true}, "m3");
  const bool describes_dam = options.level || options.height || options.volume || !options.type.empty() ||
                             options.in_dem || options.lonlat || options.level_pool || !options.reservoir.empty();
  if (describes_dam && options.dam.empty() && options.dam_at.empty())
    refuse("--dam", "these flags describe a dam, and its place is missing. Add --dam or --dam-at.");
  std::error_code error;
  if (fs::exists(fs::symlink_status(options.out, error)))
    refuse(options.out.string(), "the file exists already. Remove it, or choose another --out.");
  if (!fs::is_directory(fs::absolute(options.out).parent_path(), error))
    refuse(options.out.string(), "its folder does not exist. Make it, or choose another --out.");
}

/// The DEM alone, on the cells that some keys give.
struct BareGround {
  BareGround(InitOptions options, const std::string& cell_keys, Warnings& warnings)
      : scenario([&] {
          options.dam.clear();
          return parse_scenario(scenario_text(options, {.cell_keys = cell_keys}), options.out, {}, warnings);
        }()),
        domain{static_cast<const RunSettings&>(scenario)},
        site{scenario, domain, warnings},
        inspect(open_ground(site)) {}

  Scenario scenario;
  Domain domain;
  Site site;
  std::function<void()> inspect;
};

void move_points_to_grid(InitOptions& options, const Grid& grid, Warnings& warnings) {
  for (const auto& [flag, numbers] :
       {std::pair{"--dam", &options.dam}, {"--dam-at", &options.dam_at}, {"--reservoir", &options.reservoir}}) {
    if (options.lonlat && !numbers->empty() && grid.crs.empty())
      refuse("--lonlat",
             "the DEM has no CRS, so degrees cannot be placed on it. Give the point in the DEM's own coordinates.");
    for (std::size_t index = 0; index < numbers->size(); index += 2) {
      const Point given{(*numbers)[index], (*numbers)[index + 1]};
      if (!std::isfinite(given.x + given.y) || (options.lonlat && (std::abs(given.y) > 90 || std::abs(given.x) > 360)))
        refuse(flag, "{:g},{:g} is no place. With --lonlat, write the longitude and then the latitude.", given.x,
               given.y);
      const Point point =
          read_one_point({.points = {given}, .crs = options.lonlat ? "EPSG:4326" : "", .origin = flag}, grid, warnings);
      if (numbers == &options.dam_at && !grid.box().holds(point))
        refuse(
            flag,
            "the point lies off the DEM, at {}. Give x and y, or with --lonlat the longitude and then the latitude. {}",
            in_words(point), extent_advice(grid));
      (*numbers)[index] = point.x;
      (*numbers)[index + 1] = point.y;
    }
  }
}

/// A rough guess, for a flood that wets a tenth of the DEM and lasts four times as long as it takes to cross it.
bool runs_in_minutes(const Grid& grid, double cell_size, bool subgrid, double depth) {
  static const Backend backend = choose_backend("auto", 0);
  const double cell_steps_a_second = (backend.name == "cuda" ? 1e9 : 4e7 * backend.threads) / (subgrid ? 2 : 1);
  const Point size = grid.box().most - grid.box().least;
  const double steps = 2 * length(size) * (2 * std::sqrt(3 * depth) + 5) / cell_size;
  return 0.1 * size.x * size.y / square(cell_size) * steps / cell_steps_a_second < 60;
}

/// Where a breach is under three of the DEM's pixels wide, finer cells let the valley below it take shape.
double finer_cells(const RegisterDam& dam, const Grid& grid) {
  if (dam.breach_width >= 3 * grid.cell_size) return grid.cell_size;
  for (const int parts : {4, 3, 2}) {
    const double size = grid.cell_size / parts;
    if ((parts == 2 || dam.breach_width < 3 * grid.cell_size / (parts - 1)) &&
        runs_in_minutes(grid, size, false, dam.facts.measures.water_depth))
      return size;
  }
  return grid.cell_size;
}

/// Eight cells across the breach are enough, and sub-grid cells pay from two pixels on.
int pixels_a_cell(const RegisterDam& dam, const Grid& grid) {
  int ratio = std::clamp(static_cast<int>(dam.breach_width / 8 / grid.cell_size), 1, 256);
  while (ratio < 256 && !runs_in_minutes(grid, ratio * grid.cell_size, ratio > 1, dam.facts.measures.water_depth))
    ++ratio;
  return ratio;
}

std::string cell_key(double size) {
  return commented(fmt::format("cell_size = {:.10g}", size), "m. Check the result against cells of half this size");
}

/// Sub-grid cells need the dam on the DEM's own pixels, and finer ones on themselves.
void add_register_dam(const InitOptions& given, BareGround& native, ScenarioParts& parts, Warnings& warnings) {
  InitOptions options = given;
  options.cell_size.reset();
  const Grid& grid = native.domain.grid;
  native.inspect();
  double fine_size = std::min(given.cell_size.value_or(never), grid.cell_size);
  std::optional<RegisterDam> dam;
  Warnings own;
  // On pixels that are larger than the dam, it may be found only on finer cells.
  const bool is_coarse = !given.cell_size && grid.cell_size > 1.5 * options.height.value_or(never);
  if (is_coarse && runs_in_minutes(grid, grid.cell_size / 4, false, options.height.value_or(0)))
    fine_size = grid.cell_size / 4;
  if (fine_size == grid.cell_size) dam = fit_register_dam(options, native.site, own);
  if (dam && !given.cell_size) fine_size = finer_cells(*dam, grid);
  if (fine_size < grid.cell_size) {
    parts.cell_keys = cell_key(fine_size);
    BareGround fine(options, parts.cell_keys, warnings);
    fine.inspect();
    own = {};
    dam = fit_register_dam(options, fine.site, own);
    parts.probes = valley_sections(dam->facts, *fine.site.bed);
  } else if (dam) {
    const double size = given.cell_size.value_or(pixels_a_cell(*dam, grid) * grid.cell_size);
    parts.cell_keys = cell_key(size);
    if (size >= 1.5 * grid.cell_size)
      parts.cell_keys += commented("subgrid = true", "the cells keep the DEM's shape, and maps come on its pixels");
    parts.probes = valley_sections(dam->facts, *native.site.bed);
  }
  warnings.add_all(own);
  parts.water = dam ? dam->table : "";
  parts.ends_by_itself = true;
}

}  // namespace

std::vector<std::string> init_scenario(const InitOptions& given, Warnings& warnings) {
  check_options(given);
  InitOptions options = given;
  std::vector<std::string> lines;
  ScenarioParts parts;
  try {
    if (!options.dam.empty() || !options.dam_at.empty()) {
      InitOptions own_pixels = options;
      own_pixels.cell_size.reset();
      BareGround ground(own_pixels, "", warnings);
      move_points_to_grid(options, ground.domain.grid, warnings);
      if (!options.dam_at.empty() || !options.level || options.height || options.volume || !options.type.empty() ||
          options.level_pool)
        add_register_dam(options, ground, parts, warnings);
    }
    const Scenario scenario = parse_scenario(scenario_text(options, parts), options.out, {}, warnings);
    const Model model = set_up(scenario, warnings, [](const Domain& domain) {
      require_memory_at_a_glance(domain, choose_backend("auto", 0));
    });
    lines = describe(scenario, model);
    parts.edge_faces = model.as_mapped().default_walls;
    const Grid& grid = model.as_mapped().grid;
    parts.grid_comment =
        fmt::format("# Coordinates are metres in {}: x from {:.0f} to {:.0f}, y from {:.0f} to {:.0f}.\n",
                    format_text(geo::crs_name(grid)), grid.west, grid.east(), grid.south(), grid.north);
  } catch (const InputError& cause) {
    throw InputError(fmt::format(
        "{}\nThe scenario was not written. `spate init --help` lists the flags that set these keys.", cause.what()));
  }
  write_text_file(options.out, scenario_text(options, parts));
  lines.push_back(fmt::format("Wrote {}", options.out.string()));
  return lines;
}

}  // namespace spate
