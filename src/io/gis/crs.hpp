// Coordinate systems, and the ways between them.
#pragma once

#include <ogr_spatialref.h>

#include "io/gis/gdal_support.hpp"

namespace spate::geo {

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

/// The same as parse_crs, but it refuses a text that is not understood.
OGRSpatialReference require_crs(const std::string& text, const Origin& origin);

/// From a .prj file beside the input. Empty if there is none.
OGRSpatialReference crs_in_sidecar(const FileInput& file);

/// The same projection with x east and y north, if the CRS counts west or south, as South Africa's and Krovak's do.
std::optional<OGRSpatialReference> facing_north(const OGRSpatialReference& crs);

/// Where PROJ knows no shift between two datums, it leaves the latitudes and longitudes as they are. Says so, or
/// is empty.
std::string datum_doubt(const OGRSpatialReference& from, const OGRSpatialReference& to, Point at);

void warn_of_guessed_datum(const OGRSpatialReference& from, const OGRSpatialReference& to, Point at,
                           const Origin& origin, Warnings& warnings);

}  // namespace spate::geo
