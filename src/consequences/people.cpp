#include "consequences/people.hpp"

#include "core/text.hpp"

namespace spate {
namespace {

using OrderedJson = nlohmann::ordered_json;

/// s after the failure. Those before the first were flooded before it.
constexpr std::array<double, 7> arrival_bounds{0, 900, 1800, 3600, 7200, 14'400, 28'800};

struct Toll {
  double people = 0;
  Estimate graham, jonkman;
  double arrival = never, hazard_class = 0;
};

OrderedJson json_of(const Estimate& estimate) {
  return {{"low", estimate.low}, {"best", estimate.best}, {"high", estimate.high}};
}

/// The faster of the rise to the peak and that of the wave's front.
double rate_of_rise(const FloodCell& cell, const Assessment& assessment) {
  const auto rate = [&](double depth, double time) {
    return (depth - assessment.arrival_depth) / std::max(time - cell.arrival, 1e-3);
  };
  return std::fmax(rate(cell.depth, cell.peak_time),
                   is_nodata(cell.wave_arrival) ? 0 : rate(assessment.arrival_rise, cell.wave_arrival));
}

/// Squares of cells, so large that a GIS can draw them all.
class PeopleLayer {
 public:
  explicit PeopleLayer(const Assessment& assessment)
      : grid_(assessment.flood.grid),
        layer_(assessment.add_layer("people", "People at risk and the loss of life, by square", ShapeKind::area,
                                    {{"people"},
                                     {"hazard_class", geo::GeoPackage::Type::whole},
                                     {"arrival_s"},
                                     {"graham_low"},
                                     {"graham_best"},
                                     {"graham_high"},
                                     {"jonkman_low"},
                                     {"jonkman_best"},
                                     {"jonkman_high"}})) {
    std::int64_t cells = 0;
    assessment.flood.land.for_each([&](Cell /*cell*/) { ++cells; });
    while (cells > 200'000 * side_ * side_ && side_ < block_size) side_ *= 2;
  }

  /// The cells come block by block.
  Toll& square_of(Cell cell) {
    if (std::exchange(block_, CellSet::block_of(cell)) != CellSet::block_of(cell)) flush();
    return squares_[{cell.column / side_, cell.row / side_}];
  }

  void flush() {
    for (const auto& [square, toll] : std::exchange(squares_, {})) {
      const Box box =
          grid_.cropped(overlap({square.column * side_, square.row * side_, side_, side_}, grid_.whole())).box();
      layer_({.area = {{box.ring()}}}, {toll.people, toll.hazard_class, toll.arrival, toll.graham.low, toll.graham.best,
                                        toll.graham.high, toll.jonkman.low, toll.jonkman.best, toll.jonkman.high});
    }
  }

 private:
  Grid grid_;
  geo::GeoPackage::Layer layer_;
  std::int64_t side_ = 1;
  Cell block_{};
  std::map<Cell, Toll> squares_;
};

}  // namespace

void People::assess() {
  const ExposureInput& exposure = assessment_.exposure;
  Toll all;
  std::array<double, 6> by_class{};
  std::array<double, 3> by_severity{};
  std::array<double, 3> by_warning{};
  std::array<double, arrival_bounds.size() + 1> by_arrival{};
  PeopleLayer layer(assessment_);
  flood_.land.for_each([&](Cell place) {
    const double people = flooded_.at(place);
    if (people == 0) return;
    const FloodCell cell = flood_.at(place);
    const Warning warning =
        exposure.warning_time ? warning_class(cell.arrival - *exposure.warning_time) : exposure.warning;
    const Severity severity = severity_of(cell.blow(), warning);
    const double usual = jonkman_rate(cell.blow(), rate_of_rise(cell, assessment_), false);
    const double modern = jonkman_rate(cell.blow(), rate_of_rise(cell, assessment_), true);
    const auto [least, likely, most] = exposure.evacuated;
    for (Toll* toll : {&all, &layer.square_of(place)}) {
      toll->people += people;
      toll->graham.add(people, graham_rate(severity, warning, exposure.is_understood));
      toll->jonkman.add(
          people, {(1 - most) * std::min(usual, modern), (1 - likely) * usual, (1 - least) * std::max(usual, modern)});
      toll->arrival = std::min<double>(toll->arrival, cell.arrival);
      toll->hazard_class = std::max<double>(toll->hazard_class, cell.hazard_class);
    }
    by_class[std::clamp(static_cast<int>(cell.hazard_class), 1, 6) - 1] += people;
    by_severity[static_cast<int>(severity)] += people;
    by_warning[static_cast<int>(warning)] += people;
    by_arrival[std::upper_bound(arrival_bounds.begin(), arrival_bounds.end(), cell.arrival - assessment_.failure_time) -
               arrival_bounds.begin()] += people;
  });
  layer.flush();

  OrderedJson& found = assessment_.found;
  found["people_at_risk"] = all.people;
  found["life_loss"] = {{"graham", json_of(all.graham)}, {"jonkman", json_of(all.jonkman)}};
  found["population"] = {{"source", exposure.population ? "population" : "occupants"},
                         {"total", on_grid_ + outside_},
                         {"on_grid", on_grid_},
                         {"outside", outside_},
                         {"in_water_at_start", in_water_}};
  found["people_by_hazard_class"] = by_class;
  for (std::size_t band = 0; band < by_arrival.size(); ++band)
    found["people_by_arrival"].push_back({{"from_s", band == 0 ? NAN : arrival_bounds[band - 1]},
                                          {"to_s", band < arrival_bounds.size() ? arrival_bounds[band] : NAN},
                                          {"people", by_arrival[band]}});
  found["people_by_severity"] = {{"low", by_severity[0]}, {"medium", by_severity[1]}, {"high", by_severity[2]}};
  for (std::size_t index = 0; index < by_warning.size(); ++index)
    found["people_by_warning"][warning_names[index]] = by_warning[index];
  const Origin origin = exposure.population ? exposure.population->origin : exposure.buildings.value().origin;
  if (on_grid_ == 0) assessment_.warnings.add(origin, "it puts nobody on the grid. Check that it is the right file.");
  if (in_water_ >= 0.5)
    assessment_.warnings.add(origin,
                             "{} people are in cells that are under water at t = 0, and are not counted as at risk. "
                             "Check their places, or use finer cells.",
                             format_number(std::round(in_water_)));
}

}  // namespace spate
