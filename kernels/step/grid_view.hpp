// One rank's grid, or one level's, as pointers into a device's memory. The back ends hand its parts to the stages.
#pragma once

#include "step/activity.hpp"
#include "step/fields.hpp"

namespace spate {

template <class Scalar>
struct GridView : Fields<Scalar> {
  TileGrid tiles;
  Constants<Scalar> constants;
  Activity activity;
  Clock* clock;
  StepNow<Scalar>* now;
};

}  // namespace spate
