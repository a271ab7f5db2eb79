#include "results/snapshots.hpp"

#include "mesh/fields.hpp"
#include "results/result_names.hpp"

namespace spate {

SnapshotContent snapshot_content(const ScenarioBase& scenario, MappedResults& results) {
  const Domain& domain = results.model();
  SnapshotContent content{domain.grid, domain.numerics.precision, scenario.title, scenario.start_date,
                          result_format_version};
  for (const QuantityKind& kind : quantities_of(domain)) {
    if (kind.is_map) continue;
    SnapshotContent::Variable& variable = kind.name == quantity::bed ? content.bed : content.in_time.emplace_back();
    variable = {kind.name, kind.description, kind.unit, results.packed(kind.name)};
  }
  return content;
}

void link_snapshots(const std::filesystem::path& folder, Warnings& warnings) {
  const std::filesystem::path link = folder / result_file::snapshots_link;
  std::error_code error;
  if (std::filesystem::exists(link, error)) return;
  std::filesystem::create_symlink(result_file::snapshots, link, error);
  if (error) std::filesystem::create_hard_link(folder / result_file::snapshots, link, error);
  if (error)
    warnings.add(link.string(),
                 "this disk cannot hold links. To open the snapshots in a GIS, copy snapshots.h5 to this name.");
}

}  // namespace spate
