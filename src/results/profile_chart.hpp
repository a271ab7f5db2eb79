// A chart of heights by distance, in a picture.
#pragma once

#include "processes/process.hpp"

namespace spate {

geo::Picture draw_chart(const Sketch::Chart& chart, int width, int height);

}  // namespace spate
