// A picture, saved as PNG.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace spate::geo {

using Colour = std::array<std::uint8_t, 3>;

Colour blend(Colour from, Colour to, double share);

inline constexpr Colour shadow{70, 66, 60}, sunlight{242, 238, 228};

/// From 0 for shadow to 1, of ground that rises so steeply to the east and to the south. The light is in the
/// north-west.
double brightness(double east_slope, double south_slope);

struct Picture {
  int width, height;
  std::vector<Colour> pixels;  ///< row by row from the top
};

/// In memory, since GDAL does not notice when the end of a PNG file cannot be written.
std::string encode_png(Picture picture);

}  // namespace spate::geo
