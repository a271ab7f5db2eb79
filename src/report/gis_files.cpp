#include "report/gis_files.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/files/text_file.hpp"
#include "io/gis/lettering.hpp"
#include "io/gis/polygons.hpp"
#include "io/hdf5/array_file.hpp"
#include "report/scales.hpp"
#include "results/maps.hpp"
#include "results/result_folder.hpp"

namespace spate::report {
namespace {

constexpr geo::Colour paper{255, 255, 255}, ink{0, 0, 0}, alarm{200, 30, 0};
constexpr int legend_height = 84, least_width = 900;

void draw_places(geo::Picture& picture, const Json& summary, const View& view, int zoom) {
  const auto pixel_of = [&](const Json& point) {
    return (zoom / view.pixel_size()) *
           Point{point[0].get<double>() - view.corner().x, view.corner().y - point[1].get<double>()};
  };
  const auto dot = [&](Point at, int size, geo::Colour colour) {
    if (at.x >= 0 && at.x < zoom * view.width() && at.y >= 0 && at.y < zoom * view.height())
      fill_box(picture, static_cast<int>(at.x) - size / 2, static_cast<int>(at.y) - size / 2, size, size, colour);
  };
  const auto stroke = [&](const char* kind, int size, geo::Colour colour) {
    for (const Json& place : summary.value(kind, Json::array())) {
      const Json line = place.value("line", Json::array());
      for (std::size_t index = 1; index < line.size(); ++index) {
        const Point from = pixel_of(line[index - 1]);
        const Point way = pixel_of(line[index]) - from;
        const int steps = static_cast<int>(std::min(length(way), 1e5)) + 1;
        for (int step = 0; step <= steps; ++step) dot(from + (1.0 * step / steps) * way, size, colour);
      }
      if (place.contains("point")) dot(pixel_of(place["point"]), size, colour);
    }
  };
  stroke("sections", 5, ink);
  stroke("sections", 2, paper);
  stroke("dams", 9, paper);
  stroke("dams", 5, ink);
  stroke("gauges", 11, ink);
  stroke("gauges", 7, paper);
}

void draw_legend(geo::Picture& picture, const Scale& scale, double metres_a_pixel, bool finished) {
  const int top = picture.height - legend_height;
  fill_box(picture, 0, top, picture.width, legend_height, paper);
  write_text(picture, 16, top + 12, "MAXIMUM TOTAL DEPTH D, m", ink);
  if (!finished) write_text(picture, 340, top + 12, "INCOMPLETE RUN", alarm);
  constexpr int box = 76;
  for (int index = 0; index < static_cast<int>(scale.colours.size()); ++index) {
    fill_box(picture, 16 + index * box, top + 34, box, 18, scale.colours[index]);
    write_text(picture, 14 + index * box, top + 58, fmt::format("{:g}", scale.lower_bounds[index]), ink);
  }
  const double metres = round_down(260 * metres_a_pixel);
  const auto bar = static_cast<int>(std::lround(metres / metres_a_pixel));
  fill_box(picture, picture.width - 16 - bar, top + 44, bar, 6, ink);
  write_text(picture, picture.width - 16 - bar, top + 58,
             metres >= 1000 ? fmt::format("{:g} km", metres / 1000) : fmt::format("{:g} m", metres), ink);
  write_text(picture, picture.width - 16 - 8 * geo::letter_width, top + 12, "NORTH UP", ink);
}

}  // namespace

void write_hazard_picture(ResultFolder& folder, const StoredRun& run, const View& flooded) {
  const View view = flooded.within(2e6);
  const int zoom = std::max(1200 / std::max(view.width(), view.height()), 1);
  const Scale scale = scale_for(quantity::max_total_depth, run.arrival_depth, 0);
  const Pixels light =
      shade(view, reduce(view, ArrayReader(run.folder / result_file::snapshots).field("bed"), Keep::mean));
  const Pixels hazard = reduce(view, run.open(quantity::max_total_depth), Keep::largest);
  geo::Picture picture{std::max(zoom * view.width(), least_width), zoom * view.height() + legend_height, {}};
  picture.pixels.assign(static_cast<std::size_t>(picture.width) * picture.height, paper);
  for (int index = 0; index < static_cast<int>(light.size()); ++index) {
    const int band = scale.class_of(hazard[index]);
    if (!std::isnan(light[index]))
      fill_box(picture, index % view.width() * zoom, index / view.width() * zoom, zoom, zoom,
               band >= 0 ? scale.colours[band] : geo::blend(geo::shadow, geo::sunlight, light[index]));
  }
  draw_places(picture, run.summary, view, zoom);
  draw_legend(picture, scale, view.pixel_size() / zoom, run.summary["status"] == "finished");
  folder.write_text(result_file::hazard_picture, geo::encode_png(picture));
}

void write_outlines(ResultFolder& folder, const StoredRun& run) {
  const Scale scale = scale_for(quantity::max_total_depth, run.arrival_depth, 0);
  const auto classes = [&](Quantity map, const std::function<int(double)>& class_of) -> Field {
    return [field = run.open(map), class_of](const Window& block) {
      std::vector<double> values = field(block);
      for (double& value : values)
        value = std::isnan(value) || class_of(value) < 0 ? NAN : static_cast<double>(class_of(value));
      return values;
    };
  };
  const std::string ending = run.summary["status"] == "finished" ? "" : "_incomplete";
  folder.write(result_file::outlines, [&](const std::filesystem::path& draft) {
    geo::write_polygons(draft, run.grid,
                        {{"flood_outline" + ending,
                          classes(quantity::arrival_time, [](double /*time*/) { return 0; }),
                          {run.arrival_depth}},
                         {"total_depth_bands" + ending,
                          classes(quantity::max_total_depth, [&](double value) { return scale.class_of(value); }),
                          scale.lower_bounds}});
  });
}

void write_styles(ResultFolder& folder, const StoredRun& run) {
  const View whole = View{run.grid, run.grid.whole()}.within(1e4);
  for (const QuantityKind& kind : map_kinds) {
    // A level is no hazard, and a GIS stretches it well by itself.
    if (!run.has(kind.name) || kind.name == quantity::max_level) continue;
    double largest = 0;
    if (kind.is_optional() || kind.unit == std::string_view("s")) {
      for (const double value : reduce(whole, run.open(kind.name), Keep::largest)) largest = std::fmax(largest, value);
    }
    folder.write_text(style_name(kind), qgis_style(scale_for(kind.name, run.arrival_depth, largest)));
  }
}

}  // namespace spate::report
