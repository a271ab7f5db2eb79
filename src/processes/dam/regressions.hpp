// A breach's size and its peak outflow, from past failures. The formulas are as Brunner (2014) and Wahl (1998) give
// them.
#pragma once

#include "physics/breach.hpp"
#include "processes/dam/input.hpp"

namespace spate {

/// What the regressions ask of a dam, in m and m3.
struct DamMeasures {
  double volume, water_depth;  ///< above the breach's bottom, at the failure
  double breach_height, dam_height;
  double crest_length;
  double section_area;  ///< of the valley, under the crest
  double gravity;
  double hidden_length = 0;  ///< of the crest, which the cells at its ends may hide
};

struct BreachSize {
  double mean_width, side_slope;
  double duration;  ///< s
};

BreachSize regression_size(BreachMethod method, const BreachInput& input, const DamMeasures& dam);

/// Fills in what the input leaves out.
Breach complete_breach(const DamInput& input, double top, double bottom, const DamMeasures& dam);

/// The keys that complete_breach fills in.
Words estimated_keys(const BreachInput& input);

/// Where those come from: a method's name or the dam's type, and in words.
std::pair<std::string, std::string> source_of_estimates(const DamInput& dam);

struct PeakEstimate {
  const char* name;
  double discharge;
};

/// Of an embankment. Froehlich's of 1995 is the first.
std::vector<PeakEstimate> regression_peaks(const BreachInput& input, const DamMeasures& dam);

}  // namespace spate
