// Built-in tables of Manning's n by land cover. docs/rain.md says where each comes from.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace spate {

/// For "worldcover", "nlcd" or "corine". The codes that stand for no data have NaN.
std::optional<std::map<double, double>> built_in_roughness(const std::string& name);

}  // namespace spate
