// Where a dam may stand, near the one point that a register gives.
#pragma once

#include "processes/dam/flat_lake.hpp"

namespace spate {

struct DamLine {
  Polyline line;  ///< with the reservoir on its left
  Point upstream;
  double ground;  ///< the highest on the valley's floor: the crest, if the DEM shows the dam
  double river;   ///< below it
  double misfit;  ///< m. It grows with the line's length, the dam's bulk and the distance from the point.
};

class DamSearch {
 public:
  /// Without a height, that is taken from the lake or the level.
  DamSearch(BlockCache& bed, double pixel_size, Point point, std::optional<double> height, std::optional<double> level);

  [[nodiscard]] const std::optional<FlatLake>& lake() const { return lake_; }
  [[nodiscard]] double radius() const { return radius_; }
  /// The valleys near the point, the likeliest first, each from upstream to where it leaves the search.
  [[nodiscard]] const std::vector<std::vector<int>>& valleys() const { return valleys_; }

  /// Those across one valley that reach `crest(river)` at both ends, the likeliest first.
  [[nodiscard]] std::vector<DamLine> lines(const std::vector<int>& valley,
                                           const std::function<double(double)>& crest) const;

 private:
  [[nodiscard]] double distance_to(int index) const { return length(relief_.centre(index) - point_); }
  [[nodiscard]] std::vector<int> valley_from(const FlatLake& lake, const Ways& ways) const;
  void find_valleys(int foot);
  [[nodiscard]] double sill_near(const std::vector<int>& valley, std::size_t place) const;
  [[nodiscard]] double river_below(const std::vector<int>& valley, std::size_t place) const;

  BlockCache* bed_;
  double pixel_size_;
  Point point_;
  double radius_;  ///< within which the dam is taken to lie
  double height_;
  Relief relief_;
  Ways drainage_;
  std::optional<FlatLake> lake_;
  std::vector<std::vector<int>> valleys_;
};

}  // namespace spate
