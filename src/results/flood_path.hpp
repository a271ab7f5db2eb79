// The way of the flood from its dam down the valley, from a run's maps.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "results/view.hpp"

namespace spate {

/// Of a summary's dams, the one that failed first, or else the first. Null if there is none.
const nlohmann::json* leading_dam(const nlohmann::json& summary);

/// When that one failed; zero if none did.
double first_failure(const nlohmann::json& summary);

/// From [x, y], or a list of those.
Point point_in(const nlohmann::json& pair);
Polyline line_in(const nlohmann::json& pairs);

/// It is empty without a dam, or without a flood below that.
struct FloodPath {
  View view;
  std::vector<std::size_t> pixels;  ///< of the view, from the breach on
  Polyline line;                    ///< through them, smoothed
  std::vector<double> distances;    ///< along that
  Polyline dam;

  FloodPath(const std::filesystem::path& folder, const nlohmann::json& summary);

  /// To where the path passes the point, or up its side valley, and never less than the straight way from the dam.
  /// Negative on the reservoir's side, and NaN if the path is empty.
  [[nodiscard]] double distance_to(Point point) const;

 private:
  std::vector<float> by_water_;  ///< from the breach to each pixel; NaN where the flood did not come
  double upstream_ = 1;          ///< to the left of the dam's line
};

}  // namespace spate
