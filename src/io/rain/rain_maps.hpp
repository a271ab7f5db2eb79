// Rain as rasters in time. docs/rain.md says what is read, and which keys settle what the files leave open.
#pragma once

#include <memory>

#include "io/inputs.hpp"
#include "io/tables/series_table.hpp"

namespace spate::geo {

enum class RainStamp : std::uint8_t { end, start, middle };
enum class RainTimes : std::uint8_t { file, name, order };

/// What the scenario says. An empty member leaves it to the files.
struct RainRequest {
  std::vector<FileInput> files;
  std::string variable, unit, crs, zone;
  std::optional<RainKind> kind;
  std::optional<RainTimes> times;
  std::optional<RainStamp> stamp;
  std::optional<double> interval;  ///< s that a map lasts; zero for until its neighbour
  std::optional<double> reset;     ///< s after which totals start anew
  std::vector<double> missing;

  std::optional<double> start_date;  ///< of the run, in seconds since 1970
  bool start_lacks_zone = false;
  double end_time = never;

  [[nodiscard]] const Origin& origin() const { return files.front().origin; }
};

/// In s from the run's start.
struct RainSpan {
  double from, to;
};

/// The part of the rasters that lies over a grid. The rain is steady within each span, and even within each pixel.
struct RainMaps {
  std::vector<RainSpan> spans;  ///< in order, and perhaps with gaps
  Window pixels{};              ///< from 0, 0
  /// The column and row of a point of the grid, from the corner of `pixels`; NaN if it has none.
  std::function<Point(Point)> pixel_at;
  /// The pixels of a span in mm/h, or NaN. Throws InputError.
  std::function<std::vector<double>(std::size_t span)> read;

  Origin origin;
  std::string file;
  SeriesSource source;
  bool may_be_totals = false;  ///< only the scenario says that they are not
};

struct RainFiles {
  std::optional<double> start_date;  ///< if they are dated: the run's, or else their own first
  /// Each has files of its own open. The warnings must outlive it.
  std::function<RainMaps(const Grid&, Warnings&)> over;
};

/// Whether a path names rasters, and not a table.
bool holds_rasters(const std::filesystem::path& path);

/// Reads all but the pixels.
RainFiles open_rain_files(const RainRequest& request, Warnings& warnings);

}  // namespace spate::geo
