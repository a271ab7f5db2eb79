#include "report/gis_files.hpp"

#include "io/gis/geopackage.hpp"
#include "io/gis/geotiff.hpp"

namespace spate::report {
namespace {

constexpr std::string_view style_start = "<!DOCTYPE qgis>\n<qgis version=\"3.22.0\" styleCategories=\"Symbology\"";

std::string label_in_style(const Scale& scale, std::size_t index) {
  return scale.label(index) + (scale.is_of_times() || scale.unit.name.empty() ? "" : " " + scale.unit.name);
}

std::string raster_style(const Scale& scale) {
  // An item of a discrete ramp colours the values up to and including its own.
  const auto just_below = [&](std::size_t index) {
    return index < scale.colours.size()
               ? double{std::nextafter(static_cast<float>(scale.lower_bounds[index]), -INFINITY)}
               : INFINITY;
  };
  std::string items = fmt::format("        <item value=\"{}\" color=\"#ffffff\" alpha=\"0\" label=\"below {}\"/>\n",
                                  just_below(0), scale.unit.number(scale.lower_bounds[0], 6));
  for (std::size_t index = 0; index < scale.colours.size(); ++index)
    items += fmt::format("        <item value=\"{}\" color=\"{}\" alpha=\"255\" label=\"{}\"/>\n",
                         just_below(index + 1), geo::hex_of(scale.colours[index]), label_in_style(scale, index));
  return fmt::format(R"({}>
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.85" alphaBand="-1">
      <rastershader><colorrampshader colorRampType="DISCRETE" classificationMode="1" clip="0">
{}      </colorrampshader></rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
)",
                     style_start, items);
}

/// QGIS gives it to each layer of polygons in the package. An outline has one class, with no upper bound.
std::string outline_style(const Scale& bands) {
  std::string categories;
  std::string symbols;
  for (int index = -1; index < static_cast<int>(bands.colours.size()); ++index) {
    categories += fmt::format("      <category value=\"{}\" symbol=\"{}\" label=\"{}\" render=\"true\"/>\n", index,
                              index + 1, index < 0 ? "flooded" : "D of " + label_in_style(bands, index));
    symbols += fmt::format(
        R"(      <symbol name="{}" type="fill" alpha="{}"><layer class="SimpleFill"><prop k="color" v="{},255"/><prop k="outline_style" v="{}"/></layer></symbol>)"
        "\n",
        index + 1, index < 0 ? 0.5 : 0.85, fmt::join(index < 0 ? geo::Colour{90, 170, 225} : bands.colours[index], ","),
        index < 0 ? "solid" : "no");
  }
  return fmt::format(R"xml({}>
  <renderer-v2 type="categorizedSymbol" attr="if(class = 0 AND to_m IS NULL, -1, class)">
    <categories>
{}    </categories>
    <symbols>
{}    </symbols>
  </renderer-v2>
  <layerGeometryType>2</layerGeometryType>
</qgis>
)xml",
                     style_start, categories, symbols);
}

}  // namespace

void write_outlines(ResultFolder& folder, const StoredRun& run, const MapContent& content) {
  const Scale scale = scale_for(quantity::max_total_depth, run.arrival_depth, {}, Units());
  const auto classes = [&](Quantity map, const std::function<int(double)>& class_of) {
    return mapped(run.open(map), [class_of](double value) {
      return class_of(value) < 0 ? NAN : static_cast<double>(class_of(value));
    });
  };
  const auto blocks_of = [&](Quantity map) { return geo::blocks_with_data(run.folder / map_name(kind_of(map))); };
  const std::string ending = run.summary["status"] == "finished" ? "" : "_incomplete";
  folder.write(result_file::outlines, [&](const std::filesystem::path& draft) {
    geo::GeoPackage package(draft, run.grid);
    package.add_areas("flood_outline" + ending, "Where the depth reached arrival_depth",
                      classes(quantity::arrival_time, [](double /*time*/) { return 0; }),
                      blocks_of(quantity::arrival_time), {run.arrival_depth});
    package.add_areas("total_depth_bands" + ending, "Bands of the maximum total depth D",
                      classes(quantity::max_total_depth, [&](double value) { return scale.class_of(value); }),
                      blocks_of(quantity::max_total_depth), scale.lower_bounds);
    if (number_at(run.summary, "newly_flooded_area_m2") > 0)
      package.add_areas("flooded_land" + ending, "The flood's outline, without what was under water at t = 0",
                        classes(quantity::arrival_time, [](double time) { return time > 0 ? 0 : -1; }),
                        blocks_of(quantity::arrival_time), {run.arrival_depth});
    if (!content.isochrones.empty()) {
      const geo::GeoPackage::Layer layer =
          package.add_layer("arrival_contours" + ending, "The wave's front at round times", ShapeKind::line,
                            {{"time_s"}, {"label", geo::GeoPackage::Type::text}});
      for (const geo::Contour& contour : content.isochrones)
        layer({.lines = {contour.line}}, {contour.value, duration(contour.value)});
    }
    package.close();
  });
  folder.write_text(result_file::outlines_style, outline_style(scale));
  write_kmz(folder, run,
            {{ending.empty() ? "Flood outline" : "Flood outline, INCOMPLETE",
              folder.path() / result_file::outlines,
              "flood_outline" + ending,
              {0, 114, 178}}});
}

void write_kmz(ResultFolder& folder, const StoredRun& run, const std::vector<geo::KmlArea>& areas) {
  if (const std::optional<std::string> kmz = geo::encode_kmz(text_at(run.summary, "title"), run.grid.crs, areas))
    folder.write_text(result_file::outlines_for_earth, *kmz);
}

void write_style(ResultFolder& folder, const std::string& map, const Scale& scale) {
  folder.write_text(style_of(map), raster_style(scale));
}

void write_styles(ResultFolder& folder, const StoredRun& run) {
  for (const QuantityKind& kind : map_kinds) {
    if (run.has(kind.name)) write_style(folder, map_name(kind), scale_of(run, kind.name, Units()));
  }
}

Listing gis_files_of(const StoredRun& run) {
  Listing files{{"File", "Content"}, {}, "ll"};
  for (const QuantityKind& kind : map_kinds) {
    if (run.has(kind.name))
      files.rows.push_back(
          {map_name(kind), Unit{kind.unit == std::string("1") ? "" : kind.unit}.title(kind.description)});
  }
  for (const auto& [name, content] :
       {std::pair{result_file::outlines,
                  "the flood's outline, the flooded land, the bands of D and the arrival contours"},
        {terrain_change_map, "the change of the ground by terrain.condition, m"},
        {result_file::outlines_for_earth, "the outline, for Google Earth"},
        {result_file::consequences, "the people, buildings, roads and places in the flood"}}) {
    if (std::filesystem::exists(run.folder / name)) files.rows.push_back({name, content});
  }
  return files;
}

}  // namespace spate::report
