#include "consequences/assess.hpp"

#include "consequences/buildings.hpp"
#include "consequences/places.hpp"
#include "consequences/roads.hpp"
#include "core/text.hpp"
#include "results/flood_path.hpp"

namespace spate {
namespace {

/// What is not known stays null.
void count_losses(Assessment& assessment) {
  const ExposureInput& exposure = assessment.exposure;
  for (const char* key :
       {"people_at_risk", "life_loss", "buildings_flooded", "buildings_collapsed", "road_flooded_m", "damage"})
    assessment.found[key] = nullptr;
  People people(assessment);
  const bool has_occupants = exposure.buildings && assess_buildings(assessment, people);
  if (exposure.population) people.read_population();
  if (exposure.population || has_occupants) people.assess();
  if (exposure.roads) assess_roads(assessment);
  assessment.found["assumptions"] = {
      {"warning", exposure.warning_time ? nlohmann::ordered_json(*exposure.warning_time)
                                        : nlohmann::ordered_json(warning_names[static_cast<int>(exposure.warning)])},
      {"understanding", exposure.is_understood ? "precise" : "vague"},
      {"evacuated", exposure.evacuated},
      {"construction", construction_names[static_cast<int>(exposure.construction)]},
      {"damage_curve", exposure.damage_curve.empty() ? damage_region_names[exposure.damage_region] : "given"}};
}

}  // namespace

Words check_exposure(const ExposureInput& exposure, const Grid& grid, Warnings& warnings) {
  Flood none(grid);
  Assessment assessment{exposure, none, warnings};
  count_losses(assessment);
  const nlohmann::ordered_json& found = assessment.found;
  Words parts;
  if (found.contains("population"))
    parts.push_back(format_number(std::round(found["population"]["on_grid"].get<double>()), 12) + " people");
  if (exposure.buildings) parts.push_back(format_number(found["buildings_on_grid"], 12) + " buildings");
  if (exposure.roads) parts.emplace_back("roads");
  if (exposure.places) {
    const std::vector<NamedPoint> places = read_named_places(*exposure.places, grid, warnings);
    parts.push_back(fmt::format("{} places", std::ranges::count_if(places, [&](const NamedPoint& place) {
                                  return grid.box().holds(place.point);
                                })));
  }
  return {fmt::format("Exposure on the grid: {}", fmt::join(parts, ", "))};
}

nlohmann::ordered_json assess_consequences(ResultFolder& folder, const ExposureInput& exposure,
                                           const nlohmann::json& summary, bool with_layers, Warnings& warnings) {
  Flood flood(folder.path());
  const FloodPath path(folder.path(), summary);
  Assessment assessment{exposure,
                        flood,
                        warnings,
                        nullptr,
                        [&](Point point) { return path.distance_to(point); },
                        first_failure(summary),
                        summary["arrival_depth_m"],
                        summary["arrival_rise_m"]};
  std::string places;
  const auto assess = [&] {
    count_losses(assessment);
    if (exposure.places) places = assess_places(assessment);
  };
  if (with_layers) {
    folder.write(result_file::consequences, [&](const std::filesystem::path& draft) {
      geo::GeoPackage package(draft, flood.grid);
      assessment.package = &package;
      assess();
      package.close();
    });
  } else {
    assess();
  }
  const nlohmann::json* dam = leading_dam(summary);
  assessment.found["follows_failure"] = dam != nullptr && dam->at("failed_at_s").is_number();
  if (exposure.places) folder.write_text(result_file::places, places);
  return std::move(assessment.found);
}

}  // namespace spate
