// The pixels of a storm over a grid: where they lie, and their rates.
#include <cmath>

#include "io/rain/rain_source.hpp"

namespace spate::geo {
namespace {

struct RainPlacement {
  std::function<Point(Point)> pixel_at;  ///< in the whole raster
  std::int64_t columns_a_turn = 0;       ///< if it goes round the Earth, and so has no edge in longitude
};

RainPlacement place_rain(const RainSource& source, const Grid& grid, Warnings& warnings) {
  const RasterStack& stack = source.stacks[0];
  const Origin& origin = source.request.origin();
  if (stack.hides_crs && source.request.crs.empty())
    refuse(origin, R"(the CRS of '{}' is not understood. Give it, as in crs = "EPSG:32632".)", source.name);
  const OGRSpatialReference own = source.request.crs.empty() ? stack.crs : require_crs(source.request.crs, origin);
  const OGRSpatialReference of_grid = parse_crs(grid.crs);
  const bool in_degrees = !own.IsEmpty() && own.IsGeographic() != 0;
  if (in_degrees && grid.crs.empty())
    refuse(origin, "'{}' is in degrees, but the DEM has no CRS to put it in. Set terrain.crs.", source.name);
  const auto to_own = std::make_shared<Transformation>(make_transformation(of_grid, own, origin));
  const Point centre = transform(*to_own, grid.box().centre()).value_or(Point{NAN, NAN});
  // A weather model's sphere takes latitudes and longitudes as they are.
  if (*to_own && own.GetSemiMajor() != own.GetSemiMinor())
    warn_of_guessed_datum(own, of_grid, centre, origin, warnings);
  const auto in_own = [to_own](Point point) { return transform(*to_own, point).value_or(Point{NAN, NAN}); };
  if (!in_degrees) {
    const double scale =
        stack.metres_in_unit > 0 ? (own.IsEmpty() ? 1 : own.GetLinearUnits()) / stack.metres_in_unit : 1;
    return {[in_own, scale, pixel_at = stack.pixel_at](Point point) { return pixel_at(scale * in_own(point)); }};
  }
  const auto off_middle = [&](double longitude) {
    return std::abs(stack.pixel_at({longitude, centre.y}).x - 0.5 * static_cast<double>(stack.extent.width));
  };
  double middle = centre.x;
  for (const double other : {centre.x - 360, centre.x + 360})
    middle = off_middle(other) < off_middle(middle) ? other : middle;
  const double turn = std::abs(stack.pixel_at({middle + 180, centre.y}).x - stack.pixel_at({middle - 180, centre.y}).x);
  return {[in_own, middle, pixel_at = stack.pixel_at](Point point) {
            const Point at = in_own(point);
            return pixel_at({middle + std::remainder(at.x - middle, 360), at.y});
          },
          turn < static_cast<double>(stack.extent.width) + 0.5 ? std::llround(turn) : 0};
}

/// With a margin. Its columns may lie beyond a raster that goes round the Earth.
Window pixels_over(const Grid& grid, const RainPlacement& placement, Window extent) {
  Box box;
  for (const Point point : outline_of(grid.box().size())) {
    const Point pixel = placement.pixel_at(grid.box().least + point);
    if (length(pixel) < 1e9) box.include(pixel);
  }
  if (!(box.size().x >= 0)) return {};
  if (placement.columns_a_turn > 0) extent = {-extent.width, 0, 3 * extent.width, extent.height};
  return overlap(extent, grown({std::llround(box.least.x), std::llround(box.least.y), std::llround(box.size().x),
                                std::llround(box.size().y)},
                               2));
}

/// It keeps one file open, and the last layer, from which the next total counts.
class RainReader {
 public:
  RainReader(std::shared_ptr<const RainSource> source, const Window& window, std::int64_t columns_a_turn,
             Warnings& warnings)
      : source_(std::move(source)), window_(window), columns_a_turn_(columns_a_turn), warnings_(&warnings) {}

  std::vector<double> rates(std::size_t span) {
    const RainSchedule& schedule = source_->schedule;
    const RainRecipe& recipe = schedule.recipes[span];
    const std::vector<double> earlier =
        recipe.earlier ? read_term(*recipe.earlier) : std::vector<double>(window_.size());
    if (span == 0 && schedule.starts_from_first && recipe.span.from >= 0 &&
        std::ranges::any_of(earlier, [](double depth) { return depth < -rounding; })) {
      warnings_->add(origin(), "the first total of '{}' is not zero. That rain fell before its time, and is left out.",
                     source_->name);
    }
    std::vector<double> values = read_term(recipe.last);
    for (std::size_t index = 0; index < values.size(); ++index) {
      const double depth = values[index] + earlier[index];
      if (depth < -rounding && schedule.totals_are_assumed) {
        refuse(
            origin(),
            R"(a total in '{}' falls from {:.4g} to {:.4g} mm at {}. If the totals start anew each day, set reset = "24 h"; if they are no totals, kind = "depth".)",
            source_->name, -earlier[index], values[index], when(recipe.span.to));
      }
      values[index] = depth < 0 ? 0 : depth * 3600 / (recipe.span.to - recipe.span.from);
    }
    return values;
  }

 private:
  static constexpr double rounding = 0.15;  ///< mm, or mm/h. Files pack rain in steps of up to 0.1.

  [[nodiscard]] const Origin& origin() const { return source_->request.origin(); }

  [[nodiscard]] std::string when(double time) const {
    const std::optional<double>& start = source_->schedule.start_date;
    return start ? format_date(*start + time) : fmt::format("{:g} s", time);
  }

  /// In mm.
  std::vector<double> read_term(const RainTerm& term) {
    if (kept_layer_ != term.layers[0]) {
      kept_layer_.reset();
      kept_ = read_layer(term.layers[0]);
      for (std::size_t twin = 1; twin < term.layers.size(); ++twin) require_same(term.layers[0], term.layers[twin]);
      kept_layer_ = term.layers[0];
    }
    std::vector<double> depths = kept_;
    for (double& depth : depths) depth *= term.factor;
    return depths;
  }

  /// Downloads overlap, and a forecast may hold a sum twice.
  void require_same(std::size_t first, std::size_t twin) {
    const auto agree = [](double a, double b) { return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= rounding; };
    if (std::ranges::equal(kept_, read_layer(twin), agree)) return;
    const auto name = [&](std::size_t layer) {
      const RainSource::Layer& place = source_->layers[layer];
      return fmt::format("map {} of '{}'", place.index + 1, source_->stacks[place.stack].file.path.string());
    };
    refuse(origin(), "{} and {} have the same time, but other rain. Keep one forecast, member or product.", name(first),
           name(twin));
  }

  std::vector<double> read_layer(std::size_t number) {
    const RainSource::Layer& layer = source_->layers[number];
    if (!reader_ || open_stack_ != layer.stack) {
      reader_ = nullptr;
      reader_ = source_->stacks[layer.stack].open();
      open_stack_ = layer.stack;
    }
    std::vector<double> values(window_.size(), NAN);
    for (Window part{window_.column, window_.row, 0, window_.height}; part.column < window_.column + window_.width;
         part.column += part.width) {
      const std::int64_t turn = columns_a_turn_;
      const std::int64_t column = turn > 0 ? (part.column % turn + turn) % turn : part.column;
      part.width = window_.column + window_.width - part.column;
      if (turn > 0) part.width = std::min(part.width, turn - column);
      paste(reader_(layer.index, {column, part.row, part.width, part.height}, source_->request.missing), part, values,
            window_);
    }
    // Radar products mark what they cannot see by negative numbers.
    for (double& value : values) {
      value *= source_->unit;
      if (value < 0) value = value < -rounding ? NAN : 0;
    }
    return values;
  }

  std::shared_ptr<const RainSource> source_;
  Window window_;
  std::int64_t columns_a_turn_;
  Warnings* warnings_;
  LayerReader reader_;
  std::size_t open_stack_ = 0;
  std::optional<std::size_t> kept_layer_;
  std::vector<double> kept_;
};

}  // namespace

RainMaps maps_over(const std::shared_ptr<const RainSource>& source, const Grid& grid, Warnings& warnings) {
  const RainPlacement placement = place_rain(*source, grid, warnings);
  const Window window = pixels_over(grid, placement, source->stacks[0].extent);
  const Point corner{static_cast<double>(window.column), static_cast<double>(window.row)};
  RainMaps maps{.pixels = {0, 0, window.width, window.height},
                .pixel_at = [corner, pixel_at = placement.pixel_at](Point point) { return pixel_at(point) - corner; },
                .read = std::bind_front(&RainReader::rates, std::make_shared<RainReader>(
                                                                source, window, placement.columns_a_turn, warnings)),
                .origin = source->request.origin(),
                .file = source->name,
                .source = source->facts,
                .may_be_totals = source->may_be_totals};
  for (const RainRecipe& recipe : source->schedule.recipes) maps.spans.push_back(recipe.span);
  return maps;
}

}  // namespace spate::geo
