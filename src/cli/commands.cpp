#include "cli/commands.hpp"

#include <fmt/ranges.h>
#include <spawn.h>
#include <unistd.h>

#include "cli/progress.hpp"
#include "cli/signals.hpp"
#include "cpu/cpu_device.hpp"
#include "cuda/gpu.hpp"
#include "io/gis/raster.hpp"
#include "io/hdf5/array_file.hpp"
#include "report/chapters.hpp"
#include "report/report.hpp"
#include "results/result_folder.hpp"
#include "run/run_on.hpp"
#include "spate/version.hpp"

namespace spate::cli {
namespace {

void print_warnings(const Warnings& warnings) {
  for (const std::string& text : warnings.texts()) fmt::print(stderr, "Warning: {}\n", text);
}

/// Warnings are printed even if it fails: they may explain the error.
void print_outcome(const std::function<std::vector<std::string>(Warnings&)>& action) {
  Warnings warnings;
  std::vector<std::string> lines;
  try {
    lines = action(warnings);
  } catch (...) {
    print_warnings(warnings);
    throw;
  }
  print_warnings(warnings);
  fmt::print("{}\n", fmt::join(lines, "\n"));
}

void show_report(const std::filesystem::path& page, bool quiet, bool open) {
  if (!std::filesystem::exists(page)) return;
  const std::filesystem::path printed = page.parent_path() / result_file::printed_report;
  if (!quiet) fmt::print("Report: {}\n", page.string());
  if (!quiet && page.filename() == result_file::report && std::filesystem::exists(printed))
    fmt::print("To print: {}\n", printed.string());
  if (!open) return;
  // With no shell between, and by a path that cannot pass for a flag.
  std::string program = "xdg-open";
  std::string path = std::filesystem::absolute(page);
  const std::array<char*, 3> arguments{program.data(), path.data(), nullptr};
  const bool has_screen = std::getenv("DISPLAY") != nullptr || std::getenv("WAYLAND_DISPLAY") != nullptr;
  pid_t child = 0;
  if (!has_screen || posix_spawnp(&child, program.c_str(), nullptr, nullptr, arguments.data(), environ) != 0)
    fmt::print(stderr, "No browser could be started here. Copy the report to a desktop, and open it there.\n");
}

void print_consequences(const std::filesystem::path& folder) {
  const report::Json summary = report::read_summary(folder);
  for (const auto& [name, value] :
       report::consequence_figures(report::part_at(summary, "consequences"), report::Units()))
    fmt::print("{}: {}\n", name, value);
}

void connect(RunOptions& options, ProgressDisplay& display, bool quiet) {
  options.wants_stop = stop_was_signalled;
  options.on_warning = [&](const std::string& text) { display.print("Warning: " + text); };
  if (quiet) return;
  options.on_note = [&](const std::string& text) { display.print(text); };
  options.on_progress = [&](const Progress& progress) { display.show(progress); };
}

}  // namespace

void init_command(const InitOptions& options) {
  print_outcome([&](Warnings& warnings) { return init_scenario(options, warnings); });
}

void check_command(const CheckOptions& options) {
  print_outcome([&](Warnings& warnings) { return check_scenario(options, warnings); });
}

bool run_command(RunOptions options, bool quiet, bool open, Ranks& ranks) {
  ProgressDisplay display;
  connect(options, display, quiet);
  const RunSummary summary = run_on(options, choose_backend(options.backend, options.threads, ranks, options.device));
  display.finish();
  if (!quiet && ranks.is_root()) {
    fmt::print("{} {} in {} ({} steps). Flooded area: {:.4g} km2. Volume error: {:.1e}.\nResults: {}\n",
               summary.stopped ? "Stopped, with a checkpoint, after simulating" : "Simulated",
               format_duration(summary.simulated_seconds), format_duration(summary.wall_seconds), summary.steps,
               summary.flooded_area / 1e6, summary.volume.relative_error, summary.folder.string());
  }
  if (!quiet && ranks.is_root()) print_consequences(summary.folder);
  if (ranks.is_root()) show_report(summary.folder / result_file::report, quiet, open);
  return summary.stopped;
}

bool sweep_command(SweepOptions options, bool is_study, bool quiet, bool open, Ranks& ranks) {
  ProgressDisplay display;
  connect(options.run, display, quiet);
  if (ranks.size > 1 && !options.member) options.run.on_progress = nullptr;
  const SweepSummary summary = (is_study ? run_study : run_sweep)(options, ranks);
  display.finish();
  if (!quiet && ranks.is_root()) {
    fmt::print("{} of {} members have finished.{}\nResults: {}\n", summary.finished, summary.members,
               summary.finished < summary.members
                   ? fmt::format(" The {} is written when all have.", is_study ? "report" : "envelope")
                   : "",
               summary.folder.string());
  }
  if (ranks.is_root()) show_report(summary.folder / result_file::report, quiet, open);
  return summary.stopped;
}

void report_command(const std::vector<std::string>& folders, const std::filesystem::path& page, bool open) {
  Warnings warnings;
  const std::filesystem::path written = report::write_again({folders.begin(), folders.end()}, page, warnings);
  print_warnings(warnings);
  show_report(written, false, open);
}

void info_command() {
  std::vector<std::string> names;
  for (const cpu::InstructionSet& set : cpu::supported_instruction_sets()) names.push_back(set.name);
  const gpu::Inventory gpus = gpu::take_inventory();
  fmt::print("Spate {}\n", version());
  fmt::print("Build: {}; GDAL {}, HDF5 {}\n", SPATE_BUILD, geo::gdal_version(), hdf5::version());
  fmt::print("CPU: {} threads\n", cpu::default_threads());
  fmt::print("Vector instructions: {} (this processor runs {})\n", cpu::chosen_instruction_set().name,
             fmt::join(names, ", "));
  fmt::print("CUDA: {}\n", gpus.toolkit.empty() ? "not built" : gpus.toolkit);
  for (const gpu::Card& card : gpus.usable) fmt::print("GPU {}: {}\n", card.ordinal, card.description);
  if (gpus.usable.empty()) fmt::print("GPU: none usable: {}\n", gpus.problem);
  fmt::print("MPI: {}\n", mpi_version().empty() ? "not built" : mpi_version());
}

}  // namespace spate::cli
