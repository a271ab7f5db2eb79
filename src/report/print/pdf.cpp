#include "report/print/pdf.hpp"

#include <ctime>

#include "core/dates.hpp"
#include "core/text.hpp"
#include "io/gis/raster.hpp"
#include "report/print/page_flow.hpp"
#include "report/print/sheets.hpp"

namespace spate::report {
namespace {

struct PaperSize {
  const char* name;
  Point text, sheet;  ///< in points
};

PaperSize size_of(Paper paper) {
  constexpr Point a4{595.28, 841.89}, letter{612, 792};
  return std::array<PaperSize, 4>{{{"A4", a4, {a4.y, a4.x}},
                                   {"A3", a4, {2 * a4.x, a4.y}},
                                   {"Letter", letter, {letter.y, letter.x}},
                                   {"Tabloid", letter, {2 * letter.x, letter.y}}}}[static_cast<int>(paper)];
}

TitleBlock title_block(const Document& document, const MapContent& map, const Presentation& presentation) {
  Words dams;
  for (const NamedLine& dam : map.dams) dams.push_back(dam.name);
  return {document.title,
          dams.empty() ? "" : fmt::format("{}: {}", dams.size() == 1 ? "Dam" : "Dams", fmt::join(dams, ", ")),
          format_date(static_cast<double>(std::time(nullptr))).substr(0, 10),
          presentation.author.empty() ? "not stated" : presentation.author,
          geo::crs_name(map.terrain),
          presentation.vertical_datum.empty() ? "that of the terrain, not stated" : presentation.vertical_datum,
          size_of(presentation.paper).name};
}

void add_cover(PageFlow& flow, draw::Canvas& canvas, const Document& document, const MapContent& map,
               const TitleBlock& block, const Presentation& presentation) {
  flow.new_page();
  flow.write(shortened(document.title, 300), {.size = 20, .bold = true}, 2);
  flow.add(note(document.subtitle));
  flow.add(note(fmt::format("{}Author: {}. Date: {}.", block.dams.empty() ? "" : shortened(block.dams, 200) + ". ",
                            block.author, block.date)));
  flow.add(Paragraph{"Purpose: " + (presentation.purpose.empty()
                                        ? "to show where the flood would go, how deep and how soon, for assessing the "
                                          "hazard and planning for an emergency."
                                        : presentation.purpose)});
  for (const Paragraph& alert : document.alerts) flow.add(alert);
  flow.add(document.figures);
  flow.add(document.consequences);
  const Box room = flow.room(330);
  flow.move_to(draw_map_with_legend(canvas, map, map.layers[0], Units(presentation.in_us_units),
                                    {room.least + Point{0, 4}, room.most - Point{0, 45}}, Detail::overview) +
               5);
  flow.add(note(document.map_note));
}

void add_overviews(PageFlow& flow, draw::Canvas& canvas, const MapContent& map, const Units& units) {
  const double height = 3 * map.flooded.cells.width > 5 * map.flooded.cells.height ? 200 : 315;
  if (map.layers.size() > 1) flow.title(map.name.empty() ? "Maps" : "Maps: " + map.name, height);
  for (std::size_t index = 1; index < map.layers.size(); ++index) {
    const Box room = flow.room(height + 12);
    flow.move_to(draw_map_with_legend(canvas, map, map.layers[index], units,
                                      {room.least, {room.most.x, room.least.y + height}}, Detail::overview) +
                 3);
    flow.add(note(map.layers[index].note));
  }
}

}  // namespace

std::string pdf_of(const Document& document, const std::vector<MapContent>& maps, std::size_t sheet_maps,
                   const Presentation& presentation, const Origin& origin, Warnings& warnings) {
  const PaperSize paper = size_of(presentation.paper);
  const Units units(presentation.in_us_units);
  const TitleBlock block = title_block(document, maps[0], presentation);
  draw::Canvas canvas = draw::Canvas::document(document.title, presentation.author);
  PageFlow flow(canvas, paper.text, shortened(document.title, 100));
  add_cover(flow, canvas, document, maps[0], block, presentation);
  const auto add_chapters = [&](bool after_sheets) {
    for (const Chapter& chapter : document.chapters) {
      if (chapter.follows_sheets == after_sheets) flow.add(chapter);
    }
  };
  add_chapters(false);
  for (const MapContent& map : maps) add_overviews(flow, canvas, map, units);

  std::vector<const MapContent*> on_sheets(sheet_maps);
  for (std::size_t index = 0; index < sheet_maps; ++index) on_sheets[index] = &maps[index];
  const SheetLayout layout = lay_out_sheets(on_sheets, paper.sheet, presentation, warnings);
  const std::size_t count = layout.sheets.size();
  flow.title("Index of the sheets", 380);
  for (std::size_t series = 0; series < sheet_maps; ++series) {
    flow.add(Paragraph{fmt::format(
        "{}{} at 1:{}.", maps[series].name.empty() ? "" : maps[series].name + ": ",
        count == 1 ? fmt::format("Sheet {},", series + 1)
                   : fmt::format("Sheets {} to {}, down the valley,", series * count + 1, (series + 1) * count),
        format_number(layout.scale, 9))});
  }
  draw_sheet_index(canvas, maps[0], layout, flow.room(0), 1, std::nullopt);
  for (std::size_t series = 0; series < sheet_maps; ++series) {
    for (std::size_t index = 0; index < count; ++index) {
      canvas.new_page(paper.sheet);
      flow.count_page();
      canvas.bookmark(fmt::format("Sheet {}", series * count + index + 1), 0);
      draw_sheet(canvas, maps[series], layout, {index, series * count + 1, sheet_maps * count}, paper.sheet, block,
                 units);
    }
  }
  flow.new_page();
  add_chapters(true);
  return canvas.finish(origin, warnings);
}

}  // namespace spate::report
