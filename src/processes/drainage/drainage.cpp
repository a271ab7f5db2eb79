#include "processes/drainage/drainage.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "mesh/drainage/flood_way.hpp"
#include "mesh/places.hpp"

namespace spate {
namespace {

using Json = nlohmann::ordered_json;
using PitExtent = drainage::PitSurvey::Extent;

constexpr double share_that_matters = 0.1;

std::string what_pits_hold(const drainage::PitSurvey& pits, double flood) {
  constexpr std::array where{"on the flood's way", "on the first part of the flood's way", "in the terrain",
                             "in the terrain, by a sample of it,"};
  return fmt::format(
      "pits {} hold {}{}", where[static_cast<int>(pits.extent)],
      pits.volume > 0 ? format_volume(pits.volume) : "no water",
      pits.volume > 0 && flood > 0
          ? fmt::format(", {} % of the flood's {}", format_number(100 * pits.volume / flood, 2), format_volume(flood))
          : "");
}

std::string embankment_in_words(const drainage::Embankment& embankment) {
  return fmt::format("at {}, {:.1f} m high, with {} behind it", in_words(embankment.crest), embankment.height,
                     format_volume(embankment.volume));
}

const char* name_of_method(const ConditionInput& input) {
  return input.method == Conditioning::fill ? "fill" : "breach";
}

}  // namespace

void Drainage::open_fields(Site& site) {
  condition_ = site.scenario.terrain.condition;
  if (condition_) drainage::require_room_to_condition(site, *condition_);
}

void Drainage::place(Site& site) {
  surveyed_grid_ = site.domain.grid;
  Waterworks works = site.waterworks();
  const drainage::PatchReader reader(site, works);
  for (Waterworks::Source& source : moving_water(site, reader)) works.sources.push_back(std::move(source));
  for (const Waterworks::Source& source : works.sources) flood_ += source.volume;
  const auto look_for_pits = [&] {
    if (!site.scenario.has_rain && works.sources.empty()) return 0.0;
    return pits_.emplace(survey_pits(reader, works.sources, flood_, site.scenario.has_rain)).volume;
  };
  pits_as_given_ = look_for_pits();
  if (condition_) {
    conditioned = condition(site, *condition_, reader);
    look_for_pits();
  }
  warn_of_pits(site);
}

std::string Drainage::place_of(const drainage::Pit& pit) const {
  return fmt::format("at {}, {:.1f} m deep, with {}", in_words(surveyed_grid_.centre(pit.bottom)), pit.depth(),
                     format_volume(pit.volume));
}

void Drainage::warn_of_pits(const Site& site) const {
  if (!pits_ || !pits_->largest || flood_ == 0 || pits_->volume < share_that_matters * flood_) return;
  const bool is_blocked = !pits_->embankments.empty() && pits_->embankments.front().volume == pits_->largest->volume;
  site.warnings.add(
      condition_ ? condition_->origin : site.scenario.terrain.origin(),
      "{}, so the flood beyond them comes late and low. The largest lies {}. {}{}", what_pits_hold(*pits_, flood_),
      is_blocked ? "behind an embankment " + embankment_in_words(pits_->embankments.front())
                 : place_of(*pits_->largest),
      is_blocked ? "If water can pass there, add a [[culvert]] or a [[bridge]]. " : "",
      condition_ ? "If the pits are errors of the DEM, raise terrain.condition_depth or terrain.condition_length, or "
                   "cut a channel with a [[terrain.edit]]."
                 : R"(If the pits are errors of the DEM, set terrain.condition = "breach".)");
}

void Drainage::describe_conditioning(Words& lines) const {
  if (!condition_) return;
  const drainage::ConditioningFigures& figures = conditioned->figures;
  lines.push_back(fmt::format(
      "Terrain conditioned by \"{}\": {} cells changed; {} cut, up to {:.1f} m deep; {} filled, up to {:.1f} m deep",
      name_of_method(*condition_), conditioned->cells.size(), format_volume(figures.cut), figures.deepest_cut,
      format_volume(figures.filled), figures.deepest_fill));
  lines.push_back(fmt::format("  All its pits held {}, and now hold {}", format_volume(figures.pits_before),
                              format_volume(figures.pits_after)));
  if (figures.beyond_limits > 0)
    lines.push_back(fmt::format("  Pits left, beyond {:g} m of depth or {:g} m of length: {}; the largest {}",
                                condition_->max_depth, condition_->max_length, figures.beyond_limits,
                                place_of(figures.largest_beyond_limits)));
  if (figures.spared > 0)
    lines.push_back(
        fmt::format("  Pits left for a lake, initial water, a structure, an edit or terrain.keep: {}", figures.spared));
}

void Drainage::describe(Words& lines) const {
  describe_conditioning(lines);
  if (!pits_) return;
  lines.push_back(
      fmt::format("Drainage: {}{}", what_pits_hold(*pits_, flood_),
                  conditioned ? fmt::format(" ({} before conditioning)", format_volume(pits_as_given_)) : ""));
  if (pits_->largest) lines.push_back("  The largest lies " + place_of(*pits_->largest));
  for (const drainage::Embankment& embankment : pits_->embankments)
    lines.push_back("  An embankment blocks the valley " + embankment_in_words(embankment));
  if (!pits_->embankments.empty())
    lines.emplace_back("  Where water can pass, add a [[culvert]] or a [[bridge]], or let terrain.condition breach it");
}

void Drainage::draw(Sketch& sketch) const {
  constexpr geo::Colour cut_magenta{170, 20, 140}, fill_brown{150, 95, 20};
  const Grid& grid = sketch.grid;
  if (conditioned) {
    // A rough DEM changes a little nearly everywhere.
    const double least =
        std::min(0.5, std::max(conditioned->figures.deepest_cut, conditioned->figures.deepest_fill) / 4);
    sketch.legend.push_back(fmt::format("ground cut by {:.2g} m or more magenta, and filled brown", least));
    std::vector<Sketch::Marker> changes;
    for (const drainage::ChangedCell& cell : conditioned->cells) {
      if (std::abs(cell.change) >= least)
        changes.push_back({grid.centre(grid.whole().cell(cell.index)), cell.change < 0 ? cut_magenta : fill_brown, 0});
    }
    sketch.markers.insert(sketch.markers.begin(), changes.begin(), changes.end());  // under the others
  }
  if (!pits_ || pits_->embankments.empty()) return;
  sketch.legend.emplace_back("blocking embankments white in red");
  for (const drainage::Embankment& embankment : pits_->embankments) {
    sketch.markers.push_back({embankment.crest, geo::red, 9});
    sketch.markers.push_back({embankment.crest, geo::white, 4});
  }
}

void Drainage::summarise(const Outcome& /*outcome*/, nlohmann::ordered_json& summary) const {
  const auto json_of = [&](const drainage::Pit& pit) {
    const Point point = surveyed_grid_.centre(pit.bottom);
    return Json{{"point", {point.x, point.y}}, {"depth_m", pit.depth()}, {"volume_m3", pit.volume}};
  };
  if (pits_) {
    constexpr std::array extents{"way", "part_of_way", "grid", "sample_of_grid"};
    Json& json = summary["pits"] = {{"searched", extents[static_cast<int>(pits_->extent)]},
                                    {"volume_m3", pits_->volume},
                                    {"flood_m3", flood_},
                                    {"embankments", Json::array()}};
    if (conditioned) json["unconditioned_volume_m3"] = pits_as_given_;
    if (pits_->largest) json["largest"] = json_of(*pits_->largest);
    for (const auto& [crest, height, volume] : pits_->embankments)
      json["embankments"].push_back({{"point", {crest.x, crest.y}}, {"height_m", height}, {"volume_m3", volume}});
  }
  if (!condition_) return;
  const drainage::ConditioningFigures& figures = conditioned->figures;
  Json& json = summary["conditioning"] = {{"method", name_of_method(*condition_)},
                                          {"depth_limit_m", condition_->max_depth},
                                          {"length_limit_m", condition_->max_length},
                                          {"changed_cells", conditioned->cells.size()},
                                          {"cut_m3", figures.cut},
                                          {"filled_m3", figures.filled},
                                          {"deepest_cut_m", figures.deepest_cut},
                                          {"deepest_fill_m", figures.deepest_fill},
                                          {"pits_before_m3", figures.pits_before},
                                          {"pits_after_m3", figures.pits_after},
                                          {"pits_beyond_limits", figures.beyond_limits},
                                          {"pits_spared", figures.spared}};
  if (figures.beyond_limits > 0) json["largest_beyond_limits"] = json_of(figures.largest_beyond_limits);
}

}  // namespace spate
