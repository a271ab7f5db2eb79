#include "io/gis/vectors.hpp"

#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include "core/text.hpp"
#include "io/gis/memory_raster.hpp"
#include "io/gis/offline.hpp"
#include "io/gis/vector_layers.hpp"

namespace spate::geo {
namespace {

/// Gathers one layer's shapes of one kind.
class Collector {
 public:
  Collector(std::string source, ShapeKind kind) : source_(std::move(source)), kind_(kind) {}

  void add(const OGRGeometry& geometry, const std::string& name) {
    Shapes found;
    add_geometry(geometry, found);
    if (kind_ == ShapeKind::point) {
      for (const NamedPoint& each : found.points)
        shapes.points.push_back({name, each.point, fmt::format("{}, point {}", source_, shapes.points.size() + 1)});
      return;
    }
    for (const Polyline& line : found.lines) {
      shapes.lines.push_back(line);
      if (line.size() > 3 && line.front() == line.back()) stand_ins_.area.push_back({line});
    }
    for (const std::vector<Polyline>& rings : found.area) {
      shapes.area.push_back(rings);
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
  std::string source_;
  ShapeKind kind_;
  Shapes stand_ins_;
};

const char* plural_of(ShapeKind kind) {
  return std::array{"points", "lines", "polygons"}[static_cast<std::size_t>(kind)];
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
      require_read_whole(part);
      std::string crs = input.crs.empty()
                            ? crs_of(*layer, collector.shapes.box(), part, driver == "GeoJSON", grid, warnings)
                            : input.crs;
      layers.push_back({layer->GetName(), std::move(crs), std::move(collector)});
      require_no_request(part);
    }
  }

  for (const bool with_stand_ins : {false, true}) {
    Shapes shapes;
    std::vector<std::string> names;
    for (const Layer& layer : layers) {
      Shapes found = layer.collector.result(with_stand_ins);
      if (found.empty()) continue;
      names.push_back(layer.name);
      move_to_grid(found, layer.crs, grid, fmt::format("{}, '{}'", file.origin, file.path.string()), warnings);
      shapes.points.insert(shapes.points.end(), found.points.begin(), found.points.end());
      shapes.lines.insert(shapes.lines.end(), found.lines.begin(), found.lines.end());
      shapes.area.insert(shapes.area.end(), found.area.begin(), found.area.end());
    }
    if (names.size() > 1 && !is_drawing) refuse_several_layers(file, names);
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
    const std::size_t first = collector.shapes.points.size();
    collector.add(*parse_geometry(text, origin, crs), name);
    for (std::size_t index = first; index < collector.shapes.points.size(); ++index)
      collector.shapes.points[index].origin = origin;
  }
  Shapes shapes = collector.result(collector.result(false).empty());
  if (shapes.empty())
    refuse(geometries.front().origin, "the file holds no {}. Check that it is the right one.", plural_of(kind));
  return shapes;
}

std::string crs_beside(const FileInput& file) {
  const OGRSpatialReference crs = crs_in_sidecar(file);
  return to_wkt(horizontal_crs(&crs));
}

void move_to_grid(Shapes& shapes, const std::string& crs, const Grid& grid, const Origin& origin, Warnings& warnings) {
  WayToGrid(crs, shapes.box(), grid, origin, warnings).move(shapes);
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
