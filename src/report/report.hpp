// From result files to what is handed on. It reads nothing but those files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "results/result_folder.hpp"

namespace spate::report {

/// report.html, and in maps/ the picture of the hazard, the outlines and the styles.
void write_for_run(ResultFolder& folder);

/// report.html, from the members that members.csv lists as finished.
void write_for_sweep(ResultFolder& folder);

/// What `spate report` does with the folders of runs, or with that of a sweep. Several runs share the charts.
/// Returns the page, which by default lies in the one folder, or else in the working folder.
std::filesystem::path write_again(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& page,
                                  Warnings& warnings);

}  // namespace spate::report
