#include "mesh/input_fields.hpp"

#include <cmath>

#include "mesh/places.hpp"

namespace spate {

Field range_checked(Field field, const Grid& grid, Range range, const FileInput& file) {
  const double least = range.above_lowest ? std::nextafter(range.lowest, never) : range.lowest;
  return [=, field = std::move(field)](const Window& window) {
    std::vector<double> values = field(window);
    const auto wrong = std::ranges::find_if(
        values, [least, most = range.highest](double value) { return value < least || value > most; });
    if (wrong != values.end()) {
      refuse(file.origin,
             "'{}' holds {:g} at {}, which is out of range: it must be {}. Check the raster's unit and its nodata "
             "value; for the DEM, set terrain.vertical_unit or terrain.nodata.",
             file.path.string(), *wrong, in_words(grid.centre(window.cell(wrong - values.begin()))), range.in_words());
    }
    return values;
  };
}

Field open_field(const FieldInput& input, const Grid& grid, const geo::RasterOptions& options, Warnings& warnings) {
  if (!input.raster) return uniform_field(input.value);
  return range_checked(geo::open_field(*input.raster, grid, options, warnings), grid, input.range, *input.raster);
}

Field without_gaps(Field field, std::shared_ptr<BlockCache> bed, Origin origin) {
  return [field = std::move(field), bed = std::move(bed), origin = std::move(origin)](const Window& window) {
    std::vector<double> values = field(window);
    const std::vector<double> heights = bed->read(window);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (!std::isnan(values[index]) || std::isnan(heights[index])) continue;
      refuse(origin,
             "there is no value at {}, inside the domain. Use a raster that covers the whole DEM, and check its CRS.",
             in_words(bed->grid().centre(window.cell(index))));
    }
    return values;
  };
}

}  // namespace spate
