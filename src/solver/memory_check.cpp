#include "solver/memory_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh/fields.hpp"
#include "mesh/shared_dem.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

constexpr double usable_memory_share = 0.95;  // the rest is for buffers and per-tile arrays

/// Of a cell's bytes, those that it takes while it is dry.
double ground_share(const Domain& domain, const Backend& backend) {
  if (backend.name != "cpu" || domain.adaptivity.levels > 0) return 1;
  double ground = 0;
  double all = 0;
  for_fields_of(domain, [&](const FieldSpec& spec) {
    all += spec.copies();
    ground += spec.is(FieldSpec::saved) || spec.copies() > 1 ? 0 : 1;
  });
  return ground / all;
}

double memory_share(const Domain& domain, const Backend& backend, double wet_share) {
  constexpr double flooded_share = 0.1;
  return std::lerp(ground_share(domain, backend), 1.0, std::min(wet_share + flooded_share, 1.0));
}

}  // namespace

double least_memory_share(const Model& model, const Backend& backend) {
  return memory_share(model, backend, model.claims().wets_all ? 1 : model.wet_share);
}

double bytes_lent_to_dem(const Domain& domain, const Backend& backend) {
  return domain.dem && backend.name == "cpu" && !keeps_pixels(domain, backend)
             ? static_cast<double>(domain.dem->kept_bytes())
             : 0;
}

void warn_of_memory(const Model& model, const Backend& backend, Warnings& warnings) {
  if (backend.name != "cpu") return;
  const double usable =
      usable_memory_share * (static_cast<double>(backend.make_single()->available_bytes()) / backend.memory_sharers +
                             bytes_lent_to_dem(model, backend));
  const double if_all_wet =
      static_cast<double>(model.domain_cells) * static_cast<double>(bytes_per_cell(model)) / backend.ranks->size;
  if (if_all_wet <= usable || least_memory_share(model, backend) * if_all_wet > usable) return;
  const double ground = ground_share(model, backend);
  warnings.add("Memory",
               "there is enough for water on about {:.0f} % of the grid, and the system ends the run if the flood "
               "spreads further. It can then go on from its last checkpoint, with --resume on more nodes.",
               std::floor(100 * (usable / if_all_wet - ground) / (1 - ground)));
}

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9) : fmt::format("{:.1f} MB", bytes / 1e6);
}

void require_memory(double needed, double available, double cell_size, const std::string& device) {
  if (needed <= usable_memory_share * available) return;
  // With room to spare, and rounded up to two digits.
  const double fitting = cell_size * std::sqrt(needed / std::max(0.8 * available, 1.0));
  const double digit = std::pow(10.0, std::floor(std::log10(fitting)) - 1);
  throw InputError(fmt::format(
      "The grid of {:g} m cells needs {} of memory, but {} has {} available. Set terrain.cell_size = {:g} or more, or "
      "use a smaller area or more nodes.",
      cell_size, format_bytes(needed), device, format_bytes(available), std::ceil(fitting / digit) * digit));
}

void require_memory_at_a_glance(const Domain& domain, const Backend& backend) {
  const std::unique_ptr<AnyDevice<float>> device = backend.make_single();
  const double available = static_cast<double>(device->available_bytes()) / backend.memory_sharers;
  const Grid& grid = domain.grid;
  const double cells = static_cast<double>(grid.columns) * static_cast<double>(grid.rows);
  const double if_all_data =
      memory_share(domain, backend, 0) * cells * static_cast<double>(bytes_per_cell(domain)) / backend.ranks->size;
  if (if_all_data < available) return;

  // Nodata takes almost no memory, but its share is never taken as more than the samples can show.
  constexpr int across = 16;
  double with_data = 1;
  for (int sample = 0; sample < across * across; ++sample) {
    const Window one{grid.columns * (2 * (sample % across) + 1) / (2 * std::int64_t{across}),
                     grid.rows * (2 * (sample / across) + 1) / (2 * std::int64_t{across}), 1, 1};
    with_data += std::isnan(domain.bed(one).front()) ? 0 : 1;
  }
  require_memory(if_all_data * with_data / (across * across + 1), available, grid.cell_size, device->description());
}

}  // namespace spate
