// Between two passes: closes the one that has run and, at a step's end, chooses the next one's length and boundary
// values.
//
// A team runs this together, one CPU thread or one CUDA block:
//   bool leads();                     true for one member
//   void sync();                      all members' writes so far are seen by all
//   void for_each(count, function);   shares out the indices
//   double sum(count, function);      in a fixed order, returned to every member
//   double total(value);              the same of one value from each member
//   void add(integer*, value);        safe against other members and teams
#pragma once

#include "step/dams.hpp"
#include "step/pass_order.hpp"
#include "step/rim.hpp"
#include "step/sources.hpp"

namespace spate {

/// No water on Earth carries a signal this fast, in m/s.
inline constexpr double impossible_speed = 1e4;

/// The signal speed of the water that a boundary may bring in the given span, so that a dry run cannot step over it.
SPATE_HOST_DEVICE double boundary_speed(const Boundary& boundary, double from, double to, double gravity) {
  const double peak = boundary.value.peak(from, to);
  if (boundary.type == BoundaryType::level) return 2 * sqrt(gravity * positive_part(peak - boundary.lowest_bed));
  if (boundary.type == BoundaryType::depth) return 2 * sqrt(gravity * peak);
  if (boundary.type != BoundaryType::discharge) return 0;
  const double critical_depth = boundary.critical_height.at(peak);
  const double celerity = sqrt(gravity * critical_depth);
  const double given_depth = boundary.inflow_depth.at(from);
  if (given_depth <= 0) return 3 * celerity;
  return critical_depth * celerity / given_depth + 2 * sqrt(gravity * given_depth);
}

template <class Team, class Scalar>
SPATE_HOST_DEVICE BoundaryNow boundary_values(const Team& team, const Boundary& boundary, const StepData<Scalar>& data,
                                              const Clock& clock) {
  const auto mean = [&](const SeriesView& series) { return series.mean(clock.time, clock.next_time); };
  BoundaryNow values{mean(boundary.value), 0, mean(boundary.inflow_depth), mean(boundary.concentration)};
  if (boundary.type != BoundaryType::discharge) return values;

  // The section's level is that of its water, or that of critical flow if it is higher, as on a dry bed.
  const Scalar* depths = data.depth + copy_offset(data, clock.current);
  const auto depth = [&](int face) { return double{depths[boundary.cells[face]]}; };
  const auto bed = [&](int face) { return double{data.bed[boundary.cells[face]]}; };
  const double area = team.sum(boundary.cell_count, depth);
  const double moment =
      team.sum(boundary.cell_count, [&](int face) { return depth(face) * (bed(face) + depth(face)); });
  constexpr double least_height = 1e-3;  // m; more than the rounding of the bed
  values.section_level = boundary.lowest_bed + max(boundary.critical_height.at(values.value), least_height);
  if (area > 0) values.section_level = max(values.section_level, moment / area);
  const double level = values.section_level;
  values.value /=
      data.cell_size * team.sum(boundary.cell_count, [&](int face) { return inflow_weight(level, bed(face)); });
  return values;
}

template <class Scalar>
SPATE_HOST_DEVICE void close_pass(Clock& clock, const StepData<Scalar>& data) {
  const auto speed_squared = same_bits<float>(clock.next_speed_bits);
  clock.failed = speed_squared > square(impossible_speed);
  clock.limited_by = Clock::by_the_flow;
  if (!clock.failed && !ends_step(clock.pass)) return next_round(clock, data);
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
SPATE_HOST_DEVICE void choose_step(Clock& clock, const StepData<Scalar>& data, double stop_time) {
  const double remaining = stop_time - clock.time;
  const double reach = data.cfl * data.cell_size;
  double speed = sqrt(double{clock.speed_squared});
  const double horizon = clock.time + (speed * remaining > reach ? reach / speed : remaining);
  clock.limited_by = Clock::by_the_flow;
  for (int index = 0; index < data.boundary_count; ++index) {
    const Boundary& boundary = data.boundaries[index];
    const double brought = boundary_speed(boundary, clock.time, horizon, data.constants.gravity);
    if (brought > speed) {
      speed = brought;
      clock.limited_by = index;
    }
  }
  const double added = source_speed(data, clock.time, horizon);
  if (added > speed) {
    speed = added;
    clock.limited_by = Clock::by_sources;
  }
  clock.failed = speed > impossible_speed || speed * data.shortest_step > reach;
  clock.stable_step = speed > 0 ? reach / speed : remaining;
  // The last two steps before a stop share what is left, so that neither is a sliver.
  const double steps_left = speed * remaining / reach;
  clock.next_time = steps_left <= 1 ? stop_time : clock.time + remaining / max(steps_left, 2.0);
}

template <class Team, class Scalar>
SPATE_HOST_DEVICE void begin_step(const Team& team, const StepData<Scalar>& data, const Goal& goal, Clock& clock) {
  for (int index = 0; index < data.dam_count && !clock.failed; ++index) {
    update_dam(team, data.dams[index], data, data.depth + copy_offset(data, clock.current), clock.time);
  }
  if (!clock.failed && !clock.primed) {
    clock.next_time = clock.time;
    clock.under_way = true;
  } else if (!clock.failed && clock.time < goal.stop_time && clock.steps < goal.step_limit) {
    choose_step(clock, data, next_stop(data, clock.time, goal.stop_time));
    clock.under_way = !clock.failed && clock.next_time <= goal.pause_time;
  }

  if (clock.under_way) {
    begin_pass(clock, data, Pass::viscosity);
    plan_sources(team, data, clock);
    for (int index = 0; index < data.boundary_count; ++index) {
      const BoundaryNow values = boundary_values(team, data.boundaries[index], data, clock);
      if (team.leads()) data.boundaries_now[index] = values;
    }
  }
}

template <class Team, class Scalar>
SPATE_HOST_DEVICE void plan_step(const Team& team, const StepData<Scalar>& data, const Goal& goal) {
  Clock clock = *data.clock;
  team.sync();
  if (clock.under_way) close_pass(clock, data);
  const bool starts_step = !clock.under_way;
  if (starts_step) begin_step(team, data, goal, clock);
  if (!team.leads()) return;
  clock.next_speed_bits = 0;
  *data.now = describe_pass(clock, data, starts_step);
  *data.clock = clock;
}

}  // namespace spate
