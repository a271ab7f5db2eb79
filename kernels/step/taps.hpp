// Records of the flow through chosen faces, from the very fluxes that update the cells.
#pragma once

#include "step/drain.hpp"

namespace spate {

/// After the drain stage. Each face has its own record, so no sum depends on the order of threads.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void record_tap(const At& at, int index, const StepData<Scalar>& data, const StepNow<Scalar>& now) {
  if (!moves_water(now.pass)) return;
  const Side side = data.taps.items[index].side;
  const Scalar weight = now.pass == Pass::whole ? 1 : 0.5;
  const Scalar flux =
      (is_high(side) ? weight : -weight) * (open_share<kernel>(at, side, data.constants) * get_mass_flux(at, side));
  const double volume = double{now.step_ratio * flux} * square(data.cell_size);
  TapRecord& record =
      (data.taps.items[index].group < 0 ? data.seam_records : data.tap_records)[data.taps.items[index].record];
  record.discharge = flux * data.cell_size + (now.pass == Pass::second_stage ? record.discharge : 0);
  record.forward += positive_part(volume);
  record.backward += positive_part(-volume);
  if (carries_solute<kernel>(data.constants)) {
    const double concentration = carried_concentration(at, side);
    record.solute_forward += positive_part(volume) * concentration;
    record.solute_backward += positive_part(-volume) * concentration;
  }
}

}  // namespace spate
