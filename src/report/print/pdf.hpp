// A report as a document to print.
#pragma once

#include "report/document.hpp"
#include "report/map_content.hpp"

namespace spate::report {

/// The first map is on the cover, and has all its layers printed. Each of the first `sheet_maps` gets a series of
/// sheets.
std::string pdf_of(const Document& document, const std::vector<MapContent>& maps, std::size_t sheet_maps,
                   const Presentation& presentation, const Origin& origin, Warnings& warnings);

}  // namespace spate::report
