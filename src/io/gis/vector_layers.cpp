#include "io/gis/vector_layers.hpp"

#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/offline.hpp"

namespace spate::geo {
namespace {

Polyline line_of(const OGRLineString& curve) {
  Polyline line(curve.getNumPoints());
  for (int index = 0; index < curve.getNumPoints(); ++index) line[index] = {curve.getX(index), curve.getY(index)};
  return line;
}

bool fits_degrees(const Box& box) {
  return std::max(-box.least.x, box.most.x) <= 360 && std::max(-box.least.y, box.most.y) <= 90;
}

}  // namespace

bool has_vector_extension(const std::filesystem::path& path) {
  return is_one_of(extension_of(path), ".shp .gpkg .geojson .kml .kmz .gml .dxf .tab .mif .fgb .sqlite .gdb .gpx");
}

std::vector<FileInput> vector_files(const FileInput& file) {
  if (!holds_files(file.path)) return {file};
  std::vector<FileInput> files = files_in(file);
  std::erase_if(files, [](const FileInput& part) { return !has_vector_extension(part.path); });
  return files.empty() ? std::vector{file} : files;
}

void add_geometry(const OGRGeometry& geometry, Shapes& shapes) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (geometry.IsEmpty() != 0) return;
  if (OGR_GT_IsNonLinear(type) != 0) {
    add_geometry(*OGRGeometryUniquePtr(geometry.getLinearGeometry()), shapes);
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) add_geometry(*part, shapes);
  } else if (type == wkbPoint) {
    shapes.points.push_back({.point = {geometry.toPoint()->getX(), geometry.toPoint()->getY()}});
  } else if (type == wkbLineString) {
    const OGRLineString& line = *geometry.toLineString();
    shapes.lines.push_back(line_of(line));
    std::vector<double>& heights = shapes.heights.emplace_back();
    for (int index = 0; line.Is3D() != 0 && index < line.getNumPoints(); ++index) heights.push_back(line.getZ(index));
  } else if (type == wkbPolygon) {
    std::vector<Polyline>& rings = shapes.area.emplace_back();
    for (const OGRLinearRing* ring : *geometry.toPolygon()) rings.push_back(line_of(*ring));
  }
}

OGRGeometryUniquePtr parse_geometry(const std::string& text, const Origin& origin, std::string& crs) {
  const std::size_t start = text.starts_with("SRID=") ? text.find(';') + 1 : 0;  // as PostGIS writes it
  if (start > 0) crs = "EPSG:" + text.substr(5, start - 6);
  OGRGeometry* parsed = nullptr;
  const OGRErr status = OGRGeometryFactory::createFromWkt(text.c_str() + start, nullptr, &parsed);
  OGRGeometryUniquePtr geometry(parsed);
  if (status != OGRERR_NONE)
    refuse(origin, "'{:.60}' is not well-known text. If a spreadsheet has cut it short, export the shapes again.",
           text);
  return geometry;
}

std::string crs_of(OGRLayer& layer, const Box& extent, const FileInput& file, bool is_geojson, const Grid& grid,
                   Warnings& warnings) {
  const OGRSpatialReference crs = horizontal_crs(layer.GetSpatialRef());
  if (crs.IsEmpty() || std::string_view(crs.GetName()).starts_with("Undefined")) return "";  // as GeoPackage puts it
  // GeoJSON that names no CRS counts as degrees, whatever is in it.
  if (!is_geojson || crs.IsGeographic() == 0 || (fits_degrees(extent) && !grid.crs.empty())) return to_wkt(crs);
  if (!grid.crs.empty())
    warnings.add(file.path.string(), "it names no CRS and is not in degrees, so it is taken to be in the grid's.");
  return "";
}

void require_read_whole(const FileInput& file) {
  require_no_request(file);
  if (CPLGetLastErrorType() >= CE_Failure)
    refuse(file.origin, "'{}' is damaged or cut short ({}). Export it again.", file.path.string(), gdal_error());
}

void refuse_several_layers(const FileInput& file, const std::vector<std::string>& names) {
  refuse(file.origin, "'{}' has several layers that would fit: {}. Name one, as in \"{}|layername={}\".",
         file.path.string(), fmt::join(names, ", "), file.path.filename().string(), names[0]);
}

struct WayToGrid::Way {
  std::string from_text, to_text;
  OGRSpatialReference from;
  Transformation transformation;
  std::string doubt;
};

void WayToGrid::choose(const std::string& crs, Point at, const Grid& grid) {
  // Thousands of entries may share one CRS, and PROJ takes milliseconds to find each way. The last is never freed,
  // since PROJ may be gone before the thread is.
  static thread_local auto& last = *new std::shared_ptr<const Way>;
  if (!last || last->from_text != crs || last->to_text != grid.crs) {
    const OGRSpatialReference from = require_crs(crs, origin_);
    const OGRSpatialReference to = parse_crs(grid.crs);
    Way way{crs, grid.crs, from, make_transformation(from, to, origin_)};
    if (way.transformation) way.doubt = datum_doubt(from, to, at);
    last = std::make_shared<const Way>(std::move(way));
  }
  way_ = last;
}

WayToGrid::WayToGrid(const std::string& crs, const Box& extent, const Grid& grid, Origin origin, Warnings& warnings)
    : origin_(std::move(origin)) {
  if (!crs.empty()) {
    choose(crs, extent.least, grid);
    if (!way_->doubt.empty()) warnings.add(origin_, "{}", way_->doubt);
    if (grid.crs.empty() && way_->from.IsGeographic() != 0)
      refuse(origin_, "the coordinates are in degrees, but the DEM has no CRS to put them in. Set terrain.crs.");
    return;
  }
  if (grid.crs.empty() || extent.meets(grid.box())) return;
  const auto lands = [&](const std::string& guess, bool swapped) {
    choose(guess, extent.least, grid);
    swaps_ = swapped;
    Shapes outline{.lines = {extent.ring()}};
    if (try_move(outline) && outline.box().meets(grid.box())) return true;
    way_ = nullptr;
    swaps_ = false;
    return false;
  };
  constexpr double widest = 5;  // degrees
  if ((!grid.mirrored_crs.empty() && lands(grid.mirrored_crs, false)) || length(extent.size()) > widest) return;
  for (const bool swapped : {false, true}) {
    const Box given = swapped ? Box{{extent.least.y, extent.least.x}, {extent.most.y, extent.most.x}} : extent;
    if (!fits_degrees(given) || !lands("EPSG:4326", swapped)) continue;
    warnings.add(origin_,
                 "its coordinates lie off the grid as metres, and on it as degrees, so they are taken as {} in WGS 84. "
                 "To say so, give the longitude first, and crs = \"EPSG:4326\" or the headers lon and lat.",
                 swapped ? "latitude and longitude" : "longitude and latitude");
    return;
  }
}

bool WayToGrid::try_move(Shapes& shapes) const {
  if (!way_) return true;
  bool fits = true;
  Shapes::for_points(shapes, [&](Point& point) {
    const std::optional<Point> moved = transform(way_->transformation, swaps_ ? Point{point.y, point.x} : point);
    fits = fits && moved;
    point = moved.value_or(point);
  });
  return fits;
}

void WayToGrid::move(Shapes& shapes) const {
  if (!try_move(shapes))
    refuse(origin_, "the coordinates do not fit their CRS, '{}'. Correct it; x or the longitude comes first.",
           way_->from.GetName());
}

}  // namespace spate::geo
