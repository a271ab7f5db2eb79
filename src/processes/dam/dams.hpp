// Dams and levees, their reservoirs and their failure.
#pragma once

#include "core/lines.hpp"
#include "processes/dam/regressions.hpp"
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
  bool is_cut = true;  ///< or else the breach leaves the bed as it is, and the dam's outlet passes its water
  double start = never;
  double trigger_level = never;
  Cell trigger_cell{};
  /// With sub-grid terrain the parts are cells, and each has so many shapes, from whole to fully breached.
  static constexpr int frame_count = 33;
  std::vector<FaceBoundShape> frames;

  [[nodiscard]] auto digested() const { return std::tie(parts, trigger_cell); }
};

/// The cells between which water passes a dam by formula.
struct DamOutlet {
  std::size_t dam;                 ///< among the scenario's
  std::vector<Cell> intake, tail;  ///< a level pool has no intake
  double tail_width;
  Station place;  ///< on the dam's line, and facing downstream
  bool is_saved = true;
};

/// What was found for one of the scenario's dams.
struct DamFacts {
  DamInput input;
  Polyline line;
  double volume = 0;                    ///< m3
  std::optional<std::size_t> standing;  ///< its place among those that stand
  bool holds_left = false;              ///< of its line
  double start_level = 0;               ///< its level, unless a spin-up or an earlier run changes that
  double bed = 0;                       ///< at its foot
  double lake_area = 0;                 ///< m2, if it is on the grid
  double cleared_length = 0;            ///< of the valley, where the DEM showed the dam
  DamMeasures measures{};
  Series storage;                        ///< volume by level
  std::shared_ptr<const CellSet> basin;  ///< the cells that hold its water, up to its crest
  Cell upstream{};                       ///< beside its line
  /// Heights by distance: along its line, and down the valley through its breach, as the DEM had it and as it is.
  Polyline section, given_profile, profile;
  double breach_centre = 0, place_in_profile = 0;  ///< along the two

  [[nodiscard]] double volume_at_start() const { return extrapolated(view(storage), start_level); }
  [[nodiscard]] bool is_on_grid() const { return !input.is_levee() && !input.is_level_pool; }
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
  std::vector<DamOutlet> outlets;

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("dam"); }
  void read(Table& root) override { dam_inputs = read_dams(root); }
  void place(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  [[nodiscard]] bool brings_water(const Site& site) const override;
  void mark_pixels(PixelMarks& marks) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void add_changed_ground(const Records& records, double time, double pixel_size,
                          std::map<Cell, double>& heights) const override;
  void describe(Words& lines) const override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void hold_at_start() override;
  void go_on_from(const Records& records) override;
  [[nodiscard]] Timing timing(const Records& records) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
  void add_series(const Domain& domain, std::vector<SeriesTable>& tables) const override;
  void amend(Quantity quantity, const Window& block, const ProcessViews& views, const DeviceArrays& arrays,
             std::vector<double>& values) const override;
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;
  void warn(const Outcome& outcome, Warnings& warnings) const override;

 private:
  void add_bypasses(Site& site);
};

/// Of the records that one of the dams which stand keeps.
inline std::string dam_record(std::size_t dam, std::string_view what) { return fmt::format("dam_{}_{}", dam, what); }

/// `never` if it is not known yet.
inline double failure_time(const DamFacts& dam, const Records& records) {
  return dam.standing ? records.at(dam_record(*dam.standing, "failure_time")).front() : 0;
}

}  // namespace spate
