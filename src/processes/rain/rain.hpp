// Rain, and what the ground soaks up.
#pragma once

#include "processes/process.hpp"
#include "processes/rain/input.hpp"

namespace spate {

class Storm;

struct Rain : Process, RainInput {
  static constexpr bool acts_on_coarse_levels = true;

  Series rain;                         ///< m/s; of a storm, its mean over the ground
  std::shared_ptr<const Storm> storm;  ///< if the rain varies in space
  /// At least the largest fall from a cell to its neighbours, but for those across the edge of a block.
  double steepest_fall = 0;
  std::optional<double> catching_cells;  ///< with sub-grid terrain: the area of the ground, in cells

  /// Reads the maps that fall within the domain's run. All ranks make the call.
  void set_storm(geo::RainMaps maps, const Domain& domain, Ranks& ranks = alone());

  void name_tables(Words& inputs, Words& /*outputs*/) const override {
    inputs.insert(inputs.end(), {"rain", "infiltration"});
  }
  void read(Table& root) override { static_cast<RainInput&>(*this) = read_rain_input(root); }
  void open_fields(Site& site) override;
  void place(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  [[nodiscard]] bool brings_water(const Site& site) const override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void add_series_read(std::vector<SeriesFacts>& series) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void survey(const Domain& domain, Ranks& ranks) override;
  void hold_at_start() override;
  [[nodiscard]] Timing timing(const Records& records) const override;
  void claim(const Domain& /*domain*/, Claims& claims) const override { claims.wets_all |= !rain.empty(); }
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
};

}  // namespace spate
