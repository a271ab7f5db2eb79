#include "solver/adaptive/coarse_level.hpp"

#include <cmath>

#include "adaptive/transfer.hpp"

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
Field stored_field(const Subdomain<Scalar>& subdomain, const Scalar* field,
                   const std::function<double(double)>& convert) {
  return [&subdomain, field, convert](const Window& block) {
    std::vector<double> values = subdomain.arrays.read_block(field, block);
    std::ranges::transform(values, values.begin(), convert);
    return values;
  };
}

template <class Scalar>
Field bed_of(const Subdomain<Scalar>& subdomain) {
  return stored_field(subdomain, subdomain.view.bed,
                      [datum = subdomain.layout.datum()](double bed) { return bed < least_wall ? bed + datum : NAN; });
}

/// At this level and, since their cells there are walls too, at all the coarser ones.
void force(Refinement& forced, int level, const Window& cells) {
  if (level > 0) forced.levels[level].split.mark(grown(cells, clear_margin));
  if (level < forced.coarsest()) force(forced, level + 1, forced.parents(level, cells));
}

template <class Scalar>
Model coarsened(const Model& finest, int level, const Subdomain<Scalar>& finer, Refinement& forced) {
  const Grid& fine_grid = finer.layout.grid();
  const Window& cells = forced.levels[level].cells;
  Model model(static_cast<const RunSettings&>(finest));
  model.adaptivity = {};
  model.grid = {cells.width, cells.height, fine_grid.west, fine_grid.north, 2 * fine_grid.cell_size, ""};
  model.roughness = finest.roughness;
  model.darcy = finest.darcy;
  model.take_over_for_coarse_level(finest);
  model.bed = from_children(fine_grid, bed_of(finer), [&forced, level](const Children<double>& beds, Cell cell) {
    const double highest =
        std::fmax(std::fmax(beds.north_west, beds.north_east), std::fmax(beds.south_west, beds.south_east));
    if (std::isnan(beds.mean()) && !std::isnan(highest)) force(forced, level, {cell.column, cell.row, 1, 1});
    return beds.mean();
  });
  if (finest.roughness_field) {
    model.roughness_field =
        from_children(fine_grid, stored_field(finer, finer.view.drag, std::identity()),
                      [darcy = finest.darcy, unit = finest.drag_of(1)](const Children<double>& drag, Cell /*cell*/) {
                        return darcy ? drag.mean() / unit : std::sqrt(drag.mean() / unit);
                      });
  }
  return model;
}

Claims claims_on_level(const Model& model, const Claims& finest, int level) {
  Claims claims = model.claims();
  claims.wakes_all = true;
  for (const Cell& cell : finest.sampled) claims.sampled.push_back(Refinement::ancestor(level, cell));
  return claims;
}

}  // namespace

template <class Scalar>
CoarseLevel<Scalar>::CoarseLevel(const Model& finest, const Claims& finest_claims, int level,
                                 const Subdomain<Scalar>& finer, const Scalar* finer_relief, DeviceMemory& memory,
                                 Refinement& forced)
    : model(coarsened(finest, level, finer, forced)),
      claims(claims_on_level(model, finest_claims, level)),
      census(model.grid, model.bed),
      subdomain(memory, Partition(census, 1), model, claims, alone()) {
  subdomain.load_fields(model, claims, nullptr);
  subdomain.view.clock = finer.view.clock;
  subdomain.view.constants.skips_still_water = false;

  const Grid& fine_grid = finer.layout.grid();
  const Field own = from_children(fine_grid, bed_of(finer), [&](const Children<double>& beds, Cell /*cell*/) {
    return detail_weight(level) * beds.detail();
  });
  const Field inherited =
      finer_relief == nullptr
          ? uniform_field(0)
          : from_children(fine_grid, stored_field(finer, finer_relief, std::identity()),
                          [](const Children<double>& below, Cell /*cell*/) {
                            return std::max({below.north_west, below.north_east, below.south_west, below.south_east});
                          });
  const Field base_depth = from_children(fine_grid, stored_field(finer, finer.view.maxima.base_depth, std::identity()),
                                         [](const Children<double>& depths, Cell /*cell*/) { return depths.mean(); });
  relief = subdomain.arrays.template zeros<Scalar>(subdomain.view.tiles.copy_offset(1));
  for (const Window& block : model.grid.blocks()) {
    std::vector<double> values = own(block);
    std::ranges::transform(values, inherited(block), values.begin(), [](double a, double b) { return std::max(a, b); });
    subdomain.arrays.fill_block(relief, block, values);
    subdomain.arrays.fill_block(subdomain.view.maxima.base_depth, block, base_depth(block));
  }
}

template struct CoarseLevel<float>;
template struct CoarseLevel<double>;

void force_features(const Domain& domain, const Claims& claims, Refinement& forced) {
  const auto force_cell = [&](Cell cell) { force(forced, 0, grown({cell.column, cell.row, 1, 1}, 1)); };
  claims.for_probed_faces([&](Face face, int /*group*/) { force_cell(face.cell); });
  std::ranges::for_each(claims.changed, force_cell);
  std::ranges::for_each(claims.watched, force_cell);
  std::ranges::for_each(claims.fine, force_cell);
  const auto force_unless = [&](const Field& field, double sealed) {
    for (const Window& block : field ? domain.grid.blocks() : std::vector<Window>()) {
      const std::vector<double> values = field(block);
      for (std::size_t index = 0; index < values.size(); ++index) {
        if (!is_nodata(values[index]) && values[index] != sealed) force_cell(block.cell(index));
      }
    }
  };
  force_unless(domain.infiltration, 0);
  force_unless(domain.curve_number, 100);
}

}  // namespace spate
