// Pipes and boxes that carry water under an embankment.
#pragma once

#include "processes/structures/culvert_rating.hpp"
#include "processes/structures/structure_results.hpp"

namespace spate {

struct CulvertPatch {
  Point point, outwards;
  std::vector<Cell> cells;  ///< the lowest first
  double invert = 0, width = 0;

  [[nodiscard]] auto digested() const { return std::tie(cells, invert); }
};

struct PlacedCulvert {
  std::array<CulvertPatch, 2> ends;  ///< the inlet and the outlet
  Barrel barrel{};
  CulvertRating rating{};
  bool has_flap = false;

  [[nodiscard]] auto digested() const {
    return std::tie(ends, barrel.width, barrel.height, barrel.length, barrel.manning, barrel.count, barrel.inlet.k,
                    barrel.inlet.c, has_flap);
  }
};

struct Culverts : Process {
  std::vector<StructureInput> culvert_inputs;
  std::vector<Structure> culvert_sources;  ///< until they are placed
  Words culvert_notes;
  StructureList culvert_list;
  std::vector<PlacedCulvert> culverts;  ///< as the list's

  void name_tables(Words& inputs, Words& /*outputs*/) const override { inputs.emplace_back("culvert"); }
  void read(Table& root) override;
  void open_fields(Site& site) override;
  void name_works(const Site& site, Waterworks& works) const override;
  void place(Site& site) override;
  void move_to_cells(Subgrid& subgrid, Site& cells) override;
  void describe(Words& lines) const override;
  void draw(Sketch& sketch) const override;
  void digest(std::map<std::string, std::string>& digests) const override;
  void claim(const Domain& domain, Claims& claims) const override;
  void load(const Loading& loading) const override;
  void add_to(Tally& tally) const override;
  void add_series(const Domain& /*domain*/, std::vector<SeriesTable>& tables) const override {
    culvert_list.add_series(tables);
  }
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const override;

 private:
  void add_culvert_bypasses(Site& site) const;
};

}  // namespace spate
