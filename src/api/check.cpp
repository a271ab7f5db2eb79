#include "api/describe.hpp"
#include "api/prepare.hpp"
#include "output/input_files.hpp"
#include "output/setup_picture.hpp"
#include "solver/memory_check.hpp"
#include "solver/planes.hpp"
#include "solver/tile_census.hpp"

namespace spate {

std::vector<std::string> check_scenario(const CheckOptions& options, Warnings& warnings) {
  const Scenario scenario = read_scenario(options.scenario, options.settings, warnings);
  const Backend backend = choose_backend("auto", 0);
  const Study study =
      build_study(scenario, warnings, [&](const Model& model) { require_memory_at_a_glance(model, backend); });
  const double needed = needed_bytes(study.model, TileCensus(study.model.grid, study.model.bed).tile_count());
  const std::unique_ptr<Device<float>> device = backend.make_single();
  const auto available = static_cast<double>(device->available_bytes());
  require_memory(needed, available, study.model.grid.cell_size, device->description());

  const std::filesystem::path picture =
      options.picture.empty() ? options.scenario.parent_path() / (options.scenario.stem().string() + "-setup.png")
                              : options.picture;
  std::error_code error;
  if (std::ranges::any_of(InputFiles().of(scenario), [&](const std::filesystem::path& input) {
        return std::filesystem::equivalent(picture, input, error);
      })) {
    refuse(picture.string(), "the scenario reads this file, and the picture would replace it. Choose another --out.");
  }
  draw_setup(study, picture);

  std::vector<std::string> lines = describe(scenario, study);
  lines.push_back(fmt::format("Memory needed: {}, of {} available to {}", format_bytes(needed), format_bytes(available),
                              device->description()));
  lines.push_back(fmt::format("Picture: {} ({})", picture.string(), setup_legend));
  lines.emplace_back("The scenario is ready to run.");
  return lines;
}

}  // namespace spate
