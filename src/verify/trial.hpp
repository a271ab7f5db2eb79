// What the verification cases share: building a model, running it and measuring the result.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/solver.hpp"

namespace spate::verify {

/// A measured figure and its limit.
struct Check {
  std::string name;
  double value;
  double limit;
  bool at_least = false;
  std::optional<double> published;             ///< the source's own figure
  std::vector<std::array<double, 3>> profile;  ///< for a plot: x, and the computed and the exact depth

  /// False for NaN.
  [[nodiscard]] bool passes() const { return at_least ? value >= limit : value <= limit; }
};

using Checks = std::vector<Check>;

/// Adds the others, with a label before their names.
void append(Checks& checks, const std::string& label, const Checks& others);

/// A flat, smooth, dry, walled rectangle.
Model flat_model(Point south_west, std::int64_t columns, std::int64_t rows, double cell_size,
                 const Numerics& numerics = {});

inline Numerics in_double(Numerics numerics = {}) {
  numerics.precision = Precision::twice;
  return numerics;
}

void add_boundary(Model& model, Side edge, BoundaryType type, double value = 0);

/// A model in a solver.
class Trial {
 public:
  Trial(Model model, const Backend& backend);

  /// Throws NumericalError if the simulation fails.
  void run_to(double time);
  void run_steps(std::int64_t steps);

  [[nodiscard]] Solver& solver() const { return *solver_; }
  [[nodiscard]] std::vector<double> read(Quantity quantity) const {
    return read_whole(*solver_, model_.grid, quantity);
  }
  [[nodiscard]] std::vector<double> at_centres(const std::function<double(Point)>& function) const;

  /// Of an adaptive grid, on all levels.
  [[nodiscard]] double leaf_count() const;

  using Norm = double (*)(const std::vector<double>& values, const std::vector<double>& exact);

  /// The depth's error, with its profile along the middle row.
  [[nodiscard]] Check depth_check(std::string name, Norm norm, const std::function<double(Point)>& exact, double limit,
                                  std::optional<double> published = {}) const;

  /// Against the limit of the model's precision.
  [[nodiscard]] Check volume_check() const;
  [[nodiscard]] Check solute_check() const;

 private:
  [[nodiscard]] Check balance_check(std::string name, Balance Sample::*balance) const;
  void require_sound() const;

  Model model_;
  std::unique_ptr<Solver> solver_;
  Sample start_;
};

// All of these pass over nodata.
double largest(const std::vector<double>& values);
double smallest(const std::vector<double>& values);
double largest_difference(const std::vector<double>& a, const std::vector<double>& b);
/// The sum of the errors' sizes over the sum of the exact values.
double l1_error(const std::vector<double>& values, const std::vector<double>& exact);
double mean_relative_error(const std::vector<double>& values, const std::vector<double>& exact);
double rms_error(const std::vector<double>& values, const std::vector<double>& exact);

double relative_l2_error(const std::vector<double>& values, const std::vector<double>& exact);

}  // namespace spate::verify
