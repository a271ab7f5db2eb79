#include "results/fingerprint.hpp"

#include <cmath>
#include <cstring>

#include "io/files/digest.hpp"
#include "parallel/shares.hpp"
#include "processes/feature_digest.hpp"

namespace spate {
namespace {

/// Starts a digest of the digests of a field's blocks. Earlier versions took one of all its values.
constexpr std::string_view by_blocks = "blocks:";

std::map<std::string, std::vector<const Field*>> fields_by_part(const Model& model) {
  return {{"terrain", {&model.bed}},
          {"roughness", {&model.roughness_field}},
          {"initial water", {&model.level, &model.depth, &model.discharge_x, &model.discharge_y, &model.concentration}},
          {"infiltration", {&model.infiltration, &model.suction, &model.curve_number}}};
}

Digest digest_of_grid(const Grid& grid) {
  Digest digest;
  digest.add(
      {static_cast<double>(grid.columns), static_cast<double>(grid.rows), grid.west, grid.north, grid.cell_size});
  return digest;
}

std::vector<double> with_one_nodata(std::vector<double> values) {
  for (double& value : values) value = std::isnan(value) ? never : value;  // NaN has many forms
  return values;
}

std::string digest_of_block(std::vector<double> values) {
  const auto is_uniform = [&] {
    return std::memcmp(values.data(), values.data() + 1, (values.size() - 1) * sizeof(double)) == 0;
  };
  if (is_uniform()) values.resize(1);
  values = with_one_nodata(std::move(values));
  if (is_uniform()) values.resize(1);
  Digest digest;
  digest.add(values);
  return digest.text();
}

std::string digest_by_blocks(const Grid& grid, const std::vector<const Field*>& fields, Ranks& ranks) {
  Digest digest = digest_of_grid(grid);
  for (const Field* field : fields) {
    std::vector<std::string> own;
    for (const Window& block : *field ? own_blocks(grid, ranks) : std::vector<Window>())
      own.push_back(digest_of_block((*field)(block)));
    for (const std::string& text : joined_texts(ranks, own)) digest.add_bytes(std::as_bytes(std::span(text)));
  }
  return std::string(by_blocks) + digest.text();
}

std::string digest_of_values(const Grid& grid, const std::vector<const Field*>& fields) {
  Digest digest = digest_of_grid(grid);
  for (const Field* field : fields) {
    if (!*field) continue;
    for (const Window& block : grid.blocks()) digest.add(with_one_nodata((*field)(block)));
  }
  return digest.text();
}

}  // namespace

bool may_change(const std::string& key) {
  return key == "time.end" || key == "format_version" || is_only_reported(key) ||
         (key.starts_with("output.") && key.ends_with("_interval"));
}

bool are_earlier_digests(const std::map<std::string, std::string>& digests) {
  return digests.contains("terrain") && !digests.at("terrain").starts_with(by_blocks);
}

Fingerprint take_fingerprint(const Scenario& scenario, const Model& model) {
  Fingerprint print = take_shared_fingerprint(scenario, model, alone());
  print.earlier_digests = print.digests;
  for (const auto& [part, fields] : fields_by_part(model.as_mapped()))
    print.earlier_digests[part] = digest_of_values(model.as_mapped().grid, fields);
  return print;
}

Fingerprint take_shared_fingerprint(const Scenario& scenario, const Model& solved, Ranks& ranks) {
  const Model& model = solved.as_mapped();
  Fingerprint print{scenario.settings};
  for (const auto& [part, fields] : fields_by_part(model))
    print.digests[part] = digest_by_blocks(model.grid, fields, ranks);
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
  const auto& digests = are_earlier_digests(before.digests) ? now.earlier_digests : now.digests;
  for (const auto& [part, digest] : before.digests) {
    if (!digests.contains(part) || !digests_agree(digests.at(part), digest))
      changes.push_back(fmt::format("the files give other values for the {}", part));
  }
  return changes;
}

}  // namespace spate
