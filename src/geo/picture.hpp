// A picture, saved as PNG.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <vector>

namespace spate::geo {

using Colour = std::array<std::uint8_t, 3>;

struct Picture {
  int width, height;
  std::vector<Colour> pixels;  ///< row by row from the top
};

void write_png(const std::filesystem::path& path, Picture picture);

}  // namespace spate::geo
