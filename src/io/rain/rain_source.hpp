// The files of a storm, once their unit, their kind and their times are settled.
#pragma once

#include "io/rain/rain_spans.hpp"
#include "io/rain/raster_stack.hpp"

namespace spate::geo {

struct RainSource {
  struct Layer {
    std::size_t stack, index;
  };

  RainRequest request;
  std::string name;                 ///< for messages
  std::vector<RasterStack> stacks;  ///< all on the first one's grid
  std::vector<Layer> layers;
  double unit = 1;  ///< mm, or mm/h, in a value
  RainSchedule schedule;
  SeriesSource facts;
  bool may_be_totals = false;
};

RainMaps maps_over(const std::shared_ptr<const RainSource>& source, const Grid& grid, Warnings& warnings);

}  // namespace spate::geo
