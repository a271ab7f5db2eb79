// From the times of rasters to the spans in which their rain falls.
#pragma once

#include "io/rain/layer_times.hpp"
#include "io/rain/rain_maps.hpp"

namespace spate::geo {

/// A span's depth of rain is a sum of these.
struct RainTerm {
  std::vector<std::size_t> layers;  ///< of one time, which must agree
  double factor;                    ///< for a rate the hours that it lasts, otherwise 1; negative for an earlier total
};

struct RainRecipe {
  RainSpan span;
  RainTerm last;
  std::optional<RainTerm> earlier;
};

struct RainSchedule {
  std::vector<RainRecipe> recipes;
  std::optional<double> start_date;
  std::string how;                  ///< for people
  bool totals_are_assumed = false;  ///< the files do not say from when they count
  bool starts_from_first = false;   ///< what the first layer holds fell at an unknown time, and is left out
};

/// Every layer has a time. `name` is that of the files, for messages.
RainSchedule schedule_rain(std::vector<LayerTime> layers, const TimeFacts& facts, RainKind kind,
                           const RainRequest& request, const std::string& name, Warnings& warnings);

}  // namespace spate::geo
