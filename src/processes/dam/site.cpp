#include "processes/dam/site.hpp"

#include <cmath>

#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "processes/dam/outline.hpp"

namespace spate {
namespace {

struct Toe {
  double distance, height;
};

/// Where the ground, going away from a crest, stops falling like a dam's face and starts to fall like a valley.
Toe find_toe(BlockCache& bed, Point crest, Point direction) {
  constexpr double gentlest_face = 0.1;
  const double step = bed.grid().cell_size / 2;
  const double longest_flat = std::max(30.0, 6 * step);  // a crest or a berm, m
  Toe toe{0, bed.at(crest)};
  for (int count = 1; count * step <= toe.distance + longest_flat; ++count) {
    const Toe here{count * step, bed.at(crest + count * step * direction)};
    if (std::isnan(here.height)) break;
    if (here.height + gentlest_face * here.distance < toe.height + gentlest_face * toe.distance) toe = here;
  }
  return toe;
}

/// The cross-section of an embankment under a point of the line. The ground under it runs straight from toe to toe.
struct Profile {
  Point crest, to_left;
  Toe left, right;

  [[nodiscard]] bool is_ridge() const { return left.distance > 0 && right.distance > 0; }
  [[nodiscard]] double ground(double to_the_left) const {
    return std::lerp(right.height, left.height, (to_the_left + right.distance) / (left.distance + right.distance));
  }
};

Profile profile_at(const Polyline& line, double along, BlockCache& bed) {
  const Station station = station_at(line, along);
  const Point to_left = to_left_of(station.direction);
  return {station.point, to_left, find_toe(bed, station.point, to_left), find_toe(bed, station.point, -1 * to_left)};
}

/// A levee stands on the bank, and its other toe lies down in the river or the polder: the higher toe is its ground.
void trace_embankment(DamSite& site, bool is_levee, BlockCache& bed) {
  const Grid& grid = bed.grid();
  const double step = grid.cell_size / 3;
  const auto [first, last] = std::ranges::minmax(site.crossings, {}, &Crossing::along);
  site.crossings.clear();
  for (int station = 0; first.along + station * step <= last.along; ++station) {
    const double along = first.along + station * step;
    Profile profile = profile_at(site.line, along, bed);
    if (!profile.is_ridge()) continue;
    if (is_levee) profile.left.height = profile.right.height = std::max(profile.left.height, profile.right.height);
    const auto cell_at = [&](double to_the_left) {
      return grid.cell_at(profile.crest + to_the_left * profile.to_left).value_or(Cell{});
    };
    site.crossings.push_back({cell_at(profile.left.distance), cell_at(-profile.right.distance),
                              std::max(profile.left.height, profile.right.height), along});
    for (int count = 0; count * step <= profile.left.distance + profile.right.distance; ++count) {
      const double to_the_left = count * step - profile.right.distance;
      const Cell cell = cell_at(to_the_left);
      if (!(profile.ground(to_the_left) < bed.at(cell))) continue;
      double& ground = site.ground_under_dam.try_emplace(cell, INFINITY).first->second;
      ground = std::min(ground, profile.ground(to_the_left));
    }
  }
}

/// A closed line is the dam's outline if it is slender, and otherwise a ring dyke round its water.
Polyline axis_of(const DamInput& dam, std::optional<Point> reservoir, const Grid& grid, Warnings& warnings) {
  Polyline line = read_one_line(dam.line, grid, warnings);
  if (line.size() < 4 || line.front() != line.back() || (reservoir && encloses(line, *reservoir))) return line;
  const auto [width, span] = equivalent_rectangle(line).value_or(std::pair(1.0, 1.0));
  constexpr double least_slenderness = 3;
  if (span >= (reservoir ? 1.5 : least_slenderness) * width && !(dam.is_levee() && width > 200))
    return centre_line(line, width);
  if (dam.is_levee()) return line;
  if (reservoir)
    refuse(dam.line.origin,
           "the dam's outline is too round to show which way its crest runs. Give the line of the crest.");
  warnings.add(dam.line.origin,
               "the line is closed, and is taken as a ring dyke. If it is, add reservoir = [x, y], a point inside "
               "it. If it is the dam's outline, give the line of the crest instead.");
  return line;
}

void refuse_empty_pool(const DamInput& dam, const DamSite& site) {
  if (const double floor = site.deepest().floor; floor >= dam.level) {
    refuse(dam.origin,
           "dam '{}' holds no water: its level of {:g} m is not above the lowest ground at its line, {:.1f} m. Give "
           "the level as an elevation, not a depth. {}",
           dam.name, dam.level, floor,
           dam.in_dem == false ? "If the DEM shows the dam, set in_dem = true."
                               : "If the DEM shows the lake's flat surface, its water is missing: give the dam's "
                                 "volume and height.");
  }
}

/// A level pool needs ground on one side only.
void find_crossings(const DamInput& dam, DamSite& site, BlockCache& bed) {
  const Grid& grid = bed.grid();
  // A line drawn to the water's edge may stop short of the last cell's centre. A ring has no ends, and a stretch of a
  // levee goes on in the DEM.
  const bool ends_as_drawn = site.line.front() == site.line.back() || (dam.is_levee() && dam.in_dem == true);
  site.faces = crossed_faces(grid, ends_as_drawn ? site.line : extended(site.line, grid.cell_size));
  site.crossings.clear();
  for (const Face& face : site.faces) {
    const double left = bed.at(face.cell);
    const double right = bed.at(beyond(face));
    const double along = project(site.line, midpoint(grid, face)).along;
    if (!is_nodata(dam.is_level_pool ? std::fmax(left, right) : left + right))
      site.crossings.push_back({face.cell, beyond(face), std::fmax(left, right), along});
  }
}

/// How far a ridge under the line stands above its higher toe, if that is much for this dam.
std::optional<double> ridge_height(const DamInput& dam, const Polyline& line, double along, BlockCache& bed) {
  const Profile profile = profile_at(line, along, bed);
  const double foot = std::max(profile.left.height, profile.right.height);
  const double height = bed.at(profile.crest) - foot;
  if (profile.is_ridge() && height > 0.25 * ((dam.is_levee() ? dam.crest : dam.level) - foot)) return height;
  return {};
}

/// A DEM may put the dam's crest a pixel or two beside its line, which then moves there.
bool finds_dam_in_dem(const DamInput& dam, DamSite& site, BlockCache& bed, double pixel_size, Warnings& warnings) {
  const double along = site.deepest().along;
  const double step = std::min(pixel_size, 30.0);  // further off, a ridge is more likely a spur
  std::pair<double, double> best{0, 0};
  for (const double pixels : {0.0, 0.5, -0.5, 1.0, -1.0, 1.5, -1.5, 2.0, -2.0}) {
    const double height = ridge_height(dam, shifted(site.line, pixels * step), along, bed).value_or(0);
    if (height > 1.1 * best.first) best = {height, pixels * step};
    if (dam.in_dem) break;
  }
  if (best.first == 0) return false;
  if (dam.in_dem) {
    warnings.add(dam.origin,
                 "the line runs along a ridge {:.1f} m high, which a failure leaves standing. If the DEM shows the "
                 "dam, set in_dem = true.",
                 best.first);
    return false;
  }
  site.line = shifted(site.line, best.second);
  find_crossings(dam, site, bed);
  warnings.add(dam.origin,
               "the DEM has a ridge {:.1f} m high {}, which is taken for the dam and cut out with it. If it is natural "
               "ground, set in_dem = false.",
               best.first,
               best.second == 0 ? "under the line" : fmt::format("{:.0f} m beside the line", std::abs(best.second)));
  return true;
}

}  // namespace

Crossing DamSite::deepest() const {
  const double floor = std::ranges::min(crossings, {}, &Crossing::floor).floor;
  std::vector<Crossing> lowest;
  std::ranges::copy_if(crossings, std::back_inserter(lowest),
                       [&](const Crossing& crossing) { return crossing.floor == floor; });
  std::ranges::sort(lowest, {}, &Crossing::along);
  return lowest[lowest.size() / 2];
}

Crossing DamSite::nearest(double along) const {
  return std::ranges::min(crossings, {}, [&](const Crossing& crossing) { return std::abs(crossing.along - along); });
}

DamSite locate_dam(const DamInput& dam, BlockCache& bed, Warnings& warnings) {
  const Grid& grid = bed.grid();
  DamSite site{.crest = dam.crest};
  if (dam.reservoir) site.reservoir = read_one_point(*dam.reservoir, grid, warnings);
  if (dam.breach.centre) site.breach_centre = read_one_point(*dam.breach.centre, grid, warnings);
  const Polyline drawn = site.line = axis_of(dam, site.reservoir, grid, warnings);
  find_crossings(dam, site, bed);
  // A level pool's DEM may begin just below the dam.
  for (int step = 2; dam.is_level_pool && site.crossings.empty() && step < 22; ++step) {
    site.line = shifted(drawn, (step % 2 == 0 ? step : 1 - step) * grid.cell_size / 4);
    find_crossings(dam, site, bed);
  }
  if (site.crossings.empty())
    refuse(dam.origin, "the line of dam '{}' lies off the grid or on nodata. {}", dam.name, extent_advice(grid));
  return site;
}

DamSite find_site(const DamInput& dam, DamSite site, BlockCache& bed, double pixel_size, Warnings& warnings) {
  find_crossings(dam, site, bed);
  if (std::isnan(site.crest)) site.crest = site.deepest().floor;  // of a levee, as the DEM has it
  if (!dam.is_from_register() && (dam.in_dem == true || finds_dam_in_dem(dam, site, bed, pixel_size, warnings))) {
    trace_embankment(site, dam.is_levee(), bed);
    if (site.crossings.empty())
      refuse(dam.origin,
             "the ground does not fall away on both sides of the line. Draw the line along the dam's crest, or set "
             "in_dem = false.");
  }
  if (!dam.is_levee() && !(dam.is_level_pool && dam.volume)) refuse_empty_pool(dam, site);
  if (dam.is_levee() && site.deepest().floor >= site.crest) {
    refuse(dam.origin,
           "the crest of levee '{}', at {:g} m, is not above the lowest ground at its line, {:.1f} m. Give it as an "
           "elevation, not a height. If the DEM shows the levee, set in_dem = true.",
           dam.name, site.crest, site.deepest().floor);
  }
  return site;
}

}  // namespace spate
