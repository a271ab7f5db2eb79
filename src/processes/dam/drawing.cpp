// The dams in the picture of `spate check`.
#include "core/lines.hpp"
#include "processes/dam/dams.hpp"

namespace spate {
namespace {

constexpr geo::Colour earth_brown{176, 160, 132}, concrete_grey{90, 90, 90}, lake_blue{110, 175, 230};

Polyline with_heights(Polyline profile, const std::function<double(Point)>& height) {
  for (Point& point : profile) point.y = is_nodata(point.y) ? NAN : height(point);
  return profile;
}

draw::Trace filled(Polyline heights, geo::Colour colour) {
  return {"", std::move(heights), {colour}, draw::Trace::down_to_axis};
}

draw::Chart section_of(const DamFacts& dam, const StandingDam* standing) {
  const DamInput& input = dam.input;
  draw::Chart chart{"Along the crest"};
  chart.traces.push_back(filled(with_heights(dam.section, [&](Point) { return input.crest; }),
                                input.failure == Failure::none ? concrete_grey : geo::red));
  if (standing != nullptr && input.failure == Failure::breach) {
    const auto breached = [&](Point at) {
      return breached_bed(standing->breach, 1, at.x - dam.breach_centre, 1e-3, std::min(at.y, input.crest),
                          input.crest);
    };
    chart.traces.push_back(filled(with_heights(dam.section, breached), concrete_grey));
  }
  chart.traces.push_back(filled(dam.section, earth_brown));
  if (!input.is_levee())
    chart.traces.push_back(
        {"", with_heights(dam.section, [&](Point at) { return at.y < input.level ? input.level : NAN; }), {lake_blue}});
  return chart;
}

draw::Chart profile_of(const DamFacts& dam) {
  const DamInput& input = dam.input;
  const double thickness = dam.profile.back().x / 80;
  const auto lake = [&](Point at) { return at.x < dam.place_in_profile ? input.level : NAN; };
  const auto wall = [&](Point at) { return std::abs(at.x - dam.place_in_profile) < thickness ? input.crest : NAN; };
  return {.title = "Down the valley, with the DEM in black",
          .traces = {filled(with_heights(dam.profile, lake), lake_blue),
                     filled(with_heights(dam.profile, wall), concrete_grey),
                     filled(dam.profile, earth_brown),
                     {"", dam.given_profile, {geo::black}}}};
}

}  // namespace

void Dams::draw(Sketch& sketch) const {
  sketch.legend.emplace_back("dams are black and their breaches red");
  for (const DamFacts& facts : dam_facts) {
    const StandingDam* dam = facts.standing ? &dams[*facts.standing] : nullptr;
    const Point centre = station_at(facts.line, facts.breach_centre).point;
    const double reach = std::max(length(facts.line), facts.profile.back().x / 2);
    sketch.close_ups.push_back(
        {facts.input.name, box_around({centre}, reach), {section_of(facts, dam), profile_of(facts)}});
    sketch.mark(crossed_faces(sketch.grid, facts.line), geo::black, 2);
    if (dam == nullptr) continue;
    for (const DamPart& part : dam->parts) {
      const bool breached =
          facts.input.failure == Failure::breach &&
          breached_bed(dam->breach, 1, part.from_centre, sketch.grid.cell_size, part.ground, part.top) < part.top;
      if (part.top > part.ground) sketch.mark(part.cell, breached ? geo::red : geo::black, 1);
    }
  }
}

}  // namespace spate
