// How much of a flood the terrain's pits would hold, and which embankments are in its way.
#pragma once

#include "mesh/drainage/embankments.hpp"

namespace spate::drainage {

struct PitSurvey {
  enum class Extent : std::uint8_t { way, part_of_way, grid, sample_of_grid };

  Extent extent = Extent::way;
  double volume = 0;  ///< m3 that they hold
  std::optional<Pit> largest;
  std::vector<Embankment> embankments;
};

/// On the ways from the sources, or with rain everywhere. Its time and memory are bounded, whatever the grid's size.
/// Every rank must make the call, and gets the same answer.
PitSurvey survey_pits(const PatchReader& reader, const std::vector<Waterworks::Source>& sources, double flood,
                      bool has_rain);

}  // namespace spate::drainage
