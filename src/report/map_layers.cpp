#include "report/map_layers.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>
#include <zlib.h>

#include <cmath>

#include "io/gis/geotiff.hpp"
#include "io/hdf5/array_file.hpp"
#include "physics/hazard.hpp"
#include "report/scales.hpp"
#include "results/result_folder.hpp"

namespace spate::report {
namespace {

double largest_of(const Pixels& pixels) {
  double largest = 0;
  for (const double value : pixels) largest = value > largest ? value : largest;
  return largest;
}

/// Whole steps, plus one, or zero for nothing; as differences along the rows, low bytes first; deflated; in base 64.
/// A value is rounded to the safe side.
Json pack(const View& view, const Pixels& pixels, double step, Keep keep) {
  std::vector<Bytef> bytes(2 * pixels.size());
  std::uint16_t last = 0;
  for (std::size_t index = 0; index < pixels.size(); ++index) {
    const double steps = pixels[index] / step;
    const double whole = keep == Keep::smallest ? std::floor(steps + 1e-3) : std::ceil(steps - 1e-3);
    const auto code = static_cast<std::uint16_t>(std::isnan(steps) ? 0 : std::clamp(whole + 1, 1.0, 65535.0));
    const auto difference = static_cast<std::uint16_t>(code - std::exchange(last, code));
    bytes[index] = difference & 0xFFU;
    bytes[pixels.size() + index] = difference >> 8U;
  }
  uLongf size = compressBound(bytes.size());
  std::vector<Bytef> packed(size);
  if (compress2(packed.data(), &size, bytes.data(), bytes.size(), 3) != Z_OK) throw std::bad_alloc();
  std::string text((size + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()), packed.data(), static_cast<int>(size)));
  return {{"west", view.corner().x},
          {"north", view.corner().y},
          {"size", view.pixel_size()},
          {"factor", view.factor},
          {"width", view.width()},
          {"height", view.height()},
          {"step", step},
          {"data", text}};
}

/// A power of ten that gives three digits or more.
double step_for(double largest) { return std::pow(10, std::floor(std::log10(std::max(largest, 1e-6) / 600))); }

Json legend_of(const std::string& name, const Scale& scale) {
  Json legend{{"name", name}, {"title", scale.title}, {"unit", scale.unit}, {"bounds", scale.lower_bounds}};
  for (const geo::Colour& colour : scale.colours) legend["colours"].push_back(hex_of(colour));
  return legend;
}

Json layer_of(const std::string& name, const Scale& scale, const View& view, const Pixels& pixels, Keep keep) {
  Json layer = legend_of(name, scale);
  layer["picture"] = pack(view, pixels, scale.unit == "class" ? 1 : step_for(largest_of(pixels)), keep);
  return layer;
}

Json ground_of(const View& view, const Field& bed) {
  return {{"picture", pack(view, shade(view, reduce(view, bed, Keep::mean)), 1.0 / 64, Keep::mean)},
          {"shadow", hex_of(geo::shadow)},
          {"sunlight", hex_of(geo::sunlight)}};
}

/// Without the tracked map, from the two maxima. They need not fall together, so that is an upper bound.
Json hazard_layer(const StoredRun& run, const View& view) {
  Scale scale = scale_for(quantity::hazard_aidr, 0, 0);
  if (run.has(quantity::hazard_aidr))
    return layer_of("Hazard class", scale, view, reduce(view, run.open(quantity::hazard_aidr), Keep::largest),
                    Keep::largest);
  scale.title += ", upper bound";
  const Field bound = [depth = run.open(quantity::max_depth),
                       speed = run.open(quantity::max_speed)](const Window& block) {
    std::vector<double> values = depth(block);
    std::ranges::transform(values, speed(block), values.begin(),
                           [](double h, double v) { return std::isnan(h) ? h : aidr_class(h, v); });
    return values;
  };
  Json layer = layer_of("Hazard class", scale, view, reduce(view, bound, Keep::largest), Keep::largest);
  layer["note"] =
      "From the maximum depth and the maximum speed, which need not fall together. For the class itself, add "
      "hazard_aidr to output.maps.";
  return layer;
}

Json film_of(const StoredRun& run, const View& view, const ArrayReader& snapshots, double deepest) {
  constexpr std::size_t most_frames = 41;
  Scale scale = scale_for(quantity::max_depth, run.arrival_depth, 0);
  scale.title = "Depth";
  Json film = legend_of("Flood in time", scale);
  const std::vector<double> times = snapshots.numbers("time");
  const std::size_t count = std::min(times.size(), most_frames);
  for (std::size_t frame = 0; frame < count; ++frame) {
    const std::size_t index = count > 1 ? frame * (times.size() - 1) / (count - 1) : 0;
    Pixels depths = reduce(view, snapshots.field("depth", index), Keep::largest);
    for (double& depth : depths) depth = depth >= run.arrival_depth ? depth : NAN;
    film["frames"].push_back(
        {{"time", times[index]}, {"picture", pack(view, depths, step_for(deepest), Keep::largest)}});
  }
  return film;
}

Json fitted(std::size_t bytes, const std::function<Json(double pixels)>& make) {
  double pixels = static_cast<double>(bytes) / 4;
  while (true) {
    Json map = make(pixels);
    const std::size_t size = map.dump().size();
    if (size <= bytes || pixels < 100) return map;
    pixels *= 0.7 * static_cast<double>(bytes) / static_cast<double>(size);
  }
}

}  // namespace

Json map_of_run(const StoredRun& run, const View& flooded, std::size_t bytes) {
  const ArrayReader snapshots(run.folder / result_file::snapshots);
  const Quantity arrival = run.has(quantity::wave_arrival_time) ? quantity::wave_arrival_time : quantity::arrival_time;
  return fitted(bytes, [&](double pixels) {
    const View view = flooded.within(pixels);
    Json map{{"ground", ground_of(view, snapshots.field("bed"))}};
    double deepest = 0;
    for (const auto& [quantity, name] : {std::pair{quantity::max_total_depth, "D"},
                                         {quantity::max_depth, "Depth"},
                                         {quantity::max_speed, "Speed"},
                                         {arrival, "Arrival time"}}) {
      const Keep keep = quantity == arrival ? Keep::smallest : Keep::largest;
      const Pixels values = reduce(view, run.open(quantity), keep);
      if (quantity == quantity::max_depth) deepest = largest_of(values);
      map["layers"].push_back(
          layer_of(name, scale_for(quantity, run.arrival_depth, largest_of(values)), view, values, keep));
    }
    if (arrival == quantity::wave_arrival_time)
      map["layers"].back()["note"] = fmt::format("When the water first stood {:g} m above that at the start.",
                                                 run.summary.value("arrival_rise_m", 0.0));
    map["layers"].push_back(hazard_layer(run, view));
    map["layers"].push_back(film_of(run, flooded.within(pixels / 5), snapshots, deepest));
    return map;
  });
}

Json map_of_sweep(const std::filesystem::path& folder, const StoredRun& finest, std::size_t bytes) {
  const Field envelope = geo::open_map(folder / result_file::envelope_map);
  const View flooded = view_of(geo::grid_of_map(folder / result_file::envelope_map), envelope, finest.arrival_depth);
  const Cell corner{std::llround((flooded.corner().x - finest.grid.west) / finest.grid.cell_size),
                    std::llround((finest.grid.north - flooded.corner().y) / finest.grid.cell_size)};
  const View terrain{finest.grid, overlap({corner.column, corner.row, flooded.cells.width, flooded.cells.height},
                                          finest.grid.whole())};
  Scale scale = scale_for(quantity::max_total_depth, finest.arrival_depth, 0);
  scale.title = "Largest D of any member";
  return fitted(bytes, [&](double pixels) {
    const View view = flooded.within(pixels);
    return Json{
        {"ground", ground_of(terrain.cells.size() > 0 ? terrain.within(pixels) : View{finest.grid, {0, 0, 1, 1}},
                             ArrayReader(finest.folder / result_file::snapshots).field("bed"))},
        {"layers",
         {layer_of("Envelope of D", scale, view, reduce(view, envelope, Keep::largest), Keep::largest),
          layer_of("Share flooded", share_scale(), view,
                   reduce(view, geo::open_map(folder / result_file::share_map), Keep::largest), Keep::largest)}}};
  });
}

}  // namespace spate::report
