// What has crossed a face.
#pragma once

namespace spate {

/// Forward is out of the cell. Volumes in m3, solute in concentration times m3.
struct FluxRecord {
  double forward, backward, solute_forward, solute_backward;
  double discharge;  ///< m3/s in the last step
};

}  // namespace spate
