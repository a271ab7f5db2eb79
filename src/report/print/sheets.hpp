// The numbered map sheets.
#pragma once

#include "report/print/map_drawing.hpp"

namespace spate::report {

struct SheetLayout {
  double scale = 0;         ///< its denominator
  std::vector<Box> sheets;  ///< on the ground, down the valley
};

/// What every sheet says.
struct TitleBlock {
  std::string title, dams, date, author, crs, datum, paper;
};

/// Few sheets that cover the dams and all the flooded land. `page` lies on its side.
SheetLayout lay_out_sheets(const std::vector<const MapContent*>& contents, Point page, const Presentation& presentation,
                           Warnings& warnings);

/// All the sheets over the flood. They are numbered from `first_number`, and that of `marked` stands out.
void draw_sheet_index(draw::Canvas& canvas, const MapContent& content, const SheetLayout& layout, const Box& room,
                      std::size_t first_number, std::optional<std::size_t> marked);

struct SheetNumber {
  std::size_t index, first, count;  ///< in the layout; of this map's first sheet; of all
};

void draw_sheet(draw::Canvas& canvas, const MapContent& content, const SheetLayout& layout, SheetNumber number,
                Point page, const TitleBlock& block, const Units& units);

}  // namespace spate::report
