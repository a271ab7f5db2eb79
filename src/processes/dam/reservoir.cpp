#include "processes/dam/reservoir.hpp"

#include <cmath>

#include "core/lines.hpp"
#include "mesh/places.hpp"

namespace spate {
namespace {

class Filling {
 public:
  Filling(const DamInput& dam, const DamSite& site, const Barriers& barriers, BlockCache& bed)
      : dam_(dam), site_(site), barriers_(barriers), bed_(bed), deepest_(site.deepest()) {}

  Reservoir fill(std::optional<bool> on_left, Warnings& warnings) {
    const bool left = on_left ? *on_left : site_.reservoir ? side_of_point(*site_.reservoir) : clear_side();
    const Pool main = pool(deepest_, left, dam_.level);
    if (!holds(main, left)) refuse_spill(left);
    if (std::isfinite(main.lowest_edge_bed)) {
      warnings.add(dam_.origin, "the reservoir reaches the edge of the DEM near {}, so {}.",
                   in_words(bed_.grid().centre(main.lowest_edge_cell)),
                   dam_.volume ? "all of its volume is put into the part that the DEM has"
                               : "some of its volume may be missing");
    }
    if (runs_below_dam(main.lowest_bed)) {
      warnings.add(dam_.origin,
                   "the reservoir covers ground at {:.1f} m, far below the dam's foot at {:.1f} m. Check that it does "
                   "not spill into another valley.",
                   main.lowest_bed, deepest_.floor);
    }

    // A long dam may close more than one valley.
    Reservoir reservoir{main.cells, main.volume, 0, left};
    CellSet seen = main.cells;
    for (const Crossing& crossing : site_.crossings) {
      if (crossing.floor >= dam_.level || seen.contains(on_side(crossing, left))) continue;
      const Pool arm = pool(crossing, left, dam_.level);
      seen.merge(arm.cells);
      if (holds(arm, left)) {
        reservoir.cells.merge(arm.cells);
        reservoir.volume += arm.volume;
      } else {
        warnings.add(dam_.origin,
                     "the low ground behind the line at {} is cut off from the reservoir and would drain round the "
                     "dam. It is left dry.",
                     in_words(bed_.grid().centre(on_side(crossing, left))));
      }
    }
    reservoir.cells.for_each([&](Cell /*cell*/) { reservoir.area += bed_.grid().cell_area(); });
    return reservoir;
  }

  /// None if the level would spill.
  [[nodiscard]] CellSet cells_at(double level, bool left) const {
    const Pool water = pool(deepest_, left, level);
    return holds(water, left) ? water.cells : CellSet();
  }

 private:
  static Cell on_side(const Crossing& crossing, bool left) { return left ? crossing.left : crossing.right; }

  [[nodiscard]] bool runs_below_dam(double height) const {
    return height < deepest_.floor - (dam_.level - deepest_.floor);
  }

  [[nodiscard]] bool passes_dam(const Pool& water, bool left) const {
    return water.cells.contains(on_side(deepest_, !left));
  }

  /// A reservoir that lies on the grid's edge far below its dam has left over a saddle, and not come back.
  [[nodiscard]] bool holds(const Pool& water, bool left) const {
    return !passes_dam(water, left) && !runs_below_dam(water.lowest_edge_bed);
  }

  /// Complete unless it does not hold.
  [[nodiscard]] Pool pool(const Crossing& from, bool left, double level) const {
    Pool water(bed_, barriers_, level, on_side(from, left));
    while (!water.complete() && holds(water, left)) water.grow();
    return water;
  }

  [[noreturn]] void refuse_spill(bool left) const {
    double holding = deepest_.floor;
    for (double spilling = dam_.level; spilling - holding > 0.05;) {
      const double middle = 0.5 * (holding + spilling);
      (holds(pool(deepest_, left, middle), left) ? holding : spilling) = middle;
    }
    refuse(dam_.origin,
           "at a level of {:g} m the reservoir of dam '{}' spills round the dam or over a saddle; it holds up to "
           "{:.1f} m. Lower the level, or "
           "extend the line at both ends to ground above it{}. {}",
           dam_.level, dam_.name, std::floor(10 * holding) / 10,
           dam_.reservoir ? ", and check that the point `reservoir` is upstream" : "",
           dam_.volume
               ? "If the DEM lacks a saddle dam, add that as a [[terrain.edit]], or set routing = \"level_pool\"."
               : "For a stretch of a levee, set type = \"levee\".");
  }

  [[nodiscard]] bool side_of_point(Point point) const {
    const Cell cell = domain_cell(point, bed_, dam_.origin + ".reservoir");
    if (bed_.at(cell) >= dam_.level) {
      refuse(dam_.origin,
             "the ground at the point `reservoir` is at {:.1f} m, above the level of {:g} m. Move the point into the "
             "reservoir. If that ground is the lake's flat surface, its water is missing: give the dam's volume and "
             "height.",
             bed_.at(cell), dam_.level);
    }
    Pool water(bed_, barriers_, dam_.level, cell);
    const auto touches = [&](bool left) {
      return std::ranges::any_of(
          site_.crossings, [&](const Crossing& crossing) { return water.cells.contains(on_side(crossing, left)); });
    };
    while (!water.complete() && !touches(true) && !touches(false)) water.grow();
    if (touches(true) != touches(false)) return touches(true);
    if (touches(true)) return project(site_.line, point).left > 0;
    refuse(dam_.origin,
           "water at the point `reservoir` does not reach the dam at a level of {:g} m. Move the point nearer to the "
           "dam, on its upstream side.",
           dam_.level);
  }

  /// Upstream, the pool is the smaller and its lowest ground the higher. Unless both agree, the user must say.
  [[nodiscard]] bool clear_side() const {
    Pool left(bed_, barriers_, dam_.level, deepest_.left);
    Pool right(bed_, barriers_, dam_.level, deepest_.right);
    const auto is_upstream = [&](const Pool& water, const Pool& other) {
      return water.complete() && water.volume < other.volume &&
             water.lowest_bed > other.lowest_bed + 0.01 * (dam_.level - deepest_.floor);
    };
    while (!is_upstream(left, right) && !is_upstream(right, left)) {
      if (passes_dam(left, true) || passes_dam(right, false))
        refuse_spill(bed_.at(deepest_.left) > bed_.at(deepest_.right));
      if (left.complete() && right.complete()) {
        refuse(dam_.origin,
               "it is not clear which side of dam '{}' is upstream. Add reservoir = [x, y], a point in its reservoir.",
               dam_.name);
      }
      left.grow();
      right.grow();
    }
    return is_upstream(left, right);
  }

  const DamInput& dam_;
  const DamSite& site_;
  const Barriers& barriers_;
  BlockCache& bed_;
  Crossing deepest_;
};

}  // namespace

CellSet cells_under(double level, const DamSite& site, bool on_left, const Barriers& barriers, BlockCache& bed) {
  DamInput dam;
  dam.level = level;
  return Filling(dam, site, barriers, bed).cells_at(level, on_left);
}

double volume_between(double bottom, double level, const DamSite& site, const Barriers& barriers,
                      const Reservoir& reservoir, BlockCache& bed) {
  CellSet cells = cells_under(level, site, reservoir.on_left, barriers, bed);
  cells.merge(reservoir.cells);
  double volume = 0;
  for (const Window& block : bed.grid().blocks()) {
    cells.for_members(block, [&](std::size_t index) {
      volume += std::max(level - std::max(bed.at(block.cell(index)), bottom), 0.0);
    });
  }
  return volume * bed.grid().cell_area();
}

Reservoir fill_reservoir(const DamInput& dam, const DamSite& site, std::optional<bool> on_left,
                         const Barriers& barriers, BlockCache& bed, Warnings& warnings) {
  if (dam.is_levee()) return {.on_left = !site.reservoir || project(site.line, *site.reservoir).left > 0};
  return Filling(dam, site, barriers, bed).fill(on_left, warnings);
}

}  // namespace spate
