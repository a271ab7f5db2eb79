// A report as one page that works offline.
#pragma once

#include "report/document.hpp"
#include "report/map_content.hpp"

namespace spate::report {

std::string page_of(const Document& document, const std::vector<MapContent>& maps, const Units& units);

/// A map's pictures and lines, packed for the page's script. Coarser until they take at most `bytes`.
Json packed_map(const MapContent& content, const Units& units, std::size_t bytes);

}  // namespace spate::report
