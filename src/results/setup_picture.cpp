#include "results/setup_picture.hpp"

#include <algorithm>
#include <cmath>

#include "io/files/sealed_file.hpp"
#include "io/gis/picture.hpp"

namespace spate {
namespace {

using geo::blend;
using geo::Colour;
using geo::white;

class Canvas {
 public:
  explicit Canvas(const Grid& grid)
      : grid_(grid), scale_(1200.0 / static_cast<double>(std::max(grid.columns, grid.rows))) {
    picture_.width = pixels_for(grid.columns);
    picture_.height = pixels_for(grid.rows);
    picture_.pixels.assign(static_cast<std::size_t>(picture_.width) * picture_.height, white);
  }

  /// Each pixel shows the cell under its centre, lit from the north-west.
  void draw_ground(const Domain& domain) {
    BlockCache bed(grid_, domain.bed);
    const auto cell_under = [&](int x, int y) {
      return Cell{std::min(static_cast<std::int64_t>((x + 0.5) / scale_), grid_.columns - 1),
                  std::min(static_cast<std::int64_t>((y + 0.5) / scale_), grid_.rows - 1)};
    };
    for (const Window& block : grid_.blocks()) {
      const std::vector<double> depths = initial_depths(domain, block, domain.bed(block));
      for (int y = std::max(pixels_for(block.row) - 2, 0);
           y < std::min(pixels_for(block.row + block.height) + 1, picture_.height); ++y) {
        for (int x = std::max(pixels_for(block.column) - 2, 0);
             x < std::min(pixels_for(block.column + block.width) + 1, picture_.width); ++x) {
          const Cell cell = cell_under(x, y);
          if (block.contains(cell)) pixel(x, y) = colour_of(bed, cell, depths[block.index(cell)]);
        }
      }
    }
  }

  /// A square at least as large as a cell.
  void mark(Point at, Colour colour, int radius) {
    const double reach = std::max<double>(radius, scale_ / 2);
    const Point centre = (scale_ / grid_.cell_size) * Point{at.x - grid_.west, grid_.north - at.y};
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
  double scale_;  ///< pixels a cell
  geo::Picture picture_{};
};

}  // namespace

std::string draw_setup(const Model& model, const std::filesystem::path& path) {
  Canvas canvas(model.grid);
  canvas.draw_ground(model);
  Sketch sketch{model.grid};
  for (const Process* process : model.processes()) process->draw(sketch);
  for (const Sketch::Marker& marker : sketch.markers) canvas.mark(marker.at, marker.colour, marker.radius);
  write_over_own(path, sealed_png(geo::encode_png(canvas.picture())), is_own_png);
  return fmt::format("water is blue, {}, nodata white", fmt::join(sketch.legend, ", "));
}

}  // namespace spate
