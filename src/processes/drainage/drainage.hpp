// Where the terrain would hold a flood back, and terrain.condition. It acts before a run, and not on the device.
#pragma once

#include "mesh/drainage/conditioning.hpp"
#include "mesh/drainage/pit_survey.hpp"
#include "processes/process.hpp"

namespace spate {

/// It is placed after the dams, so that they and their reservoirs are the same with and without it.
struct Drainage : Process {
  /// Null without terrain.condition.
  std::shared_ptr<const drainage::Conditioned> conditioned;

  void name_tables(Words& /*inputs*/, Words& /*outputs*/) const override {}
  void read(Table& /*root*/) override {}
  void open_fields(Site& site) override;
  void place(Site& site) override;
  void describe(Words& lines) const override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& /*digests*/) const override {}  // it is all in the bed
  void claim(const Domain& /*domain*/, Claims& /*claims*/) const override {}
  void load(const Loading& /*loading*/) const override {}
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;

 private:
  void warn_of_pits(const Site& site) const;
  void describe_conditioning(Words& lines) const;
  [[nodiscard]] std::string place_of(const drainage::Pit& pit) const;

  Grid surveyed_grid_;  ///< the pixels, with sub-grid terrain
  std::optional<ConditionInput> condition_;
  std::optional<drainage::PitSurvey> pits_;  ///< none if no water moves
  double pits_as_given_ = 0, flood_ = 0;     ///< m3
};

}  // namespace spate
