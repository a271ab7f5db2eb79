#include "report/run_tables.hpp"

#include <cmath>
#include <map>

#include "core/messages.hpp"
#include "io/files/raw_file.hpp"
#include "io/files/text_file.hpp"
#include "results/result_folder.hpp"

namespace spate::report {
namespace {

constexpr const char* mend = "Put back the run's own file, and edit only copies.";

/// A spreadsheet may save fewer digits.
bool agree(double a, double b) { return std::abs(a - b) <= 1e-6 * std::max(std::abs(a), 1.0); }

Curve only_curve(const std::filesystem::path& path, const Columns& columns) {
  std::vector<Curve> curves = read_curves(path, columns);
  if (curves.empty()) refuse(path.string(), "this is missing or empty. {}", mend);
  return std::move(curves.front());
}

/// The summary has lost any bytes that are not UTF-8.
std::string as_in_summary(const std::string& name) {
  return nlohmann::json(name).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

RunTables::RunTables(std::filesystem::path folder, const nlohmann::json& summary)
    : folder_(std::move(folder)), summary_(&summary), times_(balance("volume_m3").x) {
  const double end = summary["status"] == "finished" ? summary.value("simulated_seconds", 0.0) : times_.back();
  if (times_.front() != 0 || !agree(times_.back(), end))
    refuse((folder_ / result_file::mass_balance).string(),
           "its rows go from {:g} to {:g} s, and the run from 0 to {:g} s. {}", times_.front(), times_.back(), end,
           mend);
}

Curve RunTables::balance(const std::string& column) const {
  return only_curve(folder_ / result_file::mass_balance, {"time_s", column, ""});
}

Curve RunTables::flooded_area() const {
  const std::filesystem::path path = folder_ / result_file::flooded_area;
  Curve area = only_curve(path, {"total_depth_m", "area_m2", ""});
  const double spacing = area.x.size() > 1 ? area.x[1] : 0;
  if (area.x.front() != 0 || area.y.back() != 0 ||
      !agree(area.x.back(), spacing * static_cast<double>(area.x.size() - 1)))
    refuse(path.string(), "rows have been removed or added. {}", mend);
  return area;
}

std::vector<Curve> RunTables::reservoir_levels() const {
  const nlohmann::json dams = summary_->value("dams", nlohmann::json::array());
  std::vector<Curve> levels(dams.size());
  const std::filesystem::path path = folder_ / result_file::dams;
  if (start_of_file(path, 1000).find("level_m") == std::string::npos) return levels;
  for (Curve& curve : read_curves(path, {"time_s", "level_m", "dam", true})) {
    for (std::size_t index = 0; index < dams.size(); ++index) {
      if (as_in_summary(curve.name) == as_in_summary(without_formulas(dams[index].value("name", ""))))
        levels[index] = curve;
    }
  }
  return levels;
}

std::vector<Curve> RunTables::of_each(const std::string& kind, const std::string& column) const {
  const std::filesystem::path path = folder_ / (kind + "s.csv");
  // The first summaries list no gauges or sections, and their runs wrote no table of dams.
  const bool lists_places = summary_->contains("gauges");
  const nlohmann::json places = summary_->value(kind + "s", nlohmann::json::array());
  if (lists_places && places.empty()) return {};
  std::vector<Curve> curves = read_curves(path, {"time_s", column, kind});
  if (lists_places) {
    std::map<std::string, Curve> by_name;
    for (Curve& curve : std::exchange(curves, {})) by_name[as_in_summary(curve.name)] = std::move(curve);
    for (const nlohmann::json& place : places) {
      const std::string name = place.value("name", "");
      const auto found = by_name.find(as_in_summary(without_formulas(name)));
      if (found == by_name.end()) refuse(path.string(), "there are no rows for the {} '{}'. {}", kind, name, mend);
      curves.push_back(found->second);
    }
  }
  for (const Curve& curve : curves) {
    if (!std::ranges::equal(curve.x, times_, agree))
      refuse(path.string(),
             "the {} rows for the {} '{}' are not at the {} times in {}. Put back the run's own files, and edit only "
             "copies.",
             curve.x.size(), kind, curve.name, times_.size(), result_file::mass_balance);
  }
  return curves;
}

}  // namespace spate::report
