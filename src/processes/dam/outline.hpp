// A dam that is drawn as its outline.
#pragma once

#include <optional>

#include "core/geometry.hpp"

namespace spate {

/// The sides of the rectangle that has a closed line's area and perimeter: the width first. A round one has none.
std::optional<std::pair<double, double>> equivalent_rectangle(const Polyline& ring);

bool encloses(const Polyline& ring, Point point);

/// Midway between the two long sides of a closed line, from end to end. `width` is its mean width.
Polyline centre_line(const Polyline& ring, double width);

}  // namespace spate
