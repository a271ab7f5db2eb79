// What a cell keeps of its pixels.
#pragma once

#include "core/precision.hpp"
#include "mesh/subgrid/fit_terraces.hpp"
#include "mesh/subgrid/pixel_patch.hpp"
#include "step/fields.hpp"

namespace spate {

/// With true heights. A cell outside the domain has no shares.
using CellShape = SubgridGround<double>;

inline double bed_of(const CellShape& shape) { return shape.cell.shares[0] > 0 ? shape.cell.heights[0] : NAN; }

/// The pixel at a place along a face, inside the face's cell.
Cell pixel_along(const PixelPatch& patch, Face face, int along);

/// `sill(pixel face)` is the level at which water passes there from one cell to the other, or infinite.
template <class Sill>
Terraces<double> face_terraces(const PixelPatch& patch, Face face, const Sill& sill) {
  const auto ratio = static_cast<int>(patch.pixels_of(face.cell).width);
  std::vector<double> sills;
  sills.reserve(ratio);
  for (int along = 0; along < ratio; ++along) {
    if (const double height = sill(Face{pixel_along(patch, face, along), face.side}); std::isfinite(height))
      sills.push_back(height);
  }
  return fit_terraces(sills, 1.0 / ratio);
}

/// The level at which water passes between two pixels of different cells.
inline double sill_at(const PixelPatch& patch, Face face) {
  return std::max(patch.pass(face.cell), patch.pass(beyond(face)));
}

/// Sets the cell's own terraces. `roughness` is Manning's n by pixel, or empty.
void fit_cell(CellShape& shape, const std::vector<double>& heights, const std::vector<double>& roughness, int ratio);

/// As the kernels take it: above the cell's bed as that is stored, with no face below either of its cells' beds.
StoredShape as_stored(const CellShape& shape, double east_bed, double south_bed, double datum, Precision precision);

}  // namespace spate
