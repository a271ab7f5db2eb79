#include "solver/solver.hpp"

#include <algorithm>
#include <cmath>

#include "physics/time_step.hpp"
#include "solver/load_features.hpp"
#include "solver/load_planes.hpp"
#include "solver/load_sources.hpp"
#include "solver/memory_check.hpp"
#include "solver/read_quantity.hpp"

namespace spate {
namespace {

template <class Scalar>
class TiledSolver final : public Solver {
 public:
  TiledSolver(const Model& model, std::unique_ptr<Device<Scalar>> device)
      : device_(std::move(device)), layout_(model.grid, model.bed), arrays_(*device_, layout_) {
    require_memory(needed_bytes(model, layout_), static_cast<double>(device_->available_bytes()), model.grid.cell_size,
                   device_->description());
    load_planes(model, arrays_, data_);
    request_ = load_features(model, arrays_, data_);
    load_sources(model, arrays_, data_);
    dams_ = load_dams(model, arrays_);
    data_.dams = arrays_.copy_of(dams_);
    data_.dam_count = static_cast<int>(dams_.size());
    run({0, never, 0}, 1);
  }

  SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps) override {
    const std::int64_t step_limit = clock_.steps + most_steps;
    while (!clock_.failed && clock_.time < stop_time && clock_.steps < step_limit) {
      // A device that runs ahead of the host gets as many steps as should reach the goal; any extra do nothing.
      const double expected = (std::min(stop_time, pause_time) - clock_.time) * std::sqrt(clock_.speed_squared) /
                              (data_.cfl * data_.cell_size);
      const auto count =
          std::min(static_cast<std::int64_t>(std::clamp(1.1 * expected + 2, 4.0, 256.0)), step_limit - clock_.steps);
      const std::int64_t batch_limit = clock_.steps + count;
      run({stop_time, pause_time, batch_limit}, static_cast<int>(count));
      if (clock_.steps < batch_limit) break;
    }
    return status();
  }

  [[nodiscard]] SolverStatus status() const override {
    return {clock_.time, clock_.steps, static_cast<std::int64_t>(clock_.cell_updates), clock_.failed};
  }

  Sample sample() override {
    const TileTotals totals = device_->sample(data_, request_);
    const std::vector<TapRecord> groups = arrays_.read(request_.group_sums, request_.group_count);
    const TapRecord& rim = groups.front();
    const double area = layout_.grid().cell_area();
    const SourceRecord fed = arrays_.read_one(request_.source_sums);
    const double rain = clock_.total_rain_depth * static_cast<double>(layout_.domain_cells());
    Sample sample{.time = clock_.time,
                  .water = {totals.depth * area, rim.backward + (fed.depth + rain) * area,
                            rim.forward + totals.infiltrated_depth * area},
                  .solute = {totals.solute * area, rim.solute_backward + fed.solute * area,
                             rim.solute_forward + totals.infiltrated_solute * area},
                  .gauges = arrays_.read(request_.cell_samples, request_.cell_count),
                  .waiting_solute = fed.waiting_solute * area};
    for (std::size_t group = 1; group < groups.size(); group += 2) {
      const TapRecord& out = groups[group];
      const TapRecord& in = groups[group + 1];
      sample.sections.push_back(
          {out.discharge - in.discharge, (out.forward - out.backward) - (in.forward - in.backward)});
    }
    for (CellSample& gauge : sample.gauges) {
      gauge.bed += layout_.datum();
      gauge.discharge_y = 0 - gauge.discharge_y;
    }
    return sample;
  }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    std::vector<double> values = read_quantity(quantity, block, arrays_, data_, clock_.current);
    if (quantity == Quantity::max_level) put_in_dams_levels(block, values);
    return values;
  }

  std::vector<double> failure_times() override {
    std::vector<double> times(dams_.size());
    std::ranges::transform(dams_, times.begin(), [&](const Dam& dam) { return arrays_.read_one(dam.failure_time); });
    return times;
  }

  Breakdown breakdown() override {
    if (clock_.limiting_cell >= 0) return {layout_.cell_of(clock_.limiting_cell), false};
    const std::vector<float> speeds = arrays_.read(data_.tile_speed_squared, layout_.slot_count());
    const auto fastest = std::ranges::max_element(speeds);
    const std::int64_t first = cell_index(static_cast<int>(fastest - speeds.begin()), 0, 0);
    // A step that broke down was not taken over: what it wrote is in the other copy.
    const bool rejected = *fastest > square(impossible_speed);
    const std::int64_t start = copy_offset(data_, rejected ? 1 - clock_.current : clock_.current) + first;
    const std::vector<Scalar> depth = arrays_.read(data_.depth + start, tile_cells);
    const std::vector<Scalar> discharge_x = arrays_.read(data_.discharge_x + start, tile_cells);
    const std::vector<Scalar> discharge_y = arrays_.read(data_.discharge_y + start, tile_cells);
    std::vector<double> cell_speeds(tile_cells);
    for (int cell = 0; cell < tile_cells; ++cell) {
      const auto inverse_depth = inverse_wet_depth<double>(depth[cell], data_.constants.dry_depth);
      cell_speeds[cell] = signal_speed_squared<double>(depth[cell], discharge_x[cell] * inverse_depth,
                                                       discharge_y[cell] * inverse_depth, 0, data_.constants.gravity);
      if (!std::isfinite(cell_speeds[cell])) return {layout_.cell_of(first + cell), true};
    }
    return {layout_.cell_of(first + (std::ranges::max_element(cell_speeds) - cell_speeds.begin())), false};
  }

  [[nodiscard]] std::int64_t domain_cells() const override { return layout_.domain_cells(); }
  [[nodiscard]] std::string device_description() const override { return device_->description(); }

 private:
  void put_in_dams_levels(const Window& block, std::vector<double>& values) const {
    for (const Dam& dam : dams_) {
      const std::vector<DamCell> cells = arrays_.read(dam.cells, dam.cell_count);
      const std::vector<double> levels = arrays_.read(dam.highest_levels, dam.cell_count);
      for (std::size_t index = 0; index < cells.size(); ++index) {
        const Cell cell = layout_.cell_of(cells[index].index);
        if (block.contains(cell) && levels[index] > -wall_height)
          values[block.index(cell)] = layout_.datum() + levels[index];
      }
    }
  }

  void run(const Goal& goal, int count) {
    device_->run_steps(data_, goal, count);
    clock_ = arrays_.read_one(data_.clock);
  }

  std::unique_ptr<Device<Scalar>> device_;
  TileLayout layout_;
  DeviceArrays arrays_;
  StepData<Scalar> data_{};
  SampleRequest request_{};
  std::vector<Dam> dams_;
  Clock clock_{};
};

}  // namespace

double relative_error(double initial, const Balance& balance) {
  const double handled = std::abs(initial) + std::abs(balance.inflow);
  return handled > 0 ? (balance.stored - initial - balance.inflow + balance.outflow) / handled : 0;
}

std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend) {
  if (model.numerics.precision == Precision::single)
    return std::make_unique<TiledSolver<float>>(model, backend.make_single());
  return std::make_unique<TiledSolver<double>>(model, backend.make_double());
}

std::vector<double> read_whole(Solver& solver, const Grid& grid, Quantity quantity) {
  const Window whole = grid.whole();
  std::vector<double> values(whole.size());
  for (const Window& block : grid.blocks()) {
    const std::vector<double> part = solver.read(quantity, block);
    for (std::size_t index = 0; index < part.size(); ++index) values[whole.index(block.cell(index))] = part[index];
  }
  return values;
}

}  // namespace spate
