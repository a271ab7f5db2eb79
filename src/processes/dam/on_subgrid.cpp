// A dam on sub-grid cells. It stands on the faces between the cells on its two sides, and so does its breach.
#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "processes/dam/dams.hpp"
#include "processes/dam/storage.hpp"

namespace spate {
namespace {

class BreachShaper {
 public:
  BreachShaper(const StandingDam& dam, const DamFacts& facts, Subgrid& subgrid)
      : dam_(dam), line_(facts.line), subgrid_(subgrid), pixels_(subgrid.pixels().grid) {
    for (const DamPart& part : dam.parts) parts_[part.cell] = &part;
    centre_ = project(line_, pixels_.centre(dam.parts.front().cell)).along - dam.parts.front().from_centre;
  }

  /// Those whose ground or faces can change.
  [[nodiscard]] std::set<Cell> cells() const {
    std::set<Cell> cells;
    for (const DamPart& part : dam_.parts) {
      if (height_of(part, 1) >= part.top) continue;
      const Cell home = subgrid_.cell_over(part.cell);
      const Window near = grown({home.column, home.row, 1, 1}, 2);
      for (std::size_t index = 0; index < near.size(); ++index) cells.insert(near.cell(index));
    }
    std::erase_if(cells, [&](Cell cell) { return is_nodata(subgrid_.bed(cell)); });
    return cells;
  }

  /// For each frame.
  [[nodiscard]] std::vector<CellShape> shapes(Cell cell) {
    const std::shared_ptr<const PixelPatch> patch = subgrid_.patch_at(cell);
    std::vector<CellShape> frames(StandingDam::frame_count, subgrid_.at(cell).shape);
    std::vector<std::size_t> owned;
    patch->list_owned(cell, owned);
    std::vector<double> roughness;
    std::vector<std::pair<std::size_t, const DamPart*>> changing;
    std::vector<double> heights;
    for (const std::size_t index : owned) {
      const Cell pixel = patch->pixels().cell(index);
      if (const auto part = parts_.find(pixel); part != parts_.end())
        changing.emplace_back(heights.size(), part->second);
      heights.push_back(patch->heights()[index]);
      if (subgrid_.pixels().roughness_field) roughness.push_back(roughness_.at(pixel));
    }
    for (int frame = 1; frame < StandingDam::frame_count; ++frame) {
      const double progress = frame / (StandingDam::frame_count - 1.0);
      for (const auto& [place, part] : changing) heights[place] = height_of(*part, progress);
      CellShape& shape = frames[frame];
      if (!changing.empty()) fit_cell(shape, heights, roughness, subgrid_.ratio());
      cut(*patch, {cell, Side::east}, progress, shape.east, shape.east_slant);
      cut(*patch, {cell, Side::south}, progress, shape.south, shape.south_slant);
    }
    return frames;
  }

 private:
  [[nodiscard]] double height_of(const DamPart& part, double progress) const {
    return breached_bed(dam_.breach, progress, part.from_centre, pixels_.cell_size, part.ground, part.top);
  }

  /// A pixel's pass if the whole dam were gone.
  double open_pass(const PixelPatch& patch, Cell pixel) {
    const Cell cell = subgrid_.cell_over(pixel);
    const Window square = patch.pixels_of(cell);
    std::vector<double>& passes = open_passes_[cell];
    if (!passes.empty()) return passes[square.index(pixel)];
    std::vector<double> heights(square.size());
    for (std::size_t index = 0; index < heights.size(); ++index) {
      const auto part = parts_.find(square.cell(index));
      heights[index] = part != parts_.end() ? part->second->ground : patch.height(square.cell(index));
    }
    passes = patch.passes_over(cell, heights);
    return passes[square.index(pixel)];
  }

  void cut(const PixelPatch& patch, Face face, double progress, Terraces<double>& terraces, double& slant) {
    const Projection middle = project(line_, midpoint(subgrid_.grid(), face));
    const Point direction = station_at(line_, middle.along).direction;
    const double cosine = std::abs(column_step(face.side) != 0 ? direction.y : direction.x);
    double lowest_closed = never;
    double lowest_open = never;
    terraces = face_terraces(patch, face, [&](Face pixel_face) {
      const double closed = sill_at(patch, pixel_face);
      if (closed == never) return closed;
      const double open =
          std::min(closed, std::max(open_pass(patch, pixel_face.cell), open_pass(patch, beyond(pixel_face))));
      lowest_closed = std::min(lowest_closed, closed);
      lowest_open = std::min(lowest_open, open);
      return breached_bed(dam_.breach, progress, project(line_, midpoint(pixels_, pixel_face)).along - centre_,
                          std::max(cosine, 0.01) * pixels_.cell_size, open, closed);
    });
    const bool is_weir =
        dam_.breach.bottom_width < wall_height && lowest_closed >= dam_.breach.top && lowest_open < lowest_closed;
    slant = is_weir ? 1 - cosine : 0;
  }

  const StandingDam& dam_;
  const Polyline& line_;
  Subgrid& subgrid_;
  const Grid& pixels_;
  BlockCache roughness_{pixels_, subgrid_.pixels().roughness_field};
  std::map<Cell, const DamPart*> parts_;
  std::map<Cell, std::vector<double>> open_passes_;
  double centre_ = 0;  ///< of the breach, along the line
};

/// The shapes of the cells that the breach changes, by frame.
std::map<Cell, std::vector<CellShape>> changing_shapes(const StandingDam& dam, const DamFacts& facts,
                                                       Subgrid& subgrid) {
  std::map<Cell, std::vector<CellShape>> shapes;
  if (dam.parts.empty() || !dam.is_cut || facts.input.failure == Failure::none) return shapes;
  BreachShaper shaper(dam, facts, subgrid);
  for (const Cell& cell : shaper.cells()) shapes[cell] = shaper.shapes(cell);
  return shapes;
}

void move_basin(DamFacts& facts, Subgrid& subgrid) {
  std::set<Cell> owners;
  facts.basin->for_each([&](Cell pixel) {
    const std::optional<Cell> owner = subgrid.owner(pixel);
    if (owner && subgrid.patch_at(subgrid.cell_over(pixel))->reach(pixel) < facts.input.crest) owners.insert(*owner);
  });
  CellSet cells;
  std::vector<Terrace> ground;
  for (const Cell& cell : owners) {
    cells.insert(cell);
    const Subgrid::Summary& summary = subgrid.at(cell);
    for (int terrace = 0; terrace < terrace_count; ++terrace)
      ground.push_back({std::max(summary.shape.cell.heights[terrace], summary.depth > 0 ? -never : facts.input.level),
                        summary.shape.cell.shares[terrace] * subgrid.grid().cell_area()});
  }
  facts.basin = std::make_shared<const CellSet>(std::move(cells));
  facts.storage = storage_over(std::move(ground), facts.input.level, facts.input.crest);
}

void move_outlet(DamOutlet& outlet, const DamFacts& facts, Subgrid& subgrid) {
  for (std::vector<Cell>* cells : {&outlet.intake, &outlet.tail}) {
    std::set<Cell> owners;
    for (const Cell& pixel : *cells) {
      const std::optional<Cell> owner = subgrid.owner(pixel);
      if (owner && subgrid.patch_at(subgrid.cell_over(pixel))->reach(pixel) < facts.input.crest) owners.insert(*owner);
    }
    if (cells == &outlet.tail && facts.basin)
      std::erase_if(owners, [&](Cell cell) { return facts.basin->contains(cell); });
    // The faces along the line count the water too, so each cell's centre must lie on its own side.
    std::erase_if(owners, [&](Cell cell) {
      const bool is_upstream = (project(facts.line, subgrid.grid().centre(cell)).left > 0) == facts.holds_left;
      return is_upstream != (cells == &outlet.intake);
    });
    if (owners.empty() && !cells->empty())
      refuse(facts.input.origin,
             "no cell of {:g} m is left beside dam '{}' for its water to pass. Lower terrain.cell_size.",
             subgrid.grid().cell_size, facts.input.name);
    cells->assign(owners.begin(), owners.end());
  }
  std::ranges::stable_sort(outlet.tail, {}, [&](Cell cell) { return subgrid.bed(cell); });
}

}  // namespace

void Dams::mark_pixels(PixelMarks& marks) const {
  for (const StandingDam& dam : dams) {
    for (const DamPart& part : dam.parts) marks.barriers.insert(part.cell);
  }
}

void Dams::move_to_cells(Subgrid& subgrid, Site& cells) {
  const Grid& grid = subgrid.grid();
  CellSet taken;
  for (std::size_t index = 0; index < dam_facts.size(); ++index) {
    DamFacts& facts = dam_facts[index];
    fetch_ground_along(cells.domain, {facts.line});
    if (facts.basin) move_basin(facts, subgrid);
    outflows[index] = outflow_of(facts, crossed_faces(grid, extended(facts.line, grid.cell_size)), *cells.bed);
    if (!facts.standing) continue;
    StandingDam& dam = dams[*facts.standing];
    const std::map<Cell, std::vector<CellShape>> shapes = changing_shapes(dam, facts, subgrid);
    dam.trigger_cell = owning_cell(subgrid, dam.trigger_cell, cells.scenario.terrain);
    dam.parts.clear();
    for (const auto& entry : shapes) {
      const Cell cell = entry.first;
      if (!taken.insert(cell)) {
        refuse(
            facts.input.origin,
            "the breach of '{}' is within five cells of another at {}. Lower terrain.cell_size, or draw them as one.",
            facts.input.name, in_words(grid.centre(cell)));
      }
      dam.parts.push_back({cell, bed_of(entry.second.back()), bed_of(entry.second.front()), 0});
      for (int frame = 0; frame < StandingDam::frame_count; ++frame) {
        const auto bed_beside = [&](Side side) {
          const auto other = shapes.find(beyond({cell, side}));
          return other != shapes.end() ? bed_of(other->second[frame]) : subgrid.bed(beyond({cell, side}));
        };
        dam.frames.push_back({entry.second[frame], bed_beside(Side::east), bed_beside(Side::south)});
      }
    }
  }
  for (DamOutlet& outlet : outlets) move_outlet(outlet, dam_facts[outlet.dam], subgrid);
  add_bypasses(cells);
}

}  // namespace spate
