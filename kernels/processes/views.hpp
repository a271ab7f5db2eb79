// The processes' device halves. Dispatch is static, so the inner loop pays nothing.
#pragma once

#include "processes/boundary.hpp"
#include "processes/crest.hpp"
#include "processes/culvert.hpp"
#include "processes/dam.hpp"
#include "processes/inflow.hpp"
#include "processes/outlet.hpp"
#include "processes/probe.hpp"
#include "processes/rain.hpp"

namespace spate {

using ProcessViews =
    ViewList<DamView, OutletView, BoundaryView, RainView, InflowView, CrestView, CulvertView, ProbeView>;

/// All that a back end steps.
template <class Scalar>
struct ModelView : GridView<Scalar> {
  ProcessViews processes;
};

SPATE_HOST_DEVICE bool has_sources(const ProcessViews& processes) {
  bool any = false;
  processes.with<hook::feed>([&](const auto& view, int) { any = any || view.feeds_any_rank(); });
  processes.with<hook::soak>([&](const auto& view, int) { any = any || view.soaks; });
  processes.with<hook::transfer>([&](const auto& view, int) { any = any || view.transfers(); });
  processes.with<hook::convey>([&](const auto& view, int) { any = any || view.convey_count > 0; });
  return any;
}

}  // namespace spate
