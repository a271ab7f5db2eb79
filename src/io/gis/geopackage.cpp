#include "io/gis/geopackage.hpp"

#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include "io/gis/geotiff.hpp"
#include "io/gis/memory_raster.hpp"

namespace spate::geo {
namespace {

/// The blocks that hold any class, as one window.
Window classified_part(const Grid& grid, const Field& classes, const std::vector<Window>& blocks) {
  std::optional<Window> part;
  for (const Window& block : blocks) {
    if (std::ranges::any_of(classes(block), [](double value) { return !std::isnan(value); }))
      part = hull(part.value_or(block), block);
  }
  return part.value_or(grid.block_at({0, 0}));
}

template <class Curve>
Curve* new_curve(const Polyline& line) {
  auto curve = std::make_unique<Curve>();
  curve->setNumPoints(static_cast<int>(line.size()), FALSE);
  for (int index = 0; index < curve->getNumPoints(); ++index) curve->setPoint(index, line[index].x, line[index].y);
  return curve.release();
}

/// Of its areas, or else its first line or point.
OGRGeometryUniquePtr geometry_of(const Shapes& shapes) {
  if (shapes.area.empty() && !shapes.lines.empty())
    return OGRGeometryUniquePtr(new_curve<OGRLineString>(shapes.lines[0]));
  if (shapes.area.empty())
    return OGRGeometryUniquePtr(new OGRPoint(shapes.points.at(0).point.x, shapes.points.at(0).point.y));
  auto polygons = std::make_unique<OGRMultiPolygon>();
  for (const std::vector<Polyline>& rings : shapes.area) {
    auto polygon = std::make_unique<OGRPolygon>();
    for (const Polyline& ring : rings) polygon->addRingDirectly(new_curve<OGRLinearRing>(ring));
    polygon->closeRings();
    if (shapes.area.size() == 1) return OGRGeometryUniquePtr(polygon.release());
    polygons->addGeometryDirectly(polygon.release());
  }
  return OGRGeometryUniquePtr(polygons.release());
}

}  // namespace

struct GeoPackage::Parts {
  std::filesystem::path path;
  Grid grid;
  std::string action;
  // Equal runs give equal files. The caller syncs the file, and throws it away if it was cut off.
  CPLConfigOptionSetter date{"OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z", false};
  CPLConfigOptionSetter journal{"OGR_SQLITE_JOURNAL", "MEMORY", false};
  CPLConfigOptionSetter waiting{"OGR_SQLITE_SYNCHRONOUS", "OFF", false};
  GDALDatasetUniquePtr dataset;

  void require(bool success) const { require_success(success ? CE_None : CE_Failure, action); }

  [[nodiscard]] OGRLayer* create(const std::string& name, const std::string& description, OGRwkbGeometryType type,
                                 const std::vector<Column>& columns, bool indexed) const {
    OGRSpatialReference crs = parse_crs(grid.crs);
    if (crs.IsEmpty()) require(crs.SetLocalCS("Undefined Cartesian SRS") == OGRERR_NONE);
    CPLStringList options;
    options.SetNameValue("DESCRIPTION", description.c_str());
    options.SetNameValue("SPATIAL_INDEX", indexed ? "YES" : "NO");
    OGRLayer* layer = dataset->CreateLayer(name.c_str(), &crs, type, options.List());
    require(layer != nullptr);
    for (const Column& column : columns) {
      OGRFieldDefn field(column.name.c_str(),
                         std::array{OFTString, OFTInteger64, OFTReal}[static_cast<int>(column.type)]);
      if (column.name == "class") field.SetType(OFTInteger);
      require(layer->CreateField(&field) == OGRERR_NONE);
    }
    return layer;
  }
};

GeoPackage::GeoPackage(const std::filesystem::path& path, Grid grid) {
  start_gdal();
  // NOLINTNEXTLINE(modernize-make-unique): it takes no aggregate in clang 14
  parts_.reset(new Parts{path, std::move(grid), fmt::format("write '{}'", path.string())});
  std::filesystem::remove(path);
  parts_->dataset.reset(
      GetGDALDriverManager()->GetDriverByName("GPKG")->Create(path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
  parts_->require(parts_->dataset && parts_->dataset->StartTransaction() == OGRERR_NONE);
}

GeoPackage::~GeoPackage() = default;

GeoPackage::Layer GeoPackage::add_layer(const std::string& name, const std::string& description,
                                        std::optional<ShapeKind> kind, const std::vector<Column>& columns) {
  // An index would take several times as long as the features, and a GIS can add one.
  OGRLayer* layer = parts_->create(
      name, description, kind ? std::array{wkbPoint, wkbLineString, wkbPolygon}[static_cast<int>(*kind)] : wkbUnknown,
      columns, false);
  return [layer, parts = parts_.get()](const Shapes& shapes, const std::vector<Value>& values) {
    OGRFeature feature(layer->GetLayerDefn());
    for (int field = 0; field < static_cast<int>(values.size()); ++field) {
      if (const std::string* text = std::get_if<std::string>(&values[field])) {
        feature.SetField(field, text->c_str());
      } else if (!std::isnan(std::get<double>(values[field]))) {
        feature.SetField(field, std::get<double>(values[field]));
      }
    }
    parts->require(feature.SetGeometryDirectly(geometry_of(shapes).release()) == OGRERR_NONE &&
                   layer->CreateFeature(&feature) == OGRERR_NONE);
  };
}

// GDAL traces a raster row by row, so the classes go through a file and not through memory.
void GeoPackage::add_areas(const std::string& name, const std::string& description, const Field& classes,
                           const std::vector<Window>& blocks, const std::vector<double>& lower_bounds) {
  const Window part = classified_part(parts_->grid, classes, blocks);
  Grid cropped = parts_->grid.cropped(part);
  cropped.crs.clear();  // it might need a sidecar
  const std::string scratch = parts_->path.string() + ".tif";
  write_geotiff(scratch, cropped, packed([&](const Window& block) {
                  return classes({part.column + block.column, part.row + block.row, block.width, block.height});
                }),
                "", "");
  const GDALDatasetUniquePtr raster(GDALDataset::Open(scratch.c_str(), GDAL_OF_RASTER));
  std::filesystem::remove(scratch);  // it stays open
  parts_->require(raster != nullptr);
  OGRLayer* layer =
      parts_->create(name, description, wkbPolygon, {{"class", Type::whole}, {"from_m"}, {"to_m"}, {"area_m2"}}, true);
  GDALRasterBand* band = raster->GetRasterBand(1);
  require_success(GDALPolygonize(band, band->GetMaskBand(), layer, 0, nullptr, nullptr, nullptr), parts_->action);
  for (GIntBig id = 1, count = layer->GetFeatureCount(); id <= count; ++id) {
    const OGRFeatureUniquePtr feature(layer->GetFeature(id));
    parts_->require(feature != nullptr);
    const auto index = static_cast<std::size_t>(feature->GetFieldAsInteger(0));
    feature->SetField(1, lower_bounds.at(index));
    if (index + 1 < lower_bounds.size()) feature->SetField(2, lower_bounds[index + 1]);
    feature->SetField(3, feature->GetGeometryRef()->toPolygon()->get_Area());
    parts_->require(layer->SetFeature(feature.get()) == OGRERR_NONE);
  }
}

void GeoPackage::close() {
  CPLErrorReset();
  parts_->require(parts_->dataset->CommitTransaction() == OGRERR_NONE);
  close_checked(std::move(parts_->dataset), parts_->action);
}

}  // namespace spate::geo
