#include "solver/pixel_mapper.hpp"

#include "mesh/subgrid/pixel_water.hpp"

namespace spate {
namespace {

constexpr std::array<std::string_view, terrace_count> terrace_arrivals{quantity::arrival_time, "arrival_on_terrace_1",
                                                                       "arrival_on_terrace_2", "arrival_on_terrace_3"};

}  // namespace

/// The first three are the quantity itself, the stage, and the level or the bed.
std::vector<std::string_view> PixelMapper::sources(const QuantityKind& kind) {
  if (kind.name == quantity::bed) return {};
  if (!kind.is_map) return {kind.name, quantity::depth, quantity::bed};
  std::vector<std::string_view> names{kind.name, quantity::max_depth, quantity::max_level, quantity::max_speed};
  if (kind.name != quantity::arrival_time && kind.name != quantity::wave_arrival_time) return names;
  names.insert(names.end(), {"base_depth", quantity::time_of_max_depth, quantity::wave_arrival_time});
  names.insert(names.end(), terrace_arrivals.begin(), terrace_arrivals.end());
  return names;
}

double PixelMapper::in_cell(std::string_view source, Cell cell) const {
  const auto place = static_cast<std::size_t>(std::ranges::find(sources_, source) - sources_.begin());
  if (place == sources_.size()) throw std::logic_error("A map of pixels needs a field that its job lacks.");
  return values_[place * cells_.size() + cells_.index(cell)];
}

/// The cell knows when its level passed each terrace, when its wave came and when it peaked. Between those it is taken
/// to rise evenly.
double PixelMapper::time_of_level(const WetPixel& pixel, double needed) {
  struct Moment {
    double stage, time;
  };
  const double base = in_cell("base_depth", pixel.cell);
  if (base > 0 && needed <= base * (1 + 1e-6)) return 0;
  Moment below{base > 0 ? base : -never, 0};
  Moment above{pixel.stage, in_cell(quantity::time_of_max_depth, pixel.cell)};
  const auto narrow = [&](double stage, std::string_view name) {
    if (stage > pixel.stage * (1 - 1e-6) || stage <= below.stage || stage >= above.stage) return;
    Moment& bound = stage < needed ? below : above;
    bound = {stage, in_cell(name, pixel.cell)};
  };
  const CellShape& shape = model_->subgrid->at(pixel.cell).shape;
  for (int terrace = 0; terrace < terrace_count; ++terrace)
    narrow(shape.cell.heights[terrace] - bed_of(shape) + model_->arrival_depth, terrace_arrivals[terrace]);
  if (!is_nodata(in_cell(quantity::wave_arrival_time, pixel.cell)))
    narrow(base + model_->arrival_rise, quantity::wave_arrival_time);
  if (below.stage == -never || above.stage <= below.stage) return above.time;
  return std::lerp(below.time, above.time, std::clamp((needed - below.stage) / (above.stage - below.stage), 0.0, 1.0));
}

double PixelMapper::arrival_time(const WetPixel& pixel) {
  const double needed = std::max(pixel.height + model_->arrival_depth, pixel.reach);
  if (pixel.level - pixel.height < model_->arrival_depth) return NAN;
  if (needed <= model_->subgrid->at(pixel.cell).lake_level && model_->spin_up == 0) return 0;
  return time_of_level(pixel, needed - pixel.level + pixel.stage);
}

double PixelMapper::wave_arrival_time(const WetPixel& pixel) {
  const double base = in_cell("base_depth", pixel.cell);
  const double ground = pixel.height - pixel.level + pixel.stage;
  const double needed = std::max(base > 0 ? base : -never, ground) + model_->arrival_rise;
  if (needed > pixel.stage) return NAN;
  return time_of_level(pixel, std::max(needed, ground + pixel.reach - pixel.height));
}

std::function<double(const PixelMapper::WetPixel&)> PixelMapper::formula_for(const QuantityKind& kind) {
  const Quantity name = kind.name;
  const auto depth = [](const WetPixel& pixel) { return pixel.level - pixel.height; };
  const auto slowing = [=](const WetPixel& pixel) { return pixel_speed_ratio(depth(pixel), pixel.stage); };
  if (name == quantity::depth || name == quantity::max_depth) return depth;
  if (name == quantity::max_level) return &WetPixel::level;
  if (name == quantity::arrival_time) return std::bind_front(&PixelMapper::arrival_time, this);
  if (name == quantity::wave_arrival_time) return std::bind_front(&PixelMapper::wave_arrival_time, this);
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
    found = [formula, slowing, depth, own, output, this](const WetPixel& pixel) {
      const double speed = in_cell(quantity::max_speed, pixel.cell) * slowing(pixel);
      const double value = formula(CellFlow<double>{depth(pixel), speed, square(speed), never, never});
      return std::min(own(pixel), output.shown == Shown::root ? std::sqrt(value) : value);
    };
  });
  return found;
}

PixelMapper::OwnedPixels PixelMapper::find_pixels(Cell cell, const Window& block) const {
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

std::vector<double> PixelMapper::map_block(const QuantityKind& kind, const Window& block, const PixelJob& job) {
  const Field& pixels_bed = model_->as_mapped().bed;
  if (kind.name == quantity::bed) return pixels_bed(block);
  const Window near = grown(model_->subgrid->cells_over(block), 1);
  const std::shared_ptr<const BlockGround> ground = grounds_.get({block.column, block.row}, [&] {
    const std::vector<double> bed = pixels_bed(block);
    BlockGround made{std::vector<bool>(bed.size()), {}};
    std::transform(bed.begin(), bed.end(), made.in_domain.begin(), std::not_fn(is_nodata));
    return made;
  });
  std::vector<double> values(block.size(), NAN);
  if (!kind.is_map && kind.shown != Shown::where_wet)
    std::ranges::transform(ground->in_domain, values.begin(), [](bool inside) { return inside ? 0.0 : NAN; });

  const std::span own(values_, cells_.size());
  const std::span stages(values_ + cells_.size(), cells_.size());
  const std::span bases(values_ + 2 * cells_.size(), cells_.size());
  const auto level_in = [&](Cell cell) {
    const std::size_t index = cells_.index(cell);
    return stages[index] > 0 ? bases[index] + (kind.is_map ? 0 : stages[index]) : NAN;
  };
  const auto formula = formula_for(kind);
  std::map<Cell, double> changed_ground;
  for (const PixelJob::ChangedPixel& changed : job.changed_ground) {
    if (block.contains(changed.pixel)) changed_ground[changed.pixel] = changed.height;
  }
  const bool has_changed = !changed_ground.empty();
  for (Cell cell{0, near.row}; cell.row < near.row + near.height; ++cell.row) {
    for (cell.column = near.column; cell.column < near.column + near.width; ++cell.column) {
      const double stage = stages[cells_.index(cell)];
      if (!(stage > 0)) continue;
      ground->by_cell.resize(near.size());
      std::optional<OwnedPixels>& owned = ground->by_cell[near.index(cell)];
      if (!owned) owned = find_pixels(cell, block);
      std::array<double, side_count> levels{};
      std::ranges::transform(all_sides, levels.begin(), [&](Side side) { return level_in(beyond({cell, side})); });
      const CellSurface surface(level_in(cell), levels, owned->sills);
      const double value = own[cells_.index(cell)];
      for (const OwnedPixels::Pixel& pixel : owned->pixels) {
        const double level = surface.at({pixel.east, pixel.south}, pixel.height);
        WetPixel wet{cell, pixel.height, pixel.reach, level, level - surface.level, stage, value};
        if (const auto changed = has_changed ? changed_ground.find(block.cell(pixel.index)) : changed_ground.end();
            changed != changed_ground.end())
          wet.height = wet.reach = changed->second;
        if (level > wet.reach) values[pixel.index] = formula(wet);
      }
    }
  }
  return values;
}

std::vector<Bytes> PixelMapper::run(const PixelJob& job) {
  const QuantityKind& kind = quantity_kinds[job.task.kind];
  sources_ = sources(kind);
  const Field field = [&](const Window& block) {
    cells_ = cells_for(block);
    values_ = job.cell_values[std::ranges::find(job.blocks, block) - job.blocks.begin()].data();
    return map_block(kind, block, job);
  };
  if (job.task.is_packed) return pack_blocks(field, job.blocks, job.task.packing, threads_);
  std::vector<Bytes> answers;
  for (const Window& block : job.blocks) {
    const std::vector<double> values = field(block);
    const std::span<const std::byte> bytes = std::as_bytes(std::span(values));
    answers.emplace_back(bytes.begin(), bytes.end());
  }
  return answers;
}

}  // namespace spate
