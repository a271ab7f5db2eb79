// Gauges and sections, and the flux probes on all the lines that processes claim.
#pragma once

#include "mesh/subgrid/pixel_water.hpp"
#include "processes/process.hpp"

namespace spate {

/// With a file, the name is empty and the file gives the names.
struct GaugeInput {
  std::string name;
  ShapeInput points;
};

struct SectionInput {
  std::string name;
  ShapeInput line;
};

/// Where a gauge stands in a sub-grid cell.
struct GaugePixel {
  Point offset;
  double height, reach;
  std::array<double, side_count> sills;
};

struct Gauge {
  std::string name;
  Cell cell;
  std::optional<GaugePixel> pixel;

  [[nodiscard]] auto digested() const { return std::tie(name, cell); }
};

struct Probes : Process {
  static constexpr int section_kind = 1;
  static constexpr const char *gauge_file = "gauges.csv", *section_file = "sections.csv";

  std::vector<GaugeInput> gauge_inputs;
  std::vector<SectionInput> section_inputs;
  std::vector<Gauge> gauges;
  std::vector<Section> sections;
  std::vector<Polyline> section_lines;

  void name_tables(Words& /*inputs*/, Words& outputs) const override {
    outputs.insert(outputs.end(), {"gauge", "section"});
  }
  void read(Table& root) override;
  void place(Site& site) override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_series(const Domain& domain, std::vector<SeriesTable>& tables) const override;
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;
};

inline FluxProbe probe_on(Face face, FluxRecord* record) {
  return {static_cast<int>(face.cell.column % tile_size), static_cast<int>(face.cell.row % tile_size), face.side,
          record};
}

/// Adds the flow through every claimed line to a tally, before the processes see it.
void add_flows(const Claims& claims, Tally& tally);

/// And the water that passes them by, once the processes have told of it.
void add_bypassed_flows(const Claims& claims, Tally& tally);

/// Without its line's end.
std::string flow_row(double time, const std::string& name, const SectionSample& flow);

/// The discharge and volume through the lines of a kind, which must outlive it. `column` holds their names.
SeriesTable flow_table(const char* file, std::string_view column, int kind, const std::vector<Section>& lines);

nlohmann::ordered_json json_of(const Polyline& line);

}  // namespace spate
