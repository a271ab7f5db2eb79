// A model loaded on a back end: it can be stepped, sampled and read.
#pragma once

#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "solver/backend.hpp"
#include "solver/saved_state.hpp"
#include "spate/run.hpp"

namespace spate {

/// Of water in m3, or of solute in concentration times m3.
struct Balance {
  double stored = 0, inflow = 0, outflow = 0;
};

/// What is unaccounted for, as a share of all that has been in the domain.
double relative_error(double initial, const Balance& balance);

struct SectionSample {
  double discharge;  ///< m3/s in the last step
  double volume;     ///< m3 so far
};

struct Sample {
  double time = 0;
  Balance water, solute;
  std::vector<CellSample> gauges;       ///< with the true bed, and y to the north
  std::vector<SectionSample> sections;  ///< and after them the dams' outflows
  double waiting_solute = 0;            ///< spilt on ground that is still dry
};

struct SolverStatus {
  double time = 0;
  std::int64_t steps = 0;
  std::int64_t cell_updates = 0;
  bool failed = false;       ///< the state is then the last sound one
  bool stop_wanted = false;  ///< by another rank
};

struct Breakdown {
  Cell cell;
  bool not_a_number;  ///< otherwise the time step collapsed
};

class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Steps until the time is exactly `stop_time`, the next step would pass `pause_time`, `most_steps` are taken or
  /// the simulation fails. Only `stop_time` has an effect on the steps' lengths.
  virtual SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps) = 0;
  SolverStatus advance_to(double time) { return advance(time, never, std::numeric_limits<int>::max()); }

  [[nodiscard]] virtual SolverStatus status() const = 0;
  virtual Sample sample() = 0;

  /// One of the grid's blocks. NaN outside the domain, and in a map wherever the water never came.
  virtual std::vector<double> read(Quantity quantity, const Window& block) = 0;

  /// For each standing dam: when it fails, or `never` if that is not known yet.
  virtual std::vector<double> failure_times() = 0;

  /// Where a failed simulation broke down.
  virtual Breakdown breakdown() = 0;

  /// With the planes that saved_plane_names lists, all that a later solver needs to go on to the same bits.
  virtual Records records() = 0;
  virtual std::vector<double> read_plane(std::size_t index, const Window& block) = 0;

  virtual SharingFigures sharing() = 0;

  [[nodiscard]] virtual std::int64_t domain_cells() const = 0;
  [[nodiscard]] virtual std::string device_description() const = 0;
};

/// At t = 0, or in the saved state. Throws InputError, before taking any of it, if the device has too little memory.
/// Of several ranks the lead calls this, and the solver that it gets stands for them all.
std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved = {});

/// What the other ranks call meanwhile. It returns when the lead's solver is gone.
void assist(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved = {},
            const std::function<bool()>& wants_stop = {});

/// A quantity on the whole grid, row by row. For small grids.
std::vector<double> read_whole(Solver& solver, const Grid& grid, Quantity quantity);

}  // namespace spate
