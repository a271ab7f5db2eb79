// A stack whose layers are bands. A GeoTIFF that GDAL made from GRIB or netCDF keeps their words on time and unit.
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "io/gis/offline.hpp"
#include "io/gis/raster_file.hpp"
#include "io/rain/raster_stack.hpp"

namespace spate::geo {
namespace {

std::string item_of(GDALMajorObject& object, const std::string& key) {
  const char* value = object.GetMetadataItem(key.c_str());
  return value != nullptr ? std::string(trim(value)) : "";
}

std::vector<double> numbers_in_item(GDALMajorObject& object, const std::string& key) {
  const CPLStringList words(CSLTokenizeString2(item_of(object, key).c_str(), " ", 0));
  std::vector<double> numbers;
  for (int index = 0; index < words.size(); ++index) {
    if (const std::optional<double> number = parse_number(words[index])) numbers.push_back(*number);
  }
  return numbers;
}

std::optional<double> number_in_item(GDALMajorObject& object, const std::string& key) {
  const std::vector<double> numbers = numbers_in_item(object, key);
  return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

/// GDAL puts the hours of a sum after its name, as in APCP06.
StackVariable variable_of(GDALRasterBand& band) {
  std::string element = item_of(band, "GRIB_ELEMENT");
  if (element.empty()) return {item_of(band, "NETCDF_VARNAME"), ""};
  const std::string comment = item_of(band, "GRIB_COMMENT");
  const std::size_t hours = element.find_first_of("0123456789");
  if (!comment.empty() && is_digit(comment[0]) && hours > 0 && hours != std::string::npos) element.resize(hours);
  const std::vector<double> product = numbers_in_item(band, "GRIB_PDS_TEMPLATE_ASSEMBLED_VALUES");
  if (element == "unknown" && product.size() > 1) element = fmt::format("parameter_{}_{}", product[0], product[1]);
  return {element, comment};
}

/// What a GRIB 2 field is over a span of time: WMO's product templates 4.8 to 4.14, and code tables 4.10 and 4.4.
struct GribSpan {
  enum Process : std::uint8_t { mean, sum, other };
  Process process;
  double seconds;
};

std::optional<GribSpan> grib_span_of(GDALRasterBand& band) {
  const double product = number_in_item(band, "GRIB_PDS_PDTN").value_or(0);
  if (product < 8 || product > 14) return std::nullopt;
  const std::vector<double> values = numbers_in_item(band, "GRIB_PDS_TEMPLATE_ASSEMBLED_VALUES");
  if (values.size() < 8) return GribSpan{GribSpan::other, 0};
  const auto from_end = [&](std::size_t place) { return values[values.size() - place]; };
  const std::map<double, double> units{{0, 60}, {1, 3600}, {2, 86400}, {10, 10800}, {11, 21600}, {12, 43200}, {13, 1}};
  const double process = from_end(6);
  const double length = from_end(3);
  const auto unit = units.find(from_end(4));
  if (from_end(8) != 1 || process > 1 || (unit == units.end() && length != 0)) return GribSpan{GribSpan::other, 0};
  return GribSpan{process == 0 ? GribSpan::mean : GribSpan::sum, length != 0 ? length * unit->second : 0};
}

/// Adds its time, and returns its unit.
std::string describe_grib_band(GDALRasterBand& band, RasterStack& stack) {
  LayerTime& layer = stack.times.back();
  layer.time = number_in_item(band, "GRIB_VALID_TIME");
  layer.origin = number_in_item(band, "GRIB_REF_TIME");
  const std::optional<GribSpan> span = grib_span_of(band);
  if (span && span->process == GribSpan::other) {
    refuse(stack.file.origin, "'{}' in '{}' is no plain sum or mean over a time. Name the variable of the rain.",
           stack.variable, stack.file.path.string());
  }
  if (span && layer.time) layer.from = *layer.time - span->seconds;
  stack.facts = {.source = span ? "its messages' spans" : "its messages' valid times",
                 .are_instants = !span && number_in_item(band, "GRIB_PDS_PDTN").has_value(),
                 .end_their_spans = true,
                 .are_sums = span && span->process == GribSpan::sum};
  std::string unit = item_of(band, "GRIB_UNIT");
  std::erase_if(unit, [](char letter) { return letter == '[' || letter == ']'; });
  // The unit is the parameter's, whose sum over time is no longer a rate.
  if (span && span->process == GribSpan::sum && words_in(unit) == words_in("kg m 2 s")) return "kg/(m^2)";
  return unit == "-" ? "" : unit;
}

std::string describe_band(GDALDataset& dataset, GDALRasterBand& band, RasterStack& stack) {
  stack.times.push_back({.name = band.GetDescription()});
  if (!item_of(band, "GRIB_VALID_TIME").empty()) return describe_grib_band(band, stack);
  for (const std::string axis : {"time", "valid_time", "Time", "t"}) {
    const std::optional<double> value = number_in_item(band, "NETCDF_DIM_" + axis);
    if (!value) continue;
    const std::optional<TimeUnit> unit =
        parse_time_unit(item_of(dataset, axis + "#units"), item_of(dataset, axis + "#calendar"));
    if (!unit) {
      stack.time_problem = fmt::format("the unit or calendar of its '{}' is not understood", axis);
      continue;
    }
    stack.times.back().time = unit->time_of(*value);
    stack.facts = {.source = fmt::format("its bands' '{}'", axis), .dated = unit->since.has_value()};
  }
  for (const std::string& unit : {std::string(band.GetUnitType()), item_of(band, "units"), item_of(dataset, "units")}) {
    if (!unit.empty()) return unit;
  }
  return "";
}

std::vector<int> bands_of_variable(GDALDataset& dataset, const std::string& wanted, RasterStack& stack) {
  std::vector<StackVariable> variables;
  std::map<std::string, std::vector<int>> bands;
  for (int number = 1; number <= dataset.GetRasterCount(); ++number) {
    GDALRasterBand& band = *dataset.GetRasterBand(number);
    if (band.GetColorInterpretation() == GCI_AlphaBand) continue;
    const StackVariable variable = variable_of(band);
    if (!bands.contains(variable.name)) variables.push_back(variable);
    bands[variable.name].push_back(number);
  }
  if (variables.empty() || (!wanted.empty() && variables.size() == 1 && variables[0].name.empty()))
    refuse(stack.file.origin, "'{}' has no named variables. Leave out `variable`.", stack.file.path.string());
  stack.variable = variables[choose_variable(variables, wanted, stack.file)].name;
  // A forecast may give a rate both at instants and as means, and only the means keep the volume.
  std::vector<int> chosen = bands[stack.variable];
  const auto has_span = [&](int number) { return grib_span_of(*dataset.GetRasterBand(number)).has_value(); };
  if (std::ranges::any_of(chosen, has_span)) std::erase_if(chosen, std::not_fn(has_span));
  return chosen;
}

std::vector<double> read_layer_band(GDALRasterBand& band, const Window& window, const std::vector<double>& missing,
                                    const FileInput& file) {
  const auto read = [&](GDALRasterBand& from, void* to, GDALDataType type) {
    const auto width = static_cast<int>(window.width);
    const auto height = static_cast<int>(window.height);
    CPLErrorReset();
    const CPLErr status = from.RasterIO(GF_Read, static_cast<int>(window.column), static_cast<int>(window.row), width,
                                        height, to, width, height, type, 0, 0, nullptr);
    require_no_request(file);
    if (status != CE_None || CPLGetLastErrorType() >= CE_Failure)
      refuse(file.origin, "'{}' is damaged or cut short ({}). Download or export it again.", file.path.string(),
             gdal_error());
  };
  std::vector<double> values(window.size());
  read(band, values.data(), GDT_Float64);
  if ((band.GetMaskFlags() & (GMF_ALL_VALID | GMF_NODATA)) == 0) {
    std::vector<std::uint8_t> valid(window.size());
    read(*band.GetMaskBand(), valid.data(), GDT_Byte);
    std::ranges::transform(values, valid, values.begin(),
                           [](double value, std::uint8_t is) { return is != 0 ? value : NAN; });
  }
  Unpacking unpacking{band.GetScale(), band.GetOffset()};
  int has_nodata = 0;
  const double nodata = band.GetNoDataValue(&has_nodata);
  if (has_nodata != 0 && std::isfinite(nodata)) unpacking.fills.push_back(nodata);
  unpacking.apply(values, missing);
  return values;
}

}  // namespace

RasterStack open_band_stack(const FileInput& file, const std::string& variable) {
  Warnings of_one_band;
  const RasterSource source = open_raster_file(file, {}, of_one_band);
  source.close();
  RasterStack stack{.file = file,
                    .extent = source.extent,
                    .crs = source.crs,
                    .pixel_at = [placement = source.placement](Point point) { return pixel_at(placement, point); }};
  const GDALDatasetUniquePtr dataset = open_input(file, GDAL_OF_RASTER);
  const std::vector<int> bands = bands_of_variable(*dataset, variable, stack);
  for (const int number : bands) {
    const std::string unit = describe_band(*dataset, *dataset->GetRasterBand(number), stack);
    if (number != bands[0] && unit != stack.unit)
      refuse(file.origin, "the bands of '{}' have different units, '{}' and '{}'. Keep only the rain in it.",
             file.path.string(), stack.unit, unit);
    stack.unit = unit;
  }
  stack.open = [file, bands]() -> LayerReader {
    return [file, bands, opened = std::shared_ptr<GDALDataset>(open_input(file, GDAL_OF_RASTER))](
               std::size_t layer, const Window& window, const std::vector<double>& missing) {
      if (bands[layer] > opened->GetRasterCount())
        refuse(file.origin, "'{}' has changed while it was read. Start again.", file.path.string());
      return read_layer_band(*opened->GetRasterBand(bands[layer]), window, missing, file);
    };
  };
  return stack;
}

}  // namespace spate::geo
