#include "verify/trial.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "mesh/fields.hpp"
#include "spate/error.hpp"

namespace spate::verify {
namespace {

double mean_of(const std::vector<double>& a, const std::vector<double>& b, double (*term)(double, double)) {
  double total = 0;
  double count = 0;
  for (std::size_t index = 0; index < a.size(); ++index) {
    if (std::isnan(a[index])) continue;
    total += term(a[index], b[index]);
    ++count;
  }
  return total / count;
}

}  // namespace

void append(Checks& checks, const std::string& label, const Checks& others) {
  for (const Check& check : others) checks.emplace_back(check).name = label + ": " + check.name;
}

Model flat_model(Point south_west, std::int64_t columns, std::int64_t rows, double cell_size,
                 const Numerics& numerics) {
  Model model;
  model.numerics = numerics;
  model.grid = {columns, rows, south_west.x, south_west.y + static_cast<double>(rows) * cell_size, cell_size, ""};
  model.bed = uniform_field(0);
  return model;
}

void add_boundary(Model& model, Side edge, BoundaryType type, double value) {
  model.boundaries.push_back({.type = type, .value = constant_series(value), .faces = edge_faces(model.grid, edge)});
}

Trial::Trial(Model model, const Backend& backend)
    : model_(std::move(model)), solver_(make_solver(model_, backend)), start_(solver_->sample()) {}

void Trial::run_to(double time, std::int64_t most_steps) {
  spate::run_to(*solver_, time, most_steps);
  require_sound();
}

double Trial::mean_over_steps(double end_time, const std::function<double(double)>& measure) {
  double total = 0;
  const SolverStatus last = run_in_batches(*solver_, end_time, 1, [&](const SolverStatus& status) {
    if (status.steps > 0) total += measure(status.time);
    return true;
  });
  require_sound();
  return total / static_cast<double>(last.steps);
}

void Trial::require_sound() const {
  if (!solver_->status().failed) return;
  const Cell cell = solver_->breakdown().cell;
  throw NumericalError(
      fmt::format("The case broke down at {} s in column {}, row {}.", solver_->status().time, cell.column, cell.row));
}

std::vector<double> Trial::read(Quantity quantity) const {
  std::vector<double> values = read_whole(*solver_, model_.grid, quantity);
  const QuantityKind& kind = kind_of(quantity);
  const Quantity mask = kind.is_map                      ? quantity::max_depth
                        : kind.shown == Shown::where_wet ? quantity::depth
                                                         : quantity::bed;
  const double least = mask == quantity::bed               ? -never
                       : kind.shown == Shown::once_set     ? never
                       : kind.shown == Shown::once_arrived ? 1.001 * model_.arrival_depth
                                                           : 0;
  if (!std::ranges::equal(values, read_whole(*solver_, model_.grid, mask),
                          [&](double value, double where) { return std::isfinite(value) || !(where > least); }))
    throw NumericalError(fmt::format("The {} is not a number in some cell.", kind.description));
  return values;
}

Check Trial::debt_check() const {
  const std::vector<std::string> names = saved_field_names(model_);
  const auto carry = std::ranges::find(names, "depth_carry") - names.begin();
  double debt = 0;
  for (const Window& block : model_.grid.blocks()) {
    const std::vector<double> depths = solver_->read(quantity::depth, block);
    const std::vector<double> carries = solver_->read_saved(carry, block);
    for (std::size_t index = 0; index < depths.size(); ++index) debt = std::fmax(debt, -depths[index] - carries[index]);
  }
  const double rounding = model_.numerics.precision == Precision::float32 ? 0x1p-23 : 0x1p-52;
  return {"largest debt of depth, m", debt,
          4 * rounding * std::fmax(largest(read(quantity::max_depth)), model_.numerics.dry_depth)};
}

std::vector<double> Trial::at_centres(const std::function<double(Point)>& function) const {
  return sampled_field(model_.grid, function)(model_.grid.whole());
}

double Trial::leaf_count() const {
  const double children = model_.grid.rows > 1 && model_.grid.columns > 1 ? 4 : 2;
  double count = 0;
  for (const double level : read(quantity::refinement_level))
    count += std::isnan(level) ? 0 : std::pow(children, level - model_.adaptivity.levels);
  return count;
}

Check Trial::depth_check(std::string name, Norm norm, const std::function<double(Point)>& exact, double limit,
                         std::optional<double> published) const {
  const std::vector<double> depths = read(quantity::depth);
  const std::vector<double> right = at_centres(exact);
  Check check{std::move(name), norm(depths, right), limit, false, published};
  for (Cell cell{0, model_.grid.rows / 2}; cell.column < model_.grid.columns; ++cell.column) {
    const std::size_t index = model_.grid.whole().index(cell);
    if (!std::isnan(depths[index])) check.profile.push_back({model_.grid.centre(cell).x, depths[index], right[index]});
  }
  return check;
}

Check Trial::balance_check(std::string name, Balance Sample::*balance) const {
  return {std::move(name), std::abs(relative_error((start_.*balance).stored, solver_->sample().*balance)),
          model_.numerics.precision == Precision::float32 ? 1e-6 : 1e-12};
}

Check Trial::volume_check() const { return balance_check("volume error", &Sample::water); }
Check Trial::solute_check() const { return balance_check("solute error", &Sample::solute); }

double largest(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), std::nan(""),
                         [](double a, double b) { return std::fmax(a, b); });
}

double smallest(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), std::nan(""),
                         [](double a, double b) { return std::fmin(a, b); });
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> differences(a.size());
  std::transform(a.begin(), a.end(), b.begin(), differences.begin(),
                 [](double x, double y) { return std::abs(x - y); });
  return largest(differences);
}

double l1_error(const std::vector<double>& values, const std::vector<double>& exact) {
  return mean_of(values, exact, [](double value, double right) { return std::abs(value - right); }) /
         mean_of(values, exact, [](double /*value*/, double right) { return std::abs(right); });
}

double mean_relative_error(const std::vector<double>& values, const std::vector<double>& exact) {
  return mean_of(values, exact, [](double value, double right) { return std::abs(value / right - 1); });
}

double rms_error(const std::vector<double>& values, const std::vector<double>& exact) {
  return std::sqrt(mean_of(values, exact, [](double value, double right) { return square(value - right); }));
}

double relative_l2_error(const std::vector<double>& values, const std::vector<double>& exact) {
  return rms_error(values, exact) / rms_error(std::vector<double>(exact.size()), exact);
}

}  // namespace spate::verify
