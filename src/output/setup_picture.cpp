#include "output/setup_picture.hpp"

#include <algorithm>
#include <cmath>

#include "geo/picture.hpp"
#include "model/lines.hpp"
#include "output/sealed_file.hpp"

namespace spate {
namespace {

using geo::blend;
using geo::Colour;

constexpr Colour white{255, 255, 255};
constexpr Colour black{0, 0, 0};
// From the palette of Okabe and Ito, which suits colour-blind readers.
constexpr Colour red{213, 60, 0};
constexpr Colour green{0, 158, 115};
constexpr Colour purple{204, 121, 167};
constexpr Colour orange{230, 159, 0};
constexpr Colour yellow{240, 228, 66};

class Canvas {
 public:
  explicit Canvas(const Grid& grid)
      : grid_(grid), scale_(1200.0 / static_cast<double>(std::max(grid.columns, grid.rows))) {
    picture_.width = pixels_for(grid.columns);
    picture_.height = pixels_for(grid.rows);
    picture_.pixels.assign(static_cast<std::size_t>(picture_.width) * picture_.height, white);
  }

  /// Each pixel shows the cell under its centre, lit from the north-west.
  void draw_ground(const Study& study) {
    const auto cell_under = [&](int x, int y) {
      return Cell{std::min(static_cast<std::int64_t>((x + 0.5) / scale_), grid_.columns - 1),
                  std::min(static_cast<std::int64_t>((y + 0.5) / scale_), grid_.rows - 1)};
    };
    for (const Window& block : grid_.blocks()) {
      const std::vector<double> depths = initial_depths(study.model, block, study.model.bed(block));
      for (int y = std::max(pixels_for(block.row) - 2, 0);
           y < std::min(pixels_for(block.row + block.height) + 1, picture_.height); ++y) {
        for (int x = std::max(pixels_for(block.column) - 2, 0);
             x < std::min(pixels_for(block.column + block.width) + 1, picture_.width); ++x) {
          const Cell cell = cell_under(x, y);
          if (block.contains(cell)) pixel(x, y) = colour_of(*study.bed, cell, depths[block.index(cell)]);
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

  void mark(const std::vector<Face>& faces, Colour colour, int radius) {
    for (const Face& face : faces) mark(midpoint(grid_, face), colour, radius);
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

void draw_setup(const Study& study, const std::filesystem::path& path) {
  const Model& model = study.model;
  const Grid& grid = model.grid;
  Canvas canvas(grid);
  canvas.draw_ground(study);
  for (const OpenBoundary& boundary : model.boundaries) canvas.mark(boundary.faces, green, 4);
  for (const InflowArea& inflow : model.inflows) {
    for (const Cell& cell : inflow.cells) canvas.mark(grid.centre(cell), purple, inflow.cells.size() == 1 ? 5 : 2);
  }
  for (const DamFacts& facts : study.dams) {
    canvas.mark(crossed_faces(grid, facts.line), black, 2);
    if (!facts.standing) continue;
    const StandingDam& dam = model.dams[*facts.standing];
    for (const DamPart& part : dam.parts) {
      const bool breached =
          facts.input.failure == Failure::breach &&
          breached_bed(dam.breach, 1, part.from_centre, grid.cell_size, part.ground, part.top) < part.top;
      if (part.top > part.ground) canvas.mark(grid.centre(part.cell), breached ? red : black, 1);
    }
  }
  for (const Section& section : model.sections) canvas.mark(section.faces, orange, 2);
  for (const Gauge& gauge : model.gauges) {
    canvas.mark(grid.centre(gauge.cell), black, 6);
    canvas.mark(grid.centre(gauge.cell), yellow, 4);
  }
  write_over_own(path, sealed_png(geo::encode_png(canvas.picture())), is_own_png);
}

}  // namespace spate
