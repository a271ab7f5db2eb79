// A flood that a program sets up, steps and reads for itself. Nothing is written to a folder of results.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "spate/run.hpp"

namespace spate {

/// Square cells, row by row from the north-west corner. NaN is nodata.
struct Raster {
  std::int64_t columns = 0, rows = 0;
  double west = 0, north = 0, cell_size = 1;  ///< m
  std::vector<double> values;
  std::string crs;  ///< as WKT, or empty
};

/// What can be read of a simulation.
struct FieldName {
  std::string name, description, unit;
};

/// Keys are those of a scenario file, dotted, with lists counted from 0: "dam.0.level". They are checked when a
/// Simulation is made.
class ScenarioBuilder {
 public:
  /// Empty. Relative paths start at the working folder.
  ScenarioBuilder() = default;
  /// From a file, at whose folder relative paths start.
  explicit ScenarioBuilder(std::filesystem::path file) : file_(std::move(file)) {}
  /// From what a file would hold. Relative paths start at the working folder.
  static ScenarioBuilder from_toml(std::string text);

  ScenarioBuilder& set(const std::string& key, double number);
  /// Text, such as a choice or a path.
  ScenarioBuilder& set(const std::string& key, const std::string& text);
  /// A line, an area or a series.
  ScenarioBuilder& set_pairs(const std::string& key, const std::vector<std::array<double, 2>>& pairs);
  /// A field. It is kept in single precision, in a temporary file.
  ScenarioBuilder& set_raster(const std::string& key, const Raster& raster);
  /// Any value as a scenario file would hold it, such as "[120, 80]" or "true".
  ScenarioBuilder& set_toml(const std::string& key, const std::string& value);
  /// A key, a table or an entry of a list.
  ScenarioBuilder& leave_out(const std::string& key);

 private:
  friend class Simulation;
  std::filesystem::path file_;
  std::vector<std::string> settings_;
  std::vector<std::shared_ptr<const std::filesystem::path>> temporary_folders_;
  std::string text_;
};

/// As in RunOptions.
struct SimulationOptions {
  std::string backend = "auto";
  int threads = 0;
  int device = -1;
  std::function<void(const std::string&)> on_warning;  ///< during the set-up, also if that fails
  std::function<void()> on_spin_up;
};

class Simulation {
 public:
  /// At t = 0. `backend` is "auto", "cpu" or "cuda"; zero threads are all cores. Throws InputError.
  explicit Simulation(const ScenarioBuilder& scenario, const std::string& backend = "auto", int threads = 0);
  Simulation(const SimulationOptions& options, const ScenarioBuilder& scenario);
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Neither goes past the scenario's end. They throw NumericalError, after which the last sound state can be read.
  Progress step(std::int64_t count = 1);
  /// `on_progress` is called every few steps, and may return false to stop early.
  Progress advance_to(double time, const std::function<bool(const Progress&)>& on_progress = {});

  [[nodiscard]] Progress progress() const;
  /// So far; `final` is what is stored now.
  [[nodiscard]] Budget volume() const;

  /// The present discharge of each [[inflow]], m3/s.
  [[nodiscard]] std::vector<double> inflows() const;
  /// Holds that of one, counted from 0, in place of its series. Throws InputError.
  void set_inflow(std::int64_t index, double discharge);

  /// "bed", "depth", "discharge_x", "discharge_y", "concentration", "refinement_level", or the name of one of the
  /// scenario's maps, so far. On the whole grid.
  [[nodiscard]] Raster read(const std::string& name) const;
  [[nodiscard]] std::vector<FieldName> fields() const;

  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace spate
