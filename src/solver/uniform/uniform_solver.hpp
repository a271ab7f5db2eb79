// The solver of one grid of equal cells.
#pragma once

#include "parallel/balancer.hpp"
#include "solver/memory_check.hpp"
#include "solver/solver_part.hpp"
#include "solver/spin_up.hpp"
#include "solver/uniform/migration.hpp"
#include "solver/uniform/read_quantity.hpp"
#include "solver/uniform/read_sample.hpp"

namespace spate {

template <class Scalar>
class UniformSolver : public SolverPart {
 public:
  UniformSolver(const Model& model, const Backend& backend, std::unique_ptr<AnyDevice<Scalar>> device,
                const SavedState* saved)
      : model_(model),
        claims_(model.claims()),
        ranks_(backend.ranks),
        device_(std::move(device)),
        available_bytes_(static_cast<double>(device_->available_bytes()) / backend.memory_sharers),
        census_(model.grid, model.bed, *ranks_),
        balancer_(*ranks_) {
    const bool resumes = saved != nullptr && saved->has_begun();
    if (saved != nullptr && saved->records.contains(spin_up_record)) spin_up_ = saved->records.at(spin_up_record);
    for (Process* process : model_.processes()) {
      if (resumes) process->go_on_from(saved->records);
      process->survey(model_, *ranks_);
    }
    subdomain_ = std::make_unique<Subdomain<Scalar>>(*device_, Partition(census_, ranks_->size, claims_.watched),
                                                     model_, claims_, *ranks_);
    require_memory(needed_bytes(model, subdomain_->layout.slot_count()), available_bytes_, model.grid.cell_size,
                   device_->description());
    subdomain_->load_fields(model_, claims_, saved);
    subdomain_->load_halo(ranks_->rank);
    if (resumes) restore(saved->records);
  }

  /// Before any other call.
  virtual void start(const SavedState* saved) {
    run({clock_.time, never, clock_.steps}, 1);
    // That let the processes catch up, and a dam took its highest levels from the bed before.
    if (saved != nullptr) subdomain_->records.restore(saved->records);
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
    return read_sample(*device_, *subdomain_, clock_.current, model_, claims_, clock_, *ranks_);
  }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    std::vector<double> values = read_quantity(kind_of(quantity), block, *subdomain_, clock_.current);
    for (const Process* process : model_.processes())
      process->amend(quantity, block, subdomain_->view.processes, subdomain_->arrays, values);
    return values;
  }

  std::vector<double> read_saved(std::size_t index, const Window& block) override {
    std::vector<const Scalar*> saved;
    for_fields_of(
        model_,
        [&](const FieldSpec& spec, Scalar* field) {
          if (spec.is(FieldSpec::saved)) saved.push_back(subdomain_->present(spec, field, clock_.current));
        },
        subdomain_->view);
    return subdomain_->arrays.read_block(saved.at(index), block);
  }

  Records records() override {
    Records records = subdomain_->records.collect(*ranks_);
    records["clock"] = {clock_.time, static_cast<double>(clock_.steps), static_cast<double>(cell_updates_),
                        clock_.total_rain_depth, clock_.speed_squared};
    if (!spin_up_.empty()) records[spin_up_record] = spin_up_;
    return records;
  }

  Breakdown breakdown() override {
    for (const Process* process : model_.processes()) {
      if (const std::optional<Cell> cell = process->limiting_cell(clock_.limited_by)) return {*cell, false};
    }
    return find_fastest_cell(*subdomain_, clock_.current, *ranks_);
  }

  SharingFigures sharing() override { return balancer_.figures(); }
  [[nodiscard]] const Partition& partition() const override { return subdomain_->partition; }
  [[nodiscard]] std::int64_t domain_cells() const override { return census_.domain_cells(); }
  [[nodiscard]] std::string device_description() const override { return device_->description(); }

 protected:
  /// Returns the clock.
  virtual Clock take_steps(const Goal& goal, int count) {
    if (ranks_->size == 1) return device_->run_steps(subdomain_->view, goal, count);
    RankHaloExchange<Scalar> exchange(*ranks_, subdomain_->sent, subdomain_->received);
    device_->run_shared_steps(subdomain_->view, goal, subdomain_->halo, exchange);
    return subdomain_->arrays.read_one(subdomain_->view.clock);
  }

  Model model_;
  Claims claims_;
  Ranks* ranks_;
  std::unique_ptr<AnyDevice<Scalar>> device_;
  std::unique_ptr<Subdomain<Scalar>> subdomain_;
  Clock clock_{};

 private:
  void restore(const Records& records) {
    const std::vector<double>& saved = records.at("clock");
    clock_ = {.time = saved.at(0),
              .steps = static_cast<std::int64_t>(saved.at(1)),
              .total_rain_depth = saved.at(3),
              .cell_updates = ranks_->is_root() ? static_cast<unsigned long long>(saved.at(2)) : 0,
              .speed_squared = static_cast<float>(saved.at(4)),
              .primed = true};
    subdomain_->arrays.write(subdomain_->view.clock, std::vector{clock_});
    subdomain_->records.restore(records);
  }

  void run(const Goal& goal, int count) {
    const Stopwatch stopwatch;
    clock_ = take_steps(goal, count);
    cell_updates_ = ranks_->sum(static_cast<std::int64_t>(clock_.cell_updates));
    if (goal.step_limit > 0) balancer_.note_stepping(stopwatch.seconds());
  }

  void rebalance() {
    const Stopwatch stopwatch;
    const int slots = subdomain_->layout.slot_count();
    std::optional<Partition> better =
        balancer_.check(clock_.steps, subdomain_->partition, subdomain_->layout,
                        subdomain_->arrays.read(subdomain_->view.activity.wetness + clock_.current * slots, slots),
                        subdomain_->halo.out.size * sizeof(Scalar));
    if (!better) return;
    auto next = std::make_unique<Subdomain<Scalar>>(*device_, std::move(*better), model_, claims_, *ranks_);
    // While a field moves there are two of it. Running unbalanced is better than running out of memory.
    const double needed = 1.25 * needed_bytes(model_, std::max(slots, next->layout.slot_count()));
    if (ranks_->largest(needed / available_bytes_) < 1) {
      next->records.restore(subdomain_->records.collect(*ranks_));
      next->arrays.write(next->view.clock, std::vector{clock_});
      Migration<Scalar>(*ranks_, *subdomain_, *next).move_fields(model_);
      next->load_halo(ranks_->rank);
      subdomain_ = std::move(next);
    }
    balancer_.note_move(stopwatch.seconds(), next == nullptr);
  }

  double available_bytes_;
  TileCensus census_;
  Balancer balancer_;
  std::vector<double> spin_up_;
  std::int64_t cell_updates_ = 0;  ///< of all ranks
};

}  // namespace spate
