// Water and solute that are let in inside the domain.
#pragma once

#include "processes/process.hpp"

namespace spate {

struct InflowInput {
  ShapeInput place;
  Series discharge, concentration, solute_rate;
};

/// Water or solute that is shared evenly among some cells.
struct InflowArea {
  std::vector<Cell> cells;
  Series discharge;  ///< m3/s
  Series concentration;
  Series solute_rate;         ///< concentration times m3/s, without water
  bool joins_spin_up = true;  ///< not into a reservoir that has no way out

  [[nodiscard]] auto digested() const { return std::tie(cells, discharge, concentration, solute_rate); }
};

struct Inflows : Process {
  std::vector<InflowInput> inflow_inputs;
  std::vector<InflowArea> inflows;
  bool are_steered = false;  ///< a program may turn up one that brings no water

  /// From now on, in place of its series: here, and on the device that it was loaded on.
  void hold_discharge(std::size_t index, double discharge, const ProcessViews& views, DeviceArrays& arrays);

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("inflow"); }
  void read(Table& root) override;
  void place(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  [[nodiscard]] bool brings_water(const Site& site) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void hold_at_start() override;
  [[nodiscard]] Timing timing(const Records& records) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
  [[nodiscard]] std::optional<Cell> limiting_cell(int limited_by) const override;
  void warn(const Outcome& outcome, Warnings& warnings) const override;
};

}  // namespace spate
