#include "io/gis/fill_values.hpp"

#include <cmath>
#include <map>

#include "core/spelled_number.hpp"

namespace spate::geo {
namespace {

constexpr double least_cliff = 10;       // m: above any quay or bank of a low coast
constexpr double highest_cliff = 200;    // m: no real one of this height surrounds a flat
constexpr double cliff_over_slope = 10;  // the step to the value, over the terrain's next step

/// Where pixels of one value meet others.
struct Shore {
  double sides = 0, cliffs = 0, pixels = 0;
  double total_rise = 0;
  double lowest = never, highest = -never;  ///< of the terrain on the cliffs
};

bool is_cliff(double value, double next, double beyond) {
  const double step = std::abs(next - value);
  return step > least_cliff && !(step <= cliff_over_slope * std::abs(beyond - next));
}

/// Calls `visit` with each pixel's value, its neighbour's and the one beyond that, in the four directions, wherever
/// `matters` holds for the first two.
template <class Filter, class Visit>
void for_sides(CleanRaster& dem, const Window& pixels, const Filter& matters, const Visit& visit) {
  const Grid blocks{dem.GetRasterXSize(), dem.GetRasterYSize()};
  for (const Window& block : blocks.blocks_over(pixels)) {
    const Window read = grown(block, 2);
    const std::vector<double> values = dem.read(read);
    for (std::int64_t row = block.row; row < block.row + block.height; ++row) {
      const double* first = &values[read.index({block.column, row})];
      for (const double* at = first; at < first + block.width; ++at) {
        if (!matters(at[0], at[1]) && !matters(at[0], at[read.width])) continue;  // as nearly everywhere
        for (const std::int64_t step : {std::int64_t{1}, read.width}) {
          if (!matters(at[0], at[step])) continue;
          visit(at[0], at[step], at[2 * step]);
          visit(at[step], at[0], at[-step]);
        }
      }
    }
  }
}

double as_written(const CleanRaster& dem, double value) {
  return (value - dem.source().offset) / dem.source().scale + 0.0;
}

/// Each is surveyed on its own, so that it does not matter who takes which.
std::vector<Window> rows_of_blocks(const Window& pixels) {
  std::vector<Window> rows;
  for (std::int64_t row = pixels.row / block_size * block_size; pixels.size() > 0 && row < pixels.row + pixels.height;
       row += block_size)
    rows.push_back(overlap({pixels.column, row, pixels.width, block_size}, pixels));
  return rows;
}

std::vector<std::pair<double, double>> commonest(const std::map<double, double>& counts, std::size_t most) {
  std::vector<std::pair<double, double>> ranked(counts.begin(), counts.end());
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<double, double>::second);
  ranked.resize(std::min(ranked.size(), most));
  return ranked;
}

/// The few values with the most cliffs, among those that a flat roof or a dredged basin would not have.
std::map<double, Shore> find_suspects(CleanRaster& dem, const Window& pixels, const JoinLists& join) {
  constexpr std::size_t most_counted = 100'000, most_passed_on = 1000, most_surveyed = 16;
  std::vector<double> found;
  for (const Window& row : rows_of_blocks(pixels)) {
    std::map<double, double> cliffs;
    for_sides(
        dem, row, [](double a, double b) { return std::abs(a - b) > least_cliff; },
        [&](double value, double next, double beyond) {
          if (!is_cliff(value, next, beyond) || (cliffs.size() >= most_counted && !cliffs.contains(value))) return;
          const double written = as_written(dem, value);
          if (std::abs(next - value) > highest_cliff || (written <= 0 && value < next) || written == 0 ||
              written == 255 || cliffs.contains(value) || looks_like_marker(written))
            ++cliffs[value];
        });
    for (const auto& [value, count] : commonest(cliffs, most_passed_on)) found.insert(found.end(), {value, count});
  }
  found = join(found);
  std::map<double, double> cliffs;
  for (std::size_t index = 0; index < found.size(); index += 2) cliffs[found[index]] += found[index + 1];
  std::map<double, Shore> shores;
  for (const auto& [value, count] : commonest(cliffs, most_surveyed)) shores[value];
  return shores;
}

void measure_shores(CleanRaster& dem, const Window& pixels, std::map<double, Shore>& shores) {
  for_sides(
      dem, pixels, [&](double a, double b) { return !std::isnan(a + b) && (shores.contains(a) || shores.contains(b)); },
      [&](double value, double next, double beyond) {
        const auto found = shores.find(value);
        if (found == shores.end()) return;
        Shore& shore = found->second;
        ++(next == value ? shore.pixels : shore.sides);
        if (!is_cliff(value, next, beyond)) return;
        ++shore.cliffs;
        shore.total_rise += std::abs(next - value);
        shore.lowest = std::min({shore.lowest, next, beyond == value ? next : beyond});
        shore.highest = std::max({shore.highest, next, beyond == value ? next : beyond});
      });
}

std::map<double, Shore> survey_shores(CleanRaster& dem, const Window& pixels, const JoinLists& join) {
  std::map<double, Shore> shores = find_suspects(dem, pixels, join);
  if (shores.empty()) return shores;
  std::vector<double> found;
  for (const Window& row : rows_of_blocks(pixels)) {
    std::map<double, Shore> in_row = shores;
    measure_shores(dem, row, in_row);
    for (const auto& [value, part] : in_row)
      found.insert(found.end(), {part.sides, part.cliffs, part.pixels, part.total_rise, part.lowest, part.highest});
  }
  found = join(found);
  for (auto next = found.begin(); next != found.end();) {
    for (auto& [value, shore] : shores) {
      for (double* sum : {&shore.sides, &shore.cliffs, &shore.pixels, &shore.total_rise}) *sum += *next++;
      shore.lowest = std::min(shore.lowest, *next++);
      shore.highest = std::max(shore.highest, *next++);
    }
  }
  return shores;
}

}  // namespace

void find_fill_values(CleanRaster& dem, const Window& pixels, const JoinLists& join, Warnings& warnings) {
  constexpr int most_values = 4;
  for (int found = 0; found < most_values; ++found) {
    std::optional<double> certain;
    std::vector<double> likely;
    for (const auto& [value, shore] : survey_shores(dem, pixels, join)) {
      if (shore.cliffs == 0 || 4 * shore.cliffs < 3 * shore.sides) continue;
      const double written = as_written(dem, value);
      const bool towers = shore.total_rise > highest_cliff * shore.cliffs;
      // A floor between walls, as in a flume, has one height all round it. A lone pixel is a spike.
      const bool is_area_in_terrain = shore.highest > shore.lowest && shore.pixels >= 8;
      const bool is_marker = looks_like_marker(written) && (towers || written < 0);
      if (is_marker || (towers && written != 0 && (is_area_in_terrain || value < -500))) {
        // The terrain seems to stand on cliffs too, until the fill round it is gone.
        if (std::abs(value) >= std::abs(certain.value_or(0))) certain = value;
      } else if (is_area_in_terrain) {
        likely.push_back(written);
      }
    }
    if (!certain) {
      for (const double written : likely) {
        warnings.add(
            dem.file().path.string(),
            "its cells of exactly {0:.7g} end in a cliff all round, so that value is likely nodata. They are taken "
            "as ground. Set terrain.nodata = [{0:.7g}]; or if they are real, nodata = [].",
            written);
      }
      return;
    }
    warn_of_undeclared_nodata(dem.file(), as_written(dem, *certain), warnings);
    dem.take_as_nodata(*certain);
  }
}

}  // namespace spate::geo
