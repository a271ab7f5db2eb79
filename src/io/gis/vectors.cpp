#include "io/gis/vectors.hpp"

#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/memory_raster.hpp"
#include "io/gis/offline.hpp"

namespace spate::geo {
namespace {

/// Gathers one layer's shapes of one kind.
class Collector {
 public:
  Collector(std::string source, ShapeKind kind) : source_(std::move(source)), kind_(kind) {}

  void add(const OGRGeometry& geometry, const std::string& name) {
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (geometry.IsEmpty() != 0) return;
    if (OGR_GT_IsNonLinear(type) != 0) {
      add(*OGRGeometryUniquePtr(geometry.getLinearGeometry()), name);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      for (const OGRGeometry* part : *geometry.toGeometryCollection()) add(*part, name);
    } else if (type == wkbPoint && kind_ == ShapeKind::point) {
      shapes.points.push_back(
          {name, point_of(*geometry.toPoint()), fmt::format("{}, point {}", source_, shapes.points.size() + 1)});
    } else if (type == wkbLineString && kind_ != ShapeKind::point) {
      const Polyline line = line_of(*geometry.toLineString());
      shapes.lines.push_back(line);
      if (line.size() > 3 && line.front() == line.back()) stand_ins_.area.push_back({line});
    } else if (type == wkbPolygon && kind_ != ShapeKind::point) {
      std::vector<Polyline>& rings = shapes.area.emplace_back();
      for (const OGRLinearRing* ring : *geometry.toPolygon()) rings.push_back(line_of(*ring));
      stand_ins_.lines.insert(stand_ins_.lines.end(), rings.begin(), rings.end());
    }
  }

  /// With no shape of the kind itself, those that can stand in for it.
  [[nodiscard]] Shapes result(bool with_stand_ins) const {
    const Shapes& from = with_stand_ins ? stand_ins_ : shapes;
    return {from.points, kind_ == ShapeKind::line ? from.lines : std::vector<Polyline>(),
            kind_ == ShapeKind::area ? from.area : Area()};
  }

  Shapes shapes;

 private:
  static Point point_of(const OGRPoint& point) { return {point.getX(), point.getY()}; }

  static Polyline line_of(const OGRLineString& curve) {
    Polyline line;
    for (const OGRPoint& point : curve) line.push_back(point_of(point));
    return line;
  }

  std::string source_;
  ShapeKind kind_;
  Shapes stand_ins_;
};

bool is_empty(const Shapes& shapes) { return shapes.points.empty() && shapes.lines.empty() && shapes.area.empty(); }

const char* plural_of(ShapeKind kind) {
  return std::array{"points", "lines", "polygons"}[static_cast<std::size_t>(kind)];
}

bool fits_degrees(const Box& box) {
  return std::max(-box.least.x, box.most.x) <= 360 && std::max(-box.least.y, box.most.y) <= 90;
}

/// Nothing if a point cannot be moved.
std::optional<Shapes> transformed(Shapes shapes, const Transformation& transformation) {
  bool fits = true;
  Shapes::for_points(shapes, [&](Point& point) {
    const std::optional<Point> moved = transform(transformation, point);
    fits = fits && moved;
    point = moved.value_or(point);
  });
  return fits ? std::optional(std::move(shapes)) : std::nullopt;
}

void guess_crs(Shapes& shapes, const Grid& grid, const Origin& origin, Warnings& warnings) {
  const Box box = shapes.box();
  if (grid.crs.empty() || box.meets(grid.box())) return;
  const auto lands = [&](const Shapes& given, const std::string& crs) {
    std::optional<Shapes> moved = transformed(given, make_transformation(parse_crs(crs), parse_crs(grid.crs), origin));
    if (!moved || !moved->box().meets(grid.box())) return false;
    shapes = std::move(*moved);
    return true;
  };
  constexpr double widest = 5;  // degrees
  if ((!grid.mirrored_crs.empty() && lands(shapes, grid.mirrored_crs)) || length(box.most - box.least) > widest) return;
  Shapes given = shapes;
  for (const char* order : {"longitude and latitude", "latitude and longitude"}) {
    if (fits_degrees(given.box()) && lands(given, "EPSG:4326")) {
      warnings.add(
          origin,
          "its coordinates lie off the grid as metres, and on it as degrees, so they are taken as {} in WGS 84. "
          "To say so, give the longitude first, and crs = \"EPSG:4326\" or the headers lon and lat.",
          order);
      return;
    }
    Shapes::for_points(given, [](Point& point) { std::swap(point.x, point.y); });
  }
}

/// As WKT, or empty for none.
std::string crs_of(OGRLayer& layer, const Collector& collector, const FileInput& file, bool is_geojson,
                   const Grid& grid, Warnings& warnings) {
  const OGRSpatialReference crs = horizontal_crs(layer.GetSpatialRef());
  if (crs.IsEmpty() || std::string_view(crs.GetName()).starts_with("Undefined")) return "";  // as GeoPackage puts it
  // GeoJSON that names no CRS counts as degrees, whatever is in it.
  const bool in_degrees = fits_degrees(collector.result(false).box()) && fits_degrees(collector.result(true).box());
  if (!is_geojson || crs.IsGeographic() == 0 || (in_degrees && !grid.crs.empty())) return to_wkt(crs);
  if (!grid.crs.empty())
    warnings.add(file.path.string(), "it names no CRS and is not in degrees, so it is taken to be in the grid's.");
  return "";
}

std::vector<FileInput> vector_files(const FileInput& file) {
  if (!holds_files(file.path)) return {file};
  std::vector<FileInput> files = files_in(file);
  std::erase_if(files, [](const FileInput& part) {
    return !is_one_of(extension_of(part.path),
                      ".shp .gpkg .geojson .kml .kmz .gml .dxf .tab .mif .fgb .sqlite .gdb .gpx");
  });
  return files.empty() ? std::vector{file} : files;
}

struct Layer {
  std::string name, crs;
  Collector collector;
};

std::string name_of(const OGRFeature& feature) {
  for (const char* field : {"name", "gauge", "station", "label", "id"}) {
    const int index = feature.GetFieldIndex(field);
    if (index >= 0 && feature.IsFieldSetAndNotNull(index)) return feature.GetFieldAsString(index);
  }
  return "";
}

}  // namespace

Shapes read_vectors(const ShapeInput& input, const FileInput& file, const Grid& grid, Warnings& warnings) {
  std::vector<Layer> layers;
  std::vector<std::string> all_names;
  bool is_drawing = true;  // KML's layers are only the folders of one
  for (const FileInput& part : vector_files(file)) {
    const GDALDatasetUniquePtr dataset = open_input(part, GDAL_OF_VECTOR);
    const std::string driver = dataset->GetDriverName();
    is_drawing = is_drawing && driver.ends_with("KML");
    for (OGRLayer* layer : dataset->GetLayers()) {
      all_names.emplace_back(layer->GetName());
      if (!file.layer.empty() && file.layer != layer->GetName()) continue;
      Collector collector(part.path.string(), input.kind);
      CPLErrorReset();
      for (const OGRFeatureUniquePtr& feature : *layer) {
        if (const OGRGeometry* geometry = feature->GetGeometryRef()) collector.add(*geometry, name_of(*feature));
      }
      require_no_request(part);
      if (CPLGetLastErrorType() >= CE_Failure)
        refuse(file.origin, "'{}' is damaged or cut short ({}). Export it again.", part.path.string(), gdal_error());
      std::string crs =
          input.crs.empty() ? crs_of(*layer, collector, part, driver == "GeoJSON", grid, warnings) : input.crs;
      layers.push_back({layer->GetName(), std::move(crs), std::move(collector)});
      require_no_request(part);
    }
  }

  for (const bool with_stand_ins : {false, true}) {
    Shapes shapes;
    std::vector<std::string> names;
    for (const Layer& layer : layers) {
      Shapes found = layer.collector.result(with_stand_ins);
      if (is_empty(found)) continue;
      names.push_back(layer.name);
      move_to_grid(found, layer.crs, grid, fmt::format("{}, '{}'", file.origin, file.path.string()), warnings);
      shapes.points.insert(shapes.points.end(), found.points.begin(), found.points.end());
      shapes.lines.insert(shapes.lines.end(), found.lines.begin(), found.lines.end());
      shapes.area.insert(shapes.area.end(), found.area.begin(), found.area.end());
    }
    if (names.size() > 1 && !is_drawing) {
      refuse(file.origin, "'{}' has several layers that would fit: {}. Name one, as in \"{}|layername={}\".",
             file.path.string(), fmt::join(names, ", "), file.path.filename().string(), names[0]);
    }
    if (!names.empty()) return shapes;
  }
  refuse(file.origin, "'{}' holds no {} (its layers: {}). Check the file, and the layer's name.", file.path.string(),
         plural_of(input.kind), fmt::join(all_names, ", "));
}

Shapes parse_geometries(const std::vector<NamedGeometry>& geometries, ShapeKind kind, std::string& crs) {
  start_gdal();
  Collector collector("", kind);
  for (const auto& [name, text, origin] : geometries) {
    if (text.empty()) continue;
    const std::size_t start = text.starts_with("SRID=") ? text.find(';') + 1 : 0;  // as PostGIS writes it
    if (start > 0) crs = "EPSG:" + text.substr(5, start - 6);
    OGRGeometry* parsed = nullptr;
    const OGRErr status = OGRGeometryFactory::createFromWkt(text.c_str() + start, nullptr, &parsed);
    const OGRGeometryUniquePtr geometry(parsed);
    if (status != OGRERR_NONE)
      refuse(origin, "'{:.60}' is not well-known text. If a spreadsheet has cut it short, export the shapes again.",
             text);
    const std::size_t first = collector.shapes.points.size();
    collector.add(*geometry, name);
    for (std::size_t index = first; index < collector.shapes.points.size(); ++index)
      collector.shapes.points[index].origin = origin;
  }
  Shapes shapes = collector.result(is_empty(collector.result(false)));
  if (is_empty(shapes))
    refuse(geometries.front().origin, "the file holds no {}. Check that it is the right one.", plural_of(kind));
  return shapes;
}

std::string crs_beside(const FileInput& file) {
  const OGRSpatialReference crs = crs_in_sidecar(file);
  return to_wkt(horizontal_crs(&crs));
}

void move_to_grid(Shapes& shapes, const std::string& crs, const Grid& grid, const Origin& origin, Warnings& warnings) {
  if (crs.empty()) return guess_crs(shapes, grid, origin, warnings);
  // Thousands of entries may share one CRS, and PROJ takes milliseconds to find each way. It is never freed, since
  // PROJ may be gone before the thread is.
  struct Way {
    std::string from_text, to_text;
    OGRSpatialReference from;
    Transformation transformation;
    std::string doubt;
  };
  static thread_local Way& way = *new Way;
  if (way.from_text != crs || way.to_text != grid.crs) {
    const OGRSpatialReference from = require_crs(crs, origin);
    const OGRSpatialReference to = parse_crs(grid.crs);
    way = {crs, grid.crs, from, make_transformation(from, to, origin)};
    if (way.transformation) way.doubt = datum_doubt(from, to, shapes.box().least);
  }
  if (!way.doubt.empty()) warnings.add(origin, "{}", way.doubt);
  if (grid.crs.empty() && way.from.IsGeographic() != 0)
    refuse(origin, "the coordinates are in degrees, but the DEM has no CRS to put them in. Set terrain.crs.");
  std::optional<Shapes> moved = transformed(shapes, way.transformation);
  if (!moved)
    refuse(origin, "the coordinates do not fit their CRS, '{}'. Correct it; x or the longitude comes first.",
           way.from.GetName());
  shapes = std::move(*moved);
}

Field area_mask(const Grid& grid, const Area& area) {
  const auto polygons = std::make_shared<std::vector<std::pair<OGRPolygon, OGREnvelope>>>(area.size());
  for (std::size_t index = 0; index < area.size(); ++index) {
    auto& [polygon, envelope] = (*polygons)[index];
    for (const Polyline& line : area[index]) {
      OGRLinearRing ring;
      for (const Point& point : line) ring.addPoint(point.x, point.y);
      ring.closeRings();
      require_success(polygon.addRing(&ring) == OGRERR_NONE ? CE_None : CE_Failure, "build a polygon");
    }
    polygon.getEnvelope(&envelope);
  }
  return [grid, polygons](const Window& window) {
    const Point first = grid.centre({window.column, window.row});
    const Point last = grid.centre({window.column + window.width - 1, window.row + window.height - 1});
    std::vector<OGRGeometryH> near;
    for (auto& [polygon, box] : *polygons) {
      if (box.MinX <= last.x && box.MaxX >= first.x && box.MinY <= first.y && box.MaxY >= last.y)
        near.push_back(OGRGeometry::ToHandle(&polygon));
    }
    if (near.empty()) return std::vector<double>(window.size());
    MemoryRaster mask(placement_of(grid), window, 0);
    const std::vector<double> ones(near.size(), 1);
    const int band = 1;
    require_success(GDALRasterizeGeometries(&mask.dataset(), 1, &band, static_cast<int>(near.size()), near.data(),
                                            nullptr, nullptr, ones.data(), nullptr, nullptr, nullptr),
                    "put an area on the grid");
    return mask.values();
  };
}

}  // namespace spate::geo
