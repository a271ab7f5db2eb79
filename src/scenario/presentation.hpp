// The keys that only the report reads.
#pragma once

#include "scenario/exposure.hpp"

namespace spate {

enum class Paper : std::uint8_t { a4, a3, letter, tabloid };

struct Presentation {
  bool in_us_units = false, has_pdf = true;
  std::optional<FileInput> basemap;
  Paper paper = Paper::a4;
  std::optional<double> scale;  ///< of the sheets, as its denominator
  std::string author, purpose, terrain_source, vertical_datum;
};

/// Of [output].
inline const std::vector<std::string> presentation_keys{
    "units", "basemap", "pdf", "paper", "scale", "author", "purpose", "terrain_source", "vertical_datum"};

Presentation read_presentation(Table& output);

/// Whether a dotted key has no part in the flood itself.
bool is_only_reported(const std::string& key);

struct ReportedInputs {
  Presentation presentation;
  std::optional<ShapeInput> buildings, roads;
};

/// From a scenario as run. A file that has gone since is left out, with a warning.
ReportedInputs read_reported_inputs(const std::filesystem::path& as_run, Warnings& warnings);

}  // namespace spate
