#include "study/percentiles.hpp"

#include "core/cell_set.hpp"
#include "io/gis/geotiff.hpp"
#include "results/maps.hpp"

namespace spate {
namespace {

using RunFolders = std::vector<std::filesystem::path>;

/// One map of each run. Only the first few stay open.
class MapsOfRuns {
 public:
  MapsOfRuns(const RunFolders& runs, Quantity map) : runs_(&runs), map_(map) {}

  std::vector<double> read(std::size_t run, const Window& window) {
    if (run < open_.size() && open_[run]) return open_[run](window);
    const Field field = geo::open_map(map_path((*runs_)[run], kind_of(map_)));
    if (run < open_.size()) open_[run] = field;
    return field(window);
  }

 private:
  const RunFolders* runs_;
  Quantity map_;
  std::array<Field, 8> open_;
};

/// A block's cells are taken in as many turns as it needs to hold no more than so many values.
constexpr std::size_t most_held_values = 2'000'000;

std::vector<double> percentile_in(const Window& block, const CellSet& wet, std::size_t which, MapsOfRuns& maps,
                                  std::size_t runs) {
  std::vector<double> found(block.size(), NAN);
  std::vector<std::size_t> cells;
  wet.for_members(block, [&](std::size_t index) { cells.push_back(index); });
  const std::size_t at_once = most_held_values / runs;
  for (std::size_t first = 0; first < cells.size(); first += at_once) {
    const std::size_t count = std::min(at_once, cells.size() - first);
    std::vector<float> values(count * runs);
    for (std::size_t run = 0; run < runs; ++run) {
      const std::vector<double> map = maps.read(run, block);
      for (std::size_t cell = 0; cell < count; ++cell)
        values[cell * runs + run] = static_cast<float>(std::fmax(map[cells[first + cell]], 0.0));
    }
    for (std::size_t cell = 0; cell < count; ++cell) {
      const double value = percentiles_of(std::span(values).subspan(cell * runs, runs))[which];
      if (value > 0) found[cells[first + cell]] = value;
    }
  }
  return found;
}

}  // namespace

Percentiles percentiles_of(std::span<float> values) {
  std::sort(values.begin(), values.end());
  Percentiles found{0.1, 0.5, 0.9};
  for (double& each : found) {
    const double place = each * static_cast<double>(values.size() - 1);
    const double below = values[static_cast<std::size_t>(place)];
    const double above = values[static_cast<std::size_t>(std::ceil(place))];
    each = below == above ? below : below + (place - std::floor(place)) * (above - below);
  }
  return found;
}

void write_percentile_maps(ResultFolder& folder, const RunFolders& runs) {
  const Grid grid = geo::grid_of_map(map_path(runs[0], kind_of(quantity::max_total_depth)));
  CellSet wet;
  for (const std::filesystem::path& run : runs) {
    const Field map = geo::open_map(map_path(run, kind_of(quantity::max_total_depth)));
    for (const Window& block : grid.blocks()) {
      const std::vector<double> values = map(block);
      for (std::size_t index = 0; index < values.size(); ++index) {
        if (!is_nodata(values[index])) wet.insert(block.cell(index));
      }
    }
  }
  MapsOfRuns arrivals(runs, quantity::arrival_time);
  write_map(
      folder, result_file::probability_map, grid,
      [&](const Window& block) {
        std::vector<double> counts(block.size());
        for (std::size_t run = wet.meets(block) ? 0 : runs.size(); run < runs.size(); ++run)
          std::ranges::transform(counts, arrivals.read(run, block), counts.begin(),
                                 [](double count, double time) { return is_nodata(time) ? count : count + 1; });
        for (double& count : counts) count = count > 0 ? count / static_cast<double>(runs.size()) : NAN;
        return counts;
      },
      fmt::format("probability of flooding if the dam fails, from {} breaches", runs.size()), "1");
  MapsOfRuns depths(runs, quantity::max_total_depth);
  for (std::size_t which = 0; which < result_file::percentile_maps.size(); ++which)
    write_map(
        folder, result_file::percentile_maps[which], grid,
        [&](const Window& block) { return percentile_in(block, wet, which, depths, runs.size()); },
        fmt::format("{}th percentile of the maximum total depth D, from {} breaches", 10 + 40 * which, runs.size()),
        "m");
}

}  // namespace spate
