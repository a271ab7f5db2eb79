#include "io/gis/mosaic.hpp"

#include <cmath>
#include <deque>

#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/clean_raster.hpp"

namespace spate::geo {
namespace {

/// Not a companion, a note or a thumbnail. A file with a grid's extension counts even if it is damaged.
bool is_grid(const FileInput& file) {
  const std::string extension = extension_of(file.path);
  if (is_one_of(extension, ".tif .tiff .asc .nc .img .hgt .flt .bil .vrt .dt1 .dt2")) return true;
  if (is_one_of(extension,
                ".ovr .msk .rrd .aux .xml .hdr .prj .png .jpg .jpeg .gif .bmp .pdf .kml .kmz .csv .json .html"))
    return false;
  const std::string name = gdal_name(file.path);
  return GDALIdentifyDriverEx(name.c_str(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr &&
         GDALDatasetUniquePtr(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER)) != nullptr;
}

std::vector<RasterSource> open_held(const FileInput& holder, const RasterOptions& options, Warnings& warnings) {
  std::vector<FileInput> files = files_in(holder);
  std::erase_if(files, [](const FileInput& file) { return !is_grid(file); });
  // A mosaic beside its own tiles adds nothing.
  const auto is_mosaic = [](const FileInput& file) { return extension_of(file.path) == ".vrt"; };
  if (!std::ranges::all_of(files, is_mosaic)) std::erase_if(files, is_mosaic);
  if (files.empty())
    refuse(holder.origin, "'{}' holds no raster that can be read. Check that it has a grid, such as a GeoTIFF.",
           holder.path.string());
  std::vector<RasterSource> tiles;
  for (const FileInput& file : files) {
    tiles.push_back(open_raster_file(file, options, warnings));
    tiles.back().close();
  }
  if (options.content == RasterContent::height && !std::ranges::all_of(tiles, &RasterSource::is_grey_picture)) {
    std::erase_if(tiles, [&](const RasterSource& tile) {
      if (tile.is_grey_picture)
        warnings.add(tile.file.path.string(), "it is an 8-bit picture or mask, and is left out of the terrain.");
      return tile.is_grey_picture;
    });
  }
  return tiles;
}

struct Tile {
  std::shared_ptr<CleanRaster> raster;
  Window place;    ///< among the mosaic's pixels
  bool coincides;  ///< with them, so that it is copied and not warped
  std::size_t entry;
};

Tile lay(RasterSource source, std::size_t entry, const RasterSource& model, Warnings& warnings) {
  const FileInput file = source.file;
  if (source.crs.IsEmpty() != model.crs.IsEmpty() && (source.crs.IsGeographic() != 0 || model.crs.IsGeographic() != 0))
    refuse(file.origin, "of '{}' and '{}', one is in degrees and the other has no CRS. Give it one.",
           file.path.string(), model.file.path.string());
  const Transformation to_mosaic = make_transformation(source.crs, model.crs, file.origin);
  const auto raster = std::make_shared<CleanRaster>(std::move(source), NAN);
  if (to_mosaic) warn_of_guessed_datum(raster->crs(), model.crs, raster->centre(), file.path.string(), warnings);
  const Point size{1.0 * raster->GetRasterXSize(), 1.0 * raster->GetRasterYSize()};
  Box box;
  bool coincides = !to_mosaic;
  std::optional<Point> corner;
  for (const Point pixel : outline_of(size)) {
    const Point at =
        pixel_at(model.placement, transform(to_mosaic, raster->position(pixel.x, pixel.y)).value_or(Point{NAN, NAN}));
    if (!(length(at) < 1e9))
      refuse(file.origin, "'{}' lies far from the other tiles. Check its CRS, or take it out.", file.path.string());
    if (!corner) corner = Point{std::round(at.x - pixel.x), std::round(at.y - pixel.y)};
    coincides = coincides && length(at - *corner - pixel) < 0.01;
    box.include(at);
  }
  if (!to_mosaic) raster->assume_crs(OGRSpatialReference());
  const Cell first{std::llround(box.least.x), std::llround(box.least.y)};
  return {raster,
          {first.column, first.row, std::llround(box.most.x) - first.column, std::llround(box.most.y) - first.row},
          coincides,
          entry};
}

/// Two files of one place in a folder are two products, such as a terrain and a surface, not two tiles.
void refuse_rivals(const std::vector<Tile>& tiles) {
  std::vector<const Tile*> by_column(tiles.size());
  std::ranges::transform(tiles, by_column.begin(), [](const Tile& tile) { return &tile; });
  std::ranges::stable_sort(by_column, {}, [](const Tile* tile) { return tile->place.column; });
  for (auto first = by_column.begin(); first != by_column.end(); ++first) {
    const Tile& a = **first;
    for (auto second = first + 1; second != by_column.end() && (*second)->place.column < a.place.column + a.place.width;
         ++second) {
      const Tile& b = **second;
      const Window both = overlap(a.place, b.place);
      if (a.entry != b.entry || 10 * both.size() < 9 * std::min(a.place.size(), b.place.size())) continue;
      refuse(a.raster->file().origin,
             "'{}' and '{}' cover the same ground, and it is not clear which is meant. Name one, or list the "
             "files in order: the later holds.",
             a.raster->file().path.string(), b.raster->file().path.string());
    }
  }
}

class Mosaic {
 public:
  Mosaic(std::vector<Tile> tiles, const RasterSource& model, const Window& extent, bool blends)
      : tiles_(std::move(tiles)), pixels_(model.placement), crs_(to_wkt(model.crs)), extent_(extent), blends_(blends) {}

  std::vector<double> read(const Window& from_corner) {
    const Window window{from_corner.column + extent_.column, from_corner.row + extent_.row, from_corner.width,
                        from_corner.height};
    std::vector<double> values(window.size(), NAN);
    for (const Tile& tile : tiles_) {
      const Window part = overlap(window, tile.place);
      if (part.size() == 0) continue;
      keep_open(tile);
      paste(tile.coincides ? tile.raster->read(
                                 {part.column - tile.place.column, part.row - tile.place.row, part.width, part.height})
                           : tile.raster->warp(pixels_, crs_, part, blends_ ? GRA_Bilinear : GRA_NearestNeighbour),
            part, values, window);
    }
    return values;
  }

 private:
  void keep_open(const Tile& tile) {
    constexpr std::size_t most_open_files = 100;
    if (std::ranges::count(open_, &tile) == 0) open_.push_back(&tile);
    if (open_.size() <= most_open_files) return;
    open_.front()->raster->source().close();
    open_.pop_front();
  }

  std::vector<Tile> tiles_;
  Placement pixels_;
  std::string crs_;
  Window extent_;
  bool blends_;
  std::deque<const Tile*> open_;
};

/// Roughly, in metres.
double pixel_size(const RasterSource& tile) {
  const double unit = tile.crs.IsEmpty() ? 1 : tile.crs.IsGeographic() != 0 ? 1e5 : tile.crs.GetLinearUnits();
  return unit * std::hypot(tile.placement[1], tile.placement[4]);
}

}  // namespace

RasterSource open_raster(const std::vector<FileInput>& files, const RasterOptions& options, Warnings& warnings) {
  std::vector<std::pair<RasterSource, std::size_t>> sources;
  for (std::size_t entry = 0; entry < files.size(); ++entry) {
    if (holds_files(files[entry].path)) {
      for (RasterSource& tile : open_held(files[entry], options, warnings))
        sources.emplace_back(std::move(tile), entry);
    } else {
      sources.emplace_back(open_raster_file(files[entry], options, warnings), entry);
      if (files.size() > 1) sources.back().first.close();
    }
  }
  RasterSource whole = sources.front().first;
  if (sources.size() == 1) return whole;
  for (const auto& [tile, entry] : sources) {
    if (pixel_size(tile) < 0.999 * pixel_size(whole)) whole = tile;
  }
  for (const auto& [tile, entry] : sources) {
    if (whole.crs.IsEmpty() && tile.crs.IsGeographic() == 0) whole.crs = tile.crs;
    if (tile.vertical_unit.has_value() != whole.vertical_unit.has_value() &&
        tile.vertical_unit.value_or(whole.vertical_unit.value_or(1)) != 1)
      refuse(tile.file.origin,
             "of '{}' and '{}', only one gives its unit, which is not the metre. Set terrain.vertical_unit.",
             tile.file.path.string(), whole.file.path.string());
  }

  std::vector<Tile> tiles;
  std::optional<Window> extent;
  for (auto& [source, entry] : sources) {
    tiles.push_back(lay(std::move(source), entry, whole, warnings));
    extent = hull(extent.value_or(tiles.back().place), tiles.back().place);
  }
  refuse_rivals(tiles);
  whole.plain_file.reset();
  whole.has_warped_tiles = !std::ranges::all_of(tiles, &Tile::coincides);
  const Window all = extent.value_or(Window{});
  whole.read = [mosaic = std::make_shared<Mosaic>(std::move(tiles), whole, all, options.blend)](const Window& window) {
    return mosaic->read(window);
  };
  const Point corner = position(whole.placement, static_cast<double>(all.column), static_cast<double>(all.row));
  whole.placement[0] = corner.x;
  whole.placement[3] = corner.y;
  whole.extent = {0, 0, all.width, all.height};
  whole.file = files.front();
  return whole;
}

}  // namespace spate::geo
