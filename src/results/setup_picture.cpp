#include "results/setup_picture.hpp"

#include <algorithm>
#include <cmath>

#include "io/files/sealed_file.hpp"
#include "io/gis/lettering.hpp"
#include "results/profile_chart.hpp"

namespace spate {
namespace {

using geo::blend;
using geo::Colour;
using geo::white;

class Canvas {
 public:
  Canvas(const Grid& grid, const Window& window, int size)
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

  /// A square at least as large as a cell.
  void mark(Point at, Colour colour, int radius) {
    const double reach = std::max<double>(radius, scale_ / 2);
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
  Canvas canvas(model.grid, window, size);
  canvas.draw_ground(model);
  for (const Sketch::Marker& marker : sketch.markers) canvas.mark(marker.at, marker.colour, marker.radius);
  return canvas.picture();
}

void paste(const geo::Picture& part, int left, int top, geo::Picture& whole) {
  for (std::ptrdiff_t y = 0; y < part.height; ++y)
    std::copy_n(part.pixels.begin() + y * part.width, part.width,
                whole.pixels.begin() + (top + y) * whole.width + left);
}

/// The map, and below it a row for each close-up.
geo::Picture picture_of(const Model& model, const Sketch& sketch) {
  constexpr int map_size = 1200;
  constexpr int row_height = 440;
  constexpr int margin = 2 * geo::letter_height;
  constexpr std::size_t most_close_ups = 24;
  const Grid& grid = model.grid;
  geo::Picture map = map_of(model, sketch, grid.whole(), map_size);
  const auto rows = static_cast<int>(std::min(sketch.close_ups.size(), most_close_ups));
  if (rows == 0) return map;
  const int height = map.height + rows * row_height;
  geo::Picture picture{map_size, height, std::vector(static_cast<std::size_t>(map_size) * height, white)};
  paste(map, 0, 0, picture);
  for (int row = 0; row < rows; ++row) {
    const Sketch::CloseUp& close_up = sketch.close_ups[row];
    const int top = map.height + row * row_height;
    const Window window = grid.window_over(close_up.box);
    write_text(picture, 4, top + geo::letter_height / 2,
               fmt::format("{}, {:.0f} m ACROSS", close_up.title, static_cast<double>(window.width) * grid.cell_size),
               geo::black);
    if (window.size() > 0) paste(map_of(model, sketch, window, row_height - margin), 0, top + margin, picture);
    for (const int chart : {0, 1})
      paste(draw_chart(close_up.charts[chart], map_size - row_height, row_height / 2), row_height,
            top + chart * row_height / 2, picture);
  }
  return picture;
}

}  // namespace

std::string draw_setup(const Model& model, const std::filesystem::path& path) {
  Sketch sketch{model.grid};
  for (const Process* process : model.processes()) process->draw(sketch);
  write_over_own(path, sealed_png(geo::encode_png(picture_of(model, sketch))), is_own_png);
  return fmt::format("water is blue, {}, nodata white", fmt::join(sketch.legend, ", "));
}

}  // namespace spate
