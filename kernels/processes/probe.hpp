// Records of the flow through chosen faces, from the very fluxes that update the cells.
#pragma once

#include "processes/hooks.hpp"
#include "step/drain.hpp"
#include "step/flux_record.hpp"

namespace spate {

/// Each face has its own record, so no sum depends on the order of threads.
struct FluxProbe {
  int column, row;  ///< within its tile
  Side side;
  FluxRecord* record;
};

/// Out of the cell through one side. After the drain stage.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void record_flow(const At& at, Side side, const Constants<Scalar>& constants,
                                   const StepNow<Scalar>& now, FluxRecord& record) {
  if (!moves_water(now.pass)) return;
  const Scalar weight = now.pass == Pass::whole ? 1 : 0.5;
  const Scalar flux =
      (is_high(side) ? weight : -weight) * (open_share<kernel>(at, side, constants) * get_mass_flux(at, side));
  const double volume = double{now.step_ratio * flux} * square(constants.cell_size);
  record.discharge = flux * constants.cell_size + (now.pass == Pass::second_stage ? record.discharge : 0);
  record.forward += positive_part(volume);
  record.backward += positive_part(-volume);
  if (carries_solute<kernel>(constants)) {
    const double concentration = carried_concentration(at, side);
    record.solute_forward += positive_part(volume) * concentration;
    record.solute_backward += positive_part(-volume) * concentration;
  }
}

struct ProbeView {
  static constexpr unsigned hooks = hook::before_update | hook::add_sums;
  static constexpr int sums_a_record = sizeof(FluxRecord) / sizeof(double);

  PerTile<FluxProbe> cells;
  FluxRecord* records;         ///< those that a sample adds up
  const int* sums_of_records;  ///< the first of each
  int record_count;
  int first_sum;

  template <unsigned /*hook*/, Kernel kernel, Cursor At, class Scalar>
  SPATE_HOST_DEVICE void on_cell(const At& at, int index, const Constants<Scalar>& constants,
                                 const StepNow<Scalar>& now) const {
    record_flow<kernel>(at, cells.items[index].side, constants, now, *cells.items[index].record);
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void add_sums(const Team auto& team, const TileGrid& /*tiles*/, const Scalar* /*depths*/,
                                  ExactSum* sums) const {
    team.for_each(record_count, [&](int index) {
      ExactSum* group = sums + sums_of_records[index];
      add_exactly(team, group[0], records[index].forward);
      add_exactly(team, group[1], records[index].backward);
      add_exactly(team, group[2], records[index].solute_forward);
      add_exactly(team, group[3], records[index].solute_backward);
      add_exactly(team, group[4], records[index].discharge);
    });
  }
};

}  // namespace spate
