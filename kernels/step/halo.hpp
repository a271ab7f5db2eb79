// The cells that ranks pass to one another after each step. A rank keeps a ghost of every tile that it reads but does
// not own, and the owner sends it the strip that is read.
#pragma once

#include "step/activity.hpp"
#include "step/mixing_passes.hpp"

namespace spate {

/// A rectangle of a tile. In a message it is the tile's wetness, and then its cells plane by plane.
struct Strip {
  int slot;
  std::uint8_t column, row, width, height;
  std::int64_t offset;  ///< in the mailbox
};

template <class Scalar>
struct Mailbox {
  const Strip* strips;
  int strip_count;
  Scalar* values;
  std::size_t size;
};

template <class Scalar>
struct Halo {
  Mailbox<Scalar> out, in;
};

/// Carries a step's messages. Every rank makes the same calls.
class Courier {
 public:
  Courier() = default;
  Courier(const Courier&) = delete;
  Courier& operator=(const Courier&) = delete;
  virtual ~Courier() = default;

  [[nodiscard]] virtual bool reads_gpu_memory() const = 0;
  virtual void start(void* outbox, void* inbox) = 0;
  /// Lets the messages move on during other work. Does not throw.
  virtual void nudge() = 0;
  virtual void finish() = 0;
  /// The largest of all ranks' values.
  virtual unsigned largest(unsigned value) = 0;
};

/// Calls `visit` with each plane that a pass writes and a neighbour reads. Sources act on ghosts as on their owners,
/// for which they need the carries.
template <class Scalar, class Visit>
SPATE_HOST_DEVICE void for_halo_planes(const StepData<Scalar>& data, const StepNow<Scalar>& now, const Visit& visit) {
  if (now.pass == Pass::diffusion) return visit(data.concentration + diffused_copy(now));
  if (!moves_water(now.pass)) {
    const bool solved = now.pass == Pass::viscosity && now.last_round;
    visit(solved ? data.discharge_x + now.read : data.scratch_x + now.write_scratch);
    return visit(solved ? data.discharge_y + now.read : data.scratch_y + now.write_scratch);
  }
  const std::int64_t copy = now.write;
  const bool has_sources = data.sources.soaks || data.sources.inflow_count > 0;
  visit(data.depth + copy);
  visit(data.discharge_x + copy);
  visit(data.discharge_y + copy);
  if (has_sources) visit(data.depth_carry);
  if (data.concentration == nullptr) return;
  visit(data.concentration + copy);
  if (has_sources) visit(data.concentration_carry);
}

/// Calls `visit(value in the grid, value in the message)`. For teams, see plan.hpp.
template <class Team, class Scalar, class Visit>
SPATE_HOST_DEVICE void for_strip_values(const Team& team, const StepData<Scalar>& data, const Strip& strip,
                                        Scalar* message, const Visit& visit) {
  const int cells = strip.width * strip.height;
  team.for_each(cells, [&](int index) {
    const std::int64_t cell =
        cell_index(strip.slot, strip.column + index % strip.width, strip.row + index / strip.width);
    int place = 1 + index;
    for_halo_planes(data, *data.now, [&](Scalar* plane) {
      visit(plane[cell], message[place]);
      place += cells;
    });
  });
}

/// A tile that was not stepped sends only that news, as a negative wetness.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void pack_strip(const Team& team, const StepData<Scalar>& data, const Mailbox<Scalar>& box,
                                  int index) {
  const Strip strip = box.strips[index];
  Scalar* message = box.values + strip.offset;
  const bool stepped = needs_step(data, *data.now, strip.slot);
  const int flags = stepped ? data.wetness[data.now->write / tile_cells + strip.slot] : -1;
  if (team.leads()) *message = Scalar(flags);
  if (stepped) for_strip_values(team, data, strip, message, [](Scalar in_grid, Scalar& sent) { sent = in_grid; });
}

template <class Team, class Scalar>
SPATE_HOST_DEVICE void unpack_strip(const Team& team, const StepData<Scalar>& data, const Mailbox<Scalar>& box,
                                    int index) {
  const Strip strip = box.strips[index];
  Scalar* message = box.values + strip.offset;
  if (*message < 0) return;
  if (team.leads() && moves_water(data.now->pass))
    data.wetness[data.now->write / tile_cells + strip.slot] = static_cast<std::uint8_t>(*message);
  for_strip_values(team, data, strip, message, [](Scalar& in_grid, Scalar received) { in_grid = received; });
}

}  // namespace spate
