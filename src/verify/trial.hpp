// What the verification cases share: building a model, running it and measuring the result.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/stepper.hpp"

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

/// For a limit that no paper and no law sets: it only keeps a figure from getting worse unseen.
inline Check guard(Check check) {
  check.name += " (regression guard)";
  return check;
}

/// The rate at which an error falls over some halvings of the cells, which must come within 0.2 of the formal order.
inline Check order_check(std::string name, double coarse, double fine, int halvings, double order) {
  return {std::move(name), std::log2(coarse / fine) / halvings, order - 0.2, true, order};
}

using Checks = std::vector<Check>;

/// Adds the others, with a label before their names.
void append(Checks& checks, const std::string& label, const Checks& others);

/// A flat, smooth, dry, walled rectangle.
Model flat_model(Point south_west, std::int64_t columns, std::int64_t rows, double cell_size,
                 const Numerics& numerics = {});

inline Numerics in_double(Numerics numerics = {}) {
  numerics.precision = Precision::float64;
  return numerics;
}

void add_boundary(Model& model, Side edge, BoundaryType type, double value = 0);

/// A model in a solver.
class Trial {
 public:
  Trial(Model model, const Backend& backend);

  /// Throws NumericalError if the simulation fails.
  void run_to(double time, std::int64_t most_steps = Schedule{}.most_steps);
  void run_steps(std::int64_t steps) { run_to(1e7, steps); }
  /// Runs from the start, and calls `measure(time)` after every step.
  double mean_over_steps(double end_time, const std::function<double(double)>& measure);

  [[nodiscard]] Solver& solver() const { return *solver_; }
  /// Throws NumericalError for NaN where there should be a value, so what is left is nodata.
  [[nodiscard]] std::vector<double> read(Quantity quantity) const;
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
  /// A stored depth is never negative, but an overdrawn cell would carry a debt. Only rounding may cause one.
  [[nodiscard]] Check debt_check() const;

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
