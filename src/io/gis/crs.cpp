#include "io/gis/crs.hpp"

#include <array>
#include <cmath>

#include "core/text.hpp"
#include "io/gis/archives.hpp"

namespace spate::geo {

OGRSpatialReference parse_crs(const std::string& text) {
  start_gdal();
  OGRSpatialReference crs;
  // The limitations keep a scenario's text from naming a file or a web address.
  const bool parsed =
      !text.empty() &&
      crs.SetFromUserInput(text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) == OGRERR_NONE;
  return horizontal_crs(parsed ? &crs : nullptr);
}

OGRSpatialReference horizontal_crs(const OGRSpatialReference* crs) {
  OGRSpatialReference flat;
  if (crs != nullptr) flat = *crs;
  if (flat.IsCompound() != 0 && flat.StripVertical() != OGRERR_NONE)
    throw std::runtime_error("GDAL cannot split a compound CRS: " + gdal_error());
  flat.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return flat;
}

std::string to_wkt(const OGRSpatialReference& crs) {
  if (crs.IsEmpty()) return "";
  char* text = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2018", nullptr};
  const OGRErr status = crs.exportToWkt(&text, options.data());
  std::string wkt = status == OGRERR_NONE ? text : "";
  CPLFree(text);
  if (wkt.empty()) throw std::runtime_error("GDAL cannot write a CRS: " + gdal_error());
  return wkt;
}

Transformation make_transformation(const OGRSpatialReference& from, const OGRSpatialReference& to,
                                   const Origin& origin) {
  if (from.IsEmpty() || to.IsEmpty() || from.IsSame(&to) != 0) return nullptr;
  Transformation transformation(OGRCreateCoordinateTransformation(&from, &to));
  if (!transformation) {
    refuse(origin, "there is no transformation from '{}' to '{}'. Check the file's CRS.", from.GetName(), to.GetName());
  }
  return transformation;
}

std::optional<Point> transform(const Transformation& transformation, Point point) {
  if (transformation && transformation->Transform(1, &point.x, &point.y) == 0) return std::nullopt;
  return std::isfinite(point.x) && std::isfinite(point.y) ? std::optional(point) : std::nullopt;
}

OGRSpatialReference require_crs(const std::string& text, const Origin& origin) {
  OGRSpatialReference crs = parse_crs(text);
  if (crs.IsEmpty() && !text.empty())
    refuse(origin, "'{}' is not a CRS that GDAL knows. Write it as \"EPSG:32632\".", text);
  return crs;
}

OGRSpatialReference crs_in_sidecar(const FileInput& file) {
  for (const char* extension : {".shp", ".SHP"}) {  // beside a shapefile of the same name, it is that one's
    const std::filesystem::path shapefile = std::filesystem::path(file.path).replace_extension(extension);
    VSIStatBufL status;
    if (shapefile != file.path && VSIStatL(gdal_name(shapefile).c_str(), &status) == 0) return OGRSpatialReference();
  }
  for (const char* extension : {".prj", ".PRJ"}) {
    const FileInput sidecar{.path = std::filesystem::path(file.path).replace_extension(extension),
                            .origin = file.origin};
    const std::optional<std::string> bytes = read_bytes(gdal_name(sidecar.path), 1'000'000, sidecar);
    if (!bytes) continue;
    Warnings unused;
    const std::string text(trim(decode_text(*bytes, sidecar.path, file.origin, unused)));
    OGRSpatialReference crs;
    // Other programs, such as HEC-RAS, give their own files this extension.
    if (text.find('[') < 16
            ? crs.importFromWkt(text.c_str()) == OGRERR_NONE
            : text.starts_with("Projection") &&
                  crs.importFromESRI(CPLStringList(CSLTokenizeString2(text.c_str(), "\n", 0)).List()) == OGRERR_NONE)
      return crs;
    if (text.starts_with("+proj") || text.starts_with("EPSG:")) return parse_crs(text);
  }
  return OGRSpatialReference();
}

std::optional<OGRSpatialReference> facing_north(const OGRSpatialReference& crs) {
  if (crs.IsProjected() == 0) return std::nullopt;
  char* exported = nullptr;
  const bool known = crs.exportToProj4(&exported) == OGRERR_NONE;
  std::string text = known ? exported : "";
  CPLFree(exported);
  const auto erase_term = [&](std::string_view start) {
    const std::size_t at = text.find(start);
    if (at != std::string::npos) text.erase(at, text.find(' ', at + 1) - at);
    return at != std::string::npos;
  };
  if (erase_term(" +axis=neu") || !(erase_term(" +axis=") || erase_term(" +czech"))) return std::nullopt;
  // The datum is copied whole, and with a shift of its own GDAL would lose the projection.
  erase_term(" +towgs84=");
  erase_term(" +nadgrids=");
  OGRSpatialReference turned;
  if (turned.importFromProj4(text.c_str()) != OGRERR_NONE || turned.CopyGeogCSFrom(&crs) != OGRERR_NONE ||
      turned.SetProjCS(fmt::format("{}, counted east and north", crs.GetName()).c_str()) != OGRERR_NONE)
    throw std::runtime_error("GDAL cannot turn the axes of a CRS: " + gdal_error());
  return horizontal_crs(&turned);
}

std::string datum_doubt(const OGRSpatialReference& from, const OGRSpatialReference& to, Point at) {
  if (from.IsEmpty() || to.IsEmpty() || from.IsSameGeogCS(&to) != 0) return "";
  // The datums on GRS 80 and WGS 84 that have no name lie within a metre or two of one another.
  const auto is_modern = [](const OGRSpatialReference& crs) {
    return std::abs(crs.GetSemiMajor() - SRS_WGS84_SEMIMAJOR) < 0.01;
  };
  if (is_modern(from) && is_modern(to)) return "";
  OGRCoordinateTransformationOptions options;
  if (!options.SetBallparkAllowed(false)) throw std::runtime_error("GDAL cannot tell a guessed datum shift.");
  const Transformation surveyed(OGRCreateCoordinateTransformation(&from, &to, options));
  const bool is_known = surveyed && transform(surveyed, at);
  CPLErrorReset();
  if (is_known) return "";
  const auto datum_of = [](const OGRSpatialReference& crs) {
    const char* name = crs.GetAttrValue("DATUM");
    return std::string(name != nullptr ? name : crs.GetName());
  };
  return fmt::format(
      "no shift is known from its datum, '{}', to the grid's, '{}', so none is made. It may lie some hundreds "
      "of metres from its true place. Give it a CRS with a known datum, such as an EPSG code.",
      datum_of(from), datum_of(to));
}

void warn_of_guessed_datum(const OGRSpatialReference& from, const OGRSpatialReference& to, Point at,
                           const Origin& origin, Warnings& warnings) {
  if (const std::string doubt = datum_doubt(from, to, at); !doubt.empty()) warnings.add(origin, "{}", doubt);
}

}  // namespace spate::geo
