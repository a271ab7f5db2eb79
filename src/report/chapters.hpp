// The chapters of a report on one run, or on several that share their tables and charts.
#pragma once

#include "report/document.hpp"
#include "report/run_facts.hpp"
#include "report/units.hpp"
#include "scenario/presentation.hpp"

namespace spate::report {

struct Subject {
  Runs runs;
  Presentation presentation;
  Units units;

  [[nodiscard]] bool is_comparison() const { return runs.size() > 1; }
  /// With the run's name, if there are several.
  [[nodiscard]] std::string label(const std::string& name, const RunFacts& run) const {
    return is_comparison() ? name + ", " + run.name : name;
  }
};

/// The title, the alerts and the key figures.
Document front_of(const Subject& subject);

// Who and what is at risk.
std::vector<KeyFigure> consequence_figures(const Json& consequences, const Units& units);
/// A column for each of some consequences, by name.
Chapter consequences_chapter(const std::vector<std::pair<std::string, Json>>& columns, const Units& units);
Chapter places_chapter(const RunFacts& run, const Units& units, const std::string& title);
Chapter roads_chapter(const RunFacts& run, const Units& units, const std::string& title);

/// The dams, their outflow, the valley below them, the gauges and the volumes.
void add_flow_chapters(Document& document, const Subject& subject);

/// The checks, the model, the assumptions, the warnings and last the scenario.
void add_basis_chapters(Document& document, const Subject& subject);
Chapter files_chapter(Listing files);

/// A chart of curves in SI units. A run keeps its line style on every chart, so a curve may be null.
draw::Chart chart_of(std::string title, const std::vector<const Curve*>& curves, const Words& names,
                     const std::string& x_title, const std::function<Unit(double)>& x_unit, const std::string& y_title,
                     const std::function<Unit(double)>& y_unit, bool y_from_zero = true);

}  // namespace spate::report
