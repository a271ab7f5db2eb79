// What goes beside the maps.
#pragma once

#include "report/stored_run.hpp"
#include "report/view.hpp"
#include "results/result_folder.hpp"

namespace spate::report {

/// Maximum D over the shaded terrain, with its legend, a scale bar, the dams, gauges and sections.
void write_hazard_picture(ResultFolder& folder, const StoredRun& run, const View& flooded);

/// The flood's outline and the bands of D.
void write_outlines(ResultFolder& folder, const StoredRun& run);

void write_styles(ResultFolder& folder, const StoredRun& run);

}  // namespace spate::report
