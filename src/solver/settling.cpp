#include "solver/settling.hpp"

namespace spate {
namespace {

/// By how many per cent the flood's area or volume grows when the time grows by one.
double growth(const Envelope& first, const Envelope& before, const Envelope& now, const Model& model) {
  const auto share = [](double gain, double whole) { return gain > 0 ? gain / std::max(whole, gain) : 0; };
  // A river's ripples are no flood, so there is a least size to compare with.
  const double least_volume = std::min(model.arrival_rise * now.area, 0.1 * now.volume);
  return std::max(share(now.area - before.area, std::max(now.area - first.area, 0.01 * now.area)),
                  share(now.volume - before.volume, std::max(now.volume - first.volume, least_volume))) /
         std::log(now.time / before.time);
}

const Envelope* last_before(const std::vector<Envelope>& envelopes, double time) {
  const auto after = std::ranges::upper_bound(envelopes, time, {}, &Envelope::time);
  return after == envelopes.begin() || (after - 1)->time == 0 ? nullptr : &*(after - 1);
}

double area_arrived_by(double time, const Model& model, Solver& solver) {
  double area = 0;
  for (const Window& block : touched_blocks(solver, model.grid)) {
    for (const double arrival : solver.read(quantity::arrival_time, block))
      area += arrival <= time ? model.grid.cell_area() : 0;
  }
  return area;
}

}  // namespace

Envelope measure_envelope(const Model& model, Solver& solver) {
  Envelope envelope{solver.status().time, 0, 0, solver.sample().water.stored};
  solver.read_beside_steps(StatePart::max_depth, [&] {
    for (const Window& block : touched_blocks(solver, model.grid)) {
      for (const double depth : solver.read(quantity::max_depth, block)) {
        if (is_nodata(depth)) continue;
        envelope.area += depth >= model.arrival_depth ? model.grid.cell_area() : 0;
        envelope.volume += depth * model.grid.cell_area();
      }
    }
  });
  solver.finish_reading();
  return envelope;
}

bool has_settled(const std::vector<Envelope>& envelopes, const Model& model, const Timing& timing) {
  const Envelope& first = envelopes.front();
  const Envelope& now = envelopes.back();
  const Envelope* before = last_before(envelopes, 0.8 * now.time);
  if (before == nullptr || before->time < std::max(timing.last_event, timing.last_rise)) return false;
  const double change = now.stored - before->stored;
  const double handled = std::min(now.volume - first.volume,
                                  std::max(first.stored, std::ranges::max(envelopes, {}, &Envelope::stored).stored));
  return growth(first, *before, now, model) < 0.01 && -change <= 0.03 * handled + 1e-4 * now.stored &&
         change <= 0.002 * handled + 1e-4 * now.stored;
}

bool is_complete(const std::vector<Envelope>& earlier, const Model& model, Solver& solver) {
  const Envelope now = measure_envelope(model, solver);
  if (model.whole_timing(solver.records()).last_event > now.time) return false;
  const Envelope* before = last_before(earlier, 0.97 * now.time);
  constexpr double most_growth = 0.03;
  if (before != nullptr && before->time > 0.75 * now.time && earlier.front().time == 0)
    return growth(earlier.front(), *before, now, model) < most_growth;
  const double time = last_envelope_share * now.time;
  return growth({0, area_arrived_by(0, model, solver), 0, 0},
                {time, area_arrived_by(time, model, solver), now.volume, 0}, now, model) < most_growth;
}

}  // namespace spate
