#include "io/gis/kmz.hpp"

#include "core/text.hpp"
#include "io/gis/memory_raster.hpp"
#include "io/gis/vector_layers.hpp"

namespace spate::geo {
namespace {

/// Google Earth reads HTML in a name, also once XML's escapes are undone, so the angle brackets are replaced.
std::string as_kml_text(std::string text) {
  replace_all(text, "<", "‹");
  replace_all(text, ">", "›");
  replace_all(text, "&", "&amp;");
  std::erase_if(text, [](unsigned char letter) { return letter < ' '; });
  return text;
}

std::string placemark_of(const KmlArea& area, const Transformation& to_degrees) {
  const GDALDatasetUniquePtr package =
      open_input({.path = std::filesystem::absolute(area.package), .origin = area.package}, GDAL_OF_VECTOR);
  OGRLayer* layer = package->GetLayerByName(area.layer.c_str());
  if (layer == nullptr) return "";
  const std::string colour = fmt::format("{:02x}{:02x}{:02x}", area.colour[2], area.colour[1], area.colour[0]);
  std::string text = fmt::format(
      "<Placemark><name>{}</name><Style><LineStyle><color>ff{}</color><width>1.5</width></"
      "LineStyle><PolyStyle><color>66{}</color></PolyStyle></Style><MultiGeometry>\n",
      as_kml_text(area.name), colour, colour);
  Shapes shapes;
  for (const OGRFeatureUniquePtr& feature : *layer) add_geometry(*feature->GetGeometryRef(), shapes);
  for (const std::vector<Polyline>& rings : shapes.area) {
    text += "<Polygon>";
    for (const Polyline& ring : rings) {
      const char* side = &ring == rings.data() ? "outerBoundaryIs" : "innerBoundaryIs";
      text += fmt::format("<{}><LinearRing><coordinates>", side);
      for (const Point point : ring) {
        const std::optional<Point> degrees = transform(to_degrees, point);
        if (degrees) text += fmt::format("{:.8f},{:.8f} ", degrees->x, degrees->y);
      }
      text += fmt::format("</coordinates></LinearRing></{}>", side);
    }
    text += "</Polygon>\n";
  }
  return shapes.area.empty() ? "" : text + "</MultiGeometry></Placemark>\n";
}

}  // namespace

std::optional<std::string> encode_kmz(const std::string& title, const std::string& crs,
                                      const std::vector<KmlArea>& areas) {
  const OGRSpatialReference from = parse_crs(crs);
  const OGRSpatialReference degrees = parse_crs("EPSG:4326");
  const Transformation to_degrees(
      from.IsEmpty() || from.IsProjected() == 0 ? nullptr : OGRCreateCoordinateTransformation(&from, &degrees));
  if (!to_degrees) return std::nullopt;
  std::string kml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml "
      "xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>{}</name>\n",
      as_kml_text(title));
  for (const KmlArea& area : areas) kml += placemark_of(area, to_degrees);
  kml += "</Document></kml>\n";
  const std::string action = "make a KMZ file";
  const std::string path = fmt::format("/vsimem/spate-{}.zip", fmt::ptr(&kml));
  void* archive = CPLCreateZip(path.c_str(), nullptr);
  require_success(archive != nullptr ? CE_None : CE_Failure, action);
  CPLStringList options;
  options.SetNameValue("TIMESTAMP", "946728000");  // so that equal runs give equal files
  options.SetNameValue("ZIP64", "NO");             // which Google Earth cannot read
  const bool written = CPLCreateFileInZip(archive, "doc.kml", options.List()) == CE_None &&
                       CPLWriteFileInZip(archive, kml.data(), static_cast<int>(kml.size())) == CE_None &&
                       CPLCloseFileInZip(archive) == CE_None;
  require_success(CPLCloseZip(archive) == CE_None && written ? CE_None : CE_Failure, action);
  return take_memory_file(path, action);
}

}  // namespace spate::geo
