#include "processes/dam/survey.hpp"

#include <numbers>

#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "processes/dam/pool.hpp"

namespace spate {
namespace {

/// The dam's height, as far as the ground bears it out.
double scale_of(const DamInput& dam, const Polyline& line, BlockCache& bed, double pixel_size) {
  const Relief near(bed, box_around(line, dam.height ? reach_of_dam(*dam.height, pixel_size) : 200 + 4 * pixel_size),
                    100);
  if (near.size() == 0) return dam.height.value_or(1);
  const double fall = std::max(dam.crest - std::ranges::min(near.heights), 1e-3);
  return std::min(dam.height.value_or(fall), 1.5 * fall);
}

class Surveyor {
 public:
  Surveyor(const DamInput& dam, const DamSite& site, BlockCache& bed, double pixel_size)
      : dam_(dam),
        site_(site),
        bed_(bed),
        pixel_size_(std::max(pixel_size, bed.grid().cell_size)),
        scale_(scale_of(dam, site.line, bed, pixel_size_)),
        reach_(reach_of_dam(scale_, pixel_size_)),
        relief_(bed, box_around(site.line, 2.5 * reach_), 500),
        beside_(relief_.part_along(extended(site.line, relief_.grid.cell_size))),
        drainage_(drainage_of(relief_)) {
    if (beside_[0].empty() && beside_[1].empty())
      refuse(dam.origin, "the line of dam '{}' lies off the grid or on nodata. {}", dam.name,
             extent_advice(bed.grid()));
  }

  [[nodiscard]] ValleySurvey survey(std::optional<bool> holds_left) const {
    ValleySurvey found{.holds_left = holds_left        ? *holds_left
                                     : site_.reservoir ? side_of(*site_.reservoir)
                                                       : higher_side()};
    const std::vector<int>& upstream = beside_[found.holds_left ? 0 : 1];
    const std::vector<int>& downstream = beside_[found.holds_left ? 1 : 0];
    if (downstream.empty())
      refuse(dam_.origin, "there is no ground below dam '{}'. Check that the point `reservoir` is upstream.",
             dam_.name);
    find_foot(downstream, found);
    const double depth = std::max(dam_.level - found.river, 0.0);
    found.lake = find_flat_lake(
        relief_, {found.river + 0.25 * depth, dam_.level + 0.3 * depth, scale_, pixel_size_, [&](Point point) {
                    const double left = project(site_.line, point).left;
                    return (left > 0) == found.holds_left && std::abs(left) < 1.5 * reach_;
                  }});
    found.to_lake = {found.to_foot.front()};
    if (!upstream.empty() && dam_.in_dem != false && !dam_.is_level_pool) find_lake(upstream, found);
    return found;
  }

 private:
  [[nodiscard]] bool side_of(Point point) const {
    const Grid& grid = bed_.grid();
    if (const std::optional<Cell> cell = grid.cell_at(point); cell && !dam_.is_level_pool) {
      const std::vector<Face> faces = crossed_faces(grid, extended(site_.line, grid.cell_size));
      Barriers barriers;
      for (const Face& face : faces) barriers.insert({face, reversed(face)});
      Pool water(bed_, barriers, dam_.level + 0.01, *cell);
      const auto touches = [&](bool left) {
        return std::ranges::any_of(faces,
                                   [&](Face face) { return water.cells.contains(left ? face.cell : beyond(face)); });
      };
      while (!water.complete() && !touches(true) && !touches(false)) water.grow();
      if (touches(true) != touches(false)) return touches(true);
    }
    return project(site_.line, point).left > 0;
  }

  /// Water from upstream has to rise higher to get away, and leaves over higher ground.
  [[nodiscard]] bool higher_side() const {
    const auto hindrance = [&](const std::vector<int>& cells) {
      double least = never;
      for (const int index : cells)
        least = std::min(least, drainage_.costs[index] + relief_.heights[drainage_.back_from(index).back()]);
      return least;
    };
    const Station middle = station_at(site_.line, length(site_.line) / 2);
    const auto is_off_dem = [&](double to_left) {
      return is_nodata(bed_.at(middle.point + to_left * 6 * pixel_size_ * to_left_of(middle.direction)));
    };
    if (dam_.is_level_pool && is_off_dem(1) != is_off_dem(-1)) return is_off_dem(1);
    const double difference = hindrance(beside_[0]) - hindrance(beside_[1]);
    if (!(std::abs(difference) > 0.005 * scale_))
      refuse(dam_.origin,
             "it is not clear which side of dam '{}' is upstream. Add reservoir = [x, y], a point in its reservoir.",
             dam_.name);
    return difference > 0;
  }

  /// From the line, over ground that is no higher than `highest`.
  [[nodiscard]] std::vector<double> distances(const std::vector<int>& seeds, double highest) const {
    const double size = relief_.grid.cell_size;
    std::vector<double> found = find_ways(relief_, seeds, [&](double cost, int to) {
                                  return relief_.heights[to] <= highest ? cost + size / std::numbers::sqrt2 : never;
                                }).costs;
    for (int index = 0; index < relief_.size(); ++index) {
      if (found[index] > 0 && found[index] <= 2 * reach_)
        found[index] = std::max(found[index], std::abs(project(site_.line, relief_.centre(index)).left) - size / 2);
    }
    return found;
  }

  [[nodiscard]] Polyline line_of(std::vector<int> back_to_dam) const {
    std::ranges::reverse(back_to_dam);
    Polyline line = smoothed_line(relief_, back_to_dam, std::max(3 * pixel_size_, 1.5 * scale_));
    line.front() = station_at(site_.line, project(site_.line, line.front()).along).point;
    if (back_to_dam.size() == 1) line.pop_back();
    return line;
  }

  /// The foot is where the ground stops falling like a dam's face, and falls like its river.
  void find_foot(const std::vector<int>& downstream, ValleySurvey& found) const {
    const std::vector<double>& levels = drainage_.costs;
    const double at_line = levels[std::ranges::min(downstream, {}, [&](int index) { return levels[index]; })];
    const std::vector<double> away = distances(downstream, std::max(at_line, dam_.crest) + 0.25 * scale_);
    const auto lowest_within = [&](double distance) {
      return relief_.best(
          [&](int index) { return away[index] <= distance ? levels[index] + 1e-9 * away[index] : never; });
    };
    const int near = lowest_within(reach_);
    const int far = lowest_within(2 * reach_);
    const double river_slope = (levels[near] - levels[far]) / std::max(away[far] - away[near], reach_ / 2);
    // A known height bounds the bed from below, and so the foot may be looked for more boldly.
    const double face_slope = 1.5 * river_slope + gentlest_face(scale_, pixel_size_) / (dam_.height ? 2 : 1);
    const double searched = dam_.in_dem == false ? 0 : reach_;
    const int foot = relief_.best([&](int index) {
      if (away[index] > searched) return never;
      const double aside = std::abs(project(site_.line, relief_.centre(index)).along - length(site_.line) / 2);
      // On a flat floor, the middle.
      return levels[index] + 1e-3 * relief_.heights[index] + face_slope * (away[index] + 0.05 * aside);
    });
    found.at_line = at_line;
    found.river = levels[foot];
    const double given = dam_.height                                           ? dam_.crest - *dam_.height
                         : !dam_.storage.empty() && dam_.storage[0].value == 0 ? dam_.storage[0].time
                                                                               : -never;
    found.bed = std::max(found.river, given);

    std::vector<int> way = low_ways(relief_, downstream, found.river, scale_).back_from(foot);
    while (way.size() > 1 && levels[way[1]] <= found.bed) way.erase(way.begin());
    found.foot = levels[way.front()];
    found.to_foot = line_of(way);
  }

  /// Over the dam's upstream face, and any sill that parts it from its lake.
  void find_lake(const std::vector<int>& upstream, ValleySurvey& found) const {
    const Point start = found.to_foot.front();
    const int seed = std::ranges::min(upstream, {}, [&](int index) { return length(relief_.centre(index) - start); });
    const double surface = std::max(dam_.level, found.lake ? found.lake->highest : -never) + 0.01;
    const Ways ways = find_ways(relief_, {seed}, [&](double cost, int to) {
      const double height = relief_.heights[to];
      return cost + 0.2 + (positive_part(height - found.bed) + 50 * positive_part(height - surface)) / scale_;
    });
    const std::vector<double> away = distances(upstream, never);
    std::vector<bool> in_lake(relief_.size());
    for (const int index : found.lake ? found.lake->members : std::vector<int>())
      in_lake[index] = relief_.heights[index] < surface;
    const int end = relief_.best([&](int index) {
      const Point place = relief_.centre(index);
      const bool is_upstream = (project(site_.line, place).left > 0) == found.holds_left;
      if (!is_upstream || away[index] < (found.lake ? 3 * scale_ : reach_)) return never;
      return ways.costs[index] * (in_lake[index] ? 1e-3 : 1);
    });
    if (end == Relief::none) return;
    std::vector<int> way = ways.back_from(end);
    const bool shows_face =
        found.to_foot.size() > 1 || relief_.heights[seed] > found.bed + 0.25 * (dam_.level - found.bed);
    const double face_length = shows_face ? 3 * (dam_.crest - found.bed) + pixel_size_ : 0;
    const auto is_under_water = [&](int index) { return relief_.heights[index] < surface; };
    const auto ends_sill = [&] { return is_under_water(way[0]) && !is_under_water(way[1]); };
    if (!in_lake[end]) {
      while (way.size() > 1 && away[way[0]] > face_length && !ends_sill()) way.erase(way.begin());
    } else if (!shows_face && std::ranges::all_of(way, is_under_water)) {
      return;
    }
    found.to_lake = line_of(way);
    found.to_lake.front() = start;
  }

  const DamInput& dam_;
  const DamSite& site_;
  BlockCache& bed_;
  double pixel_size_, scale_, reach_;
  Relief relief_;
  std::array<std::vector<int>, 2> beside_;
  Ways drainage_;
};

}  // namespace

ValleySurvey survey_valley(const DamInput& dam, const DamSite& site, std::optional<bool> holds_left, BlockCache& bed,
                           double pixel_size) {
  return Surveyor(dam, site, bed, pixel_size).survey(holds_left);
}

void clear_site(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, BlockCache& bed,
                CellValues<double>& heights) {
  Polyline axis(survey.to_lake.rbegin(), survey.to_lake.rend());
  axis.insert(axis.end(), survey.to_foot.begin() + 1, survey.to_foot.end());
  if (axis.size() < 2) return;
  const Grid& grid = bed.grid();
  const double above = length(survey.to_lake);
  const double whole = length(axis);
  const double span = length(site.line);
  const double centre = project(site.line, survey.to_foot.front()).along;
  // Seen downstream, a line with the reservoir on its left runs from the right bank to the left.
  const std::array<double, 2> half_widths{survey.holds_left ? centre : span - centre,
                                          survey.holds_left ? span - centre : centre};
  const Station end = station_at(axis, whole);
  const Point across = whole - above > span ? to_left_of(end.direction)
                                            : (survey.holds_left ? 1 : -1) * station_at(site.line, centre).direction;
  std::array<Series, 2> banks;  // the rise at the foot, by the distance to the right and to the left
  for (const int left : {0, 1}) {
    banks[left] = {{0, 0}};
    while (banks[left].back().time < half_widths[left]) {
      const double distance = banks[left].back().time + grid.cell_size / 2;
      const double rise = bed.at(end.point + (left == 1 ? distance : -distance) * across) - survey.foot;
      banks[left].push_back({distance, std::fmax(banks[left].back().value, rise)});
    }
  }
  const auto floor_at = [&](double along) {
    return along <= above ? survey.bed : std::lerp(survey.bed, survey.foot, (along - above) / (whole - above));
  };
  const std::array<Polyline, 2> abutments{Polyline{site.line.front(), station_at(site.line, -span).point},
                                          Polyline{site.line.back(), station_at(site.line, 2 * span).point}};
  const auto lower = [&](Cell cell, double ground) {
    for (const Polyline& abutment : abutments)
      ground = std::max(
          ground, dam.crest - 2 * positive_part(std::abs(project(abutment, grid.centre(cell)).left) - grid.cell_size));
    if (ground < bed.at(cell) && !(heights.at(cell) < ground)) heights.set(cell, ground);
  };
  const Window window = grid.window_over(box_around(axis, std::max(half_widths[0], half_widths[1])));
  for (std::size_t index = 0; index < window.size(); ++index) {
    const Projection at = project(axis, grid.centre(window.cell(index)));
    const int left = at.left > 0 ? 1 : 0;
    const double share = std::abs(at.left) / half_widths[left];
    if (at.along <= 0 || at.along >= whole * (1 - 1e-9) || !(share < 1)) continue;
    // Where the valley opens out below the dam, its abutments still stand.
    const double floor = floor_at(at.along);
    lower(window.cell(index),
          floor + std::max(view(banks[left]).at(std::abs(at.left)), (dam.crest - floor) * square(square(share))));
  }
  for (const Cell cell : touched_cells(grid, axis)) lower(cell, floor_at(project(axis, grid.centre(cell)).along));
}

}  // namespace spate
