// Awkward models for comparing runs.
#pragma once

#include <map>

#include "verify/trial.hpp"

namespace spate::test {

struct RoughOptions {
  int columns, rows;
  unsigned seed = 1;
  Precision precision = Precision::float32;
  bool solute = false;
  Limiter limiter = Limiter::van_leer;
};

/// Random hills with nodata holes, a roughness field, and moving water over part of them.
Model rough_model(const RoughOptions& options);

/// An inflow to the west, a tide to the north, a held depth to the south and an open east.
Model with_boundaries(Model model);

/// Inflows, a spill, rain, infiltration, two failing dams, a section and every optional map. For 24 by 18 cells or
/// more.
Model with_study_features(Model model);

/// A slanting levee with a breach, a wall that goes at a level, a bridge, and culverts that share cells and lead far
/// off, on rough ground of 66 by 36 cells. By the default method, on sub-grid cells, by Heun's method, and with mixing.
std::vector<Model> structure_models();

/// Three level lakes on a rough bed with islands, from west to east: one with a mound of water, one behind a dam that
/// fails at 1 s, and one behind a ridge, in which nothing happens. 160 by 40 cells.
Model resting_lakes_model(int shift = 0, Precision precision = Precision::float32);

/// A deep lake on an adaptive grid, with a wave and a blob of solute in it, an inlet and every study feature.
Model adaptive_lake_model(int columns, int rows, int block, Precision precision);

/// On cells of `ratio` by `ratio` of the model's own.
Model on_subgrid(Model model, int ratio);

/// The example valley on sub-grid cells, with a breach, a tide, rain, solute and varied roughness.
Model subgrid_study(Precision precision = Precision::float32);

/// The example's dam with a volume, an inflow, a spillway, a pipe and a spin-up.
Model reservoir_study(const std::string& routing);

/// Between them, every scheme, flux, friction law and solver, splitting, bed slope, correction and kind of mixing.
std::vector<Model> with_each_method(const Model& model);

/// A shower that crosses the grid from the west in `seconds`, in 8 maps at an angle to it, with a pause. The pixels are
/// `pixel_size` wide, and the peak is in mm/h.
geo::RainMaps passing_shower(const Grid& grid, double pixel_size, double seconds, double peak);

/// That shower on ground that is mostly dry: by Green and Ampt, by a curve number, on sub-grid cells, by Heun's method.
std::vector<Model> shower_models(int columns, int rows);

/// Values on a whole grid, row by row.
Field field_of(const Grid& grid, std::vector<double> values);

using Fields = std::map<Quantity, std::vector<double>>;

/// The state and every map.
Fields read_all(const verify::Trial& trial, const Model& model);
Fields run_and_read(const Model& model, const Backend& backend, std::int64_t steps);

/// The solver must outlive it.
std::unique_ptr<SavedState> state_of(Solver& solver, const Model& model);

std::vector<double> figures_of(const Sample& sample);

/// Infinite if one has nodata where the other has not.
double largest_gap(const std::vector<double>& a, const std::vector<double>& b);
double largest_gap(const Fields& a, const Fields& b);

}  // namespace spate::test
