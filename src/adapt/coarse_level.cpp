#include "adapt/coarse_level.hpp"

#include <cmath>

#include "solver/load_features.hpp"
#include "solver/load_planes.hpp"
#include "solver/load_sources.hpp"
#include "step/levels.hpp"

namespace spate {
namespace {

/// `combine` gets each cell's children, with NaN beyond the grid, and the cell.
Field from_children(const Grid& fine_grid, const Field& fine,
                    const std::function<double(const Children<double>&, Cell)>& combine) {
  return [=](const Window& block) {
    std::vector<double> values(block.size());
    for (int quarter = 0; quarter < 4; ++quarter) {
      const Cell corner{2 * block.column + quarter % 2 * block_size, 2 * block.row + quarter / 2 * block_size};
      if (!fine_grid.whole().contains(corner)) continue;
      const Window part = fine_grid.block_at(corner);
      const std::vector<double> below = fine(part);
      for (Cell first = corner; first.row < part.row + part.height; first.row += 2) {
        for (first.column = corner.column; first.column < part.column + part.width; first.column += 2) {
          const auto child = [&](int east, int south) {
            const Cell cell{first.column + (fine_grid.columns > 1 ? east : 0),
                            first.row + (fine_grid.rows > 1 ? south : 0)};
            return part.contains(cell) ? below[part.index(cell)] : NAN;
          };
          const Cell parent = Refinement::ancestor(1, first);
          values[block.index(parent)] = combine({child(0, 0), child(1, 0), child(0, 1), child(1, 1)}, parent);
        }
      }
    }
    return values;
  };
}

template <class Scalar>
Field plane_field(const Share<Scalar>& share, const Scalar* plane, const std::function<double(double)>& convert) {
  return [&share, plane, convert](const Window& block) {
    std::vector<double> values = share.arrays.read_block(plane, block);
    std::ranges::transform(values, values.begin(), convert);
    return values;
  };
}

template <class Scalar>
Field bed_of(const Share<Scalar>& share) {
  return plane_field(share, share.data.bed,
                     [datum = share.layout.datum()](double bed) { return bed < least_wall ? bed + datum : NAN; });
}

/// At this level and, since their cells there are walls too, at all the coarser ones.
void force(Refinement& forced, int level, const Window& cells) {
  if (level > 0) forced.levels[level].split.mark(grown(cells, clear_margin));
  if (level < forced.coarsest()) force(forced, level + 1, forced.parents(level, cells));
}

template <class Scalar>
Model coarsened(const Model& finest, int level, const Share<Scalar>& finer, Refinement& forced) {
  const Grid& fine_grid = finer.layout.grid();
  const Window& cells = forced.levels[level].cells;
  Model model{.grid = {cells.width, cells.height, fine_grid.west, fine_grid.north, 2 * fine_grid.cell_size, ""},
              .roughness = finest.roughness,
              .darcy = finest.darcy,
              .solute = finest.solute,
              .rain = finest.rain,
              .gravity = finest.gravity,
              .end_time = finest.end_time,
              .arrival_depth = finest.arrival_depth,
              .numerics = finest.numerics,
              .optional_maps = finest.optional_maps};
  model.bed = from_children(fine_grid, bed_of(finer), [&forced, level](const Children<double>& beds, Cell cell) {
    const double highest =
        std::fmax(std::fmax(beds.north_west, beds.north_east), std::fmax(beds.south_west, beds.south_east));
    if (std::isnan(beds.mean()) && !std::isnan(highest)) force(forced, level, {cell.column, cell.row, 1, 1});
    return beds.mean();
  });
  if (finest.roughness_field) {
    model.roughness_field =
        from_children(fine_grid, plane_field(finer, finer.data.drag, std::identity()),
                      [darcy = finest.darcy, unit = finest.drag_of(1)](const Children<double>& drag, Cell /*cell*/) {
                        return darcy ? drag.mean() / unit : std::sqrt(drag.mean() / unit);
                      });
  }
  return model;
}

}  // namespace

template <class Scalar>
CoarseLevel<Scalar>::CoarseLevel(const Model& finest, int level, const Share<Scalar>& finer, const Scalar* finer_relief,
                                 DeviceMemory& memory, Refinement& forced)
    : model(coarsened(finest, level, finer, forced)),
      census(model.grid, model.bed),
      share(memory, Partition(census, model, 1), Ranks::lead) {
  for (const Gauge& gauge : finest.gauges) model.gauges.push_back({"", Refinement::ancestor(level, gauge.cell)});
  load_tiles(model, share);
  load_features(model, {}, share);
  load_sources(model, 0, share);
  load_planes<Scalar>(model, nullptr, share);
  share.data.always_active = share.arrays.copy_of(std::vector<std::uint8_t>(share.layout.slot_count(), 1));
  share.data.clock = finer.data.clock;
  share.data.skips_still_water = false;

  const Grid& fine_grid = finer.layout.grid();
  const Field own = from_children(fine_grid, bed_of(finer), [&](const Children<double>& beds, Cell /*cell*/) {
    return detail_weight(level) * beds.detail();
  });
  const Field inherited =
      finer_relief == nullptr
          ? uniform_field(0)
          : from_children(fine_grid, plane_field(finer, finer_relief, std::identity()),
                          [](const Children<double>& below, Cell /*cell*/) {
                            return std::max({below.north_west, below.north_east, below.south_west, below.south_east});
                          });
  relief = share.arrays.template zeros<Scalar>(copy_offset(share.data, 1));
  for (const Window& block : model.grid.blocks()) {
    std::vector<double> values = own(block);
    std::ranges::transform(values, inherited(block), values.begin(), [](double a, double b) { return std::max(a, b); });
    share.arrays.fill_block(relief, block, values);
  }
}

template struct CoarseLevel<float>;
template struct CoarseLevel<double>;

void force_features(const Model& model, Refinement& forced) {
  const auto force_cell = [&](Cell cell) { force(forced, 0, grown({cell.column, cell.row, 1, 1}, 1)); };
  for (const std::vector<Face>& group : tap_groups(model)) {
    for (const Face& face : group) force_cell(face.cell);
  }
  for (const InflowArea& inflow : model.inflows) std::ranges::for_each(inflow.cells, force_cell);
  for (const StandingDam& dam : model.dams) {
    for (const DamPart& part : dam.parts) force_cell(part.cell);
    if (dam.trigger_level < never) force_cell(dam.trigger_cell);
  }
  if (!model.infiltration) return;
  for (const Window& block : model.grid.blocks()) {
    const std::vector<double> rates = model.infiltration(block);
    for (std::size_t index = 0; index < rates.size(); ++index) {
      if (rates[index] > 0) force_cell(block.cell(index));
    }
  }
}

}  // namespace spate
