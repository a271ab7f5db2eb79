#include "solver/tiled_solver.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/hierarchy.hpp"
#include "solver/balancer.hpp"
#include "solver/halo_routes.hpp"
#include "solver/load_features.hpp"
#include "solver/load_planes.hpp"
#include "solver/load_sources.hpp"
#include "solver/memory_check.hpp"
#include "solver/migration.hpp"
#include "solver/read_quantity.hpp"
#include "solver/read_sample.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

template <class Scalar>
class TiledSolver final : public SolverPart {
 public:
  TiledSolver(const Model& model, const Backend& backend, std::unique_ptr<Device<Scalar>> device,
              const SavedState* saved)
      : model_(model),
        ranks_(backend.ranks),
        device_(std::move(device)),
        available_bytes_(static_cast<double>(device_->available_bytes()) / backend.memory_sharers),
        census_(model.grid, model.bed, *ranks_),
        boundary_beds_(boundary_beds(model)),
        steepest_fall_(model.rain.empty() ? 0 : steepest_fall(model, *ranks_)),
        balancer_(*ranks_),
        share_(std::make_unique<Share<Scalar>>(*device_, Partition(census_, model, ranks_->size), ranks_->rank)) {
    require_memory(needed_bytes(model, share_->layout.slot_count()), available_bytes_, model.grid.cell_size,
                   device_->description());
    load_all_but_planes(*share_);
    load_planes(model, saved, *share_);
    load_halo(*share_);
    if (saved != nullptr) restore(saved->records);
    if (model.adaptivity.levels > 0) levels_.emplace(model_, *device_, *share_);
    run({clock_.time, never, clock_.steps}, 1);
    // That brought the dams' beds up to date, but took their highest levels from the beds before.
    if (saved != nullptr) share_->set_records(saved->records);
    if (levels_) levels_->start(saved != nullptr ? &saved->records : nullptr);
  }

  SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps) override {
    const std::int64_t step_limit = clock_.steps + most_steps;
    const double longest_batch = ranks_->size > 1 ? Balancer::steps_between_checks : 256;
    while (!clock_.failed && clock_.time < stop_time && clock_.steps < step_limit) {
      if (ranks_->size > 1 && balancer_.is_due(clock_.steps)) rebalance();
      // A device that runs ahead of the host gets as many steps as should reach the goal; any extra do nothing.
      const double expected = (std::min(stop_time, pause_time) - clock_.time) * std::sqrt(clock_.speed_squared) /
                              (model_.numerics.cfl * model_.grid.cell_size);
      const auto count = std::min(static_cast<std::int64_t>(std::clamp(1.1 * expected + 2, 4.0, longest_batch)),
                                  step_limit - clock_.steps);
      const std::int64_t batch_limit = clock_.steps + count;
      run({stop_time, pause_time, batch_limit}, static_cast<int>(count));
      if (clock_.steps < batch_limit) break;
    }
    return status();
  }

  [[nodiscard]] SolverStatus status() const override {
    return {clock_.time, clock_.steps, cell_updates_, clock_.failed};
  }

  Sample sample() override {
    device_->sample(share_->data, share_->request);
    Sample sample = read_sample(share_->request, share_->arrays, clock_, *ranks_);
    if (levels_) levels_->complete(sample);
    return sample;
  }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    if (levels_) levels_->prepare_to_read(quantity);
    std::vector<double> values = read_quantity(quantity, block, *share_, clock_.current);
    if (levels_ && quantity == Quantity::refinement_level) levels_->put_in_levels(block, values);
    return values;
  }

  std::vector<double> read_plane(std::size_t index, const Window& block) override {
    std::vector<Plane<Scalar>> planes = planes_of(model_, share_->data);
    std::erase_if(planes, [](const Plane<Scalar>& plane) { return plane.name == nullptr; });
    const Plane<Scalar>& plane = planes.at(index);
    return share_->arrays.read_block(*plane.pointer + copy_offset(share_->data, plane.copies > 1 ? clock_.current : 0),
                                     block);
  }

  Records records() override {
    Records records = share_->collect_records(*ranks_);
    records["clock"] = {clock_.time, static_cast<double>(clock_.steps), static_cast<double>(cell_updates_),
                        clock_.total_rain_depth, clock_.speed_squared};
    if (levels_) levels_->save(records);
    return records;
  }

  std::vector<double> failure_times() override {
    std::vector<double> times(share_->dams.size());
    std::ranges::transform(share_->dams, times.begin(),
                           [&](const Dam& dam) { return share_->arrays.read_one(dam.failure_time); });
    return times;
  }

  Breakdown breakdown() override {
    if (clock_.limited_by >= 0) return {model_.boundaries[clock_.limited_by].faces.front().cell, false};
    if (clock_.limited_by == Clock::by_sources && !model_.inflows.empty())
      return {model_.inflows.front().cells.front(), false};
    return find_fastest_cell(*share_, clock_.current, *ranks_);
  }

  SharingFigures sharing() override { return balancer_.figures(); }
  [[nodiscard]] const Partition& partition() const override { return share_->partition; }
  [[nodiscard]] std::int64_t domain_cells() const override { return census_.domain_cells(); }
  [[nodiscard]] std::string device_description() const override { return device_->description(); }

 private:
  void load_all_but_planes(Share<Scalar>& share) const {
    load_tiles(model_, share);
    load_features(model_, boundary_beds_, share);
    load_sources(model_, steepest_fall_, share);
    load_dams(model_, share);
  }

  void restore(const Records& records) {
    const std::vector<double>& saved = records.at("clock");
    clock_ = {.time = saved.at(0),
              .steps = static_cast<std::int64_t>(saved.at(1)),
              .total_rain_depth = saved.at(3),
              .cell_updates = ranks_->leads() ? static_cast<unsigned long long>(saved.at(2)) : 0,
              .speed_squared = static_cast<float>(saved.at(4)),
              .primed = true};
    share_->arrays.write(share_->data.clock, std::vector{clock_});
    share_->set_records(records);
  }

  void run(const Goal& goal, int count) {
    const Stopwatch stopwatch;
    if (levels_ && goal.step_limit > clock_.steps) {
      levels_->run_steps(goal);
      clock_ = share_->arrays.read_one(share_->data.clock);
    } else if (ranks_->size == 1) {
      clock_ = device_->run_steps(share_->data, goal, count);
    } else {
      RankCourier<Scalar> courier(*ranks_, *share_);
      device_->run_shared_steps(share_->data, goal, share_->halo, courier);
      clock_ = share_->arrays.read_one(share_->data.clock);
    }
    cell_updates_ = ranks_->sum(static_cast<std::int64_t>(clock_.cell_updates));
    if (goal.step_limit > 0) balancer_.note_stepping(stopwatch.seconds());
  }

  void rebalance() {
    const Stopwatch stopwatch;
    const int slots = share_->layout.slot_count();
    std::optional<Partition> better =
        balancer_.check(clock_.steps, share_->partition, share_->layout,
                        share_->arrays.read(share_->data.wetness + clock_.current * slots, slots),
                        share_->halo.out.size * sizeof(Scalar));
    if (!better) return;
    auto next = std::make_unique<Share<Scalar>>(*device_, std::move(*better), ranks_->rank);
    // While a plane moves there are two of it. Running unbalanced is better than running out of memory.
    const double needed = 1.25 * needed_bytes(model_, std::max(slots, next->layout.slot_count()));
    if (ranks_->largest(needed / available_bytes_) < 1) {
      load_all_but_planes(*next);
      next->set_records(share_->collect_records(*ranks_));
      next->arrays.write(next->data.clock, std::vector{clock_});
      Migration<Scalar>(*ranks_, *share_, *next).move_planes(model_);
      load_halo(*next);
      share_ = std::move(next);
    }
    balancer_.note_move(stopwatch.seconds(), next == nullptr);
  }

  Model model_;
  Ranks* ranks_;
  std::unique_ptr<Device<Scalar>> device_;
  double available_bytes_;
  TileCensus census_;
  std::vector<std::vector<double>> boundary_beds_;
  double steepest_fall_;
  Balancer balancer_;
  std::unique_ptr<Share<Scalar>> share_;
  std::optional<Hierarchy<Scalar>> levels_;
  Clock clock_{};
  std::int64_t cell_updates_ = 0;  ///< of all ranks
};

}  // namespace

std::unique_ptr<SolverPart> make_part(const Model& model, const Backend& backend, const SavedState* saved) {
  if (model.adaptivity.levels > 0 && backend.ranks->size > 1) {
    throw InputError(
        "adaptivity.levels: an adaptive grid cannot be shared among ranks. Start one process, or set adaptivity.levels "
        "= 0. A sweep may still give each rank its own members.");
  }
  if (model.numerics.precision == Precision::single)
    return std::make_unique<TiledSolver<float>>(model, backend, backend.make_single(), saved);
  return std::make_unique<TiledSolver<double>>(model, backend, backend.make_double(), saved);
}

}  // namespace spate
