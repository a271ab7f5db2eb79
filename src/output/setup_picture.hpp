// A study as it stands at t = 0, drawn over its shaded terrain.
#pragma once

#include <filesystem>

#include "model/study.hpp"

namespace spate {

inline constexpr const char* setup_legend =
    "water is blue, dams are black and their breaches red, open boundaries green, inflows purple, sections orange, "
    "gauges yellow, nodata white";

void draw_setup(const Study& study, const std::filesystem::path& path);

}  // namespace spate
