#include "study/envelope.hpp"

#include <cmath>

#include "io/gis/geotiff.hpp"
#include "io/gis/raster.hpp"
#include "results/maps.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

Grid common_grid(const std::vector<fs::path>& members) {
  std::vector<Grid> grids;
  grids.reserve(members.size());
  for (const fs::path& member : members)
    grids.push_back(geo::grid_of_map(map_path(member, kind_of(quantity::max_total_depth))));
  Grid common = std::ranges::min(grids, {}, &Grid::cell_size);
  for (std::size_t index = 0; index < grids.size(); ++index) {
    const Grid& grid = grids[index];
    if (grid.crs != common.crs)
      refuse(members[index].string(),
             "this member has another CRS than the finest. Set terrain.crs for the whole sweep.");
    // Less than one of the member's own cells is only the rounding of its extent.
    const auto cells_for = [&](double beyond) {
      return beyond < grid.cell_size * (1 - 1e-6)
                 ? 0
                 : static_cast<std::int64_t>(std::ceil(beyond / common.cell_size - 1e-6));
    };
    const std::int64_t west = cells_for(common.west - grid.west);
    const std::int64_t north = cells_for(grid.north - common.north);
    common.columns += west + cells_for(grid.east() - common.east());
    common.rows += north + cells_for(common.south() - grid.south());
    common.west -= static_cast<double>(west) * common.cell_size;
    common.north += static_cast<double>(north) * common.cell_size;
  }
  return common;
}

/// `fold(so far, value)` takes in each member's values that are not nodata; it starts from zero.
Field folded(const std::vector<fs::path>& members, Quantity quantity, const Grid& grid, Warnings& warnings,
             const std::function<double(double, double)>& fold) {
  return [&members, quantity, &grid, &warnings, fold,
          open = std::vector<Field>(members.size())](const Window& block) mutable {
    constexpr std::size_t most_open_files = 200;
    std::vector<double> result(block.size(), NAN);
    for (std::size_t member = 0; member < members.size(); ++member) {
      const fs::path path = fs::absolute(map_path(members[member], kind_of(quantity)));
      if (!open[member])
        open[member] = geo::open_field({.path = path, .origin = path}, grid, {.blend = false}, warnings);
      std::ranges::transform(result, open[member](block), result.begin(), [&](double so_far, double value) {
        return std::isnan(value) ? so_far : fold(std::isnan(so_far) ? 0 : so_far, value);
      });
      if (member >= most_open_files) open[member] = nullptr;
    }
    return result;
  };
}

}  // namespace

void write_envelope(ResultFolder& folder, const std::vector<fs::path>& members) {
  const Grid grid = common_grid(members);
  Warnings of_own_maps;
  write_map(folder, result_file::envelope_map, grid,
            folded(members, quantity::max_total_depth, grid, of_own_maps,
                   [](double so_far, double value) { return std::max(so_far, value); }),
            fmt::format("maximum total depth D over {} members", members.size()), "m");
  const double share = 1 / static_cast<double>(members.size());
  write_map(folder, result_file::share_map, grid,
            folded(members, quantity::arrival_time, grid, of_own_maps,
                   [&](double so_far, double /*time*/) { return so_far + share; }),
            fmt::format("share of {} members that flood the cell", members.size()), "1");
}

}  // namespace spate
