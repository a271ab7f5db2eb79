#include "output/fingerprint.hpp"

#include <cmath>

#include "output/digest.hpp"

namespace spate {
namespace {

std::string digest_of_fields(const Grid& grid, const std::vector<const Field*>& fields) {
  Digest digest;
  digest.add(
      {static_cast<double>(grid.columns), static_cast<double>(grid.rows), grid.west, grid.north, grid.cell_size});
  for (const Field* field : fields) {
    if (!*field) continue;
    for (const Window& block : grid.blocks()) {
      std::vector<double> values = (*field)(block);
      for (double& value : values) value = std::isnan(value) ? never : value;  // NaN has many forms
      digest.add(values);
    }
  }
  return digest.text();
}

class FeatureDigest {
 public:
  void add(double value) { digest.add({value}); }
  void add(const std::string& text) { digest.add(std::vector<double>(text.begin(), text.end())); }
  void add(Cell cell) { add(cell.column, cell.row); }
  void add(SeriesPoint point) { add(point.time, point.value); }
  void add(Face face) { add(face.cell, static_cast<int>(face.side)); }
  void add(const OpenBoundary& item) { add(item.value, item.inflow_depth, item.concentration, item.faces); }
  void add(const InflowArea& item) { add(item.cells, item.discharge, item.concentration, item.solute_rate); }
  void add(const Gauge& item) { add(item.name, item.cell); }
  void add(const Section& item) { add(item.name, item.faces, item.entries); }
  void add(const DamPart& part) { add(part.cell, part.ground, part.top, part.from_centre); }
  void add(const StandingDam& dam) { add(dam.parts, dam.trigger_cell); }

  template <class Item>
  void add(const std::vector<Item>& items) {
    add(static_cast<double>(items.size()));
    for (const Item& item : items) add(item);
  }

  template <class... Items>
  requires(sizeof...(Items) > 1) void add(const Items&... items) { (add(items), ...); }

  Digest digest;
};

template <class Items>
std::string digest_of_features(const Items& items) {
  FeatureDigest features;
  features.add(items);
  return features.digest.text();
}

}  // namespace

bool may_change(const std::string& key) {
  return key == "time.end" || key == "format_version" || (key.starts_with("output.") && key.ends_with("_interval"));
}

Fingerprint take_fingerprint(const Scenario& scenario, const Model& model) {
  const Grid& grid = model.grid;
  Fingerprint print{scenario.settings,
                    {{"terrain", digest_of_fields(grid, {&model.bed})},
                     {"roughness", digest_of_fields(grid, {&model.roughness_field})},
                     {"initial water", digest_of_fields(grid, {&model.level, &model.depth, &model.discharge_x,
                                                               &model.discharge_y, &model.concentration})},
                     {"infiltration", digest_of_fields(grid, {&model.infiltration})},
                     {"rain", digest_of_features(model.rain)},
                     {"boundaries", digest_of_features(model.boundaries)},
                     {"inflows", digest_of_features(model.inflows)},
                     {"dams", digest_of_features(model.dams)},
                     {"gauges", digest_of_features(model.gauges)},
                     {"sections", digest_of_features(model.sections)}}};
  std::erase_if(print.settings, [](const auto& entry) { return may_change(entry.first); });
  return print;
}

std::vector<std::string> changes_between(const Fingerprint& before, const Fingerprint& now) {
  std::vector<std::string> changes;
  for (const auto& [key, old] : before.settings) {
    const std::string value = now.settings.contains(key) ? now.settings.at(key).value : "left out";
    if (value != old.value) changes.push_back(fmt::format("{} was {:.60} and is {:.60}", key, old.value, value));
  }
  for (const auto& [key, setting] : now.settings) {
    // A default that is new belongs to a key which an earlier version did not have.
    if (setting.given && !before.settings.contains(key)) changes.push_back(fmt::format("{} is new", key));
  }
  if (!changes.empty()) return changes;
  for (const auto& [part, digest] : before.digests) {
    if (!now.digests.contains(part) || now.digests.at(part) != digest)
      changes.push_back(fmt::format("the files give other values for the {}", part));
  }
  return changes;
}

}  // namespace spate
