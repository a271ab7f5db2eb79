// The cells that ranks pass to one another after each step. A rank keeps a ghost of every tile that it reads but does
// not own, and the owner sends it the strip that is read.
#pragma once

#include "device/device.hpp"
#include "processes/views.hpp"
#include "step/mixing_passes.hpp"

namespace spate {

/// A rectangle of a tile. In a message it is the tile's wetness, and then its cells field by field.
struct Strip {
  int slot;
  std::uint8_t column, row, width, height;
  std::int64_t offset;  ///< in the buffer
};

template <class Scalar>
struct HaloBuffer {
  const Strip* strips;
  int strip_count;
  Scalar* values;
  std::size_t size;
};

template <class Scalar>
struct Halo {
  HaloBuffer<Scalar> out, in;
};

/// Carries a step's messages. Every rank makes the same calls.
class HaloExchange {
 public:
  HaloExchange() = default;
  HaloExchange(const HaloExchange&) = delete;
  HaloExchange& operator=(const HaloExchange&) = delete;
  virtual ~HaloExchange() = default;

  [[nodiscard]] virtual bool reads_gpu_memory() const = 0;
  virtual void start(void* outbox, void* inbox) = 0;
  /// Lets the messages move on during other work. Does not throw.
  virtual void nudge() = 0;
  virtual void finish() = 0;
  /// The largest of all ranks' values.
  virtual unsigned largest(unsigned value) = 0;
};

/// Calls `visit` with each field that a pass writes and a neighbour reads.
template <class Scalar, class Visit>
SPATE_HOST_DEVICE void for_halo_fields(const Fields<Scalar>& fields, bool with_sources, const StepNow<Scalar>& now,
                                       const Visit& visit) {
  if (now.pass == Pass::diffusion) return visit(fields.concentration + diffused_copy(now));
  if (!moves_water(now.pass)) {
    const bool solved = now.pass == Pass::viscosity && now.last_round;
    visit(solved ? fields.discharge_x + now.read : fields.scratch_x + now.write_scratch);
    return visit(solved ? fields.discharge_y + now.read : fields.scratch_y + now.write_scratch);
  }
  for_each_field(
      [&](const FieldSpec& spec, Scalar* field) SPATE_INLINE {
        if (field != nullptr && (spec.is(FieldSpec::halo) || (with_sources && spec.is(FieldSpec::halo_with_sources))))
          visit(field + (spec.is(FieldSpec::two_copies) ? now.write : 0));
      },
      fields);
}

/// Copies strips into a buffer, or out of it. A tile that was not stepped sends only that news, as a negative wetness.
template <class Scalar>
struct HaloJob {
  GridView<Scalar> grid;
  HaloBuffer<Scalar> buffer;
  bool with_sources, packs;

  [[nodiscard]] SPATE_HOST_DEVICE bool is_idle() const { return !grid.clock->under_way; }

  SPATE_HOST_DEVICE void operator()(const Team auto& team, int item) const {
    const StepNow<Scalar>& now = *grid.now;
    const Strip strip = buffer.strips[item];
    Scalar* message = buffer.values + strip.offset;
    std::uint8_t& wetness = grid.activity.wetness[now.write / tile_cells + strip.slot];
    const bool stepped = packs ? needs_step(grid.tiles, grid.activity, now, strip.slot) : *message >= 0;
    if (team.is_first() && packs) *message = Scalar(stepped ? wetness : -1);
    if (!stepped) return;
    if (team.is_first() && !packs && moves_water(now.pass)) wetness = static_cast<std::uint8_t>(*message);
    const int cells = strip.width * strip.height;
    team.for_each(cells, [&](int index) {
      const std::int64_t cell =
          cell_index(strip.slot, strip.column + index % strip.width, strip.row + index / strip.width);
      int place = 1 + index;
      for_halo_fields(grid, with_sources, now, [&](Scalar* field) {
        (packs ? message[place] : field[cell]) = packs ? field[cell] : message[place];
        place += cells;
      });
    });
  }
};

template <class Scalar>
void pack_halo(Device auto& device, const ModelView<Scalar>& model, const Halo<Scalar>& halo) {
  device.run(HaloJob<Scalar>{model, halo.out, has_sources(model.processes), true},
             {.count = halo.out.strip_count, .by_teams = true});
}

template <class Scalar>
void unpack_halo(Device auto& device, const ModelView<Scalar>& model, const Halo<Scalar>& halo) {
  device.run(HaloJob<Scalar>{model, halo.in, has_sources(model.processes), false},
             {.count = halo.in.strip_count, .by_teams = true});
}

}  // namespace spate
