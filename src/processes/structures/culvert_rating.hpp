// The flow through a culvert by the equations of FHWA HDS-5 (Schall et al. 2012).
#pragma once

#include <array>
#include <string_view>

#include "processes/culvert.hpp"

namespace spate {

/// An inlet's constants, from the tables of HDS-5.
struct CulvertInlet {
  std::string_view name;
  bool is_box;
  double k, m;  ///< while it is not submerged
  double c, y;  ///< once it is
  double entrance_loss;
  double slope_factor = -0.5;
};

inline constexpr std::array<CulvertInlet, 11> culvert_inlets{
    {{"headwall", false, 0.0098, 2, 0.0398, 0.67, 0.5},
     {"wingwalls", false, 0.0098, 2, 0.0398, 0.67, 0.5},
     {"groove_headwall", false, 0.0018, 2, 0.0292, 0.74, 0.2},
     {"groove_projecting", false, 0.0045, 2, 0.0317, 0.69, 0.2},
     {"bevelled", false, 0.0018, 2.5, 0.03, 0.74, 0.2},
     {"metal_headwall", false, 0.0078, 2, 0.0379, 0.69, 0.5},
     {"mitered", false, 0.021, 1.33, 0.0463, 0.75, 0.7, 0.7},
     {"projecting", false, 0.034, 1.5, 0.0553, 0.54, 0.9},
     {"headwall", true, 0.061, 0.75, 0.04, 0.8, 0.5},
     {"wingwalls", true, 0.026, 1, 0.0347, 0.81, 0.4},
     {"projecting", true, 0.061, 0.75, 0.0423, 0.82, 0.7}}};

struct Barrel {
  CulvertInlet inlet;
  double width, height, length;
  double drop;  ///< from the inlet's invert to the outlet's
  double manning;
  double count;  ///< of barrels, less what is blocked

  /// Of one.
  [[nodiscard]] double area() const { return width * height * (inlet.is_box ? 1 : M_PI / 4); }
};

CulvertRating rating_of(const Barrel& barrel, double gravity);

}  // namespace spate
