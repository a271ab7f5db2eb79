// A stack in a netCDF file, by the CF conventions.
#include <cmath>

#include "core/text.hpp"
#include "core/units.hpp"
#include "io/gis/archives.hpp"
#include "io/rain/raster_stack.hpp"

namespace spate::geo {
namespace {

using ArrayPointer = std::shared_ptr<GDALMDArray>;

std::string attribute_text(const GDALMDArray& array, const char* name) {
  const std::shared_ptr<GDALAttribute> attribute = array.GetAttribute(name);
  const char* text = attribute ? attribute->ReadAsString() : nullptr;
  return text != nullptr ? std::string(trim(text)) : "";
}

std::vector<double> attribute_numbers(const GDALMDArray& array, const char* name) {
  const std::shared_ptr<GDALAttribute> attribute = array.GetAttribute(name);
  return attribute ? attribute->ReadAsDoubleArray() : std::vector<double>();
}

Unpacking unpacking_of(const GDALMDArray& array) {
  bool has_scale = false;
  bool has_offset = false;
  bool has_fill = false;
  const double scale = array.GetScale(&has_scale);
  const double offset = array.GetOffset(&has_offset);
  const double fill = array.GetNoDataValueAsDouble(&has_fill);
  Unpacking unpacking{has_scale ? scale : 1, has_offset ? offset : 0, attribute_numbers(array, "missing_value")};
  if (has_fill) unpacking.fills.push_back(fill);
  std::erase_if(unpacking.fills, [](double value) { return !std::isfinite(value); });
  // A range is of the packed numbers, but some files give it in the values' unit.
  const auto limits = [&](const char* name) {
    const std::shared_ptr<GDALAttribute> attribute = array.GetAttribute(name);
    const bool fits = attribute && ((unpacking.scale == 1 && unpacking.offset == 0) ||
                                    GDALDataTypeIsInteger(attribute->GetDataType().GetNumericDataType()) != 0);
    return fits ? attribute->ReadAsDoubleArray() : std::vector<double>();
  };
  if (const std::vector<double> both = limits("valid_range"); both.size() == 2) unpacking.valid = {both[0], both[1]};
  for (const double least : limits("valid_min")) unpacking.valid.lowest = least;
  for (const double most : limits("valid_max")) unpacking.valid.highest = most;
  return unpacking;
}

std::vector<double> read_part(const GDALMDArray& array, const std::vector<GUInt64>& start,
                              const std::vector<std::size_t>& count, const FileInput& file) {
  std::size_t size = 1;
  for (const std::size_t each : count) size *= each;
  std::vector<double> values(size);
  CPLErrorReset();
  if (size > 0 && !array.Read(start.data(), count.data(), nullptr, nullptr, GDALExtendedDataType::Create(GDT_Float64),
                              values.data())) {
    refuse(file.origin, "'{}' in '{}' is damaged or cut short ({}). Download or export it again.", array.GetName(),
           file.path.string(), gdal_error());
  }
  return values;
}

std::vector<double> read_axis(const GDALMDArray& array, const FileInput& file) {
  if (array.GetTotalElementsCount() > 50'000'000)
    refuse(file.origin, "'{}' in '{}' is too long for an axis. Cut the file down.", array.GetName(),
           file.path.string());
  std::vector<std::size_t> count;
  for (const auto& dimension : array.GetDimensions()) count.push_back(dimension->GetSize());
  std::vector<double> values = read_part(array, std::vector<GUInt64>(count.size()), count, file);
  Unpacking unpacking = unpacking_of(array);
  unpacking.valid = {};
  unpacking.apply(values, {});
  return values;
}

/// From a coordinate to a count of pixels. Their edges lie halfway between their centres.
class PixelAxis {
 public:
  PixelAxis(const GDALMDArray& array, bool is_longitude, const FileInput& file) : centres_(read_axis(array, file)) {
    for (std::size_t index = 1; is_longitude && index < centres_.size(); ++index)
      centres_[index] -= 360 * std::round((centres_[index] - centres_[index - 1]) / 360);
    if (centres_.size() < 2)
      refuse(file.origin,
             "'{}' has one pixel along '{}', whose size is unknown. Cut out a larger area, or give a series.",
             file.path.string(), array.GetName());
    sign_ = centres_.back() > centres_.front() ? 1 : -1;
    for (double& centre : centres_) centre *= sign_;
    step_ = (centres_.back() - centres_.front()) / static_cast<double>(centres_.size() - 1);
    for (std::size_t index = 1; index < centres_.size(); ++index) {
      if (!(centres_[index] > centres_[index - 1]))
        refuse(file.origin, "'{}' in '{}' neither rises nor falls throughout. Sort the file by it.", array.GetName(),
               file.path.string());
      // Coordinates in single precision waver.
      is_even_ =
          is_even_ && std::abs(centres_[index] - centres_[0] - step_ * static_cast<double>(index)) < 0.01 * step_;
    }
  }

  [[nodiscard]] double pixel_at(double coordinate) const {
    const double at = sign_ * coordinate;
    if (is_even_) return 0.5 + (at - centres_[0]) / step_;
    const auto next = std::upper_bound(centres_.begin() + 1, centres_.end() - 1, at);
    return static_cast<double>(next - centres_.begin()) - 0.5 + (at - *(next - 1)) / (*next - *(next - 1));
  }

 private:
  std::vector<double> centres_;
  double sign_ = 1, step_ = 0;
  bool is_even_ = true;
};

/// A variable on a horizontal grid.
struct GriddedArray {
  ArrayPointer array;
  std::shared_ptr<GDALGroup> group;
  std::size_t x, y;  ///< among its dimensions
};

std::optional<std::size_t> find_dimension(const GDALMDArray& array, std::string_view type, std::string_view letter,
                                          std::string_view names) {
  const auto& dimensions = array.GetDimensions();
  for (std::size_t place = 0; place < dimensions.size(); ++place) {
    const ArrayPointer axis = dimensions[place]->GetIndexingVariable();
    if (axis && axis->GetDimensionCount() == 1 &&
        (dimensions[place]->GetType() == type || attribute_text(*axis, "axis") == letter ||
         has_word(axis->GetName() + " " + attribute_text(*axis, "standard_name"), names)))
      return place;
  }
  return std::nullopt;
}

void list_gridded(const std::shared_ptr<GDALGroup>& group, int depth, std::vector<GriddedArray>& list) {
  for (const std::string& name : group->GetMDArrayNames()) {
    const ArrayPointer array = group->OpenMDArray(name);
    if (!array || array->GetDataType().GetClass() != GEDTC_NUMERIC) continue;
    const auto x = find_dimension(*array, GDAL_DIM_TYPE_HORIZONTAL_X, "X", "x xc lon rlon longitude easting");
    const auto y = find_dimension(*array, GDAL_DIM_TYPE_HORIZONTAL_Y, "Y", "y yc lat rlat latitude northing");
    if (x && y && *x != *y) list.push_back({array, group, *x, *y});
  }
  for (const std::string& name : depth < 4 ? group->GetGroupNames() : std::vector<std::string>()) {
    if (const std::shared_ptr<GDALGroup> inner = group->OpenGroup(name)) list_gridded(inner, depth + 1, list);
  }
}

ArrayPointer array_beside(const GriddedArray& rain, const std::string& name) {
  return name.empty() ? nullptr : rain.group->OpenMDArray(name);
}

void place_stack(const GriddedArray& rain, RasterStack& stack) {
  const auto& dimensions = rain.array->GetDimensions();
  const ArrayPointer x = dimensions[rain.x]->GetIndexingVariable();
  const ArrayPointer y = dimensions[rain.y]->GetIndexingVariable();
  const std::string unit = lower_case(x->GetUnit());
  const bool in_longitudes = (unit.starts_with("degree") && !is_one_of(unit, "degree degrees")) ||
                             (is_one_of(lower_case(x->GetName()), "lon longitude") && !metres_in(unit));
  stack.extent = {0, 0, static_cast<std::int64_t>(dimensions[rain.x]->GetSize()),
                  static_cast<std::int64_t>(dimensions[rain.y]->GetSize())};
  stack.pixel_at = [across = PixelAxis(*x, in_longitudes || unit.starts_with("degree"), stack.file),
                    down = PixelAxis(*y, false, stack.file)](Point point) {
    return Point{across.pixel_at(point.x), down.pixel_at(point.y)};
  };
  stack.metres_in_unit =
      has_word(unit, "km kilometre kilometer kilometres kilometers") ? 1000 : metres_in(unit).value_or(0);
  stack.crs = horizontal_crs(rain.array->GetSpatialRef().get());
  if (stack.crs.IsEmpty() && in_longitudes) stack.crs = parse_crs("EPSG:4326");
  stack.hides_crs =
      stack.crs.IsEmpty() && (unit.starts_with("degree") || !attribute_text(*rain.array, "grid_mapping").empty());
}

/// The variable that says when the values hold. A forecast's own start does not.
ArrayPointer find_times(const GriddedArray& rain) {
  std::vector<ArrayPointer> candidates{array_beside(rain, "valid_time")};
  for (const auto& dimension : rain.array->GetDimensions()) candidates.push_back(dimension->GetIndexingVariable());
  const CPLStringList named(CSLTokenizeString2(attribute_text(*rain.array, "coordinates").c_str(), " ", 0));
  for (int index = 0; index < named.size(); ++index) candidates.push_back(array_beside(rain, named[index]));
  candidates.push_back(array_beside(rain, "time"));
  std::erase_if(candidates, [](const ArrayPointer& array) {
    return !array || array->GetDataType().GetClass() != GEDTC_NUMERIC ||
           attribute_text(*array, "standard_name").starts_with("forecast_") ||
           has_word(array->GetName(), "reftime reference");
  });
  auto found =
      std::ranges::find_if(candidates, [](const ArrayPointer& array) { return has_word(array->GetUnit(), "since"); });
  if (found == candidates.end())
    found = std::ranges::find_if(candidates,
                                 [](const ArrayPointer& array) { return has_word(array->GetName(), "time t"); });
  return found != candidates.end() ? *found : nullptr;
}

/// The places of the dimensions along which the layers lie, in the order of the times.
std::vector<std::size_t> stacking_dimensions(const GriddedArray& rain, const ArrayPointer& times,
                                             const FileInput& file) {
  const auto& dimensions = rain.array->GetDimensions();
  std::vector<std::size_t> places;
  for (std::size_t index = 0; times && index < times->GetDimensionCount(); ++index) {
    const GDALDimension& along = *times->GetDimensions()[index];
    const std::size_t place =
        std::ranges::find_if(dimensions, [&](const auto& each) { return each->GetName() == along.GetName(); }) -
        dimensions.begin();
    if (place < dimensions.size() && place != rain.x && place != rain.y) {
      places.push_back(place);
    } else if (along.GetSize() != 1) {
      refuse(file.origin, "'{}' in '{}' does not lie along its times, '{}'. Name the variable of the rain.",
             rain.array->GetName(), file.path.string(), times->GetName());
    }
  }
  for (std::size_t place = 0; place < dimensions.size(); ++place) {
    if (place == rain.x || place == rain.y || dimensions[place]->GetSize() == 1 ||
        std::ranges::count(places, place) > 0)
      continue;
    if (times || !places.empty()) {
      refuse(file.origin,
             "'{}' in '{}' has {} values of '{}' for each time, as an ensemble has. Save one of them alone.",
             rain.array->GetName(), file.path.string(), dimensions[place]->GetSize(), dimensions[place]->GetName());
    }
    places.push_back(place);
  }
  return places;
}

void read_times(const GriddedArray& rain, const GDALMDArray& times, RasterStack& stack) {
  const std::string calendar = attribute_text(times, "calendar");
  const std::optional<TimeUnit> unit = parse_time_unit(times.GetUnit(), calendar);
  if (!unit) {
    stack.time_problem =
        fmt::format("the unit of its '{}', '{}'{}, gives no real dates", times.GetName(), times.GetUnit(),
                    calendar.empty() ? "" : fmt::format(" in the calendar '{}'", calendar));
    return;
  }
  const std::vector<double> values = read_axis(times, stack.file);
  const ArrayPointer bounds_array = array_beside(rain, attribute_text(times, "bounds"));
  std::vector<double> bounds = bounds_array ? read_axis(*bounds_array, stack.file) : std::vector<double>();
  const bool fit =
      bounds.size() == 2 * values.size() && bounds_array && bounds_array->GetDimensions().back()->GetSize() == 2;
  const TimeUnit of_bounds = fit ? parse_time_unit(bounds_array->GetUnit(), calendar).value_or(*unit) : *unit;
  if (bounds_array && (!fit || of_bounds.since.has_value() != unit->since.has_value()))
    stack.time_problem = fmt::format("'{}' does not hold two bounds for each time", bounds_array->GetName());
  for (std::size_t index = 0; index < values.size(); ++index) {
    LayerTime& layer = stack.times.at(index);
    const double first = fit ? of_bounds.time_of(bounds[2 * index]) : unit->time_of(values[index]);
    const double second = fit ? of_bounds.time_of(bounds[2 * index + 1]) : first;
    if (!std::isfinite(first + second)) stack.time_problem = fmt::format("its '{}' has gaps", times.GetName());
    layer.time = std::max(first, second);
    if (fit) layer.from = std::min(first, second);
  }
  const std::string methods = lower_case(attribute_text(*rain.array, "cell_methods"));
  const std::string grib_step = attribute_text(*rain.array, "GRIB_stepType");
  stack.facts = {.source = fmt::format("{}'{}'", fit ? "the bounds of " : "", times.GetName()),
                 .dated = unit->since.has_value(),
                 .are_instants = methods.find("time: point") != std::string::npos || grib_step == "instant",
                 .end_their_spans = !grib_step.empty()};
}

/// The library reads zeros beyond the end of a file in a classic format, and those are rain once they are unpacked.
void require_whole(const std::vector<GriddedArray>& arrays, const FileInput& file) {
  const std::string name = gdal_name(file.path);
  const OpenFile stream(VSIFOpenL(name.c_str(), "rb"));
  std::string start(3, ' ');
  VSIStatBufL status{};
  if (!stream || VSIFReadL(start.data(), 1, start.size(), stream.get()) != start.size() || start != "CDF" ||
      VSIStatL(name.c_str(), &status) != 0)
    return;
  GUInt64 needed = 0;
  for (const GriddedArray& each : arrays) {
    std::size_t bytes = each.array->GetDataType().GetSize();
    if (bytes == 2) {  // or signed bytes, which GDAL's arrays widen
      const GDALDatasetUniquePtr bands =
          open_input({.path = file.path, .variable = each.array->GetName(), .origin = file.origin}, GDAL_OF_RASTER);
      bytes = bands->GetRasterCount() > 0 ? GDALGetDataTypeSizeBytes(bands->GetRasterBand(1)->GetRasterDataType()) : 1;
    }
    needed += bytes * each.array->GetTotalElementsCount();
  }
  if (static_cast<GUInt64>(status.st_size) < needed)
    refuse(file.origin, "'{}' is cut short: it has {} bytes, and its maps take {}. Download it again.",
           file.path.string(), status.st_size, needed);
}

LayerReader netcdf_reader(const FileInput& file, const std::string& name, std::size_t x, std::size_t y,
                          const std::vector<std::size_t>& stacking) {
  const std::shared_ptr<GDALDataset> dataset = open_input(file, GDAL_OF_MULTIDIM_RASTER);
  const std::shared_ptr<GDALGroup> root = dataset->GetRootGroup();
  const ArrayPointer array = root ? root->OpenMDArrayFromFullname(name) : nullptr;
  if (!array ||
      array->GetDimensionCount() < std::max(std::max(x, y), stacking.empty() ? 0 : std::ranges::max(stacking)) + 1)
    refuse(file.origin, "'{}' has changed while it was read. Start again.", file.path.string());
  const bool is_unsigned = lower_case(attribute_text(*array, "_Unsigned")) == "true";
  return [dataset, array, file, x, y, stacking, is_unsigned, unpacking = unpacking_of(*array)](
             std::size_t layer, const Window& window, const std::vector<double>& missing) {
    std::vector<GUInt64> start(array->GetDimensionCount());
    std::vector<std::size_t> count(start.size(), 1);
    for (std::size_t turn = stacking.size(); turn-- > 0;) {
      const auto place = stacking[turn];
      const GUInt64 size = std::max<GUInt64>(array->GetDimensions()[place]->GetSize(), 1);
      start[place] = layer % size;
      layer /= size;
    }
    start[x] = window.column;
    start[y] = window.row;
    count[x] = window.width;
    count[y] = window.height;
    std::vector<double> values = read_part(*array, start, count, file);
    if (is_unsigned && std::ranges::any_of(values, [&](double raw) {
          return raw < 0 && std::ranges::count(unpacking.fills, raw) == 0;
        }))
      refuse(file.origin, "'{}' keeps unsigned numbers in a signed type. Save it unpacked.", file.path.string());
    unpacking.apply(values, missing);
    if (y < x) return values;
    std::vector<double> by_rows(values.size());
    for (std::size_t index = 0; index < values.size(); ++index)
      by_rows[index % count[y] * count[x] + index / count[y]] = values[index];
    return by_rows;
  };
}

}  // namespace

RasterStack open_netcdf_stack(const FileInput& file, const std::string& variable) {
  const GDALDatasetUniquePtr dataset = open_input(file, GDAL_OF_MULTIDIM_RASTER);
  std::vector<GriddedArray> arrays;
  if (const std::shared_ptr<GDALGroup> root = dataset->GetRootGroup()) list_gridded(root, 0, arrays);
  if (arrays.empty()) {
    refuse(file.origin,
           "'{}' has no variable along axes of x and y, or of longitude and latitude. Put it on such a grid, as with "
           "`cdo remapcon`.",
           file.path.string());
  }
  require_whole(arrays, file);
  std::vector<StackVariable> variables;
  variables.reserve(arrays.size());
  for (const GriddedArray& each : arrays) {
    variables.push_back({each.array->GetFullName().substr(1), attribute_text(*each.array, "standard_name") + " " +
                                                                  attribute_text(*each.array, "long_name")});
  }
  const std::size_t chosen = choose_variable(variables, variable, file);
  const GriddedArray& rain = arrays[chosen];
  RasterStack stack{.file = file, .variable = variables[chosen].name, .unit = rain.array->GetUnit()};
  if (stack.unit.empty()) stack.unit = attribute_text(*rain.array, "Units");
  place_stack(rain, stack);
  const ArrayPointer times = find_times(rain);
  const std::vector<std::size_t> stacking = stacking_dimensions(rain, times, file);
  std::size_t layers = 1;
  for (const std::size_t place : stacking) layers *= rain.array->GetDimensions()[place]->GetSize();
  if (layers == 0 || layers > 5'000'000)
    refuse(file.origin, "'{}' holds {} maps. Save the storm's own.", file.path.string(), layers);
  stack.times.resize(layers);
  if (times) read_times(rain, *times, stack);
  stack.open = [file, name = rain.array->GetFullName(), x = rain.x, y = rain.y, stacking] {
    return netcdf_reader(file, name, x, y, stacking);
  };
  return stack;
}

}  // namespace spate::geo
