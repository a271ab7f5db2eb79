// What the processes do to the water outside the fused step: their sources, and their part in mixing.
#pragma once

#include "device/device.hpp"
#include "processes/views.hpp"
#include "step/mixing_passes.hpp"

namespace spate {

template <class Scalar, class View, unsigned place>
struct SourceJob {
  GridView<Scalar> grid;
  View view;

  SPATE_HOST_DEVICE void operator()([[maybe_unused]] const Team auto& team, int item) const {
    if (!grid.clock->under_way || !grid.now->starts_step) return;
    if constexpr (place == hook::feed) {
      view.feed(item, grid, grid.constants, *grid.now);
    } else if constexpr (place == hook::convey) {
      view.convey(item, grid);
    } else if constexpr (place == hook::transfer) {
      view.transfer(team, grid);
    } else {
      view.soak(team, wall_slot + 1 + item, grid);
    }
  }
};

template <Device AnyKind, class Scalar>
void run_sources(AnyKind& device, const ModelView<Scalar>& model) {
  const ProcessViews& processes = model.processes;
  processes.with<hook::convey>([&]<class View>(const View& view, int) {
    device.run(SourceJob<Scalar, View, hook::convey>{model, view},
               {.count = view.convey_count, .least_threaded = 256, .chunk = 32});
  });
  processes.with<hook::feed>([&]<class View>(const View& view, int) {
    device.run(SourceJob<Scalar, View, hook::feed>{model, view}, {.count = view.feed_count});
  });
  processes.with<hook::transfer>([&]<class View>(const View& view, int) {
    device.run(SourceJob<Scalar, View, hook::transfer>{model, view}, {.count = view.transfers(), .by_teams = true});
  });
  processes.with<hook::soak>([&]<class View>(const View& view, int) {
    device.run(SourceJob<Scalar, View, hook::soak>{model, view},
               {.count = view.soaks ? model.tiles.slot_count - 1 : 0, .by_teams = true, .least_threaded = 32});
  });
}

template <class Scalar>
SPATE_HOST_DEVICE void mix_tile(const Team auto& team, const ModelView<Scalar>& model, int slot) {
  const ProcessViews& processes = model.processes;
  const std::int64_t copy = model.now->read;
  const Present<Scalar> present{model, model.depth + copy, model.discharge_x + copy, model.discharge_y + copy};
  const auto is_open = [&](std::int64_t cell, Side side) {
    bool open = false;
    processes.with<hook::opens>([&](const auto& view, int) { open = open || view.opens(cell, side); });
    return open;
  };
  const auto is_closed = [&](std::int64_t low_cell, Side side) {
    bool closed = false;
    processes.with<hook::closes>(
        [&](const auto& view, int) { closed = closed || view.closes(present, low_cell, side); });
    return closed;
  };
  mix_tile(team, model.tiles, model, model.constants.dry_depth, *model.now, slot, is_open, is_closed);
}

}  // namespace spate
