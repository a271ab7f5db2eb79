// What the parts of an assessment share.
#pragma once

#include <nlohmann/json.hpp>

#include "consequences/flood.hpp"
#include "io/gis/geopackage.hpp"

namespace spate {

struct Assessment {
  const ExposureInput& exposure;
  Flood& flood;
  Warnings& warnings;
  geo::GeoPackage* package = nullptr;     ///< if the layers are wanted
  std::function<double(Point)> distance;  ///< from the dam, or NaN
  double failure_time = 0;                ///< the first
  double arrival_depth = 0, arrival_rise = 0;
  nlohmann::ordered_json found;  ///< for the summary

  /// One that takes nothing, if no layers are wanted.
  [[nodiscard]] geo::GeoPackage::Layer add_layer(const std::string& name, const std::string& description,
                                                 std::optional<ShapeKind> kind,
                                                 const std::vector<geo::GeoPackage::Column>& columns) const {
    if (package != nullptr) return package->add_layer(name, description, kind, columns);
    return [](const geo::Shapes& /*shapes*/, const std::vector<geo::GeoPackage::Value>& /*values*/) {};
  }
};

/// The most rows of a table in the summary and the report. The files hold them all.
inline constexpr std::size_t most_listed = 300;

}  // namespace spate
