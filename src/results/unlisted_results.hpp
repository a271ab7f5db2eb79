// Results without a manifest: those of the first release, or a copy that left it behind.
#pragma once

#include <filesystem>

#include "results/result_names.hpp"

namespace spate {

/// The files that look as Spate writes them, if any shows beyond doubt that Spate wrote here. A file that is over a
/// minute younger than the summary and the report has been changed.
FileNames recognise_results(const std::filesystem::path& folder);

}  // namespace spate
