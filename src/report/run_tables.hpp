// A run's tables, checked against its summary: one that has lost rows would give a wrong peak.
#pragma once

#include <nlohmann/json.hpp>

#include "report/result_table.hpp"

namespace spate::report {

class RunTables {
 public:
  RunTables(std::filesystem::path folder, const nlohmann::json& summary);

  [[nodiscard]] Curve balance(const std::string& column) const;
  [[nodiscard]] Curve flooded_area() const;
  /// A curve for each "gauge", "section" or "dam", in the summary's order.
  [[nodiscard]] std::vector<Curve> of_each(const std::string& kind, const std::string& column) const;
  /// By dam. Empty for a levee, and in the results of earlier versions.
  [[nodiscard]] std::vector<Curve> reservoir_levels() const;

 private:
  std::filesystem::path folder_;
  const nlohmann::json* summary_;
  std::vector<double> times_;  ///< of every series
};

}  // namespace spate::report
