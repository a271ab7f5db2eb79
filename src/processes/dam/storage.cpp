#include "processes/dam/storage.hpp"

#include "processes/outlet.hpp"

namespace spate {

Series pool_storage(const DamInput& dam, double bed) {
  Series storage = dam.storage;
  if (storage.empty()) {
    constexpr int layers = 200;
    for (int layer = 0; layer <= 2 * layers; ++layer) {
      const double share = static_cast<double>(layer) / layers;
      storage.push_back({std::lerp(bed, dam.level, share), dam.volume.value_or(0) * std::pow(share, 2.5)});
    }
  }
  while (storage[storage.size() - 2].value == storage.back().value) storage.pop_back();
  if (const SeriesPoint first = storage.front(); first.value > 0) {
    const double mean_area = (storage.back().value - first.value) / (storage.back().time - first.time);
    storage.insert(storage.begin(), {bed < first.time ? bed : first.time - first.value / mean_area, 0});
  }
  return storage;
}

Series storage_over(std::vector<Terrace> ground, double level, double crest) {
  std::ranges::sort(ground, {}, [](const Terrace& terrace) { return std::pair(terrace.height, terrace.area); });
  if (ground.empty()) return {};
  const double lowest = ground.front().height;
  constexpr int layers = 200;
  Series storage;
  auto next = ground.begin();
  double area = 0;
  double moment = 0;
  for (int layer = 0; layer <= 2 * layers; ++layer) {
    const double share = static_cast<double>(layer) / layers;
    const double height = layer <= layers ? std::lerp(lowest, level, share) : std::lerp(level, crest + 1, share - 1);
    for (; next != ground.end() && next->height < height; ++next) {
      area += next->area;
      moment += next->area * (next->height - lowest);
    }
    storage.push_back({height, area * (height - lowest) - moment});
  }
  return storage;
}

Series inverse_of(Series storage) {
  for (SeriesPoint& point : storage) std::swap(point.time, point.value);
  return storage;
}

namespace {

/// The highest level at which `is_low` holds.
double bisect_level(double low, double high, const std::function<bool(double)>& is_low) {
  while (high - low > 1e-7) {
    const double middle = (low + high) / 2;
    (is_low(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace

double free_outflow(const DamInput& dam, double crest_length, double level) {
  const SpillwayInput& given = dam.spillway;
  const Heads heads{level, -never};
  return Spillway{given.level, given.width, given.coefficient, view(given.rating)}.discharge(heads) +
         weir_discharge({dam.crest, crest_length, 0}, broad_crest_coefficient, heads);
}

// By the implicit Euler method, which is stable for a pond of any size.
HighestLevel route_flood(const DamInput& dam, const Series& storage, double start_level, double crest_length) {
  constexpr int steps = 10'000;
  constexpr double close = 1e-3;  // m
  for (double span = std::max(dam.inflow.back().time, 1.0);; span *= 2) {
    const double step = span / steps;
    std::vector<double> levels{start_level};
    for (int count = 0; count < steps; ++count) {
      const double volume =
          extrapolated(view(storage), levels.back()) + step * view(dam.inflow).mean(count * step, (count + 1) * step);
      levels.push_back(bisect_level(std::min(start_level, dam.spillway.level), dam.crest + 1000, [&](double next) {
        return extrapolated(view(storage), next) + step * free_outflow(dam, crest_length, next) < volume;
      }));
    }
    const double highest = std::ranges::max(levels);
    // The flood's last value is held, and may go on filling the reservoir.
    if (free_outflow(dam, crest_length, highest + close) < dam.inflow.back().value && span < 1e8) continue;
    const auto first = std::ranges::find_if(levels, [&](double level) { return level >= highest - close; });
    return {step * static_cast<double>(first - levels.begin()), highest};
  }
}

double steady_level(const DamInput& dam, double crest_length) {
  const double inflow = view(dam.inflow).at(0);
  if (!dam.spillway.exists() || inflow == 0) return std::min(dam.level, dam.spillway.level);
  return bisect_level(dam.spillway.level, dam.crest + 100,
                      [&](double level) { return free_outflow(dam, crest_length, level) < inflow; });
}

}  // namespace spate
