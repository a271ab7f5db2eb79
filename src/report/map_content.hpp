// What a map shows, once for the page and for print.
#pragma once

#include "io/draw/canvas.hpp"
#include "io/gis/basemap.hpp"
#include "io/gis/contours.hpp"
#include "report/run_facts.hpp"
#include "report/scales.hpp"
#include "scenario/presentation.hpp"

namespace spate::report {

struct MapLayer {
  std::string name;
  Scale scale;
  Field values;
  Keep keep = Keep::largest;
  std::string note;
};

struct NamedLine {
  std::string name;
  Polyline line;
};

struct MapPlace {
  std::string name, facts;
  Point point;
  bool is_gauge = false;
};

/// What lies on the ground, flooded or not. Each is cut down to what a report can hold.
struct Surroundings {
  Surroundings(const View& view, const ReportedInputs& inputs, Warnings& warnings);

  std::optional<geo::Basemap> basemap;
  std::vector<NamedLine> roads;
  std::vector<Polyline> footprints;  ///< or a point each
  Grid built_grid;
  geo::ClassPicture built{};  ///< in place of the footprints, if there are too many
};

struct FloodOutline {
  std::string name;
  Field flooded;  ///< nodata where it is not
  std::vector<double> dashes;
};

struct MapContent {
  std::string name;
  View flooded;
  Grid terrain;
  Field bed;
  std::shared_ptr<const Surroundings> surroundings;
  std::vector<MapLayer> layers;  ///< the first is on the sheets
  Field lake;                    ///< nodata but in the reservoirs and in still water; may be empty
  Field as_high_as_lake;         ///< likewise, with its shores
  std::vector<FloodOutline> outlines;
  std::vector<NamedLine> dams, sections;
  std::map<std::string, std::vector<NamedLine>> structures;  ///< by kind; only those that the report lists have names
  std::vector<Polyline> cut_roads;
  std::vector<MapPlace> places;
  std::vector<geo::Contour> isochrones;
  std::shared_ptr<const FloodPath> path;
  std::string times_note, caveat;
  std::filesystem::path snapshots;  ///< for the page's film; may be empty
  double arrival_depth = 0;
};

/// It reads the map, where its classes follow from its values.
Scale scale_of(const StoredRun& run, Quantity map, const Units& units);

/// Without the surroundings.
MapContent content_of(const StoredRun& run, const RunFacts& facts, const Units& units);

/// The base map or the shaded terrain, over a box.
geo::Picture ground_picture(const MapContent& content, const Box& box, int width, int height);

}  // namespace spate::report
