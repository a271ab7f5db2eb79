#include "processes/structures/crest_faces.hpp"

#include <numeric>

#include "core/line_index.hpp"
#include "mesh/subgrid/subgrid.hpp"

namespace spate {
namespace {

class CrestPlacer {
 public:
  CrestPlacer(const CrestLine& crest, Site& site, BlockCache& pixels)
      : crest_(crest), grid_(site.domain.grid), subgrid_(site.domain.subgrid.get()), bed_(*site.bed), pixels_(pixels) {
    std::vector<double> east;
    std::vector<double> north;
    for (const Point point : crest.line) {
      east.push_back(point.x);
      north.push_back(point.y);
    }
    east_ = along_line(crest.line, east);
    north_ = along_line(crest.line, north);
  }

  std::vector<PlacedFace> place() {
    find_stairs();
    std::ranges::stable_sort(stairs_, {}, &Stair::along);
    for (std::size_t index = 0; index < stairs_.size(); ++index) {
      PlacedFace& placed = stairs_[index].placed;
      placed.from = index == 0 ? std::max(stairs_[0].along - reach_, 0.0) : border(index, index - 1);
      placed.to =
          index + 1 == stairs_.size() ? std::min(stairs_[index].along + reach_, length_) : border(index, index + 1);
    }
    for (std::size_t index = 0; index < stairs_.size(); ++index) sample_stretch(index);
    std::vector<PlacedFace> faces;
    for (Stair& stair : stairs_) {
      PlacedFace& placed = stair.placed;
      const double cells = stair.length / grid_.cell_size;
      placed.width = std::max(stair.weight, cells);
      placed.sills = fit_terraces(
          stair.sills, stair.sills.empty() ? 0 : cells / (placed.width * static_cast<double>(stair.sills.size())));
      if (subgrid_ != nullptr) placed.spans = {span_of(placed.face.cell), span_of(beyond(placed.face))};
      faces.push_back(placed);
    }
    return faces;
  }

 private:
  struct Stair {
    PlacedFace placed;
    double along;
    double weight;  ///< the length of line that one such stair of a long one stands for, in cells
    double floor;   ///< the lowest level at which water could pass, but for the crest
    double length = 0;
    std::vector<double> sills;
  };

  [[nodiscard]] double span_of(Cell cell) const {
    const auto& shares = subgrid_->at(cell).shape.cell.shares;
    return std::accumulate(std::begin(shares), std::end(shares), 0.0);
  }

  /// The point that says on which side a cell lies. A sub-grid cell's water is that round its seed.
  [[nodiscard]] Point anchor_of(Cell cell) const {
    Point anchor = grid_.centre(cell);
    if (subgrid_ != nullptr && !crest_.soffit)
      anchor = pixels_.grid().centre(subgrid_->patch_at(cell)->seed(cell).value_or(Cell{}));
    return anchor + pixels_.grid().cell_size * Point{-1.3e-6, 3.1e-6};  // off a line through centres, as sections are
  }

  /// A bridge also gets a face that it just misses, if it has no other or the channel runs through that.
  void find_stairs() {
    const double margin = crest_.soffit ? grid_.cell_size : 0;
    const LineIndex index(grid_, {margin > 0 ? extended(crest_.line, margin) : crest_.line});
    std::set<Face> near;
    for (const Cell& cell : index.cells()) {
      for (const Side side : all_sides) near.insert(is_high(side) ? Face{cell, side} : reversed({cell, side}));
    }
    std::vector<Stair> missed;
    for (const Face& face : near) {
      if (is_nodata(bed_.at(face.cell) + bed_.at(beyond(face)))) continue;
      std::vector<LineIndex::Crossing> crossings = index.crossings(anchor_of(face.cell), anchor_of(beyond(face)));
      const bool from_left =
          2 * std::ranges::count(crossings, true, &LineIndex::Crossing::from_left) > std::ssize(crossings);
      if (crossings.size() % 2 == 0) continue;
      const LineIndex::Crossing& crossing = *std::ranges::find(crossings, from_left, &LineIndex::Crossing::from_left);
      const Point normal = -1 * to_left_of(crossing.direction);
      const bool has_sill = subgrid_ != nullptr && crest_.soffit;
      const Stair stair{{from_left ? face : reversed(face), normal},
                        crossing.along - margin,
                        std::max(std::abs(face.side == Side::east ? normal.x : normal.y), 1e-3),
                        has_sill ? subgrid_->sill(face) : std::max(bed_.at(face.cell), bed_.at(beyond(face)))};
      const auto is_within = [&](double along) { return along > 0 && along < length_; };
      const bool is_own = margin == 0 || is_within(stair.along) ||
                          (has_sill && is_within(project(crest_.line, subgrid_->lowest_point(face)).along));
      (is_own ? stairs_ : missed).push_back(stair);
    }
    if (stairs_.empty() && !missed.empty())
      stairs_ = {*std::ranges::min_element(missed, {},
                                           [&](const Stair& stair) { return std::abs(stair.along - length_ / 2); })};
  }

  /// Between two stairs: at their common corner, unless the line has left the domain between them.
  [[nodiscard]] double border(std::size_t own, std::size_t other) const {
    const double gap = stairs_[other].along - stairs_[own].along;
    const double offset = gap * stairs_[own].weight / (stairs_[own].weight + stairs_[other].weight);
    return std::clamp(stairs_[own].along + std::clamp(offset, -reach_, reach_), 0.0, length_);
  }

  /// A slanting line from bank to bank ends in the corners of the banks' pixels, and those still count as the river's.
  [[nodiscard]] double ground_at(double along, Point normal) const {
    const auto under = [&](double distance) {
      return pixels_.at(Point{view(east_).at(distance), view(north_).at(distance)});
    };
    const double corner =
        std::min(pixels_.grid().cell_size * std::min(std::abs(normal.x), std::abs(normal.y)), length_ / 2);
    const double inside = std::clamp(along, corner, length_ - corner);
    return inside == along ? under(along) : std::fmin(under(along), under(inside));
  }

  /// The nearest stair that lets water through at a level, as that over a channel between two cells' centres.
  [[nodiscard]] std::size_t stair_for(std::size_t own, double along, double level) const {
    std::size_t best = own;
    double nearest = reach_;
    constexpr std::size_t most_steps = 4;
    for (std::size_t index = own - std::min(own, most_steps);
         stairs_[own].floor > level && index < std::min(own + most_steps + 1, stairs_.size()); ++index) {
      if (stairs_[index].floor > level || std::abs(stairs_[index].along - along) >= nearest) continue;
      nearest = std::abs(stairs_[index].along - along);
      best = index;
    }
    return best;
  }

  void sample_stretch(std::size_t index) {
    PlacedFace& placed = stairs_[index].placed;
    const double stretch = positive_part(placed.to - placed.from);
    const int count =
        static_cast<int>(std::ceil(stretch / std::min(grid_.cell_size / 16, pixels_.grid().cell_size / 2) - 1e-6));
    placed.top = view(crest_.crest).at((placed.from + placed.to) / 2);
    placed.foot = subgrid_ != nullptr ? never : std::min(bed_.at(placed.face.cell), bed_.at(beyond(placed.face)));
    double sum = 0;
    int found = 0;
    for (int sample = 0; sample < count; ++sample) {
      const double along = placed.from + (sample + 0.5) * stretch / count;
      const double ground = ground_at(along, placed.normal);
      if (is_nodata(ground)) continue;
      const double crest = view(crest_.crest).at(along);
      placed.top = std::max(placed.top, crest);
      placed.foot = std::min(placed.foot, ground);
      sum += ground;
      ++found;
      const double sill = crest_.soffit ? ground : std::max(crest, ground);
      Stair& taker =
          stairs_[stair_for(index, along, sill + positive_part(crest_.soffit.value_or(-never) - ground) / 4)];
      taker.length += stretch / count;
      taker.sills.push_back(sill);
    }
    placed.ground = found > 0 ? sum / found : stairs_[index].floor;
    placed.foot = std::min(placed.foot, placed.ground);
  }

  const CrestLine& crest_;
  const Grid& grid_;
  Subgrid* subgrid_;
  BlockCache &bed_, &pixels_;
  const double length_ = length(crest_.line);
  const double reach_ = 1.5 * grid_.cell_size;  ///< of a stair, along the line
  Series east_, north_;
  std::vector<Stair> stairs_;
};

}  // namespace

std::vector<PlacedFace> faces_under(const CrestLine& crest, Site& site, BlockCache& pixels) {
  return CrestPlacer(crest, site, pixels).place();
}

}  // namespace spate
