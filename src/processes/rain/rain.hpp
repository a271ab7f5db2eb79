// Rain, and what the ground soaks up.
#pragma once

#include "processes/process.hpp"

namespace spate {

struct Rain : Process {
  static constexpr bool acts_on_coarse_levels = true;

  Series rain_input;                             ///< mm/h
  std::optional<FieldInput> infiltration_input;  ///< mm/h
  Series rain;                                   ///< m/s
  /// At least the largest fall from a cell to its neighbours, but for those across the edge of a block.
  double steepest_fall = 0;
  std::optional<double> catching_cells;  ///< with sub-grid terrain: the area of the ground, in cells

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("rain"); }
  void read(Table& root) override;
  void open_fields(Site& site) override;
  [[nodiscard]] bool brings_water(const Site& site) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void survey(const Domain& domain, Ranks& ranks) override;
  void hold_at_start() override { rain.clear(); }
  [[nodiscard]] Timing timing(const Records& /*records*/) const override { return {.last_rise = last_rise(rain)}; }
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
};

}  // namespace spate
