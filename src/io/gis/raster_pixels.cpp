#include "io/gis/raster_pixels.hpp"

#include "io/gis/features.hpp"
#include "io/gis/mosaic.hpp"

namespace spate::geo {
namespace {

/// A window in parts of whole rows, as most files store them.
void for_strips(const Window& window, const std::function<void(const Window&)>& visit) {
  const std::int64_t rows = std::clamp<std::int64_t>(1'000'000 / window.width, 1, block_size);
  for (std::int64_t row = window.row; row < window.row + window.height; row += rows)
    visit(overlap({window.column, row, window.width, rows}, window));
}

}  // namespace

struct RasterPixels::Parts {
  RasterSource source;
  Transformation to_grid, from_grid;
  Window near{};

  [[nodiscard]] Point pixel_of(Point point) const {
    Point at = transform(from_grid, point).value_or(Point{NAN, NAN});
    if (source.crs.IsGeographic() != 0) {
      const double middle = position(source.placement, static_cast<double>(source.extent.width) / 2, 0).x;
      at.x = middle + std::remainder(at.x - middle, 360);
    }
    return pixel_at(source.placement, at);
  }

  [[nodiscard]] Point corner(std::int64_t column, std::int64_t row) const {
    return transform(to_grid, position(source.placement, static_cast<double>(column), static_cast<double>(row)))
        .value_or(Point{NAN, NAN});
  }
};

RasterPixels::RasterPixels(const FileInput& file, const std::string& crs, const Grid& grid, Warnings& warnings)
    : parts_(std::make_shared<Parts>(Parts{open_raster({file}, {}, warnings)})) {
  RasterSource& source = parts_->source;
  const Origin origin = fmt::format("{}, '{}'", file.origin, file.path.string());
  if (!crs.empty()) source.crs = require_crs(crs, origin);
  if (grid.crs.empty() && source.crs.IsGeographic() != 0)
    refuse(origin, "it is in degrees, but the DEM has no CRS to put it in. Set terrain.crs.");
  const OGRSpatialReference grid_crs = parse_crs(grid.crs);
  parts_->to_grid = make_transformation(source.crs, grid_crs, origin);
  parts_->from_grid = make_transformation(grid_crs, source.crs, origin);
  Box under;
  for (const Point point : outline_of(grid.box().size())) under.include(parts_->pixel_of(grid.box().least + point));
  const Box whole{{0, 0}, {static_cast<double>(source.extent.width), static_cast<double>(source.extent.height)}};
  const bool lacks_crs = source.crs.IsEmpty() && !grid.crs.empty();
  if (!under.grown(-1e-6).meets(whole))
    refuse_off_grid(origin,
                    box_around({parts_->corner(0, 0), parts_->corner(source.extent.width, source.extent.height)}, 0),
                    lacks_crs, grid);
  if (lacks_crs) warn_of_missing_crs(origin, warnings);
  if (parts_->to_grid) warn_of_guessed_datum(grid_crs, source.crs, grid.box().centre(), origin, warnings);
  const auto index = [](double place, double most) { return std::llround(std::clamp(place, 0.0, most)); };
  const Box wide = under.grown(2);
  const Cell first{index(wide.least.x, whole.most.x), index(wide.least.y, whole.most.y)};
  parts_->near = {first.column, first.row, index(wide.most.x, whole.most.x) - first.column,
                  index(wide.most.y, whole.most.y) - first.row};
}

const std::string& RasterPixels::unit() const { return parts_->source.unit; }

bool RasterPixels::covers(Point point) const {
  const Point pixel = parts_->pixel_of(point);
  const Window& extent = parts_->source.extent;
  return Box{{0, 0}, {static_cast<double>(extent.width), static_cast<double>(extent.height)}}.holds(pixel);
}

void RasterPixels::for_each(const std::function<void(const Polyline&, double)>& visit) const {
  Polyline corners(4);
  for_strips(parts_->near, [&](const Window& strip) {
    const std::vector<double> values = parts_->source.read(strip);
    const Window lattice{strip.column, strip.row, strip.width + 1, strip.height + 1};
    std::vector<std::optional<Point>> known(lattice.size());
    const auto corner = [&](std::int64_t column, std::int64_t row) {
      std::optional<Point>& point = known[lattice.index({column, row})];
      if (!point) point = parts_->corner(column, row);
      return *point;
    };
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (!(values[index] > 0 && std::isfinite(values[index]))) continue;
      const auto [column, row] = strip.cell(index);
      corners = {corner(column, row), corner(column + 1, row), corner(column + 1, row + 1), corner(column, row + 1)};
      visit(corners, values[index]);
    }
  });
}

double RasterPixels::sum_elsewhere() const {
  constexpr std::size_t most_pixels = 100'000'000;
  const Window& extent = parts_->source.extent;
  double sum = 0;
  if (extent.size() > most_pixels || extent == parts_->near) return sum;
  for_strips(extent, [&](const Window& strip) {
    const std::vector<double> values = parts_->source.read(strip);
    for (std::size_t index = 0; index < values.size(); ++index)
      sum += values[index] > 0 && std::isfinite(values[index]) && !parts_->near.contains(strip.cell(index))
                 ? values[index]
                 : 0;
  });
  return sum;
}

}  // namespace spate::geo
