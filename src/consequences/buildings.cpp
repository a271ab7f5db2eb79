#include "consequences/buildings.hpp"

#include "core/faces.hpp"

namespace spate {
namespace {

class BuildingCount {
 public:
  BuildingCount(Assessment& assessment, People& people)
      : assessment_(assessment),
        exposure_(assessment.exposure),
        flood_(assessment.flood),
        people_(people),
        curve_(exposure_.damage_curve.empty() ? regional_damage_curve(exposure_.damage_region)
                                              : exposure_.damage_curve),
        layer_(assessment.add_layer("buildings", "The flooded buildings", {},
                                    {{"source_id", Type::whole},
                                     {"name", Type::text},
                                     {"state", Type::text},
                                     {"arrival_s"},
                                     {"max_depth_m"},
                                     {"max_speed_m_s"},
                                     {"max_unit_discharge_m2_s"},
                                     {"damage_share"},
                                     {"damage"},
                                     {"occupants"}})) {}

  bool run() {
    const auto field = [](const std::string& given, const char* usual, const char* others) {
      return given.empty() ? geo::NumberField{usual, others} : geo::NumberField{given, "", true};
    };
    const ShapeInput& source = exposure_.buildings.value();
    FeatureBatches batches(flood_.grid, [&](const geo::Feature& building) { assess(building); });
    geo::read_features({source,
                        {ShapeKind::area, ShapeKind::point},
                        {field(exposure_.value_field, "value", ""), field(exposure_.occupants_field, "occupants", "")}},
                       flood_.grid, assessment_.warnings, [&](geo::Feature& building) {
                         has_values_ = has_values_ || !std::isnan(building.numbers[0]);
                         has_occupants_ = has_occupants_ || !std::isnan(building.numbers[1]);
                         const Window window = flood_.grid.window_over(building.shapes.box());
                         const std::optional<Cell> centre = building.shapes.empty()
                                                                ? std::nullopt
                                                                : flood_.grid.cell_at(building.shapes.box().centre());
                         on_grid_ += centre ? 1 : 0;
                         if (centre && exposure_.population) people_.note_building(*centre);
                         if (!building.shapes.empty() && window.size() > 0 &&
                             flood_.land.meets(overlap(grown(window, 1), flood_.grid.whole())))
                           return batches.add(std::move(building), {window.column, window.row});
                         house(building, centre);
                       });
    batches.flush();

    nlohmann::ordered_json& found = assessment_.found;
    found["buildings_flooded"] = by_state_[0] + by_state_[1] + by_state_[2];
    found["buildings_collapsed"] = by_state_[2];
    found["buildings_damaged"] = by_state_[1];
    found["buildings_on_grid"] = on_grid_;
    const bool has_damage = has_values_ || exposure_.building_value;
    if (has_damage) found["damage"] = damage_;
    if (has_damage && unvalued_ > 0)
      assessment_.warnings.add(
          source.origin,
          "{} flooded buildings have no value, and add nothing to the damage. Set exposure.building_value for them.",
          unvalued_);
    if (in_water_ > 0)
      assessment_.warnings.add(source.origin,
                               "{} buildings stand in cells that are under water at t = 0, and are not counted as "
                               "flooded. Check their places, or use finer cells.",
                               in_water_);
    return has_occupants_ && !exposure_.population;
  }

 private:
  using Type = geo::GeoPackage::Type;

  /// Its people are in `cell`.
  void house(const geo::Feature& building, std::optional<Cell> cell) {
    in_water_ += cell && flood_.lake.contains(*cell) ? 1 : 0;
    if (!exposure_.population && building.numbers[1] > 0) people_.add(cell, building.numbers[1]);
  }

  [[nodiscard]] std::vector<Cell> cells_under(const geo::Shapes& shapes) const {
    std::vector<Cell> cells;
    for (const Polygon& polygon : shapes.area)
      for_covered_areas(flood_.grid, polygon, [&](Cell cell, double /*area*/) { cells.push_back(cell); });
    if (!cells.empty()) return cells;
    geo::Shapes::for_points(shapes, [&](Point point) {
      if (const std::optional<Cell> cell = flood_.grid.cell_at(point)) cells.push_back(*cell);
    });
    return cells;
  }

  /// If the terrain shows the building, as a hole or as a storey above the ground round it, the water stays beside it.
  void add_cells_beside(const geo::Shapes& shapes, std::vector<Cell>& cells) {
    constexpr double storey = 2;  // m
    if (cells.empty() || shapes.area.empty() || area_of(shapes.area[0]) < flood_.grid.cell_area()) return;
    std::ranges::sort(cells);
    std::vector<Cell> beside;
    std::vector<double> inside;
    for (const Cell cell : cells) {
      inside.push_back(is_nodata(flood_.at(cell).bed) ? never : flood_.at(cell).bed);
      for (const Side side : all_sides) {
        const Cell other = beyond({cell, side});
        if (flood_.grid.whole().contains(other) && !std::ranges::binary_search(cells, other) &&
            !is_nodata(flood_.at(other).bed))
          beside.push_back(other);
      }
    }
    if (beside.empty()) return;
    std::ranges::sort(inside);
    std::sort(beside.begin(), beside.end(),
              [&](Cell a, Cell b) { return std::pair(flood_.at(a).bed, a) < std::pair(flood_.at(b).bed, b); });
    if (inside[inside.size() * 3 / 4] >= flood_.at(beside[beside.size() * 3 / 4]).bed + storey)
      cells.insert(cells.end(), beside.begin(), beside.end());
  }

  void assess(const geo::Feature& building) {
    std::vector<Cell> cells = cells_under(building.shapes);
    add_cells_beside(building.shapes, cells);
    std::optional<Cell> worst;
    Blow blow;
    double arrival = never;
    for (const Cell place : cells) {
      if (!flood_.land.contains(place)) continue;
      const FloodCell cell = flood_.at(place);
      if (!worst || cell.total_depth > flood_.at(*worst).total_depth) worst = place;
      blow = {std::max<double>(blow.depth, cell.depth), std::max<double>(blow.speed, cell.speed),
              std::max<double>(blow.unit_discharge, cell.unit_discharge)};
      arrival = std::min<double>(arrival, cell.arrival);
    }
    house(building, worst ? worst : flood_.grid.cell_at(building.shapes.box().centre()));
    if (!worst) return;
    const BuildingState state = building_state(blow, exposure_.construction);
    const double share = state == BuildingState::collapsed ? 1 : view(curve_).at(blow.depth);
    const double damage =
        share * (std::isnan(building.numbers[0]) ? exposure_.building_value.value_or(NAN) : building.numbers[0]);
    ++by_state_[static_cast<int>(state)];
    unvalued_ += std::isnan(damage) ? 1 : 0;
    damage_ += std::isnan(damage) ? 0 : damage;
    layer_(building.shapes,
           {static_cast<double>(building.id), building.name, building_state_names[static_cast<int>(state)], arrival,
            blow.depth, blow.speed, blow.unit_discharge, share, damage, building.numbers[1]});
  }

  Assessment& assessment_;
  const ExposureInput& exposure_;
  Flood& flood_;
  People& people_;
  Series curve_;
  geo::GeoPackage::Layer layer_;
  std::array<std::int64_t, 3> by_state_{};
  std::int64_t on_grid_ = 0, unvalued_ = 0, in_water_ = 0;
  double damage_ = 0;
  bool has_values_ = false, has_occupants_ = false;
};

}  // namespace

bool assess_buildings(Assessment& assessment, People& people) { return BuildingCount(assessment, people).run(); }

}  // namespace spate
