// Weirs and bridges: lines on the faces between cells.
#pragma once

#include "processes/structures/crest_faces.hpp"
#include "processes/structures/structure_results.hpp"

namespace spate {

struct WeirFailure {
  std::optional<ShapeInput> centre;
  std::optional<double> bottom_level;
  Breach breach{};  ///< without its levels, until it is placed
  double start = never, trigger_level = never;
  bool is_whole = false;

  // As it is placed.
  Point point{};
  std::size_t line = 0;
  double along = 0;
  Face trigger_face{};

  [[nodiscard]] auto digested() const { return std::tie(along, breach.top, breach.bottom); }
};

struct PlacedCrest {
  std::vector<PlacedFace> faces;
  bool is_bridge = false;
  double soffit = 0;
  double coefficient = 0, pier_blockage = 0;
  double lowest_top = 0, highest_top = 0, lowest_ground = 0;
  std::vector<WeirFailure> failures;  ///< one or none

  /// Of a face that its breach may reach, from the breach's centre.
  [[nodiscard]] std::optional<std::array<double, 2>> breached_stretch(const PlacedFace& face) const;
  [[nodiscard]] auto digested() const { return std::tie(faces, coefficient, pier_blockage, failures, soffit); }
};

struct Crests : Process {
  struct Input {
    StructureInput structure;
    bool is_bridge;
    std::vector<WeirFailure> failures;
  };

  std::vector<Input> crest_inputs;
  std::vector<Structure> crest_sources;      ///< until they are placed
  std::map<std::string, Words> crest_notes;  ///< by kind
  StructureList crest_list;
  std::vector<PlacedCrest> crests;  ///< as the sources, and then as the list's

  void name_tables(Words& inputs, Words& /*outputs*/) const override {
    inputs.insert(inputs.end(), {"weir", "bridge"});
  }
  void read(Table& root) override;
  void open_fields(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  void place(Site& site) override;
  void mark_pixels(PixelMarks& marks) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void describe(Words& lines) const override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void hold_at_start() override;
  [[nodiscard]] Timing timing(const Records& records) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override { crest_list.add_to(tally); }
  void add_series(const Domain& /*domain*/, std::vector<SeriesTable>& tables) const override {
    crest_list.add_series(tables);
  }
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;
  void warn(const Outcome& outcome, Warnings& warnings) const override;

 private:
  /// When each crest fails, or `never`.
  [[nodiscard]] std::vector<double> failure_times(const Records& records) const;
};

}  // namespace spate
