// A model loaded on a back end: it can be stepped, sampled and read.
#pragma once

#include "io/packed_blocks.hpp"
#include "processes/model.hpp"
#include "solver/backend.hpp"
#include "solver/pixel_mapper.hpp"
#include "spate/run.hpp"

namespace spate {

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

enum class BlockState : std::uint8_t {
  dry,          ///< it has never held water, and is all in the domain
  dry_in_part,  ///< the same, with cells outside the domain
  touched,
};

enum class StatePart : std::uint8_t { water, max_depth };

/// A place among quantity_kinds, or among the saved fields.
struct FieldNumber {
  std::int64_t index;
  bool is_saved;
};

class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Steps until the time is exactly `stop_time`, the next step would pass `pause_time`, `most_steps` are taken or
  /// the simulation fails. Only `stop_time` has an effect on the steps' lengths. For run_stepper.
  /// With a `row_interval`, a solver that can does not pause: it samples before and after each step that passes a
  /// multiple.
  virtual SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps,
                               double row_interval = 0) = 0;
  /// Those of the last advance.
  virtual std::vector<Sample> take_samples() = 0;

  [[nodiscard]] virtual SolverStatus status() const = 0;
  virtual Sample sample() = 0;

  /// One of the grid's blocks. NaN outside the domain, and in a map wherever the water never came. With sub-grid
  /// terrain, the values are those on each cell's lowest terrace.
  virtual std::vector<double> read(Quantity quantity, const Window& block) = 0;

  /// By block of the grid.
  virtual std::vector<BlockState> block_states() = 0;
  /// Each rank packs the blocks that are wholly its own.
  virtual std::vector<Bytes> read_packed(FieldNumber field, std::span<const Window> blocks, const Packing& packing) = 0;
  /// With sub-grid terrain, each rank makes the blocks whose pixels it holds.
  virtual std::vector<Bytes> map_pixels(const PixelJob& job, PixelMapper& own) { return own.run(job); }

  /// Has `read` called on the present state: at once, or by a solver that can, beside its next steps. Of the solver,
  /// `read` may use only the status, the records, the blocks' states and the part that is named, and that only within a
  /// block of a touched one. With a `packing`, it may read nothing but touched blocks of water, packed so.
  virtual void read_beside_steps(StatePart /*part*/, const std::function<void()>& read,
                                 const std::optional<Packing>& /*packing*/ = {}) {
    read();
  }
  /// Calls a reader that is still waiting.
  virtual void finish_reading() {}

  /// Between two steps, hands over the processes as they lie on the device. For one rank.
  virtual void steer(const std::function<void(const ProcessViews&, DeviceArrays&)>& /*change*/) {
    throw std::logic_error("A run on several ranks cannot be steered.");
  }

  /// Where a failed simulation broke down.
  virtual Breakdown breakdown() = 0;

  /// With the fields that saved_field_names lists, all that a later solver needs to go on to the same bits.
  virtual Records records() = 0;
  virtual std::vector<double> read_saved(std::size_t index, const Window& block) = 0;

  virtual SharingFigures sharing() = 0;

  [[nodiscard]] virtual std::int64_t domain_cells() const = 0;
  [[nodiscard]] virtual std::string device_description() const = 0;
};

/// At t = 0, or in the saved state. Throws InputError, before taking any of it, if the device has too little memory.
/// Of several ranks the root calls this, and the solver that it gets stands for them all.
std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved = {});

/// What the other ranks call meanwhile. It returns when the root's solver is gone.
void assist(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved = {},
            const std::function<bool()>& wants_stop = {});

std::vector<Window> touched_blocks(Solver& solver, const Grid& grid);

/// A quantity on the whole grid, row by row. For small grids.
std::vector<double> read_whole(Solver& solver, const Grid& grid, Quantity quantity);
std::vector<double> read_whole(const Grid& grid, const Field& field);

}  // namespace spate
