#include "processes/rain/rain.hpp"

#include "core/units.hpp"
#include "mesh/input_fields.hpp"
#include "parallel/shares.hpp"
#include "processes/feature_digest.hpp"
#include "processes/rain/storm.hpp"

namespace spate {
namespace {

/// Those in the squares of the domain's cells. A map that is cut to the catchment has no rain there.
CellSet pixels_without_ground(Subgrid& subgrid, Ranks& ranks) {
  const std::int64_t ratio = subgrid.ratio();
  std::vector<Cell> own;
  for (const Window& block : own_blocks(subgrid.grid(), ranks)) {
    for (std::size_t index = 0; index < block.size(); ++index) {
      const Cell cell = block.cell(index);
      if (is_nodata(subgrid.bed(cell))) continue;
      const std::shared_ptr<const PixelPatch> patch = subgrid.patch_at(cell);
      const Window pixels =
          overlap({cell.column * ratio, cell.row * ratio, ratio, ratio}, subgrid.pixels().grid.whole());
      for (std::size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        if (is_nodata(patch->heights()[patch->pixels().index(pixels.cell(pixel))])) own.push_back(pixels.cell(pixel));
      }
    }
  }
  CellSet all;
  for (const Cell& pixel : joined(ranks, own)) all.insert(pixel);
  return all;
}

}  // namespace

void Rain::open_fields(Site& site) {
  rain = rain_input;
  for (SeriesPoint& point : rain) point.value *= millimetre_an_hour;
  const auto open = [&](const FieldInput& input) {
    return without_gaps(open_field(input, site.domain.grid, {}, site.warnings), site.bed, input.origin);
  };
  if (infiltration_input)
    site.domain.infiltration = mapped(open(*infiltration_input), [](double rate) { return rate * millimetre_an_hour; });
  if (suction_input && deficit_input)
    site.domain.suction = combined(open(*suction_input), open(*deficit_input), std::multiplies<>());
  if (curve_number_input) site.domain.curve_number = open(*curve_number_input);
}

void Rain::set_storm(geo::RainMaps maps, const Domain& domain, Ranks& ranks) {
  RainOverlay overlay{domain.grid, maps.pixels, maps.pixel_at, {}};
  storm = std::make_shared<Storm>(std::move(maps), std::move(overlay), domain.grid,
                                  mapped(domain.bed, [](double /*height*/) { return 1.0; }), domain.end_time, ranks);
  rain = storm->mean();
}

void Rain::place(Site& site) {
  if (!rain_files) return;
  set_storm(rain_files->over(site.domain.grid, site.warnings), site.domain, *site.ranks);
  storm->judge(gaps_are_dry, site.domain.ends_by_itself, site.warnings);
}

void Rain::name_works(const Site& site, Waterworks& works) const {
  const double area = static_cast<double>(site.domain_cells) * site.domain.grid.cell_area();
  if (!rain.empty()) works.sources.push_back({{}, total_until(rain, site.domain.end_time) * area});
}

bool Rain::brings_water(const Site& site) const { return view(rain).peak(0, site.domain.end_time) > 0; }

void Rain::move_to_cells(Subgrid& subgrid, Site& cells) {
  if (rain.empty()) return;
  const Precision precision = subgrid.pixels().numerics.precision;
  std::vector<double> areas;
  for (const Window& block : own_blocks(subgrid.grid(), *cells.ranks)) {
    double& area = areas.emplace_back();
    for (std::size_t index = 0; index < block.size(); ++index) {
      for (const double share : subgrid.at(block.cell(index)).shape.cell.shares) area += rounded_to(precision, share);
    }
  }
  areas = joined(*cells.ranks, areas);
  catching_cells = std::accumulate(areas.begin(), areas.end(), 0.0);
  if (!storm) return;
  const Field ground = [&](const Window& block) {
    std::vector<double> sums(block.size());
    for (std::size_t index = 0; index < sums.size(); ++index) {
      for (const double share : subgrid.at(block.cell(index)).shape.cell.shares)
        sums[index] += rounded_to(precision, share);
    }
    return sums;
  };
  RainOverlay overlay = storm->overlay();
  overlay.left_out = pixels_without_ground(subgrid, *cells.ranks);
  storm = std::make_shared<Storm>(storm->maps(), std::move(overlay), subgrid.grid(), ground, storm->end_time(),
                                  *cells.ranks);
  rain = storm->mean();
}

void Rain::add_series_read(std::vector<SeriesFacts>& series) const {
  if (storm) series.push_back(storm->facts());
}

void Rain::digest(std::map<std::string, std::string>& digests) const {
  if (storm) return storm->digest(digests);
  digests["rain"] = digest_of(rain);
}

void Rain::hold_at_start() {
  rain.clear();
  storm.reset();
}

Timing Rain::timing(const Records& /*records*/) const {
  return {.last_rise = storm ? storm->last_onset() : last_rise(rain)};
}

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

void Rain::load(const Loading& loading) const {
  const SeriesView mean = loading.arrays.series(rain);
  loading.set(RainView{!rain.empty() || loading.domain.infiltration, loading.ranks.size > 1, mean,
                       storm ? loading.arrays.series(storm->heaviest()) : mean, steepest_fall,
                       storm ? storm->load(loading) : RainMapView{}});
}

void Rain::add_to(Tally& tally) const {
  tally.water_in.depth +=
      tally.clock.total_rain_depth * catching_cells.value_or(static_cast<double>(tally.census.domain_cells()));
  tally.water_out.depth += tally.sums[sum_of::lost_depth];
  tally.solute_out.depth += tally.sums[sum_of::lost_solute];
}

}  // namespace spate
