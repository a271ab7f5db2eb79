// Capitals and digits for the picture's legend. A cluster's nodes have no fonts.
#pragma once

#include <string_view>

#include "io/gis/picture.hpp"

namespace spate::report {

inline constexpr int letter_width = 12, letter_height = 14;

/// Cut off at the picture's edges.
void fill_box(geo::Picture& picture, int left, int top, int width, int height, geo::Colour colour);

/// A character that it does not know leaves a gap.
void write_text(geo::Picture& picture, int left, int top, std::string_view text, geo::Colour colour);

}  // namespace spate::report
