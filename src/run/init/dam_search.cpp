#include "run/init/dam_search.hpp"

#include "core/lines.hpp"
#include "processes/dam/survey.hpp"
#include "run/init/valley_line.hpp"

namespace spate {
namespace {

double guess_height(BlockCache& bed, Point point, double radius, std::optional<double> level) {
  const Relief near(bed, box_around({point}, radius), 100);
  if (near.size() == 0) return 1;
  std::vector<double> heights = near.heights;
  std::ranges::sort(heights);
  return std::clamp(level.value_or(heights[heights.size() / 2]) - heights.front(), 2.0, 300.0);
}

}  // namespace

DamSearch::DamSearch(BlockCache& bed, double pixel_size, Point point, std::optional<double> height,
                     std::optional<double> level)
    : bed_(&bed),
      pixel_size_(pixel_size),
      point_(point),
      radius_(std::max(400.0, 2.5 * pixel_size)),
      height_(height ? *height : guess_height(bed, point, radius_, level)),
      relief_(bed, box_around({point}, 2 * radius_ + 2.5 * reach_of_dam(height_, pixel_size)), 600),
      drainage_(drainage_of(relief_)) {
  const double reach = radius_ + reach_of_dam(height_, pixel_size);
  const int foot = relief_.best([&](int index) {
    const double distance = distance_to(index);
    return distance > reach ? never
                            : drainage_.costs[index] + 1e-3 * relief_.heights[index] +
                                  gentlest_face(height_, pixel_size) * positive_part(distance - radius_);
  });
  if (foot == Relief::none) return;
  // A slide or an old dam may turn the river back towards the nearer rim, so it leaves by the lowest that is in reach.
  const std::vector<double> spill = spill_levels(relief_, {foot}).costs;
  const int exit = relief_.best([&](int index) {
    return relief_.is_on_rim(index) && spill[index] <= drainage_.costs[foot] + 0.3 * height_
               ? relief_.heights[index] + 0.25 * spill[index]
               : never;
  });
  drainage_ = spill_levels(relief_, {exit});
  const double river = drainage_.costs[foot];
  lake_ = find_flat_lake(
      relief_, {river + 0.2 * height_, level ? *level + 0.3 * height_ : river + 1.5 * height_ + 0.05 * radius_, height_,
                pixel_size, [&](Point at) { return length(at - point) < reach; }});
  find_valleys(foot);
}

/// From open water near the point, so that it crosses the dam away from its ends.
std::vector<int> DamSearch::valley_from(const FlatLake& lake, const Ways& ways) const {
  std::vector<bool> in_lake(relief_.size());
  for (const int index : lake.members) in_lake[index] = true;
  const std::vector<double> from_shore =
      find_ways(relief_, relief_.all([&](int index) { return !in_lake[index]; }), [&](double cost, int /*to*/) {
        return cost + relief_.grid.cell_size;
      }).costs;
  const double least_cost =
      ways.costs[std::ranges::min(lake.members, {}, [&](int index) { return ways.costs[index]; })];
  const double cost_a_metre = 1 + 60 * positive_part(lake.level - relief_.heights[ways.order.front()]) / height_;
  return ways.back_from(std::ranges::max(lake.members, {}, [&](int index) {
    return from_shore[index] - 0.1 * distance_to(index) - 0.2 * (ways.costs[index] - least_cost) / cost_a_metre;
  }));
}

/// All ways lead to where the river leaves. A valley is one that much of the low ground lies behind.
void DamSearch::find_valleys(int foot) {
  const double river = drainage_.costs[foot];
  const Ways ways = low_ways(relief_, {drainage_.back_from(foot).back()}, river, height_);
  if (lake_) return valleys_.push_back(valley_from(*lake_, ways));
  std::vector<double> behind(relief_.size());
  for (const int index : ways.order)
    behind[index] = 1 / (1 + square(positive_part(relief_.heights[index] - river) / (height_ + 0.05 * radius_)));
  std::vector<int> main_branch(relief_.size(), Relief::none);
  for (auto index = ways.order.rbegin(); index != ways.order.rend(); ++index) {
    const int parent = ways.parents[*index];
    if (parent == Relief::none) continue;
    behind[parent] += behind[*index];
    if (main_branch[parent] == Relief::none || behind[*index] > behind[main_branch[parent]])
      main_branch[parent] = *index;
  }

  std::vector<bool> taken(relief_.size());
  for (int count = 0; count < 3; ++count) {
    int source = relief_.best([&](int index) {
      return taken[index] || distance_to(index) > 1.2 * radius_ || ways.costs[index] == never
                 ? never
                 : (1 + square(distance_to(index) / (0.4 * radius_))) / behind[index];
    });
    if (source == Relief::none) return;
    while (main_branch[source] != Relief::none) source = main_branch[source];
    valleys_.push_back(ways.back_from(source));
    for (const int index : valleys_.back()) {
      const Window near = grown({relief_.cells[index].column, relief_.cells[index].row, 1, 1}, 3);
      for (std::size_t place = 0; place < near.size(); ++place) {
        if (const int other = relief_.index_of(near.cell(place)); other != Relief::none) taken[other] = true;
      }
    }
  }
}

double DamSearch::river_below(const std::vector<int>& valley, std::size_t place) const {
  const double face = gentlest_face(height_, pixel_size_);
  std::pair<double, double> foot{never, never};
  for (std::size_t below = place; below < valley.size(); ++below) {
    const double distance = length(relief_.centre(valley[below]) - relief_.centre(valley[place]));
    if (distance > reach_of_dam(height_, pixel_size_)) break;
    const double level = drainage_.costs[valley[below]];
    foot = std::min(foot, {level + face * distance, level});
  }
  return foot.second;
}

/// The highest ground that has lower ground upstream of it.
double DamSearch::sill_near(const std::vector<int>& valley, std::size_t place) const {
  double lowest = never;
  double sill = -never;
  for (const int index : valley) {
    if (length(relief_.centre(index) - relief_.centre(valley[place])) > 2 * reach_of_dam(height_, pixel_size_))
      continue;
    const double ground = bed_->at(relief_.centre(index));
    if (ground > lowest + 0.05 * height_) sill = std::max(sill, ground);
    lowest = std::fmin(lowest, ground);
  }
  return std::max(sill, bed_->at(relief_.centre(valley[place])));
}

std::vector<DamLine> DamSearch::lines(const std::vector<int>& valley,
                                      const std::function<double(double)>& crest) const {
  const double size = relief_.grid.cell_size;
  // Below a lake, the dam is where the valley's floor falls from it: between two places.
  const auto last_above = [&](double share) {
    const double fall = std::min(height_, lake_->level - river_below(valley, valley.size() - 1));
    std::size_t last = 0;
    for (std::size_t place = 0; place < valley.size(); ++place) {
      if (relief_.heights[valley[place]] > lake_->level - share * fall) last = place;
    }
    return last;
  };
  const std::size_t brink = lake_ ? last_above(0.1) : 0;
  const std::size_t slope_end = lake_ ? last_above(0.4) : valley.size();
  const auto span = static_cast<std::size_t>(std::max(3 * pixel_size_, 2 * height_) / size) + 2;
  const double scale = radius_ / 400;
  std::vector<DamLine> found;
  for (std::size_t place = 1; place + 1 < valley.size(); ++place) {
    const Point floor = relief_.centre(valley[place]);
    if (distance_to(valley[place]) > (lake_ ? 2 : 1.3) * radius_ || is_nodata(bed_->at(floor))) continue;
    const Point above = relief_.centre(valley[place - std::min(place, span)]);
    const Point way = relief_.centre(valley[std::min(place + span, valley.size() - 1)]) - above;
    const double river = river_below(valley, place);
    // A line on a dam's face must clear its crest too, or any gully at its end would do.
    const double sill = sill_near(valley, place);
    const double ground = sill < river + 1.3 * height_ ? sill : bed_->at(floor);
    const double level = std::max(crest(river), ground + 0.03 * height_);
    if (length(way) == 0 || ground > river + 1.3 * height_) continue;
    for (const LineAcross& across :
         lines_across(*bed_, floor, (1 / length(way)) * way,
                      {level, std::max(2000.0, 40 * height_), height_ + 2 * pixel_size_, 81})) {
      const double distance = std::abs(project(across.line, point_).left);
      if (!across.is_closed || distance > 1.3 * radius_ || length(across.line) < 3 * bed_->grid().cell_size) continue;
      const Point normal = to_left_of(station_at(across.line, 0).direction);
      found.push_back({across.line, floor + (2 * bed_->grid().cell_size + height_ / 2) * normal, ground, river,
                       across.area / height_ + 0.3 * length(across.line) + 0.4 * distance +
                           square(distance) / (1500 * scale) +
                           1.5 * length(floor - relief_.centre(valley[std::clamp(place, brink, slope_end)])) / scale});
    }
  }
  std::ranges::stable_sort(found, {}, &DamLine::misfit);
  return found;
}

}  // namespace spate
