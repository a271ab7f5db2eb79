// Puts the line of a weir or a bridge on the faces that it parts, and shares its length out among them.
#pragma once

#include "core/series.hpp"
#include "mesh/site.hpp"
#include "physics/terraces.hpp"

namespace spate {

struct CrestLine {
  const Polyline& line;
  Series crest;                  ///< by the distance along it; of a bridge, its deck
  std::optional<double> soffit;  ///< of a bridge
};

/// With true heights.
struct PlacedFace {
  Face face;     ///< of the cell on the line's left
  Point normal;  ///< from there to its right
  std::size_t line = 0;
  double from = 0, to = 0;  ///< its stretch of that
  double top = 0;           ///< the highest crest
  double foot = 0;          ///< the lowest ground
  double ground = 0;        ///< on average
  double width = 0;         ///< in cells, as a CrestFace's
  Terraces<double> sills{};
  std::array<double, 2> spans{1, 1};  ///< the ground that the left and the right cell own, in cells

  [[nodiscard]] Face as_high() const { return is_high(face.side) ? face : reversed(face); }
  [[nodiscard]] auto digested() const { return std::tie(face, top, width, sills.heights, sills.shares); }
};

/// `pixels` is the ground on the finest grid there is. Faces whose crest lies under it are among them.
std::vector<PlacedFace> faces_under(const CrestLine& crest, Site& site, BlockCache& pixels);

}  // namespace spate
