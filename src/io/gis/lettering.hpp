// Capitals and digits for the picture's legend. A cluster's nodes have no fonts.
#pragma once

#include <string_view>

#include "io/gis/picture.hpp"

namespace spate::geo {

inline constexpr int letter_width = 12, letter_height = 14;

/// Cut off at the picture's edges.
void fill_box(Picture& picture, int left, int top, int width, int height, Colour colour);

/// A character that it does not know leaves a gap.
void write_text(Picture& picture, int left, int top, std::string_view text, Colour colour);

}  // namespace spate::geo
