#include "mesh/subgrid/cell_shape.hpp"

#include <numeric>

namespace spate {

Cell pixel_along(const PixelPatch& patch, Face face, int along) {
  const Window square = patch.pixels_of(face.cell);
  const std::int64_t across = is_high(face.side) ? square.width - 1 : 0;
  return column_step(face.side) != 0 ? Cell{square.column + across, square.row + along}
                                     : Cell{square.column + along, square.row + across};
}

void fit_cell(CellShape& shape, const std::vector<double>& heights, const std::vector<double>& roughness, int ratio) {
  const double pixel_share = 1.0 / square(static_cast<double>(ratio));
  shape.cell = fit_terraces(heights, pixel_share);
  if (roughness.empty()) return;
  // Each terrace takes its share of the pixels in the order of their heights, so a smooth channel stays smooth.
  std::vector<std::size_t> order(heights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t pixel) { return heights[pixel]; });
  double from = 0;
  for (int terrace = 0; terrace < terrace_count; ++terrace) {
    const double to = from + shape.cell.shares[terrace] / pixel_share;
    shape.smoothness[terrace] = 0;
    for (auto rank = static_cast<std::size_t>(from); rank < order.size() && static_cast<double>(rank) < to; ++rank) {
      const double part = std::min(static_cast<double>(rank + 1), to) - std::max(static_cast<double>(rank), from);
      shape.smoothness[terrace] += part * pixel_share / std::max(roughness[order[rank]], 1e-4);
    }
    from = to;
  }
}

StoredShape as_stored(const CellShape& shape, double east_bed, double south_bed, double datum, Precision precision) {
  StoredShape stored{rounded_to(precision, bed_of(shape) - datum), shape};
  if (is_nodata(stored.bed)) return {NAN, {}};
  for (double& height : stored.ground.cell.heights) height = rounded_to(precision, height - bed_of(shape));
  const auto lift = [&](Terraces<double>& face, double other_bed) {
    const double least =
        is_nodata(other_bed) ? closed_height : positive_part(rounded_to(precision, other_bed - datum) - stored.bed);
    for (double& height : face.heights) height = std::max(height - datum - stored.bed, least);
  };
  lift(stored.ground.east, east_bed);
  lift(stored.ground.south, south_bed);
  return stored;
}

}  // namespace spate
