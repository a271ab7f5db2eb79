#include "mesh/fields.hpp"
#include "parallel/tile_census.hpp"
#include "results/input_files.hpp"
#include "results/setup_picture.hpp"
#include "run/closing.hpp"
#include "run/describe.hpp"
#include "run/prepare.hpp"
#include "run/scenario_source.hpp"
#include "solver/memory_check.hpp"

namespace spate {

std::vector<std::string> check_scenario(const CheckOptions& options, Warnings& warnings) {
  const Scenario scenario =
      read_file_or_text(options.scenario, options.scenario_text, options.settings, warnings, StudyKeys::read);
  const Backend backend = choose_backend("auto", 0);
  const Model model =
      set_up(scenario, warnings, [&](const Domain& domain) { require_memory_at_a_glance(domain, backend); });
  const double needed = needed_bytes(model, TileCensus(model.grid, model.bed).tile_count());
  const std::unique_ptr<AnyDevice<float>> device = backend.make_single();
  const auto available = static_cast<double>(device->available_bytes()) + bytes_lent_to_dem(model, backend);
  require_memory(least_memory_share(model, backend) * needed, available, model.grid.cell_size, device->description());
  warn_of_memory(model, backend, warnings);

  const std::filesystem::path picture =
      options.picture.empty() ? options.scenario.parent_path() / (options.scenario.stem().string() + "-setup.png")
                              : options.picture;
  std::error_code error;
  if (std::ranges::any_of(InputFiles().of(scenario), [&](const std::filesystem::path& input) {
        return std::filesystem::equivalent(picture, input, error);
      })) {
    refuse(picture.string(), "the scenario reads this file, and the picture would replace it. Choose another --out.");
  }
  const Words exposure = check_reported_inputs(scenario, model.as_mapped().grid, warnings);
  const std::string legend = draw_setup(model.as_mapped(), picture, warnings);

  std::vector<std::string> lines = describe(scenario, model);
  lines.insert(lines.end(), exposure.begin(), exposure.end());
  lines.push_back(fmt::format("Memory needed: {}, of {} available to {}", format_bytes(needed), format_bytes(available),
                              device->description()));
  lines.push_back(fmt::format("Picture: {} ({})", picture.string(), legend));
  lines.emplace_back("The scenario is ready to run.");
  return lines;
}

}  // namespace spate
