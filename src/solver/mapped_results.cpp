#include "solver/mapped_results.hpp"

#include "mesh/fields.hpp"
#include "mesh/subgrid/pixel_water.hpp"

namespace spate {

void MappedResults::catch_up() {
  const SolverStatus status = solver_->status();
  if (std::exchange(steps_, status.steps) == status.steps) return;
  cells_.clear();
  const Records records = solver_->records();
  for (const Process* process : model().processes())
    process->add_changed_ground(records, status.time, grid().cell_size, changed_ground_);
}

BlockCache& MappedResults::cells(std::string_view name) {
  if (const auto known = cells_.find(name); known != cells_.end()) return known->second;
  Field field = [solver = solver_, quantity = std::string(name)](const Window& block) {
    return solver->read(quantity, block);
  };
  if (std::ranges::none_of(quantity_kinds, [&](const QuantityKind& kind) { return kind.name == name; })) {
    const std::vector<std::string> saved = saved_field_names(*model_);
    field = std::bind_front(&Solver::read_saved, solver_, std::ranges::find(saved, name) - saved.begin());
  }
  return cells_.try_emplace(std::string(name), model_->grid, std::move(field)).first->second;
}

/// The cell knows when its level passed each terrace, when its wave came and when it peaked. Between those it is taken
/// to rise evenly.
double MappedResults::time_of_level(const WetPixel& pixel, double needed) {
  constexpr std::array<std::string_view, terrace_count> names{quantity::arrival_time, "arrival_on_terrace_1",
                                                              "arrival_on_terrace_2", "arrival_on_terrace_3"};
  struct Moment {
    double stage, time;
  };
  const double base = cells("base_depth").at(pixel.cell);
  if (base > 0 && needed <= base * (1 + 1e-6)) return 0;
  Moment below{base > 0 ? base : -never, 0};
  Moment above{pixel.stage, cells(quantity::time_of_max_depth).at(pixel.cell)};
  const auto narrow = [&](double stage, std::string_view name) {
    if (stage > pixel.stage * (1 - 1e-6) || stage <= below.stage || stage >= above.stage) return;
    (stage < needed ? below : above) = {stage, cells(name).at(pixel.cell)};
  };
  const CellShape& shape = model_->subgrid->at(pixel.cell).shape;
  for (int terrace = 0; terrace < terrace_count; ++terrace)
    narrow(shape.cell.heights[terrace] - bed_of(shape) + model_->arrival_depth, names[terrace]);
  if (!is_nodata(cells(quantity::wave_arrival_time).at(pixel.cell)))
    narrow(base + model_->arrival_rise, quantity::wave_arrival_time);
  if (below.stage == -never || above.stage <= below.stage) return above.time;
  return std::lerp(below.time, above.time, std::clamp((needed - below.stage) / (above.stage - below.stage), 0.0, 1.0));
}

double MappedResults::arrival_time(const WetPixel& pixel) {
  const double needed = std::max(pixel.height + model_->arrival_depth, pixel.reach);
  if (pixel.level - pixel.height < model_->arrival_depth) return NAN;
  if (needed <= model_->subgrid->at(pixel.cell).lake_level && model_->spin_up == 0) return 0;
  return time_of_level(pixel, needed - pixel.level + pixel.stage);
}

double MappedResults::wave_arrival_time(const WetPixel& pixel) {
  const double base = cells("base_depth").at(pixel.cell);
  const double ground = pixel.height - pixel.level + pixel.stage;
  const double needed = std::max(base > 0 ? base : -never, ground) + model_->arrival_rise;
  if (needed > pixel.stage) return NAN;
  return time_of_level(pixel, std::max(needed, ground + pixel.reach - pixel.height));
}

std::function<double(const MappedResults::WetPixel&)> MappedResults::formula_for(const QuantityKind& kind) {
  const Quantity name = kind.name;
  const auto depth = [](const WetPixel& pixel) { return pixel.level - pixel.height; };
  const auto slowing = [=](const WetPixel& pixel) { return pixel_speed_ratio(depth(pixel), pixel.stage); };
  if (name == quantity::depth || name == quantity::max_depth) return depth;
  if (name == quantity::max_level) return &WetPixel::level;
  if (name == quantity::arrival_time) return std::bind_front(&MappedResults::arrival_time, this);
  if (name == quantity::wave_arrival_time) return std::bind_front(&MappedResults::wave_arrival_time, this);
  const auto own = [](const WetPixel& pixel) { return pixel.value; };
  if (name == quantity::max_speed) return [=](const WetPixel& pixel) { return own(pixel) * slowing(pixel); };
  if (name == quantity::discharge_x || name == quantity::discharge_y)
    return [=](const WetPixel& pixel) { return own(pixel) * slowing(pixel) * depth(pixel) / pixel.stage; };
  if (name == quantity::duration)
    return [=, least = model_->arrival_depth](const WetPixel& pixel) { return depth(pixel) >= least ? own(pixel) : 0; };
  if (name == quantity::max_total_depth) {
    // With the speed that gives the cell's D at its greatest depth.
    return [=, two_over_gravity = 2 / model_->gravity](const WetPixel& pixel) {
      const double speed_squared =
          positive_part(square(own(pixel)) - square(pixel.stage)) / (two_over_gravity * pixel.stage);
      return std::sqrt(total_depth_squared(depth(pixel), speed_squared * square(slowing(pixel)), two_over_gravity));
    };
  }
  std::function<double(const WetPixel&)> found = own;
  for_each_peak_map([&](const char* /*field*/, const Output& output, const auto& formula) {
    if (output.name != name || output.shown == Shown::time_step) return;
    // The peaks of depth and speed need not fall together, so the cell's own value bounds it.
    found = [=, speeds = &cells(quantity::max_speed)](const WetPixel& pixel) {
      const double speed = speeds->at(pixel.cell) * slowing(pixel);
      const double value = formula(CellFlow<double>{depth(pixel), speed, square(speed), never, never});
      return std::min(own(pixel), output.shown == Shown::root ? std::sqrt(value) : value);
    };
  });
  return found;
}

MappedResults::OwnedPixels MappedResults::find_pixels(Cell cell, const Window& block) const {
  Subgrid& subgrid = *model_->subgrid;
  OwnedPixels found{sills_of(subgrid, cell), {}};
  const std::shared_ptr<const PixelPatch> patch = subgrid.patch_at(cell);
  std::vector<std::size_t> owned;
  patch->list_owned(cell, owned);
  found.pixels.reserve(std::min(owned.size(), block.size()));
  for (const std::size_t place : owned) {
    const Cell pixel = patch->pixels().cell(place);
    const Point offset = offset_in(cell, pixel, subgrid.ratio());
    if (block.contains(pixel))
      found.pixels.push_back({patch->height(pixel), patch->reach(pixel), static_cast<float>(offset.x),
                              static_cast<float>(offset.y), static_cast<std::uint16_t>(block.index(pixel))});
  }
  return found;
}

std::vector<double> MappedResults::read(Quantity quantity, const Window& block) {
  if (!model_->subgrid) return solver_->read(quantity, block);
  const QuantityKind& kind = kind_of(quantity);
  if (quantity == quantity::bed) return model().bed(block);
  catch_up();
  const Window near = grown(model_->subgrid->cells_over(block), 1);
  const std::shared_ptr<const BlockGround> ground = grounds_.get({block.column, block.row}, [&] {
    const std::vector<double> bed = model().bed(block);
    BlockGround made{std::vector<bool>(bed.size()), {}};
    std::transform(bed.begin(), bed.end(), made.in_domain.begin(), std::not_fn(is_nodata));
    return made;
  });
  std::vector<double> values(block.size(), NAN);
  if (!kind.is_map && kind.shown != Shown::where_wet)
    std::ranges::transform(ground->in_domain, values.begin(), [](bool inside) { return inside ? 0.0 : NAN; });

  BlockCache& own = cells(quantity);
  BlockCache& stages = cells(kind.is_map ? quantity::max_depth : quantity::depth);
  BlockCache& bases = cells(kind.is_map ? quantity::max_level : quantity::bed);
  const auto level_in = [&](Cell cell) {
    return stages.at(cell) > 0 ? bases.at(cell) + (kind.is_map ? 0 : stages.at(cell)) : NAN;
  };
  const auto formula = formula_for(kind);
  const bool has_changed =
      std::ranges::any_of(changed_ground_, [&](const auto& entry) { return block.contains(entry.first); });
  for (Cell cell{0, near.row}; cell.row < near.row + near.height; ++cell.row) {
    for (cell.column = near.column; cell.column < near.column + near.width; ++cell.column) {
      const double stage = stages.at(cell);
      if (!(stage > 0)) continue;
      ground->by_cell.resize(near.size());
      std::optional<OwnedPixels>& owned = ground->by_cell[near.index(cell)];
      if (!owned) owned = find_pixels(cell, block);
      std::array<double, side_count> levels{};
      std::ranges::transform(all_sides, levels.begin(), [&](Side side) { return level_in(beyond({cell, side})); });
      const CellSurface surface(level_in(cell), levels, owned->sills);
      const double value = own.at(cell);
      for (const OwnedPixels::Pixel& pixel : owned->pixels) {
        const double level = surface.at({pixel.east, pixel.south}, pixel.height);
        WetPixel wet{cell, pixel.height, pixel.reach, level, level - surface.level, stage, value};
        if (const auto changed = has_changed ? changed_ground_.find(block.cell(pixel.index)) : changed_ground_.end();
            changed != changed_ground_.end())
          wet.height = wet.reach = changed->second;
        if (level > wet.reach) values[pixel.index] = formula(wet);
      }
    }
  }
  return values;
}

}  // namespace spate
