// Areas for Google Earth.
#pragma once

#include <filesystem>
#include <optional>

#include "io/gis/picture.hpp"

namespace spate::geo {

struct KmlArea {
  std::string name;
  std::filesystem::path package;
  std::string layer;  ///< of polygons; one that is missing is left out
  Colour colour;
};

/// Nothing if the packages' CRS does not say where on Earth they are.
std::optional<std::string> encode_kmz(const std::string& title, const std::string& crs,
                                      const std::vector<KmlArea>& areas);

}  // namespace spate::geo
