#include "solver/stepper.hpp"

#include "core/stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace spate {
namespace {

/// Multiples of an interval, and then the end. If they thin out, the interval doubles with the time from the 16th on.
class Ticks {
 public:
  Ticks(double interval, double end, bool thins_out = false) : interval_(interval), end_(end), thins_out_(thins_out) {}

  /// `never` after the end.
  [[nodiscard]] double next() const {
    if (interval_ == never) return never;
    if (count_ == 0) return 0;
    return reaches_end(count_ - 1) ? never : reaches_end(count_) ? end_ : time_of(count_);
  }
  void pass() { ++count_; }
  void end_at(double time) { end_ = time; }

 private:
  [[nodiscard]] double time_of(std::int64_t count) const {
    if (!thins_out_ || count < 8) return static_cast<double>(count) * interval_;
    return std::ldexp(static_cast<double>(8 + count % 8) * interval_, static_cast<int>(count / 8) - 1);
  }
  [[nodiscard]] bool reaches_end(std::int64_t count) const { return time_of(count) >= end_ * (1 - 1e-12); }

  double interval_, end_;
  bool thins_out_;
  std::int64_t count_ = 0;
};

Sample between(const Sample& before, const Sample& after, double time) {
  if (time >= after.time) return after;
  const double share = (time - before.time) / (after.time - before.time);
  const auto mix = [&](double from, double to) { return std::lerp(from, to, share); };
  const auto mix_balances = [&](const Balance& from, const Balance& to) {
    return Balance{mix(from.stored, to.stored), mix(from.inflow, to.inflow), mix(from.outflow, to.outflow)};
  };
  Sample sample{time, mix_balances(before.water, after.water), mix_balances(before.solute, after.solute), {}};
  for (std::size_t index = 0; index < after.gauges.size(); ++index) {
    const CellSample& from = before.gauges[index];
    const CellSample& to = after.gauges[index];
    // Weighted by depth, since a dry cell's concentration means nothing.
    const double depth = mix(from.depth, to.depth);
    const double concentration =
        depth > 0 ? std::lerp(from.concentration, to.concentration, share * to.depth / depth) : 0;
    sample.gauges.push_back({mix(from.bed, to.bed), depth, mix(from.discharge_x, to.discharge_x),
                             mix(from.discharge_y, to.discharge_y), concentration});
  }
  for (const auto& [kind, lines] : after.lines) {
    for (std::size_t index = 0; index < lines.size(); ++index) {
      const SectionSample& from = before.lines.at(kind)[index];
      sample.lines[kind].push_back(
          {mix(from.discharge, lines[index].discharge), mix(from.volume, lines[index].volume)});
    }
  }
  for (std::size_t index = 0; index < after.reservoirs.size(); ++index)
    sample.reservoirs.push_back(mix(before.reservoirs[index], after.reservoirs[index]));
  for (std::size_t index = 0; index < after.structures.size(); ++index) {
    const StructureSample& from = before.structures[index];
    const StructureSample& to = after.structures[index];
    sample.structures.push_back({{mix(from.flow.discharge, to.flow.discharge), mix(from.flow.volume, to.flow.volume)},
                                 {mix(from.levels[0], to.levels[0]), mix(from.levels[1], to.levels[1])}});
  }
  return sample;
}

}  // namespace

SolverStatus run_stepper(Solver& solver, const Schedule& schedule, const Observer& observer) {
  std::int64_t batch_steps = schedule.least_batch;
  double end_time = schedule.end_time;
  Ticks checks(schedule.check_interval, end_time, true);
  Ticks snapshots = schedule.snapshot_interval > 0 ? Ticks(schedule.snapshot_interval, end_time) : checks;
  Ticks series(schedule.series_interval, schedule.end_time);
  SolverStatus status = solver.status();
  const std::int64_t first_step = status.steps;
  Sample latest = series.next() < never ? solver.sample() : Sample{};
  for (Ticks* ticks : {&snapshots, &series, &checks}) {
    while (status.steps > 0 && ticks->next() <= status.time) ticks->pass();
  }
  const auto emit_rows_up_to = [&](Sample sample) {
    const Sample before = std::exchange(latest, std::move(sample));
    for (; series.next() <= latest.time; series.pass()) observer.on_series(between(before, latest, series.next()));
  };

  while (true) {
    if (checks.next() <= status.time) {
      checks.pass();
      if (observer.is_over()) end_time = status.time;
      snapshots.end_at(end_time);
      series.end_at(end_time);
    }
    if (series.next() <= status.time) emit_rows_up_to(latest.time != status.time ? solver.sample() : latest);
    if (snapshots.next() <= status.time) {
      observer.on_snapshot(status.time);
      snapshots.pass();
    }
    const bool goes_on = !observer.on_progress || observer.on_progress(status, latest);
    const std::int64_t steps = std::min(batch_steps, schedule.most_steps - (status.steps - first_step));
    if (!goes_on || status.failed || status.time >= end_time || steps <= 0) {
      solver.finish_reading();
      return status;
    }

    const std::int64_t steps_before = status.steps;
    const double stop = std::min({snapshots.next(), checks.next(), end_time});
    const Stopwatch batch;
    status = solver.advance(stop, series.next(), steps, series.next() < never ? schedule.series_interval : 0);
    for (Sample& sample : solver.take_samples()) emit_rows_up_to(std::move(sample));
    const bool paused = status.steps - steps_before < steps && status.time < std::min(stop, series.next());
    if (paused && !status.failed) {
      if (latest.time != status.time) latest = solver.sample();
      status = solver.advance(stop, never, 1);
    }
    // Short enough to answer a signal soon.
    batch_steps = std::clamp(batch.seconds() < 0.25 ? 2 * batch_steps : batch_steps / 2, schedule.least_batch,
                             schedule.largest_batch);
  }
}

}  // namespace spate
