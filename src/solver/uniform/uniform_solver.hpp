// The solver of one grid of equal cells.
#pragma once

#include "parallel/balancer.hpp"
#include "solver/memory_check.hpp"
#include "solver/solver_part.hpp"
#include "solver/spin_up.hpp"
#include "solver/uniform/block_states.hpp"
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
        available_bytes_(static_cast<double>(device_->available_bytes()) / backend.memory_sharers +
                         bytes_lent_to_dem(model, backend)),
        census_(model.grid, model.bed, *ranks_),
        balancer_(*ranks_),
        threads_(backend.threads) {
    const bool resumes = saved != nullptr && saved->has_begun();
    if (saved != nullptr && saved->records.contains(spin_up_record)) spin_up_ = saved->records.at(spin_up_record);
    for (Process* process : model_.processes()) {
      if (resumes) process->go_on_from(saved->records);
      process->survey(model_, *ranks_);
    }
    const auto require_room = [&](int slots) {
      require_memory(least_memory_share(model, backend) * needed_bytes(model, slots), available_bytes_,
                     model.grid.cell_size, device_->description());
    };
    // First for an even share of the cells, since the lists and the ring of samples take memory too.
    require_room(static_cast<int>(census_.domain_cells() / tile_cells / ranks_->size));
    subdomain_ = std::make_unique<Subdomain<Scalar>>(*device_, Partition(census_, ranks_->size, claims_.watched),
                                                     model_, claims_, *ranks_);
    require_room(subdomain_->layout.slot_count());
    subdomain_->load_fields(model_, claims_, saved);
    subdomain_->load_halo(ranks_->rank);
    if (resumes) restore(saved->records);
  }

  /// Before any other call.
  virtual void start(const SavedState* saved) {
    run({clock_.time, never, clock_.steps}, 1, 0);
    // That let the processes catch up, and a dam took its highest levels from the bed before.
    if (saved != nullptr) subdomain_->records.restore(saved->records);
  }

  SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps, double row_interval) override {
    samples_.clear();
    if (model_.adaptivity.levels > 0) row_interval = 0;  // its samples need the host
    if (row_interval > 0) pause_time = never;
    const std::int64_t step_limit = clock_.steps + most_steps;
    const double longest_batch = ranks_->size > 1 ? Balancer::steps_between_checks : 256;
    while (!clock_.failed && clock_.time < stop_time && clock_.steps < step_limit) {
      if (ranks_->size > 1 && balancer_.is_due(clock_.steps)) rebalance();
      const double stop = std::min(stop_time, supply(clock_.time));
      // A device that runs ahead of the host gets as many steps as should reach the goal; any extra do nothing.
      const double pace = std::sqrt(clock_.speed_squared) / (model_.numerics.cfl * model_.grid.cell_size);
      const double span = std::min(stop, pause_time) - clock_.time;
      const auto count = std::min(static_cast<std::int64_t>(std::clamp(1.1 * span * pace + 2, 4.0, longest_batch)),
                                  step_limit - clock_.steps);
      const double rows = row_interval > 0 ? std::min(span, static_cast<double>(count) / pace) / row_interval : 0;
      const double room =
          std::min(std::min(2.5 * rows + 6, static_cast<double>(count + 2)), 1.0 * subdomain_->request.capacity);
      const Goal goal{stop,         pause_time,     clock_.steps + count,
                      row_interval, clock_.samples, clock_.samples + static_cast<int>(room)};
      run(goal, static_cast<int>(count), row_interval > 0 ? static_cast<int>(room) : 0);
      if (clock_.time < stop && clock_.steps < goal.step_limit && clock_.samples < goal.sample_limit) break;
    }
    return status();
  }

  std::vector<Sample> take_samples() override { return std::exchange(samples_, {}); }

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

  std::vector<BlockState> block_states() override {
    if (block_states_.empty()) block_states_ = find_block_states(*subdomain_, *ranks_);
    return block_states_;
  }

  std::vector<Bytes> read_packed(FieldNumber field, std::span<const Window> blocks, const Packing& packing) override {
    return pack_blocks([&](const Window& block) { return read_numbered(field, block); }, blocks, packing, threads_);
  }

  void read_beside_steps(StatePart part, const std::function<void()>& read,
                         const std::optional<Packing>& /*packing*/) override {
    finish_reading();
    const bool may_hold = ranks_->size == 1 && model_.adaptivity.levels == 0;
    if (!may_hold || !device_->hold(memory_of(part, *subdomain_, clock_.current, block_states()))) return read();
    waiting_reader_ = read;
  }

  void finish_reading() override {
    if (waiting_reader_) device_->read_held(std::exchange(waiting_reader_, nullptr));
  }

  Records records() override {
    Records records = subdomain_->records.collect(*ranks_);
    records["clock"] = {clock_.time, static_cast<double>(clock_.steps), static_cast<double>(cell_updates_),
                        clock_.total_rain_depth, clock_.speed_squared};
    if (!spin_up_.empty()) records[spin_up_record] = spin_up_;
    return records;
  }

  void steer(const std::function<void(const ProcessViews&, DeviceArrays&)>& change) override {
    change(subdomain_->view.processes, subdomain_->arrays);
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
  /// As Subdomain::supply.
  virtual double supply(double time) { return subdomain_->supply(time); }

  /// Returns the clock.
  virtual Clock take_steps(const Batch& batch) {
    if (ranks_->size == 1) return device_->run_steps(subdomain_->view, batch);
    RankHaloExchange<Scalar> exchange(*ranks_, subdomain_->sent, subdomain_->received);
    return device_->run_shared_steps(subdomain_->view, batch, subdomain_->halo, exchange);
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

  void run(const Goal& goal, int count, int sample_room) {
    const Stopwatch stopwatch;
    const SampleRequest& request = subdomain_->request;
    std::vector<std::byte> entries(sample_room * request.entry_bytes());
    const std::int64_t first_sample = clock_.samples;
    clock_ = take_steps({goal, count, request, entries, [this] { finish_reading(); }});
    block_states_.clear();
    entries.resize((clock_.samples - first_sample) * request.entry_bytes());
    std::ranges::move(decode_samples(entries, *subdomain_, model_, claims_, clock_, *ranks_),
                      std::back_inserter(samples_));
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
  int threads_;
  std::vector<Sample> samples_;
  std::vector<BlockState> block_states_;  ///< empty until they are asked for after a step
  std::function<void()> waiting_reader_;
  std::vector<double> spin_up_;
  std::int64_t cell_updates_ = 0;  ///< of all ranks
};

}  // namespace spate
