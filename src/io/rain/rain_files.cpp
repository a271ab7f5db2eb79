// Finds the files of a storm, and settles their unit, their kind and where their times come from.
#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"
#include "io/gis/archives.hpp"
#include "io/rain/rain_source.hpp"

namespace spate::geo {
namespace {

std::filesystem::path without_gz(const std::filesystem::path& path) {
  return extension_of(path) == ".gz" ? path.parent_path() / path.stem() : path;
}

std::string driver_of(const std::filesystem::path& path) {
  const std::array<const char*, 4> drivers{"netCDF", "GRIB", "GTiff", nullptr};
  GDALDriverH driver = GDALIdentifyDriverEx(gdal_name(path).c_str(), GDAL_OF_RASTER, drivers.data(), nullptr);
  return driver != nullptr ? GDALGetDriverShortName(driver) : "";
}

/// A file with a raster's extension counts even if it is damaged. GRIB files often have none.
bool is_rain_raster(const std::filesystem::path& path) {
  const std::string extension = extension_of(without_gz(path));
  if (is_one_of(extension, ".nc .nc4 .cdf .grib .grb .grib1 .grib2 .grb2 .tif .tiff .vrt .img .bil .flt")) return true;
  if (is_one_of(extension, ".ovr .msk .idx .xml .csv .txt .toml")) return false;
  if (extension != ".asc") return !driver_of(path).empty();
  const std::array<const char*, 2> drivers{"AAIGrid", nullptr};
  return GDALIdentifyDriverEx(gdal_name(path).c_str(), GDAL_OF_RASTER, drivers.data(), nullptr) != nullptr;
}

std::vector<FileInput> list_rain_files(const RainRequest& request) {
  std::vector<FileInput> all;
  for (const FileInput& named : request.files) {
    std::vector<FileInput> files{named};
    if (holds_files(named.path)) {
      files = files_in(named);
      // In a folder of ASCII grids, one that cannot be told for such must not drop out unseen.
      std::erase_if(
          files, [](const FileInput& file) { return extension_of(file.path) != ".asc" && !is_rain_raster(file.path); });
      std::ranges::stable_sort(
          files, [](const FileInput& a, const FileInput& b) { return comes_before(a.path.string(), b.path.string()); });
    }
    if (files.empty())
      refuse(named.origin, "'{}' holds no raster. Name netCDF, GRIB or GeoTIFF files.", named.path.string());
    all.insert(all.end(), files.begin(), files.end());
  }
  return all;
}

RasterStack open_stack(FileInput file, const RainRequest& request) {
  const std::string named = std::exchange(file.variable, "");
  const std::string& variable = request.variable.empty() ? named : request.variable;
  const bool is_netcdf = driver_of(file.path) == "netCDF" || is_one_of(extension_of(file.path), ".nc .nc4");
  return is_netcdf ? open_netcdf_stack(file, variable) : open_band_stack(file, variable);
}

void require_alike(const RasterStack& first, const RasterStack& other, const RainRequest& request) {
  const auto refuse_if = [&](bool differs, std::string_view what) {
    if (differs)
      refuse(other.file.origin, "'{}' has another {} than '{}'. Use files of one product, and keep others elsewhere.",
             other.file.path.string(), what, first.file.path.string());
  };
  const auto places_alike = [&](Point point) {
    return length(first.pixel_at(point) - other.pixel_at(point)) <= 1e-3 + 1e-7 * length(first.pixel_at(point));
  };
  const bool same_crs = first.crs.IsEmpty() ? other.crs.IsEmpty() : first.crs.IsSame(&other.crs) != 0;
  refuse_if(first.extent != other.extent || !same_crs || !places_alike({0, 0}) || !places_alike({100, 100}), "grid");
  refuse_if(first.variable != other.variable, "variable");
  refuse_if(request.unit.empty() && first.unit != other.unit, "unit");
}

struct RainUnit {
  double size;  ///< mm, or mm/h
  bool is_rate;
};

/// Also such as "0.1 mm", "mm/5min" and "kg m-2 h-1".
std::optional<RainUnit> parse_rain_unit(std::string text) {
  text = lower_case(trim(text));
  replace_all(text, " of water equivalent", "");
  for (const char* water : {"kg m-2", "kg m**-2", "kg m^-2", "kg/m2", "kg/m^2", "kg.m-2"})
    replace_all(text, water, "mm");
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> factor = digits > 0 ? parse_number(text.substr(0, digits)) : 1.0;
  if (!(factor > 0)) return std::nullopt;
  const std::string_view unit = trim(std::string_view(text).substr(digits));
  if (const std::optional<double> size = unit_alone(unit, rain_rate_in).size) return RainUnit{*factor * *size, true};
  if (const std::optional<double> size = unit_alone(unit, rain_depth_in).size) return RainUnit{*factor * *size, false};
  const std::size_t stroke = unit.rfind('/');
  if (stroke == std::string_view::npos) return std::nullopt;
  const std::optional<double> depth = unit_alone(trim(unit.substr(0, stroke)), rain_depth_in).size;
  const std::string_view per = trim(unit.substr(stroke + 1));
  const std::optional<double> seconds = parse_number(per) ? std::nullopt
                                        : seconds_in(per) ? seconds_in(per)
                                                          : parse_duration(per);
  return depth && seconds > 0 ? std::optional(RainUnit{*factor * *depth * 3600 / *seconds, true}) : std::nullopt;
}

RainKind settle_unit_and_kind(RainSource& source, bool has_spans) {
  const RainRequest& request = source.request;
  const std::string& text = source.facts.unit = request.unit.empty() ? source.stacks[0].unit : request.unit;
  const std::string example = fmt::format(R"(rate = {{ file = "{}")", request.files[0].path.filename().string());
  if (text.empty())
    refuse(request.origin(), R"('{}' does not name its unit. Give it, as in {}, unit = "mm/h" }}.)", source.name,
           example);
  const std::optional<RainUnit> unit = parse_rain_unit(text);
  if (!unit) {
    refuse(
        request.origin(),
        R"('{}' is no unit of rain. If '{}' holds rain, give one such as mm/h, kg m-2 s-1, mm/day, mm, m or "0.1 mm", as in {}, unit = "mm/h" }}.)",
        text, source.name, example);
  }
  source.unit = unit->size;
  if (unit->is_rate && source.stacks.back().facts.are_sums)
    refuse(request.origin(),
           R"('{}' holds sums over time, so {} cannot be its unit. Give a depth, such as unit = "mm".)", source.name,
           text);
  if (request.kind && (request.kind == RainKind::rate) != unit->is_rate)
    refuse(request.origin(),
           R"(kind = "{}" does not fit the unit of '{}', {}. Change the kind, or give the true `unit`.)",
           rain_kind_names[static_cast<std::size_t>(*request.kind)], source.name, text);
  if (!request.kind && !unit->is_rate && !has_spans) {
    refuse(
        request.origin(),
        R"('{}' is in {}, and does not say whether a map is the depth in its interval or the total so far. Write {}, kind = "depth" }}, or kind = "cumulative".)",
        source.name, text, example);
  }
  source.may_be_totals = request.kind == RainKind::depth && !has_spans;
  return request.kind.value_or(unit->is_rate ? RainKind::rate : RainKind::depth);
}

/// A date that all names share is that of the forecast or the storm. Two others are the ends of a span.
bool take_times_from_names(const RainSource& source, std::vector<LayerTime>& times) {
  std::vector<std::vector<double>> dates;
  for (const RainSource::Layer& layer : source.layers) {
    const RasterStack& stack = source.stacks[layer.stack];
    dates.push_back(
        dates_in_name(stack.times.size() > 1 ? stack.times[layer.index].name : stack.file.path.filename().string()));
    if (dates.back().empty() || dates.back().size() != dates.front().size()) return false;
  }
  std::vector<std::size_t> varying;
  for (std::size_t place = 0; place < dates[0].size(); ++place) {
    if (dates.size() == 1 ||
        std::ranges::any_of(dates, [&](const auto& each) { return each[place] != dates[0][place]; }))
      varying.push_back(place);
  }
  if (varying.empty() || varying.size() > 2) return false;
  const std::optional<TimeZone> zone = TimeZone::named(source.request.zone.empty() ? "UTC" : source.request.zone);
  double previous = -never;
  for (std::size_t index = 0; index < times.size(); ++index) {
    const auto in_utc = [&](std::size_t place) { return zone.value().to_utc(dates[index][place], previous); };
    times[index] = {.time = in_utc(varying.back())};
    if (varying.size() == 2) times[index].from = zone.value().to_utc(dates[index][varying[0]], -never);
    if (times[index].from > times[index].time) return false;
    previous = *times[index].time;
  }
  return true;
}

TimeFacts settle_times(RainSource& source, std::vector<LayerTime>& times) {
  RainRequest& request = source.request;
  const auto may_use = [&](RainTimes kind) { return request.times.value_or(kind) == kind; };
  constexpr std::string_view mend =
      R"(For maps that follow one another from t = 0, set time = "order" and such as interval = "5 min".)";
  const auto has_time = [](const LayerTime& layer) { return layer.time.has_value(); };
  for (const RasterStack& stack : source.stacks) {
    if (may_use(RainTimes::file) && !stack.time_problem.empty())
      refuse(request.origin(), "the times of '{}' cannot be read: {}. {}", stack.file.path.string(), stack.time_problem,
             mend);
    times.insert(times.end(), stack.times.begin(), stack.times.end());
  }
  const TimeFacts& own = source.stacks[0].facts;
  if (may_use(RainTimes::file) && std::ranges::any_of(times, has_time)) {
    for (const RasterStack& stack : source.stacks) {
      if (!std::ranges::all_of(stack.times, has_time) || stack.facts.dated != own.dated)
        refuse(request.origin(), "'{}' lacks the dates that other maps have. Use files of one product.",
               stack.file.path.string());
    }
    request.times = RainTimes::file;
    return own;
  }
  if (may_use(RainTimes::name) && take_times_from_names(source, times)) {
    request.times = RainTimes::name;
    return {.source = fmt::format("the dates in their names ({})", request.zone.empty() ? "UTC" : request.zone)};
  }
  // A name without a date among names with one is a stray file.
  const bool some_are_dated =
      source.stacks.size() > 1 && std::ranges::any_of(source.stacks, [](const RasterStack& stack) {
        return !dates_in_name(stack.file.path.filename().string()).empty();
      });
  if (!may_use(RainTimes::order) || !(request.interval > 0) || (some_are_dated && !request.times)) {
    refuse(
        request.origin(),
        "'{}' has no time axis, and not every map has a date of its own in its name, as rain_20240501_1205.tif has. {}",
        source.name, mend);
  }
  request.times = RainTimes::order;
  for (std::size_t index = 0; index < times.size(); ++index)
    times[index] = {.time = static_cast<double>(index) * *request.interval};
  if (request.kind != RainKind::cumulative) request.stamp = request.stamp.value_or(RainStamp::start);
  return {.source = "their order", .dated = false};
}

}  // namespace

bool holds_rasters(const std::filesystem::path& path) {
  std::error_code error;
  const bool is_absent =
      !std::filesystem::exists(path, error) && std::filesystem::is_directory(path.parent_path(), error);
  if (is_absent || !holds_files(path)) return is_rain_raster(path);
  const std::vector<FileInput> files = files_in({.path = path, .origin = "rain.rate"});
  return std::ranges::any_of(files, [](const FileInput& file) { return is_rain_raster(file.path); });
}

RainFiles open_rain_files(const RainRequest& request, Warnings& warnings) {
  const auto source = std::make_shared<RainSource>(RainSource{.request = request});
  source->name = request.files[0].path.string() + (request.files.size() > 1 ? " and the rest" : "");
  for (const FileInput& file : list_rain_files(request)) {
    RasterStack stack = open_stack(file, request);
    if (!source->stacks.empty()) {
      require_alike(source->stacks[0], stack, request);
      stack.crs.Clear();
      stack.pixel_at = nullptr;
    }
    for (std::size_t index = 0; index < stack.times.size(); ++index)
      source->layers.push_back({source->stacks.size(), index});
    source->stacks.push_back(std::move(stack));
  }
  std::vector<LayerTime> times;
  const TimeFacts facts = settle_times(*source, times);
  if (!request.zone.empty() && source->request.times != RainTimes::name)
    refuse(request.origin(), "`zone` has an effect only on dates in names. Remove it.");
  if (!request.zone.empty() && request.start_lacks_zone)
    warnings.add(request.origin(), "the maps have a time zone, but time.start has none, and so is UTC.");
  const bool has_spans =
      std::ranges::any_of(times, [](const LayerTime& layer) { return layer.from && layer.from != layer.time; });
  const RainKind kind = settle_unit_and_kind(*source, has_spans);
  source->schedule = schedule_rain(std::move(times), facts, kind, source->request, source->name, warnings);
  const std::string& variable = source->stacks[0].variable;
  source->facts = {.time_columns = facts.source + source->schedule.how,
                   .column = variable.empty() ? "their pixels" : fmt::format("'{}'", variable),
                   .unit = source->facts.unit,
                   .rows = source->layers.size(),
                   .are_maps = true};
  return {source->schedule.start_date,
          [source](const Grid& grid, Warnings& found) { return maps_over(source, grid, found); }};
}

}  // namespace spate::geo
