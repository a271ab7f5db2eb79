// What the rest of this folder needs round GDAL: start-up, errors and coordinate systems.
#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <optional>
#include <string>

#include "scenario/scenario.hpp"

namespace spate::geo {

/// Registers the drivers once, keeps GDAL from printing, and forgets its last error.
void start_gdal();

/// GDAL's last message, without a full stop.
std::string gdal_error();

/// `kind` is GDAL_OF_RASTER or GDAL_OF_VECTOR.
GDALDatasetUniquePtr open_input(const FileInput& file, unsigned kind);

/// From "EPSG:32632", WKT or a PROJ string, with x east and y north. Empty if the text is, or is not understood.
OGRSpatialReference parse_crs(const std::string& text);

/// Without its vertical part, and with x east and y north. Empty for null.
OGRSpatialReference horizontal_crs(const OGRSpatialReference* crs);

std::string to_wkt(const OGRSpatialReference& crs);

using Transformation = std::unique_ptr<OGRCoordinateTransformation>;

/// Null if either is empty, or they are the same.
Transformation make_transformation(const OGRSpatialReference& from, const OGRSpatialReference& to,
                                   const Origin& origin);

std::optional<Point> transform(const Transformation& transformation, Point point);

}  // namespace spate::geo
