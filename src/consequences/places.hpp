// What the flood does at named places.
#pragma once

#include "consequences/assessment.hpp"

namespace spate {

/// Those without a name are numbered. An area counts as its middle.
std::vector<NamedPoint> read_named_places(const ShapeInput& source, const Grid& grid, Warnings& warnings);

/// Returns the text of places.csv.
std::string assess_places(Assessment& assessment);

/// That text, from rows as the summary has them, with further columns.
std::string places_table(const nlohmann::ordered_json& places, const std::vector<std::string>& more_columns = {});

/// Its row. That of a place outside the domain has only its name and point.
nlohmann::ordered_json describe_place(const NamedPoint& place, Flood& flood, double distance);

}  // namespace spate
