// From the heights of many pixels to a few terraces.
#pragma once

#include <span>

#include "physics/terraces.hpp"

namespace spate {

/// The height of a face that lets nothing through.
inline constexpr double closed_height = 1e8;

/// Each pixel has the given share. The terraces keep their area and their mean height exactly. They are the Gauss
/// rule of the pixels in the root of the height above the lowest, which puts them closest where shallow water flows.
Terraces<double> fit_terraces(std::span<const double> heights, double pixel_share);

}  // namespace spate
