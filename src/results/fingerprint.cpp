#include "results/fingerprint.hpp"

#include <cmath>

#include "io/files/digest.hpp"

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

}  // namespace

bool may_change(const std::string& key) {
  return key == "time.end" || key == "format_version" || is_only_reported(key) ||
         (key.starts_with("output.") && key.ends_with("_interval"));
}

Fingerprint take_fingerprint(const Scenario& scenario, const Model& solved) {
  const Model& model = solved.as_mapped();
  const Grid& grid = model.grid;
  Fingerprint print{scenario.settings,
                    {{"terrain", digest_of_fields(grid, {&model.bed})},
                     {"roughness", digest_of_fields(grid, {&model.roughness_field})},
                     {"initial water", digest_of_fields(grid, {&model.level, &model.depth, &model.discharge_x,
                                                               &model.discharge_y, &model.concentration})},
                     {"infiltration", digest_of_fields(grid, {&model.infiltration})}}};
  for (const Process* process : model.processes()) process->digest(print.digests);
  std::erase_if(print.settings, [](const auto& entry) { return may_change(entry.first); });
  return print;
}

std::vector<std::string> changes_between(const Fingerprint& before, const Fingerprint& now) {
  std::vector<std::string> changes;
  for (const auto& [key, old] : before.settings) {
    const std::string value = now.settings.contains(key) ? now.settings.at(key).value : "left out";
    // That was once the default, and now the digests tell whether the dam is the same.
    if (key.ends_with(".in_dem") && old.value == "false" && !now.settings.contains(key)) continue;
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
