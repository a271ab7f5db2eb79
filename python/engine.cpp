// The module spate._engine. It only hands things over: spate/_engine.pyi lists them, and the package is its one user.
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <omp.h>

#include <clocale>
#include <mutex>

#include "cli/command_line.hpp"
#include "core/text.hpp"
#include "io/gis/geotiff.hpp"
#include "io/gis/plain_raster.hpp"
#include "io/gis/tenancy.hpp"
#include "listener.hpp"
#include "report/stored_run.hpp"
#include "run/prepare.hpp"
#include "run/scenario_source.hpp"
#include "spate/simulation.hpp"
#include "spate/version.hpp"
#include "study/sweep.hpp"

namespace spate::python {
namespace {

using Path = std::filesystem::path;
using Released = nb::gil_scoped_release;

/// Empty unless the package has its own libraries. Set once, on import.
Path carried_data;

void find_carried_data() {
  static std::once_flag once;
  if (!carried_data.empty()) std::call_once(once, [] { geo::use_carried_data(carried_data); });
}

/// For the length of a call, gives this thread what the engine has in its own program.
class Visit {
 public:
  Visit() {
    find_carried_data();
    if (carried_data.empty()) guest_.emplace();
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    earlier_locale_ = uselocale(plain);
  }
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit() { uselocale(earlier_locale_); }

 private:
  std::optional<geo::GdalGuest> guest_;
  locale_t earlier_locale_ = nullptr;
};

void translate(const std::exception_ptr& thrown, void* /*unused*/) {
  const auto raise = [](const char* kind, const char* message) {
    PyErr_SetObject(nb::getattr(nb::module_::import_("spate._errors"), kind).ptr(), text_of(message).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error.what());
  } catch (const NumericalError& error) {
    raise("NumericalError", error.what());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, cli::out_of_memory);
  } catch (const std::exception& error) {
    PyErr_SetObject(PyExc_RuntimeError, text_of(error.what()).ptr());
  }
}

nb::ndarray<nb::numpy, double, nb::ndim<2>> as_array(std::vector<double> values, std::int64_t rows,
                                                     std::int64_t columns) {
  using Values = std::vector<double>;
  auto* kept = new Values(std::move(values));
  const nb::capsule owner(kept, [](void* own) noexcept { delete static_cast<Values*>(own); });
  return {kept->data(), {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns)}, owner};
}

FileInput named(const Path& path) { return {.path = path, .origin = path.string()}; }

/// `command` is "run", "sweep" or "study".
void run_command(const std::string& command, const RunOptions& given, const Words& variations,
                 std::optional<int> member, nb::object target) {
  Listener listener(std::move(target));
  SweepOptions options{given, variations, member};
  listener.attend(options.run);
  options.run.on_note = [&](const std::string& text) { listener.tell("note", text); };
  options.run.on_progress = [&](const Progress& progress) { listener.show(progress); };
  options.run.wants_stop = [&] { return listener.wants_stop(); };
  listener.during([&] {
    const Visit visit;
    if (command == "run") run(options.run);
    if (command == "sweep") run_sweep(options, alone());
    if (command == "study") run_study(options, alone());
  });
}

nb::list check(const RunOptions& options, nb::object target) {
  Listener listener(std::move(target));
  Words lines;
  listener.during([&] {
    const Visit visit;
    Warnings warnings;
    const auto pass_on = [&] {
      for (const std::string& text : warnings.texts()) listener.tell("warn", text);
    };
    try {
      lines = check_scenario({options.scenario, options.settings, options.out, options.scenario_text}, warnings);
    } catch (const InputError&) {
      pass_on();
      throw;
    }
    pass_on();
  });
  nb::list texts;
  for (const std::string& line : lines) texts.append(text_of(line));
  return texts;
}

/// None if the DEM is not one file.
std::optional<geo::RasterHeader> header_of_dem(const RunOptions& options) {
  const Visit visit;
  Warnings told_when_run;
  const Path path = options.scenario_text ? unsaved_scenario : options.scenario;
  const std::string text =
      options.scenario_text ? *options.scenario_text : read_text(path, most_scenario_bytes, "Scenario", told_when_run);
  const std::vector<FileInput> files =
      parse_scenario(terrain_in(text, path, options.settings), path, {"time.end=1"}, told_when_run).terrain.dem;
  if (files.size() > 1 || !std::filesystem::is_regular_file(files[0].path)) return std::nullopt;
  return geo::read_header(files[0]);
}

void start_simulation(Simulation* place, const RunOptions& given, nb::object target) {
  ScenarioBuilder scenario =
      given.scenario_text ? ScenarioBuilder::from_toml(*given.scenario_text) : ScenarioBuilder(given.scenario);
  for (const std::string& setting : given.settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) scenario.leave_out(setting.substr(1));
    if (equals != std::string::npos) scenario.set_toml(setting.substr(0, equals), setting.substr(equals + 1));
  }
  Listener listener(std::move(target));
  SimulationOptions options{given.backend, given.threads, given.device};
  listener.attend(options);
  std::optional<Simulation> flood;
  listener.during([&] {
    const Visit visit;
    flood.emplace(options, scenario);
  });
  new (place) Simulation(std::move(*flood));
}

void advance(Simulation& flood, double time, std::optional<std::int64_t> steps, nb::object target) {
  Listener listener(std::move(target));
  listener.during([&] {
    if (!steps)
      return void(flood.advance_to(time, [&](const Progress& /*progress*/) { return !listener.wants_stop(); }));
    constexpr std::int64_t batch = 32;
    for (std::int64_t left = *steps; left > 0 && !listener.wants_stop(); left -= batch) {
      const Progress progress = flood.step(std::min(left, batch));
      if (progress.time >= progress.end_time) break;
    }
  });
}

nb::tuple read_field(const Simulation& flood, const std::string& name) {
  Raster raster;
  {
    const Released released;
    const Visit visit;
    raster = flood.read(name);
  }
  const geo::RasterHeader header{
      raster.columns, raster.rows, {raster.west, raster.cell_size, 0, raster.north, 0, -raster.cell_size}, raster.crs};
  return nb::make_tuple(as_array(std::move(raster.values), raster.rows, raster.columns),
                        nb::cast(header, nb::rv_policy::copy));
}

void bind_records(nb::module_& module) {
  nb::class_<Progress>(module, "Progress")
      .def_ro("time", &Progress::time)
      .def_ro("end_time", &Progress::end_time)
      .def_ro("steps", &Progress::steps)
      .def_ro("volume_error", &Progress::volume_error);
  nb::class_<Budget>(module, "Budget")
      .def_ro("initial", &Budget::initial)
      .def_ro("final", &Budget::final)
      .def_ro("inflow", &Budget::inflow)
      .def_ro("outflow", &Budget::outflow)
      .def_ro("relative_error", &Budget::relative_error);
  nb::class_<FieldName>(module, "FieldName")
      .def_ro("name", &FieldName::name)
      .def_ro("description", &FieldName::description)
      .def_ro("unit", &FieldName::unit);
  nb::class_<RunOptions>(module, "Options")
      .def(nb::init<>())
      .def_rw("scenario", &RunOptions::scenario)
      .def_rw("scenario_text", &RunOptions::scenario_text)
      .def_rw("settings", &RunOptions::settings)
      .def_rw("out", &RunOptions::out)
      .def_rw("overwrite", &RunOptions::overwrite)
      .def_rw("resume", &RunOptions::resume)
      .def_rw("backend", &RunOptions::backend)
      .def_rw("threads", &RunOptions::threads)
      .def_rw("device", &RunOptions::device)
      .def_rw("max_wall_seconds", &RunOptions::max_wall_seconds);
  using Header = geo::RasterHeader;
  nb::class_<Header>(module, "RasterHeader")
      .def(nb::init<>())
      .def_ro("columns", &Header::columns)
      .def_ro("rows", &Header::rows)
      .def_rw("placement", &Header::placement)
      .def_rw("crs", &Header::crs)
      .def_rw("description", &Header::description)
      .def_rw("unit", &Header::unit)
      .def_rw("nodata", &Header::nodata)
      .def_rw("scale", &Header::scale)
      .def_rw("offset", &Header::offset)
      .def_rw("attributes", &Header::attributes);
}

void bind_files(nb::module_& module) {
  const nb::call_guard<Released, Visit> visiting;
  module.def(
      "read_summary", [](const Path& folder) { return report::read_summary(folder).dump(); }, visiting);
  module.def(
      "read_header", [](const Path& path) { return geo::read_header(named(path)); }, visiting);
  module.def("header_of_dem", &header_of_dem, nb::call_guard<Released>());
  module.def("read_map",
             [](const Path& path, std::int64_t row, std::int64_t column, std::int64_t rows, std::int64_t columns) {
               std::vector<double> values;
               {
                 const Released released;
                 const Visit visit;
                 values = geo::open_map(path)({column, row, columns, rows});
               }
               return as_array(std::move(values), rows, columns);
             });
  using Bands = nb::ndarray<nb::ro, nb::ndim<3>, nb::c_contig, nb::device::cpu>;
  module.def("write_raster",
             [](const Path& path, const std::string& key, geo::RasterHeader header, const Bands& bands) {
               header.rows = static_cast<std::int64_t>(bands.shape(1));
               header.columns = static_cast<std::int64_t>(bands.shape(2));
               const Released released;
               const Visit visit;
               geo::write_plain_raster({.path = path, .origin = key}, header,
                                       {static_cast<const std::byte*>(bands.data()), bands.nbytes()}, bands.itemsize());
             });
}

void bind_simulation(nb::module_& module) {
  nb::class_<Simulation>(module, "Simulation")
      .def("__init__", &start_simulation)
      .def("advance", &advance, nb::arg("time"), nb::arg("steps").none(), nb::arg("listener"))
      .def("progress", &Simulation::progress)
      .def("volume", &Simulation::volume)
      .def("inflows", &Simulation::inflows)
      .def("set_inflow", &Simulation::set_inflow)
      .def("fields", &Simulation::fields)
      .def("read", &read_field);
}

int run_as_program(const std::vector<Path>& arguments) {
  Words words(arguments.begin(), arguments.end());
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  std::setlocale(LC_ALL, "C");
  find_carried_data();
  return cli::run_command_line(static_cast<int>(words.size()), pointers.data());
}

void bind(nb::module_& module) {
  nb::set_leak_warnings(false);  // a notebook or a traceback may hold a simulation to the end
  nb::register_exception_translator(translate);
  bind_records(module);
  bind_files(module);
  bind_simulation(module);
  module.def("version", &version);
  module.def("use_carried_data", [](const Path& folder) { carried_data = folder; });
  // A forked process has none of OpenMP's workers, and would wait for them.
  module.def("release_threads", [] { omp_pause_resource_all(omp_pause_soft); });
  module.def("parse_wall_time", &cli::parse_wall_time);
  module.def("run", &run_command, nb::arg("command"), nb::arg("options"), nb::arg("variations"),
             nb::arg("member").none(), nb::arg("listener"));
  module.def("check", &check);
  module.def("main", &run_as_program);
}

}  // namespace
}  // namespace spate::python

// NOLINTNEXTLINE(performance-unnecessary-value-param,readability-identifier-naming): nanobind's macro.
NB_MODULE(_engine, module) { spate::python::bind(module); }
