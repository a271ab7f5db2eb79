// A run's figures and curves, cut down to what a report can hold.
#pragma once

#include "report/result_table.hpp"
#include "report/stored_run.hpp"
#include "results/flood_path.hpp"

namespace spate::report {

/// Along the flood's path.
struct LongProfile {
  std::vector<double> distances, beds, levels;
};

struct RunFacts {
  /// The series take about `points` points. A path that is given is used in place of the run's own.
  RunFacts(std::string title, const StoredRun& run, std::size_t points, std::size_t text_bytes,
           std::shared_ptr<const FloodPath> along);

  std::string name;
  /// Its dams, sections and gauges also have `peak`, `peak_time`, `passed_m3`, `distance_m` and the maps' values.
  Json summary;
  std::map<std::string, std::vector<Curve>> curves;
  std::string scenario;
  std::map<std::string, std::string> settings;  ///< as TOML, by dotted key
  std::shared_ptr<const FloodPath> path;        ///< may be null
  LongProfile profile;

  [[nodiscard]] const Json& consequences() const { return part_at(summary, "consequences"); }
  /// Without its quotes. Empty if it is not set.
  [[nodiscard]] std::string setting(const std::string& key) const;
  /// Between the dam and the sections on the path; NaN beyond them.
  [[nodiscard]] double peak_discharge_at(double distance) const;
};

using Runs = std::vector<RunFacts>;

}  // namespace spate::report
