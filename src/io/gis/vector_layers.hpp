// What the readers of vector files share.
#pragma once

#include <ogrsf_frmts.h>

#include "io/gis/crs.hpp"
#include "io/gis/vectors.hpp"

namespace spate::geo {

/// The file itself, or those of vectors in a folder or archive.
std::vector<FileInput> vector_files(const FileInput& file);
bool has_vector_extension(const std::filesystem::path& path);

/// Curves become straight pieces. The points get no names.
void add_geometry(const OGRGeometry& geometry, Shapes& shapes);

/// From well-known text. `crs` is set if the text names one.
OGRGeometryUniquePtr parse_geometry(const std::string& text, const Origin& origin, std::string& crs);

/// As WKT, or empty for none. `extent` is that of its shapes.
std::string crs_of(OGRLayer& layer, const Box& extent, const FileInput& file, bool is_geojson, const Grid& grid,
                   Warnings& warnings);

/// Refuses the file if GDAL met an error since the last CPLErrorReset.
void require_read_whole(const FileInput& file);

[[noreturn]] void refuse_several_layers(const FileInput& file, const std::vector<std::string>& names);

/// Moves points from a CRS to the grid's.
class WayToGrid {
 public:
  /// `extent` is that of the points. Without a CRS they are in the grid's, unless that puts them off the grid and
  /// degrees would put them on it.
  WayToGrid(const std::string& crs, const Box& extent, const Grid& grid, Origin origin, Warnings& warnings);

  [[nodiscard]] bool is_assumed() const { return !way_; }
  /// False if one of them has no place in the grid's CRS.
  bool try_move(Shapes& shapes) const;
  void move(Shapes& shapes) const;

 private:
  struct Way;
  void choose(const std::string& crs, Point at, const Grid& grid);

  std::shared_ptr<const Way> way_;
  bool swaps_ = false;
  Origin origin_;
};

}  // namespace spate::geo
