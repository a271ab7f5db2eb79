// What goes beside the maps, for a GIS and for Google Earth.
#pragma once

#include "io/gis/kmz.hpp"
#include "report/document.hpp"
#include "report/map_content.hpp"
#include "results/result_folder.hpp"

namespace spate::report {

/// The flood's outline, the bands of D and the arrival contours; and the first as KMZ.
void write_outlines(ResultFolder& folder, const StoredRun& run, const MapContent& content);

/// Unless the grid has no CRS.
void write_kmz(ResultFolder& folder, const StoredRun& run, const std::vector<geo::KmlArea>& areas);

void write_styles(ResultFolder& folder, const StoredRun& run);
void write_style(ResultFolder& folder, const std::string& map, const Scale& scale);

/// Those of a run.
Listing gis_files_of(const StoredRun& run);

}  // namespace spate::report
