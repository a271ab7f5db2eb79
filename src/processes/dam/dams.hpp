// Dams and levees, their reservoirs and their failure.
#pragma once

#include "processes/dam/input.hpp"
#include "processes/process.hpp"

namespace spate {

struct DamPart {
  Cell cell;
  double ground, top;
  double from_centre;  ///< of the breach, along the dam

  [[nodiscard]] auto digested() const { return std::tie(cell, ground, top, from_centre); }
};

/// A cell's shape, with the beds that bound its two faces from below.
struct FaceBoundShape {
  CellShape shape;
  double east_bed, south_bed;
};

/// A dam whose parts are in the model's bed at their tops. No cell is in two.
struct StandingDam {
  std::vector<DamPart> parts;
  Breach breach{};
  double start = never;
  double trigger_level = never;
  Cell trigger_cell{};
  /// With sub-grid terrain the parts are cells, and each has so many shapes, from whole to fully breached.
  static constexpr int frame_count = 33;
  std::vector<FaceBoundShape> frames;

  [[nodiscard]] auto digested() const { return std::tie(parts, trigger_cell); }
};

/// What was found for one of the scenario's dams.
struct DamFacts {
  DamInput input;
  Polyline line;
  double volume = 0;                    ///< m3
  std::optional<std::size_t> standing;  ///< its place among those that stand
  bool holds_left = false;              ///< of its line
};

/// `faces` are those that its line crosses.
Section outflow_of(const DamFacts& dam, const std::vector<Face>& faces, BlockCache& bed);

struct Dams : Process {
  static constexpr int outflow_kind = 2;
  static constexpr const char* dam_file = "dams.csv";

  std::vector<DamInput> dam_inputs;
  std::vector<DamFacts> dam_facts;
  std::vector<Section> outflows;  ///< along each dam, out of its reservoir
  std::vector<StandingDam> dams;

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("dam"); }
  void read(Table& root) override { dam_inputs = read_dams(root); }
  void place(Site& site) override;
  void mark_pixels(PixelMarks& marks) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void add_changed_ground(const Records& records, double time, double pixel_size,
                          std::map<Cell, double>& heights) const override;
  void describe(Words& lines) const override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_series(const Domain& domain, std::vector<SeriesTable>& tables) const override;
  void amend(Quantity quantity, const Window& block, const ProcessViews& views, const DeviceArrays& arrays,
             std::vector<double>& values) const override;
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;
  void warn(const Outcome& outcome, Warnings& warnings) const override;
};

}  // namespace spate
