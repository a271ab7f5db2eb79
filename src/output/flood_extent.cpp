#include "output/flood_extent.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "model/places.hpp"

namespace spate {

double flooded_area(const Model& model, Solver& solver) {
  std::int64_t cells = 0;
  for (const Window& block : model.grid.blocks()) {
    cells += std::ranges::count_if(solver.read(Quantity::arrival_time, block),
                                   [](double time) { return !std::isnan(time); });
  }
  return static_cast<double>(cells) * model.grid.cell_area();
}

void write_flooded_areas(ResultFolder& folder, const Model& model, Solver& solver) {
  constexpr double per_metre = 10;
  constexpr double most_rows = 1e5;
  std::vector<std::int64_t> cells(1);  // by the number of values that they exceed
  for (const Window& block : model.grid.blocks()) {
    for (const double total_depth : solver.read(Quantity::max_total_depth, block)) {
      if (std::isnan(total_depth)) continue;
      const auto exceeded =
          static_cast<std::size_t>(std::min(std::ceil(static_cast<float>(total_depth) * per_metre), most_rows));
      cells.resize(std::max(cells.size(), exceeded + 1));
      ++cells[exceeded];
    }
  }
  std::string text = "total_depth_m,area_m2\n";
  std::int64_t above = std::accumulate(cells.begin(), cells.end(), std::int64_t{0});
  for (std::size_t row = 0; row < cells.size(); ++row) {
    above -= cells[row];
    text += fmt::format("{},{:.12g}\n", static_cast<double>(row) / per_metre,
                        static_cast<double>(above) * model.grid.cell_area());
  }
  folder.write_text(result_file::flooded_area, text);
}

void warn_of_default_walls(const Study& study, Solver& solver, Warnings& warnings) {
  const Model& model = study.model;
  std::map<Edge, std::pair<double, Cell>> highest_rise;
  Window block{};
  std::vector<double> rise;
  for (const RimFace& wall : study.default_walls) {  // they come block by block
    if (!block.contains(wall.face.cell)) {
      block = model.grid.block_at(wall.face.cell);
      rise = solver.read(Quantity::max_depth, block);
      std::ranges::transform(rise, initial_depths(model, block, model.bed(block)), rise.begin(), std::minus());
    }
    const double here = rise[block.index(wall.face.cell)];
    if (here >= model.arrival_depth)
      highest_rise[wall.edge] = std::max(highest_rise[wall.edge], {here, wall.face.cell});
  }
  for (const auto& [edge, place] : highest_rise) {
    const std::string& name = edge_names[static_cast<std::size_t>(edge)];
    warnings.add("Boundaries",
                 "the flood reached the {} edge, which is a wall only by default, and rose {:.2f} m against it at {}. "
                 "Depths near it may be too "
                 "great. Use a larger DEM, or add a [[boundary]] with edge = \"{}\" and type = \"open\" or \"wall\".",
                 name, place.first, in_words(model.grid.centre(place.second)), name);
  }
}

}  // namespace spate
