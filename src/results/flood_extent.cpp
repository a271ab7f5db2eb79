#include "results/flood_extent.hpp"

#include <cmath>
#include <numeric>

namespace spate {

FloodedAreas flooded_areas(MappedResults& results) {
  std::int64_t all = 0;
  std::int64_t newly = 0;
  for (const Window& block : results.touched_blocks()) {
    for (const double time : results.read(quantity::arrival_time, block)) {
      all += time >= 0 ? 1 : 0;
      newly += time > 0 ? 1 : 0;
    }
  }
  return {static_cast<double>(all) * results.grid().cell_area(),
          static_cast<double>(newly) * results.grid().cell_area()};
}

void write_flooded_areas(ResultFolder& folder, MappedResults& results) {
  constexpr double per_metre = 10;
  constexpr double most_rows = 1e5;
  std::vector<std::int64_t> cells(1);  // by the number of values that they exceed
  for (const Window& block : results.touched_blocks()) {
    for (const double total_depth : results.read(quantity::max_total_depth, block)) {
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
                        static_cast<double>(above) * results.grid().cell_area());
  }
  folder.write_text(result_file::flooded_area, text);
}

}  // namespace spate
