#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/bench_command.hpp"
#include "cli/commands.hpp"
#include "cli/signals.hpp"
#include "cli/verify_command.hpp"
#include "core/dates.hpp"
#include "core/units.hpp"
#include "spate/version.hpp"

namespace spate::cli {
namespace {

enum ExitStatus : std::uint8_t { done = 0, other_failure = 1, bad_input = 2, numerical_failure = 3, stopped = 75 };

void print_error(const std::string& message) { std::cerr << "Error: " + message + '\n'; }

/// What the commands share.
struct Session {
  std::unique_ptr<Ranks> joined;
  bool quiet = false;
  bool open = false;
  bool stopped = false;

  /// Only the commands that can share their work start MPI.
  Ranks& ranks() {
    if (!joined) joined = join_ranks(print_error);
    return *joined;
  }
};

template <class Options>
void add_device_options(CLI::App& command, Options& options, const std::string& default_threads) {
  command
      .add_option("--device", options.device,
                  "The GPU, counted from 0; by default the first usable one, or a rank's own")
      ->check(CLI::Range(0, 1023));
  command.add_option("--backend", options.backend, "auto takes a usable GPU, and otherwise the CPU")
      ->check(CLI::IsMember({"auto", "cpu", "cuda"}))
      ->capture_default_str();
  command.add_option("--threads", options.threads, "CPU threads; by default " + default_threads)
      ->check(CLI::Range(1, 1024));
}

/// As text, since a stream would end a path at its first space.
CLI::Option* add_path(CLI::App& command, const std::string& name, std::filesystem::path& path,
                      const std::string& description) {
  return command
      .add_option_function<std::string>(
          name, [&](const std::string& text) { path = text; }, description)
      ->type_name("PATH");
}

void add_scenario_options(CLI::App& command, std::filesystem::path& scenario, std::vector<std::string>& settings) {
  add_path(command, "SCENARIO", scenario, "The scenario file (TOML)")->required();
  command.add_option("--set", settings, "Override a scenario key, as in dam.0.level=98")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_run_options(CLI::App& command, RunOptions& options, Session& session) {
  add_scenario_options(command, options.scenario, options.settings);
  add_device_options(command, options, "every core");
  command.add_flag("--overwrite", options.overwrite, "Replace earlier results in the folder");
  command
      .add_option_function<std::string>(
          "--max-wall-time", [&](const std::string& text) { options.max_wall_seconds = parse_wall_time(text); },
          "Stop with a checkpoint before this much time has passed")
      ->type_name("TIME");
  command.add_flag("--open", session.open, "Open the report in a browser");
  command.add_flag("--quiet", session.quiet, "Print only warnings and errors");
}

void add_run(CLI::App& app, RunOptions& options, Session& session) {
  CLI::App& command = *app.add_subcommand("run", "Simulate a scenario and write its results");
  add_run_options(command, options, session);
  add_path(command, "--out", options.out, "The results' folder; by default <scenario name>-results");
  command.add_flag("--resume", options.resume, "Go on from the folder's checkpoint, or start if there is none");
  command.callback([&] {
    catch_stop_signals();
    session.stopped = run_command(options, session.quiet, session.open, session.ranks());
  });
}

void add_sweep(CLI::App& app, const std::string& name, SweepOptions& options, Session& session) {
  const bool is_study = name == "study";
  CLI::App& command = *app.add_subcommand(
      name, is_study ? "Fail a dam on a sunny day, in a flood and by sampled breaches, and report on it all"
                     : "Run a scenario for every combination of some values, and sum them up");
  add_run_options(command, options.run, session);
  add_path(command, "--out", options.run.out, fmt::format("The {0}'s folder; by default <scenario name>-{0}", name));
  command.add_option("--vary", options.variations, "A key and its values, as in friction.coefficient=0.03,0.05")
      ->type_name("KEY=V1,V2,...")
      ->allow_extra_args(false)
      ->required(!is_study);
  command.add_option("--member", options.member, "Run only this member, counted from 0")->check(CLI::NonNegativeNumber);
  command.callback([&, is_study] {
    catch_stop_signals();
    session.stopped = sweep_command(options, is_study, session.quiet, session.open, session.ranks());
  });
}

void add_check(CLI::App& app, CheckOptions& options) {
  CLI::App& command = *app.add_subcommand("check", "Read and check a scenario, and draw its set-up; simulate nothing");
  add_scenario_options(command, options.scenario, options.settings);
  add_path(command, "--out", options.picture, "The picture; by default <scenario name>-setup.png");
  command.callback([&] { check_command(options); });
}

void add_init(CLI::App& app, InitOptions& options) {
  CLI::App& command = *app.add_subcommand("init", "Write a commented scenario for a DEM, which runs as it is");
  const auto add_numbers = [&](const std::string& name, std::vector<double>& numbers, const std::string& description) {
    return command.add_option(name, numbers, description)->delimiter(',')->allow_extra_args(false);
  };
  add_path(command, "DEM", options.dem, "The terrain: any raster that GDAL reads, or a folder or archive of tiles")
      ->required();
  add_path(command, "--out", options.out, "The scenario to write; by default scenario.toml");
  CLI::Option* dam =
      add_numbers("--dam", options.dam, "The dam's line, in the grid's metres")->type_name("X1,Y1,X2,Y2");
  add_numbers("--dam-at", options.dam_at, "Or a point within a few hundred metres of the dam")
      ->type_name("X,Y")
      ->excludes(dam);
  command.add_flag("--lonlat", options.lonlat, "The points are longitude and latitude, in degrees");
  command.add_option("--level", options.level, "The reservoir's level, m; by default that of the lake in the DEM");
  command.add_option("--height", options.height, "The dam's height, m");
  command.add_option("--volume", options.volume, "The reservoir's volume, m3");
  command.add_option("--type", options.type, "The dam's type; by default an embankment")
      ->transform(CLI::IsMember({"embankment", "gravity", "arch"}, CLI::ignore_case));
  command.add_flag("--level-pool", options.level_pool, "The reservoir is a storage curve, and need not lie on the DEM");
  add_numbers("--reservoir", options.reservoir, "A point in the reservoir, if its side is not clear")->type_name("X,Y");
  command.add_flag("--in-dem", options.in_dem, "The DEM shows the dam");
  command.add_option("--cell-size", options.cell_size, "Resample the DEM to cells of this size, m");
  command.add_option("--vertical-unit", options.vertical_unit, "The unit of the DEM's heights")
      ->check(CLI::IsMember({"m", "ft", "us-ft"}));
  command.callback([&] { init_command(options); });
}

void add_bench(CLI::App& app, BenchOptions& options, Session& session) {
  CLI::App& command = *app.add_subcommand("bench", "Measure the solver's speed against this machine's limit");
  add_device_options(command, options, "one");
  command
      .add_option("--size", options.size,
                  "Cells along each side; by default 1024, on a GPU 8192, and 2048 with --adaptive")
      ->check(CLI::Range(512, 32768));
  command.add_flag("--adaptive", options.adaptive, "Compare an adaptive grid with the uniform one instead")
      ->excludes(command.add_flag("--double", options.in_double, "In double precision"),
                 command.add_flag("--solute", options.solute, "With a solute"));
  command.add_flag("--skip-still-water", options.skip_still_water, "As a run does; by default every cell is computed");
  command.add_option("--threshold", options.threshold, "Of the adaptive grid")
      ->needs("--adaptive")
      ->check(CLI::Range(0.0, 1.0));
  command.add_flag("--json", options.json, "Print JSON");
  command.callback([&] { bench_command(options, session.ranks()); });
}

struct ReportOptions {
  std::vector<std::string> folders;
  std::filesystem::path page;
};

void add_report(CLI::App& app, ReportOptions& options, Session& session) {
  CLI::App& command = *app.add_subcommand("report", "Write a run's report again, or compare several runs");
  command.add_option("DIR", options.folders, "Folders of results, or that of a sweep or a study")->required();
  add_path(command, "--out", options.page, "The page; by default report.html in the one folder, or comparison.html");
  command.add_flag("--open", session.open, "Open it in a browser");
  command.callback([&] { report_command(options.folders, options.page, session.open); });
}

void add_verify(CLI::App& app, VerifyOptions& options) {
  CLI::App& command =
      *app.add_subcommand("verify", "Run the cases with exact solutions, and print each error beside its limit");
  command.add_option("CASE", options.cases, "By default, all but the slow ones");
  add_device_options(command, options, "every core");
  command.add_flag("--all", options.all, "The slow cases too");
  command.add_flag("--list", options.list, "Only name the cases");
  add_path(command, "--json", options.json, "Also write the figures and profiles to this file");
  command.callback([&] { verify_command(options); });
}

int parse_and_run(int count, char** arguments, Session& session) {
  CLI::App app("Spate simulates floods on real terrain and maps their hazard.", "spate");
  app.set_version_flag("--version", "spate " + version());
  app.require_subcommand(0, 1);
  InitOptions init_options;
  CheckOptions check_options;
  RunOptions run_options;
  BenchOptions bench_options;
  SweepOptions sweep_options;
  VerifyOptions verify_options;
  ReportOptions report_options;
  add_init(app, init_options);
  add_check(app, check_options);
  add_run(app, run_options, session);
  add_sweep(app, "study", sweep_options, session);
  add_sweep(app, "sweep", sweep_options, session);
  add_report(app, report_options, session);
  add_verify(app, verify_options);
  add_bench(app, bench_options, session);
  app.add_subcommand("info", "Print the version, build options, vector instructions and GPUs")->callback(info_command);

  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? done : bad_input;
  }
  if (!app.get_subcommands().empty()) return session.stopped ? stopped : done;
  std::cerr << app.help();
  return bad_input;
}

int report(const char* message, ExitStatus status, const Session& session) {
  if (session.joined) session.joined->fail(status, message);
  print_error(message);
  return status;
}

}  // namespace

double parse_wall_time(const std::string& text) {
  const double seconds =
      parse_duration(text).value_or(text.find(':') != text.rfind(':') ? parse_clock(text).value_or(0) : 0);
  if (seconds <= 0)
    refuse("--max-wall-time", "'{}' is not a time above zero. Write seconds, or such as \"90 min\", 4h or 03:30:00.",
           text);
  return seconds;
}

int run_command_line(int count, char** arguments) {
  Session session;
  try {
    survive_file_size_limit();
    return parse_and_run(count, arguments, session);
  } catch (const InputError& error) {
    return report(error.what(), bad_input, session);
  } catch (const NumericalError& error) {
    return report(error.what(), numerical_failure, session);
  } catch (const std::bad_alloc&) {
    return report(out_of_memory, other_failure, session);
  } catch (const std::exception& error) {
    return report(error.what(), other_failure, session);
  }
}

}  // namespace spate::cli
