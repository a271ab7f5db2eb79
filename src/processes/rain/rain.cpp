#include "processes/rain/rain.hpp"

#include "mesh/input_fields.hpp"
#include "parallel/shares.hpp"
#include "processes/feature_digest.hpp"
#include "scenario/values.hpp"

namespace spate {

void Rain::read(Table& root) {
  if (!root.has("rain")) return;
  root.table("rain", {"rate", "infiltration"}, [&](Table& table) {
    if (table.has("rate") || !table.has("infiltration")) rain_input = read_series(table, "rate", Measure::rain);
    const FieldInput infiltration = read_field(table, "infiltration", range::rain, 0);
    if (infiltration.raster || infiltration.value > 0) infiltration_input = infiltration;
  });
  root.scenario().has_rain = !rain_input.empty();
}

void Rain::open_fields(Site& site) {
  constexpr double to_metres_a_second = 1e-3 / 3600;
  rain = rain_input;
  for (SeriesPoint& point : rain) point.value *= to_metres_a_second;
  if (!infiltration_input) return;
  const Field rates = without_gaps(open_field(*infiltration_input, site.domain.grid, {}, site.warnings), site.bed,
                                   infiltration_input->origin);
  site.domain.infiltration = [rates](const Window& window) {
    std::vector<double> values = rates(window);
    for (double& value : values) value *= to_metres_a_second;
    return values;
  };
}

bool Rain::brings_water(const Site& site) const { return view(rain).peak(0, site.domain.end_time) > 0; }

void Rain::move_to_cells(Subgrid& subgrid, Site& cells) {
  if (rain.empty()) return;
  std::vector<double> areas;
  for (const Window& block : own_blocks(subgrid.grid(), *cells.ranks)) {
    double& area = areas.emplace_back();
    for (std::size_t index = 0; index < block.size(); ++index) {
      for (const double share : subgrid.at(block.cell(index)).shape.cell.shares)
        area += rounded_to(subgrid.pixels().numerics.precision, share);
    }
  }
  areas = joined(*cells.ranks, areas);
  catching_cells = std::accumulate(areas.begin(), areas.end(), 0.0);
}

void Rain::digest(std::map<std::string, std::string>& digests) const { digests["rain"] = digest_of(rain); }

void Rain::survey(const Domain& domain, Ranks& ranks) {
  if (rain.empty()) return;
  double along_x = 0;
  double along_y = 0;
  for (const Window& block : own_blocks(domain.grid, ranks)) {
    const std::vector<double> bed = domain.bed(block);
    const auto width = static_cast<std::size_t>(block.width);
    for (std::size_t index = 0; index < bed.size(); ++index) {
      if (index % width > 0) along_x = std::fmax(along_x, std::abs(bed[index] - bed[index - 1]));
      if (index >= width) along_y = std::fmax(along_y, std::abs(bed[index] - bed[index - width]));
    }
  }
  along_x = ranks.largest(along_x);
  steepest_fall = along_x + ranks.largest(along_y);
}

void Rain::claim(const Domain& domain, Claims& claims) const {
  claims.wakes_all |= !rain.empty() || domain.infiltration;
}

void Rain::load(const Loading& loading) const {
  loading.set(RainView{!rain.empty() || loading.domain.infiltration, loading.ranks.size > 1,
                       loading.arrays.series(rain), steepest_fall});
}

void Rain::add_to(Tally& tally) const {
  tally.water_in.depth +=
      tally.clock.total_rain_depth * catching_cells.value_or(static_cast<double>(tally.census.domain_cells()));
  tally.water_out.depth += tally.sums[sum_of::lost_depth];
  tally.solute_out.depth += tally.sums[sum_of::lost_solute];
}

}  // namespace spate
