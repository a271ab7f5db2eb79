// Between two passes: closes the one that has run and, at a step's end, chooses the next one's length and has the
// processes plan it.
#pragma once

#include "device/device.hpp"
#include "processes/views.hpp"
#include "step/pass_order.hpp"

namespace spate {

/// No water on Earth carries a signal this fast, in m/s.
inline constexpr double impossible_speed = 1e4;

template <class Scalar>
SPATE_HOST_DEVICE void close_pass(Clock& clock, const Constants<Scalar>& constants) {
  const auto speed_squared = same_bits<float>(clock.next_speed_bits);
  clock.failed = speed_squared > square(impossible_speed);
  clock.limited_by = Clock::by_the_flow;
  if (!clock.failed && !ends_step(clock.pass)) return next_round(clock, constants);
  clock.under_way = false;
  if (clock.failed) return;
  clock.speed_squared = speed_squared;
  clock.time = clock.next_time;
  clock.current = 1 - clock.current;
  clock.steps += clock.primed ? 1 : 0;
  clock.primed = true;
}

/// Sets `next_time`, or `failed` if the stable step has collapsed.
template <class Scalar>
SPATE_HOST_DEVICE void choose_step(Clock& clock, const ProcessViews& processes, const Constants<Scalar>& constants,
                                   double stop_time) {
  const double remaining = stop_time - clock.time;
  const double reach = constants.cfl * constants.cell_size;
  StepLimit limit{sqrt(double{clock.speed_squared}), Clock::by_the_flow, 0, 0};
  const double horizon = clock.time + (limit.speed * remaining > reach ? reach / limit.speed : remaining);
  processes.with<hook::limit_step>(
      [&](const auto& view, int) { view.limit_step(limit, constants, clock.time, horizon); });
  // With dt = reach / speed, the depth rate * dt has waves of speed 2 sqrt(g rate dt).
  const double rate = limit.rise_rate;
  const double waves =
      rate > 0 ? 1 / inverse_cube_root(4 * constants.gravity * rate * constants.cfl * constants.cell_size) : 0;
  const double speed = max(limit.speed, max(waves, limit.sheet_speed));
  clock.limited_by = speed > limit.speed ? Clock::by_sources : limit.limited_by;
  clock.failed = speed > impossible_speed || speed * constants.shortest_step > reach;
  clock.stable_step = speed > 0 ? reach / speed : remaining;
  // The last two steps before a stop share what is left, so that neither is a sliver.
  const double steps_left = speed * remaining / reach;
  clock.next_time = steps_left <= 1 ? stop_time : clock.time + remaining / max(steps_left, 2.0);
}

/// The first multiple of the interval that is later.
SPATE_HOST_DEVICE double row_after(double time, double interval) {
  const auto count = static_cast<double>(static_cast<std::int64_t>(time / interval));
  return count * interval > time         ? count * interval
         : (count + 1) * interval > time ? (count + 1) * interval
                                         : (count + 2) * interval;
}

/// Before the processes plan the step, since they count its rain.
SPATE_HOST_DEVICE void plan_sample(const Goal& goal, Clock& clock) {
  const bool is_due = clock.sampled_time != clock.time &&
                      (row_after(clock.sampled_time, goal.row_interval) <= clock.time ||
                       (clock.under_way && row_after(clock.time, goal.row_interval) < clock.next_time));
  if (is_due) {
    clock.sample_place = static_cast<int>(clock.samples++ - goal.first_sample);
    clock.sampled_time = clock.time;
    clock.sampled_rain_depth = clock.total_rain_depth;
  }
  clock.under_way = clock.under_way && clock.samples < goal.sample_limit;
}

template <class Scalar>
SPATE_HOST_DEVICE void begin_step(const Team auto& team, const ProcessViews& processes, const Present<Scalar>& present,
                                  const Constants<Scalar>& constants, const Goal& goal, Clock& clock) {
  if (clock.failed) return;
  processes.with<hook::catch_up>([&](const auto& view, int) { view.catch_up(team, present, constants, clock.time); });
  if (!clock.primed) {
    clock.next_time = clock.time;
    clock.under_way = true;
  } else if (clock.time < goal.stop_time && clock.steps < goal.step_limit) {
    double stop = goal.stop_time;
    processes.with<hook::next_stop>([&](const auto& view, int) { stop = view.next_stop(clock.time, stop); });
    choose_step(clock, processes, constants, stop);
    clock.under_way = !clock.failed && clock.next_time <= goal.pause_time;
  }
  if (goal.row_interval > 0) plan_sample(goal, clock);
  if (!clock.under_way) return;
  begin_pass(clock, constants, Pass::viscosity);
  processes.with<hook::plan>([&](const auto& view, int) { view.plan(team, present, constants, clock); });
}

template <class Scalar>
struct PlanJob {
  ModelView<Scalar> model;
  const Goal* goal;  ///< in the device's memory, since a recorded launch keeps its arguments

  SPATE_HOST_DEVICE void operator()(const Team auto& team, int /*item*/) const {
    Clock clock = *model.clock;
    team.sync();
    clock.sample_place = -1;
    if (clock.under_way) close_pass(clock, model.constants);
    const bool starts_step = !clock.under_way;
    const std::int64_t copy = model.tiles.copy_offset(clock.current);
    const Present<Scalar> present{model, model.depth + copy, model.discharge_x + copy, model.discharge_y + copy};
    if (starts_step) begin_step(team, model.processes, present, model.constants, *goal, clock);
    if (!team.is_first()) return;
    clock.next_speed_bits = 0;
    *model.now = describe_pass(clock, model.tiles, model.constants, clock.current, starts_step);
    *model.clock = clock;
  }
};

template <class Scalar>
void plan_pass(Device auto& device, const ModelView<Scalar>& model, const Goal* goal) {
  device.run(PlanJob<Scalar>{model, goal}, {.count = 1, .by_teams = true});
}

}  // namespace spate
