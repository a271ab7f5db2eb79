// The command line: arguments in, exit status out.
#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/commands.hpp"
#include "spate/version.hpp"

namespace spate::cli {
namespace {

enum ExitStatus : std::uint8_t { done = 0, other_failure = 1, bad_input = 2, numerical_failure = 3 };

void add_device_options(CLI::App& command, std::string& backend, int& threads, const std::string& default_threads) {
  command.add_option("--backend", backend, "auto takes a usable GPU, and otherwise the CPU")
      ->check(CLI::IsMember({"auto", "cpu", "cuda"}))
      ->capture_default_str();
  command.add_option("--threads", threads, "CPU threads; by default " + default_threads)->check(CLI::Range(1, 1024));
}

void add_scenario_options(CLI::App& command, std::filesystem::path& scenario, std::vector<std::string>& settings) {
  command
      .add_option_function<std::string>(
          "SCENARIO", [&](const std::string& path) { scenario = path; }, "The scenario file (TOML)")
      ->required();
  command.add_option("--set", settings, "Override a scenario key, as in dam.0.level=98")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

int parse_and_run(int count, char** arguments) {
  CLI::App app("Spate simulates floods on real terrain and maps their hazard.", "spate");
  app.set_version_flag("--version", "spate " + version());
  app.require_subcommand(0, 1);

  RunOptions run_options;
  bool quiet = false;
  CLI::App* run = app.add_subcommand("run", "Simulate a scenario and write its results");
  add_scenario_options(*run, run_options.scenario, run_options.settings);
  run->add_option_function<std::string>(
         "--out", [&](const std::string& path) { run_options.out = path; },
         "The results' folder; by default <scenario name>-results")
      ->type_name("DIR");
  add_device_options(*run, run_options.backend, run_options.threads, "every core");
  run->add_flag("--overwrite", run_options.overwrite, "Replace earlier results in the folder");
  run->add_flag("--quiet", quiet, "Print only warnings and errors");
  run->callback([&] { run_command(run_options, quiet); });

  BenchOptions bench_options;
  CLI::App* bench = app.add_subcommand("bench", "Measure the solver's speed against this machine's limit");
  add_device_options(*bench, bench_options.backend, bench_options.threads, "one");
  bench->add_option("--size", bench_options.size, "Cells along each side")
      ->check(CLI::Range(512, 32768))
      ->capture_default_str();
  bench->add_flag("--json", bench_options.json, "Print JSON");
  bench->callback([&] { bench_command(bench_options); });

  app.add_subcommand("info", "Print the version, build options, vector instructions and GPUs")->callback(info_command);

  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? done : bad_input;
  }
  if (!app.get_subcommands().empty()) return done;
  std::cerr << app.help();
  return bad_input;
}

int report(const char* message, ExitStatus status) {
  std::cerr << "Error: " << message << '\n';
  return status;
}

}  // namespace
}  // namespace spate::cli

int main(int count, char** arguments) {
  using namespace spate::cli;
  try {
    return parse_and_run(count, arguments);
  } catch (const spate::InputError& error) {
    return report(error.what(), bad_input);
  } catch (const spate::NumericalError& error) {
    return report(error.what(), numerical_failure);
  } catch (const std::bad_alloc&) {
    return report("The machine ran out of memory. Raise terrain.cell_size, or use a smaller area.", other_failure);
  } catch (const std::exception& error) {
    return report(error.what(), other_failure);
  }
}
