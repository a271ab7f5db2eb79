// From result files to what is handed on. Beside those it reads only the base map, the roads and the buildings.
#pragma once

#include "results/result_folder.hpp"

namespace spate::report {

/// report.html and report.pdf, and in maps/ the picture of the hazard, the outlines and the styles.
void write_for_run(ResultFolder& folder, Warnings& warnings);

/// From the members that members.csv lists as finished.
void write_for_sweep(ResultFolder& folder, Warnings& warnings);

/// Of a study that has been summed up.
void write_for_study(ResultFolder& folder, Warnings& warnings);

/// What `spate report` does with the folders of runs, or with that of a sweep or a study. Several runs share the
/// charts. Returns the page, which by default lies in the one folder, or else in the working folder.
std::filesystem::path write_again(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& page,
                                  Warnings& warnings);

}  // namespace spate::report
