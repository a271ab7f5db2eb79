#include "geo/vectors.hpp"

#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include "geo/memory_raster.hpp"

namespace spate::geo {
namespace {

/// Gathers one layer's shapes of one kind.
class Collector {
 public:
  Collector(const FileInput& file, ShapeKind kind, Transformation to_grid)
      : file_(file), kind_(kind), to_grid_(std::move(to_grid)) {}

  void add(const OGRGeometry& geometry, const std::string& name) {
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (geometry.IsEmpty() != 0) return;
    if (OGR_GT_IsNonLinear(type) != 0) {
      add(*OGRGeometryUniquePtr(geometry.getLinearGeometry()), name);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      for (const OGRGeometry* part : *geometry.toGeometryCollection()) add(*part, name);
    } else if (type == wkbPoint && kind_ == ShapeKind::point) {
      shapes.points.push_back({name, point_of(*geometry.toPoint()),
                               fmt::format("{}, point {}", file_.path.string(), shapes.points.size() + 1)});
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
  [[nodiscard]] Point point_of(const OGRPoint& point) const {
    const std::optional<Point> moved = transform(to_grid_, {point.getX(), point.getY()});
    if (!moved)
      refuse(file_.origin, "the coordinates in '{}' do not fit its CRS. Correct the file's CRS.", file_.path.string());
    return *moved;
  }

  [[nodiscard]] Polyline line_of(const OGRLineString& curve) const {
    Polyline line;
    for (const OGRPoint& point : curve) line.push_back(point_of(point));
    return line;
  }

  const FileInput& file_;
  ShapeKind kind_;
  Transformation to_grid_;
  Shapes stand_ins_;
};

bool is_empty(const Shapes& shapes) { return shapes.points.empty() && shapes.lines.empty() && shapes.area.empty(); }

Transformation transformation_for(OGRLayer& layer, const FileInput& file, bool is_geojson,
                                  const OGRSpatialReference& grid_crs, Warnings& warnings) {
  const OGRSpatialReference crs = horizontal_crs(layer.GetSpatialRef());
  if (crs.IsEmpty() || std::string_view(crs.GetName()).starts_with("Undefined"))
    return nullptr;  // as GeoPackage puts it
  if (crs.IsGeographic() == 0) return make_transformation(crs, grid_crs, file.origin);
  // GeoJSON that names no CRS counts as degrees, whatever is in it.
  OGREnvelope extent;
  const bool beyond_degrees = layer.GetExtent(&extent) == OGRERR_NONE &&
                              (std::max(-extent.MinX, extent.MaxX) > 360 || std::max(-extent.MinY, extent.MaxY) > 90);
  if (is_geojson && (beyond_degrees || grid_crs.IsEmpty())) {
    if (!grid_crs.IsEmpty())
      warnings.add(file.path.string(), "it names no CRS and is not in degrees, so it is taken to be in the grid's.");
    return nullptr;
  }
  if (grid_crs.IsEmpty())
    refuse(file.origin, "'{}' is in degrees, but the DEM has no CRS to put it in. Set terrain.crs.",
           file.path.string());
  return make_transformation(crs, grid_crs, file.origin);
}

std::string name_of(const OGRFeature& feature) {
  for (const char* field : {"name", "gauge", "station", "label", "id"}) {
    const int index = feature.GetFieldIndex(field);
    if (index >= 0 && feature.IsFieldSetAndNotNull(index)) return feature.GetFieldAsString(index);
  }
  return "";
}

}  // namespace

Shapes read_vectors(const FileInput& file, ShapeKind kind, const std::string& grid_crs, Warnings& warnings) {
  const OGRSpatialReference crs = parse_crs(grid_crs);
  const GDALDatasetUniquePtr dataset = open_input(file, GDAL_OF_VECTOR);
  const std::string driver = dataset->GetDriverName();
  std::vector<std::pair<std::string, Collector>> layers;
  std::vector<std::string> all_names;
  for (OGRLayer* layer : dataset->GetLayers()) {
    all_names.emplace_back(layer->GetName());
    if (!file.layer.empty() && file.layer != layer->GetName()) continue;
    Collector collector(file, kind, transformation_for(*layer, file, driver == "GeoJSON", crs, warnings));
    CPLErrorReset();
    for (const OGRFeatureUniquePtr& feature : *layer) {
      if (const OGRGeometry* geometry = feature->GetGeometryRef()) collector.add(*geometry, name_of(*feature));
    }
    if (CPLGetLastErrorType() >= CE_Failure)
      refuse(file.origin, "'{}' is damaged or cut short ({}). Export it again.", file.path.string(), gdal_error());
    layers.emplace_back(layer->GetName(), std::move(collector));
  }

  for (const bool with_stand_ins : {false, true}) {
    Shapes shapes;
    std::vector<std::string> names;
    for (const auto& [name, collector] : layers) {
      const Shapes found = collector.result(with_stand_ins);
      if (!is_empty(found)) names.push_back(name);
      shapes.points.insert(shapes.points.end(), found.points.begin(), found.points.end());
      shapes.lines.insert(shapes.lines.end(), found.lines.begin(), found.lines.end());
      shapes.area.insert(shapes.area.end(), found.area.begin(), found.area.end());
    }
    // KML's layers are only the folders of one drawing.
    if (names.size() > 1 && !driver.ends_with("KML")) {
      refuse(file.origin, "'{}' has several layers that would fit: {}. Name one, as in \"{}|layername={}\".",
             file.path.string(), fmt::join(names, ", "), file.path.filename().string(), names[0]);
    }
    if (!names.empty()) return shapes;
  }
  refuse(file.origin, "'{}' holds no {} (its layers: {}). Check the file, and the layer's name.", file.path.string(),
         kind == ShapeKind::point  ? "points"
         : kind == ShapeKind::line ? "lines"
                                   : "polygons",
         fmt::join(all_names, ", "));
}

void from_degrees(std::vector<NamedPoint>& points, const std::string& grid_crs, const Origin& origin) {
  if (grid_crs.empty())
    refuse(origin, "the points are in degrees, but the DEM has no CRS to put them in. Set terrain.crs.");
  const Transformation to_grid = make_transformation(parse_crs("EPSG:4326"), parse_crs(grid_crs), origin);
  for (NamedPoint& named : points) {
    const std::optional<Point> moved = transform(to_grid, named.point);
    if (!moved) refuse(named.origin, "this is not a longitude and latitude. Correct it, or head the columns x and y.");
    named.point = *moved;
  }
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
    MemoryRaster mask(grid, window, 0);
    const std::vector<double> ones(near.size(), 1);
    const int band = 1;
    require_success(GDALRasterizeGeometries(&mask.dataset(), 1, &band, static_cast<int>(near.size()), near.data(),
                                            nullptr, nullptr, ones.data(), nullptr, nullptr, nullptr),
                    "put an area on the grid");
    return mask.values();
  };
}

}  // namespace spate::geo
