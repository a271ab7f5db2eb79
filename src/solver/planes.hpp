// The per-cell arrays that a model needs.
#pragma once

#include "model/model.hpp"

namespace spate {

template <class Scalar>
struct Plane {
  const char* name;  ///< in a checkpoint; null for one that comes from the model, or lasts for a step
  Scalar** pointer;
  int copies = 1;
};

template <class Scalar>
std::vector<Plane<Scalar>> planes_of(const Model& model, StepData<Scalar>& data) {
  Maxima<Scalar>& maxima = data.maxima;
  std::vector<Plane<Scalar>> planes{{"depth", &data.depth, 2},
                                    {"depth_carry", &data.depth_carry},
                                    {"discharge_east", &data.discharge_x, 2},
                                    {"discharge_south", &data.discharge_y, 2},
                                    {nullptr, &data.bed},
                                    {"max_depth", &maxima.depth},
                                    {"max_speed_squared", &maxima.speed_squared},
                                    {"max_total_depth_squared", &maxima.total_depth_squared},
                                    {"arrival_time", &maxima.arrival_time}};
  const auto add_if = [&](bool needed, Plane<Scalar> plane) {
    if (needed) planes.push_back(plane);
  };
  const auto wanted = [&](Quantity map) { return model.optional_maps.contains(map); };
  add_if(static_cast<bool>(model.roughness_field), {nullptr, &data.drag});
  add_if(static_cast<bool>(model.infiltration), {nullptr, &data.sources.infiltration});
  const bool iterates = model.viscosity > 0 || model.numerics.method.flux_correction == FluxCorrection::iterative;
  add_if(iterates, {nullptr, &data.scratch_x, 2});
  add_if(iterates, {nullptr, &data.scratch_y, 2});
  add_if(model.solute, {"concentration", &data.concentration, 2});
  add_if(model.solute, {"concentration_carry", &data.concentration_carry});
  add_if(wanted(Quantity::max_unit_discharge), {"max_discharge_squared", &maxima.discharge_squared});
  add_if(wanted(Quantity::time_of_max_depth), {"time_of_max_depth", &maxima.time_of_max_depth});
  add_if(wanted(Quantity::duration), {"duration", &maxima.duration});
  add_if(wanted(Quantity::duration), {"duration_carry", &maxima.duration_carry});
  add_if(wanted(Quantity::max_concentration) && model.solute, {"max_concentration", &maxima.concentration});
  add_if(wanted(Quantity::hazard_aidr), {"max_aidr_class", &maxima.aidr_class});
  add_if(wanted(Quantity::hazard_defra), {"max_defra_rating", &maxima.defra_rating});
  add_if(wanted(Quantity::time_step_limit), {"max_signal_speed_squared", &maxima.signal_speed_squared});
  return planes;
}

/// What the planes take for one cell, in the model's precision.
inline std::size_t bytes_per_cell(const Model& model) {
  StepData<float> unused{};
  std::size_t count = 0;
  for (const Plane<float>& plane : planes_of(model, unused)) count += plane.copies;
  return count * (model.numerics.precision == Precision::single ? sizeof(float) : sizeof(double));
}

inline double needed_bytes(const Model& model, int tiles) {
  const double with_coarser_levels = model.adaptivity.levels > 0 ? 1.4 : 1;
  return static_cast<double>(bytes_per_cell(model)) * tile_cells * tiles * with_coarser_levels;
}

/// Those that a saved state holds.
inline std::vector<std::string> saved_plane_names(const Model& model) {
  StepData<float> unused{};
  std::vector<std::string> names;
  for (const Plane<float>& plane : planes_of(model, unused)) {
    if (plane.name != nullptr) names.emplace_back(plane.name);
  }
  return names;
}

}  // namespace spate
