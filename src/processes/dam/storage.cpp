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

double steady_level(const DamInput& dam, double crest_length) {
  const double inflow = view(dam.inflow).at(0);
  const SpillwayInput& given = dam.spillway;
  if (!given.exists() || inflow == 0) return std::min(dam.level, given.level);
  const Spillway spillway{given.level, given.width, given.coefficient, view(given.rating)};
  double low = given.level;
  double high = dam.crest + 100;
  while (high - low > 1e-7) {
    const Heads heads{(low + high) / 2, -never};
    const double outflow =
        spillway.discharge(heads) + weir_discharge({dam.crest, crest_length, 0}, broad_crest_coefficient, heads);
    (outflow < inflow ? low : high) = heads.headwater;
  }
  return low;
}

}  // namespace spate
