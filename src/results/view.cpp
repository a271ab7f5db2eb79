#include "results/view.hpp"

#include <cmath>

#include "io/gis/geotiff.hpp"
#include "io/gis/picture.hpp"

namespace spate {

View View::within(double pixels) const {
  constexpr int longest_side = 8192;  // that any browser's canvas takes
  View view{grid, cells};
  while (static_cast<double>(view.width()) * view.height() > pixels ||
         std::max(view.width(), view.height()) > longest_side)
    ++view.factor;
  return view;
}

namespace {

View view_within(const Grid& grid, const std::vector<Window>& blocks, const Field& field, double least) {
  std::optional<Window> flooded;
  for (const Window& block : blocks) {
    const std::vector<double> values = field(block);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (!(values[index] >= static_cast<float>(least))) continue;
      const Window one{block.cell(index).column, block.cell(index).row, 1, 1};
      flooded = hull(flooded.value_or(one), one);
    }
  }
  if (!flooded) return {grid, grid.whole()};
  // A long, narrow flood gets its surroundings too.
  const std::int64_t longer = std::max(flooded->width, flooded->height);
  const std::int64_t wider = std::max<std::int64_t>(longer * 2 / 3 - flooded->width, 0) / 2;
  const std::int64_t taller = std::max<std::int64_t>(longer / 3 - flooded->height, 0) / 2;
  const Window framed{flooded->column - wider, flooded->row - taller, flooded->width + 2 * wider,
                      flooded->height + 2 * taller};
  return {grid, overlap(grown(framed, longer / 12 + 16), grid.whole())};
}

}  // namespace

View view_of(const Grid& grid, const Field& field, double least) {
  return view_within(grid, grid.blocks(), field, least);
}

View view_of_map(const std::filesystem::path& map, double least) {
  return view_within(geo::grid_of_map(map), geo::blocks_with_data(map), geo::open_map(map), least);
}

Pixels reduce(const View& view, const Field& field, Keep keep) {
  Pixels pixels(static_cast<std::size_t>(view.width()) * view.height(), NAN);
  std::vector<int> counts(pixels.size());
  for (const Window& block : view.grid.blocks()) {
    const Window part = overlap(block, view.cells);
    if (part.size() == 0) continue;
    const std::vector<double> values = field(block);
    std::vector<std::int64_t> columns(part.width);
    for (std::int64_t column = 0; column < part.width; ++column)
      columns[column] = (part.column + column - view.cells.column) / view.factor;
    for (std::int64_t row = part.row; row < part.row + part.height; ++row) {
      const std::int64_t first_pixel = (row - view.cells.row) / view.factor * view.width();
      for (std::int64_t column = 0; column < part.width; ++column) {
        const double value = values[block.index({part.column + column, row})];
        if (std::isnan(value)) continue;
        double& pixel = pixels[first_pixel + columns[column]];
        const int count = ++counts[first_pixel + columns[column]];
        pixel = count == 1               ? value
                : keep == Keep::largest  ? std::max(pixel, value)
                : keep == Keep::smallest ? std::min(pixel, value)
                                         : pixel + (value - pixel) / count;
      }
    }
  }
  return pixels;
}

Pixels shade(const View& view, const Pixels& bed) {
  Pixels light(bed.size(), NAN);
  const Window all{0, 0, view.width(), view.height()};
  for (std::size_t index = 0; index < bed.size(); ++index) {
    if (std::isnan(bed[index])) continue;
    const auto rise = [&](int east, int south) {
      const Cell other{all.cell(index).column + east, all.cell(index).row + south};
      return all.contains(other) && !std::isnan(bed[all.index(other)])
                 ? (bed[all.index(other)] - bed[index]) / view.pixel_size()
                 : 0;
    };
    light[index] = geo::brightness((rise(1, 0) - rise(-1, 0)) / 2, (rise(0, 1) - rise(0, -1)) / 2);
  }
  return light;
}

}  // namespace spate
