// Colours, and pictures as pixels.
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

inline constexpr Colour white{255, 255, 255};
inline constexpr Colour black{0, 0, 0};
// From the palette of Okabe and Ito, which suits colour-blind readers.
inline constexpr Colour red{213, 60, 0};
inline constexpr Colour green{0, 158, 115};
inline constexpr Colour purple{204, 121, 167};
inline constexpr Colour orange{230, 159, 0};
inline constexpr Colour blue{0, 50, 130};
inline constexpr Colour brown{110, 50, 10};
inline constexpr Colour yellow{240, 228, 66};

struct Picture {
  int width, height;
  std::vector<Colour> pixels;  ///< row by row from the top
};

/// Pixels with a few colours, and holes.
struct ClassPicture {
  int width, height;
  std::vector<std::int8_t> classes;  ///< negative for a hole
  std::vector<Colour> colours;
};

std::string encode_jpeg(Picture picture);

/// Such as "#00ff80".
std::string hex_of(Colour colour);

}  // namespace spate::geo
