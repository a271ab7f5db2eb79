// Where water crosses the domain's edge.
#pragma once

#include "mesh/edge_faces.hpp"
#include "processes/process.hpp"

namespace spate {

struct BoundaryInput {
  Edge edge = Edge::all;
  std::optional<ShapeInput> line;  ///< instead of the edge
  BoundaryType type = BoundaryType::wall;
  Series value, inflow_depth, concentration;
  bool absorbing = false;
  Origin origin;
};

/// Faces of the domain's edge that are not walls. No face is in two of them.
struct OpenBoundary {
  BoundaryType type = BoundaryType::open;
  Series value;  ///< the discharge (m3/s, into the domain), level or depth
  Series inflow_depth;
  Series concentration;
  std::vector<Face> faces;
  bool absorbing = false;
  Origin origin;

  // By face, once it is surveyed. See BoundaryFace.
  std::vector<Terraces<double>> ground;
  std::vector<std::optional<double>> falls;  ///< where it drains
  std::vector<bool> starts_dry;

  [[nodiscard]] auto digested() const { return std::tie(value, inflow_depth, concentration, faces); }
};

struct Boundaries : Process {
  static constexpr int edge_kind = 0;

  std::vector<BoundaryInput> boundary_inputs;  ///< where they share a face, the later one holds
  std::vector<OpenBoundary> boundaries;
  std::vector<EdgeFace> default_walls;  ///< the faces that no boundary names
  std::shared_ptr<const CellSet> edge_cells;

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("boundary"); }
  void read(Table& root) override;
  void place(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  [[nodiscard]] bool brings_water(const Site& site) const override;
  void mark_pixels(PixelMarks& marks) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void hold_at_start() override;
  [[nodiscard]] Timing timing(const Records& records) const override;
  void survey(const Domain& domain, Ranks& ranks) override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
  [[nodiscard]] std::optional<Cell> limiting_cell(int limited_by) const override;
  /// Of each edge that is a wall only by default, if the water rose against it.
  void warn(const Outcome& outcome, Warnings& warnings) const override;
};

}  // namespace spate
