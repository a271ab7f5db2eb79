#include "results/setup_picture.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/files/sealed_file.hpp"

namespace spate {
namespace {

using geo::blend;
using geo::Colour;
using geo::white;

class SetupMap {
 public:
  SetupMap(const Grid& grid, const Window& window, int size)
      : grid_(grid), window_(window), scale_(size / static_cast<double>(std::max(window.width, window.height))) {
    picture_.width = pixels_for(window.width);
    picture_.height = pixels_for(window.height);
    picture_.pixels.assign(static_cast<std::size_t>(picture_.width) * picture_.height, white);
  }

  /// Each pixel shows the cell under its centre, lit from the north-west.
  void draw_ground(const Domain& domain) {
    BlockCache bed(grid_, domain.bed);
    const auto cell_under = [&](int x, int y) {
      return Cell{window_.column + std::min(static_cast<std::int64_t>((x + 0.5) / scale_), window_.width - 1),
                  window_.row + std::min(static_cast<std::int64_t>((y + 0.5) / scale_), window_.height - 1)};
    };
    for (const Window& block : grid_.blocks_over(window_)) {
      const std::vector<double> depths = initial_depths(domain, block, domain.bed(block));
      const Cell first{block.column - window_.column, block.row - window_.row};
      for (int y = std::max(pixels_for(first.row) - 2, 0);
           y < std::min(pixels_for(first.row + block.height) + 1, picture_.height); ++y) {
        for (int x = std::max(pixels_for(first.column) - 2, 0);
             x < std::min(pixels_for(first.column + block.width) + 1, picture_.width); ++x) {
          const Cell cell = cell_under(x, y);
          if (block.contains(cell)) pixel(x, y) = colour_of(bed, cell, depths[block.index(cell)]);
        }
      }
    }
  }

  /// A square at least as large as a cell, and as a pixel.
  void mark(Point at, Colour colour, int radius) {
    const double reach = std::max(std::max<double>(radius, 0.5), scale_ / 2);
    const Point centre = scale_ * Point{(at.x - grid_.west) / grid_.cell_size - static_cast<double>(window_.column),
                                        (grid_.north - at.y) / grid_.cell_size - static_cast<double>(window_.row)};
    const auto bound = [](double value, int size) {
      return static_cast<int>(std::clamp<double>(std::round(value), 0, size));
    };
    for (int y = bound(centre.y - reach, picture_.height); y < bound(centre.y + reach, picture_.height); ++y) {
      for (int x = bound(centre.x - reach, picture_.width); x < bound(centre.x + reach, picture_.width); ++x)
        pixel(x, y) = colour;
    }
  }

  [[nodiscard]] const geo::Picture& picture() const { return picture_; }

 private:
  [[nodiscard]] int pixels_for(std::int64_t cells) const {
    return std::max(1, static_cast<int>(std::lround(static_cast<double>(cells) * scale_)));
  }
  Colour& pixel(int x, int y) { return picture_.pixels[static_cast<std::size_t>(y) * picture_.width + x]; }

  [[nodiscard]] Colour colour_of(BlockCache& bed, Cell cell, double depth) const {
    const double height = bed.at(cell);
    if (std::isnan(height)) return white;
    if (depth > 0) return blend({130, 195, 240}, {0, 80, 160}, depth / (depth + 10));
    const auto rise = [&](Side side) {
      const double other = bed.at(beyond({cell, side}));
      return std::isnan(other) ? 0 : (other - height) / grid_.cell_size;
    };
    return blend(
        geo::shadow, geo::sunlight,
        geo::brightness((rise(Side::east) - rise(Side::west)) / 2, (rise(Side::south) - rise(Side::north)) / 2));
  }

  Grid grid_;
  Window window_;
  double scale_;  ///< pixels a cell
  geo::Picture picture_{};
};

geo::Picture map_of(const Model& model, const Sketch& sketch, const Window& window, int size) {
  SetupMap map(model.grid, window, size);
  map.draw_ground(model);
  for (const Sketch::Marker& marker : sketch.markers) map.mark(marker.at, marker.colour, marker.radius);
  return map.picture();
}

Point size_of(const geo::Picture& picture) { return {1.0 * picture.width, 1.0 * picture.height}; }

/// The map, and below it a row for each close-up.
draw::Canvas picture_of(const Model& model, Sketch& sketch) {
  constexpr int map_size = 1200, row_height = 440, margin = 28;
  constexpr std::size_t most_close_ups = 24;
  const Grid& grid = model.grid;
  const geo::Picture map = map_of(model, sketch, grid.whole(), map_size);
  const auto rows = static_cast<int>(std::min(sketch.close_ups.size(), most_close_ups));
  draw::Canvas canvas =
      draw::Canvas::picture(rows == 0 ? size_of(map) : Point{map_size, 1.0 * map.height + rows * row_height});
  canvas.paint(map, {{0, 0}, size_of(map)});
  for (int row = 0; row < rows; ++row) {
    Sketch::CloseUp& close_up = sketch.close_ups[row];
    const double top = map.height + row * row_height;
    const Window window = grid.window_over(close_up.box);
    canvas.write({4, top + 4},
                 fmt::format("{}, {:.0f} m across", shortened(close_up.title, 30),
                             static_cast<double>(window.width) * grid.cell_size),
                 {.size = 15, .bold = true});
    if (window.size() > 0) {
      const geo::Picture part = map_of(model, sketch, window, row_height - margin);
      canvas.paint(part, {{0, top + margin}, Point{0, top + margin} + size_of(part)});
    }
    for (const int index : {0, 1}) {
      close_up.charts[index].fit_axes("Distance, m", "Level, m", false);
      const double chart_top = top + index * row_height / 2.0;
      draw_chart(canvas, close_up.charts[index],
                 {{row_height, chart_top + 4}, {map_size, chart_top + row_height / 2.0}}, 13);
    }
  }
  return canvas;
}

}  // namespace

std::string draw_setup(const Model& model, const std::filesystem::path& path, Warnings& warnings) {
  Sketch sketch{model.grid};
  for (const Process* process : model.processes()) process->draw(sketch);
  write_over_own(path, sealed_png(picture_of(model, sketch).finish(path.string(), warnings)), is_own_png);
  return fmt::format("water is blue, {}, nodata white", fmt::join(sketch.legend, ", "));
}

}  // namespace spate
