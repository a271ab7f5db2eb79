// The page's map.
#include <openssl/evp.h>
#include <zlib.h>

#include "io/hdf5/array_file.hpp"
#include "report/page.hpp"

namespace spate::report {
namespace {

std::string base64_of(const unsigned char* bytes, std::size_t size) {
  std::string text((size + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()), bytes, static_cast<int>(size)));
  return text;
}

ValueRange range_in(const Pixels& pixels) {
  ValueRange range{never, 0};
  for (const double value : pixels)
    range = {value < range.least ? value : range.least, value > range.most ? value : range.most};
  range.least = std::min(range.least, range.most);
  return range;
}

Json placement_of(const View& view) {
  return {{"west", view.corner().x}, {"north", view.corner().y}, {"size", view.pixel_size()},
          {"factor", view.factor},   {"width", view.width()},    {"height", view.height()}};
}

/// In the scale's unit: whole steps from `base`, plus one, or zero for nothing; as differences along the rows, low
/// bytes first; deflated; in base 64. A value is rounded to the safe side, to three digits or more of the range.
Json pack(const View& view, const Pixels& pixels, const Scale& scale, ValueRange range, Keep keep) {
  const double unit = scale.unit.size;
  const double step = !scale.names.empty()
                          ? 1
                          : std::pow(10, std::floor(std::log10(std::max(range.most - range.least, 1e-3) / unit / 600)));
  const double base = step * std::floor(range.least / unit / step);
  std::vector<Bytef> bytes(2 * pixels.size());
  std::uint16_t last = 0;
  for (std::size_t index = 0; index < pixels.size(); ++index) {
    const double steps = (pixels[index] / unit - base) / step;
    const auto code = static_cast<std::uint16_t>(
        std::isnan(steps)
            ? 0
            : std::clamp((keep == Keep::smallest ? std::floor(steps + 1e-3) : std::ceil(steps - 1e-3)) + 1, 1.0,
                         65535.0));
    const auto difference = static_cast<std::uint16_t>(code - std::exchange(last, code));
    bytes[index] = difference & 0xFFU;
    bytes[pixels.size() + index] = difference >> 8U;
  }
  uLongf size = compressBound(bytes.size());
  std::vector<Bytef> packed(size);
  if (compress2(packed.data(), &size, bytes.data(), bytes.size(), 3) != Z_OK) throw std::bad_alloc();
  Json picture = placement_of(view);
  picture.update({{"base", base}, {"step", step}, {"data", base64_of(packed.data(), size)}});
  return picture;
}

Json legend_of(const std::string& name, const Scale& scale, const std::string& remark) {
  Json legend{{"name", name},
              {"title", scale.heading()},
              {"unit", scale.unit.name},
              {"is_named", !scale.names.empty()},
              {"note", remark}};
  for (std::size_t index = 0; index < scale.colours.size(); ++index) {
    legend["bounds"].push_back(scale.lower_bounds[index] / scale.unit.size);
    legend["colours"].push_back(geo::hex_of(scale.colours[index]));
    legend["labels"].push_back(scale.label(index));
  }
  return legend;
}

Json film_of(const MapContent& content, const Units& units, const View& view, double deepest) {
  constexpr std::size_t most_frames = 41;
  Scale scale = scale_for(quantity::max_depth, content.arrival_depth, {}, units);
  scale.title = "Depth";
  Json film = legend_of("Flood in time", scale, "");
  const ArrayReader snapshots(content.snapshots);
  const std::vector<double> times = snapshots.numbers("time");
  const std::size_t count = std::min(times.size(), most_frames);
  for (std::size_t frame = 0; frame < count; ++frame) {
    const std::size_t index = count > 1 ? frame * (times.size() - 1) / (count - 1) : 0;
    Pixels depths = reduce(view, snapshots.field("depth", index), Keep::largest);
    for (double& depth : depths) depth = depth >= content.arrival_depth ? depth : NAN;
    film["frames"].push_back(
        {{"time", duration(times[index])}, {"picture", pack(view, depths, scale, {0, deepest}, Keep::largest)}});
  }
  return film;
}

Json pictures_of(const MapContent& content, const Units& units, double pixels) {
  constexpr std::size_t film_place = 5;
  const View view = content.flooded.within(pixels);
  const bool has_basemap = content.surroundings && content.surroundings->basemap;
  const int zoom =
      has_basemap ? std::max(static_cast<int>(std::sqrt(1.5 * pixels / (view.width() * view.height()))), 1) : 1;
  const int finer = std::min(zoom, std::max(4000 / std::max(view.width(), view.height()), 1));
  const std::string jpeg =
      geo::encode_jpeg(ground_picture(content, view.as_grid().box(), finer * view.width(), finer * view.height()));
  Json map{{"ground", placement_of(view)}, {"layers", Json::array()}};
  map["ground"]["source"] =
      "data:image/jpeg;base64," + base64_of(reinterpret_cast<const unsigned char*>(jpeg.data()), jpeg.size());
  double deepest = 0;
  for (const MapLayer& layer : content.layers) {
    const Pixels values = reduce(view, layer.values, layer.keep);
    if (layer.name == "Depth") deepest = range_in(values).most;
    map["layers"].push_back(legend_of(layer.name, layer.scale, layer.note));
    map["layers"].back()["picture"] = pack(view, values, layer.scale, range_in(values), layer.keep);
  }
  if (!content.snapshots.empty())
    map["layers"].insert(
        map["layers"].begin() + static_cast<std::ptrdiff_t>(std::min(film_place, content.layers.size())),
        film_of(content, units, content.flooded.within(pixels / 5), deepest));
  return map;
}

/// As long as they fit into `points`.
class PageLines {
 public:
  PageLines(double cell_size, std::size_t points)
      : per_metre_(cell_size >= 10 ? 1 : std::pow(10, std::ceil(1 - std::log10(cell_size)))), points_(points) {}

  void add(const char* kind, const std::string& name, const Polyline& line) {
    if (line.size() + 3 > points_) return;
    points_ -= line.size() + 3;
    Json pairs = Json::array();
    for (const Point point : line)
      pairs.push_back({std::round(point.x * per_metre_) / per_metre_, std::round(point.y * per_metre_) / per_metre_});
    lines.push_back({{"kind", kind}, {"name", name}, {"line", pairs}});
  }

  Json lines = Json::array();

 private:
  double per_metre_;
  std::size_t points_;
};

Json lines_of(const MapContent& content, std::size_t points) {
  PageLines page(content.flooded.grid.cell_size, points);
  for (const NamedLine& dam : content.dams) page.add("dam", dam.name, dam.line);
  for (const MapPlace& place : content.places) page.add(place.is_gauge ? "gauge" : "place", place.name, {place.point});
  for (const NamedLine& section : content.sections) page.add("section", section.name, section.line);
  for (const auto& [kind, lines] : content.structures) {
    for (const NamedLine& each : lines) page.add(kind.c_str(), each.name, each.line);
  }
  for (const geo::Contour& contour : content.isochrones) page.add("front", duration(contour.value), contour.line);
  for (const Polyline& road : content.cut_roads) page.add("cut", "", road);
  for (std::size_t index = 0; content.surroundings && index < content.surroundings->roads.size(); ++index)
    page.add("road", "", content.surroundings->roads[index].line);
  return std::move(page.lines);
}

}  // namespace

Json packed_map(const MapContent& content, const Units& units, std::size_t bytes) {
  const Json lines = lines_of(content, bytes / 150);
  const auto room = static_cast<double>(bytes) * 0.85;
  double pixels = room / 4;
  while (true) {
    Json map = pictures_of(content, units, pixels);
    const auto size = static_cast<double>(map.dump().size());
    if (size <= room || pixels < 100) {
      map.update({{"name", content.name},
                  {"lines", lines},
                  {"far", {units.distance_unit(1e6).name, units.distance_unit(1e6).size}},
                  {"near", {units.length.name, units.length.size}}});
      return map;
    }
    pixels *= 0.7 * room / size;
  }
}

}  // namespace spate::report
