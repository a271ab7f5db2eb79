// Records of the flow through chosen faces, from the very fluxes that update the cells.
#pragma once

#include "step/stages.hpp"

namespace spate {

/// After the drain stage. Each face has its own record, so no sum depends on the order of threads.
template <bool solute, class At, class Scalar>
SPATE_HOST_DEVICE void record_tap(const At& at, int index, const StepData<Scalar>& data, const StepNow<Scalar>& now) {
  const Side side = data.taps.items[index].side;
  const Scalar flux = (is_high(side) ? Scalar(1) : Scalar(-1)) * (open_share(at, side) * get_mass_flux(at, side));
  const double volume = double{now.step_ratio * flux} * square(data.cell_size);
  TapRecord& record = data.tap_records[index];
  record.discharge = flux * data.cell_size;
  record.forward += positive_part(volume);
  record.backward += positive_part(-volume);
  if constexpr (solute) {
    const double concentration = carried_concentration(at, side);
    record.solute_forward += positive_part(volume) * concentration;
    record.solute_backward += positive_part(-volume) * concentration;
  }
}

}  // namespace spate
