#include "report/print/page_flow.hpp"

#include <numeric>
#include <sstream>

#include "core/text.hpp"

namespace spate::report {
namespace {

constexpr double page_margin = 48, cell_padding = 3.5;
constexpr std::size_t most_cell_bytes = 600, most_paragraph_bytes = 3000;

}  // namespace

PageFlow::PageFlow(draw::Canvas& canvas, Point page, std::string footer)
    : canvas_(canvas), page_(page), body_(Box{{0, 0}, page}.grown(-page_margin)), footer_(std::move(footer)) {}

void PageFlow::new_page() {
  canvas_.new_page(page_);
  y_ = body_.least.y;
  canvas_.write({body_.least.x, body_.most.y + 12}, footer_, {.size = 7, .colour = draw::grey});
  canvas_.write(body_.most + Point{0, 12}, fmt::format("Page {}", ++page_number_),
                {.size = 7, .colour = draw::grey, .anchor = {1, 0}});
}

Box PageFlow::room(double height) {
  if (y_ + height > body_.most.y && y_ > body_.least.y) new_page();
  return {{body_.least.x, y_}, body_.most};
}

void PageFlow::write(const std::string& text, draw::Lettering lettering, double space_after) {
  lettering.wrap = body_.size().x;
  const std::string shown = shortened(text, most_paragraph_bytes);
  y_ = canvas_.write(room(canvas_.measure(shown, lettering).y).least, shown, lettering).most.y + space_after;
}

void PageFlow::title(const std::string& text, double room_after) {
  if (y_ > body_.least.y) y_ += 10;
  room(room_after + 25);
  canvas_.bookmark(text, y_);
  write(text, {.size = 13, .bold = true}, 5);
  canvas_.stroke({{{body_.least.x, y_ - 4}, {body_.most.x, y_ - 4}}}, {draw::rule, 0.7});
}

void PageFlow::add(const Paragraph& paragraph) {
  const std::string text = shortened(paragraph.text, most_paragraph_bytes);
  switch (paragraph.kind) {
    case Paragraph::plain:
      return write(text, {.size = 9}, 4);
    case Paragraph::note:
      return write(text, {.size = 7.5, .colour = draw::grey}, 3);
    case Paragraph::heading:
      room(50);
      return write(text, {.size = 10, .bold = true}, 2);
    case Paragraph::code: {
      constexpr int most_lines = 400;
      std::istringstream lines(paragraph.text);
      int count = 0;
      for (std::string line; std::getline(lines, line) && count <= most_lines;) {
        if (!line.empty())
          write(++count > most_lines ? "# The rest is in scenario.toml." : shortened(line, most_cell_bytes),
                {.size = 6.2, .fixed_width = true}, 0);
      }
      y_ += 6;
      return;
    }
    case Paragraph::item:
    case Paragraph::alert:
    case Paragraph::caution:
      break;
  }
  const bool is_item = paragraph.kind == Paragraph::item;
  const bool is_alert = paragraph.kind == Paragraph::alert;
  const draw::Lettering lettering{.size = 8.5, .bold = is_alert, .wrap = body_.size().x - 16};
  const double height = canvas_.measure(text, lettering).y + (is_item ? 0 : 6);
  const Point corner = room(height).least;
  if (is_item) {
    canvas_.dot(corner + Point{4, 6}, 1.3, draw::ink);
  } else {
    canvas_.fill({Box{corner, corner + Point{body_.size().x, height}}.ring()},
                 is_alert ? geo::Colour{253, 236, 234} : geo::Colour{255, 246, 224});
    canvas_.fill({Box{corner, corner + Point{3, height}}.ring()}, is_alert ? draw::alarm : geo::orange);
  }
  canvas_.write(corner + Point{11, is_item ? 0.0 : 3.0}, text, lettering);
  y_ += height + 3;
}

/// The widest columns give way first, and a header wraps before a number does.
std::vector<double> PageFlow::column_widths(const Listing& table, const draw::Lettering& lettering) const {
  const std::size_t count = table.rows[0].size();
  std::vector<double> widths(count);
  draw::Lettering bold = lettering;
  bold.bold = true;
  for (std::size_t column = 0; column < count; ++column) {
    for (const Words& row : table.rows)
      widths[column] = std::max(widths[column], canvas_.measure(shortened(row[column], most_cell_bytes), lettering).x);
    std::istringstream words(table.headers.empty() ? "" : table.headers[column]);
    for (std::string word; words >> word;) widths[column] = std::max(widths[column], canvas_.measure(word, bold).x);
    widths[column] += 2 * cell_padding + 1;
  }
  const auto total = [&] { return std::accumulate(widths.begin(), widths.end(), 0.0); };
  while (total() > body_.size().x) {
    const double most = 0.97 * std::ranges::max(widths);
    for (double& width : widths) width = std::min(width, most);
  }
  std::vector<double> wishes(count, 12);
  for (std::size_t column = 0; column < table.headers.size(); ++column)
    wishes[column] += std::max(canvas_.measure(table.headers[column], bold).x + 2 * cell_padding - widths[column], 0.0);
  const double share = (body_.size().x - total()) / std::accumulate(wishes.begin(), wishes.end(), 0.0);
  for (std::size_t column = 0; column < count; ++column) widths[column] += share * wishes[column];
  return widths;
}

void PageFlow::add(const Listing& table) {
  if (table.rows.empty()) return;
  const draw::Lettering plain{.size = table.is_code ? 6 : 7.8, .fixed_width = table.is_code};
  const std::vector<double> widths = column_widths(table, plain);
  const auto lettering_of = [&](std::size_t column, bool is_header) {
    draw::Lettering lettering = plain;
    lettering.bold = is_header;
    lettering.wrap = widths[column] - 2 * cell_padding;
    lettering.anchor = {column < table.sides.size() && table.sides[column] == 'l' ? 0.0 : 1.0, is_header ? 1.0 : 0.0};
    return lettering;
  };
  const auto height_of = [&](const Words& row, bool is_header) {
    double height = 0;
    for (std::size_t column = 0; column < row.size(); ++column)
      height = std::max(
          height, canvas_.measure(shortened(row[column], most_cell_bytes), lettering_of(column, is_header)).y + 3);
    return height;
  };
  const auto draw_row = [&](const Words& row, bool is_header, double height) {
    double x = body_.least.x;
    for (std::size_t column = 0; column < row.size(); x += widths[column++]) {
      const draw::Lettering lettering = lettering_of(column, is_header);
      canvas_.write({x + cell_padding + lettering.anchor.x * lettering.wrap, y_ + (is_header ? height - 1.5 : 1.5)},
                    shortened(row[column], most_cell_bytes), lettering);
    }
    y_ += height;
    if (!row.empty())
      canvas_.stroke({{{body_.least.x, y_}, {body_.most.x, y_}}}, {is_header ? draw::grey : draw::rule, 0.5});
  };
  const double header = height_of(table.headers, true);
  room(header + 14.0 * static_cast<double>(std::min<std::size_t>(table.rows.size(), 8)));
  draw_row(table.headers, true, header);
  for (const Words& row : table.rows) {
    const double height = height_of(row, false);
    if (y_ + height > body_.most.y) {
      new_page();
      draw_row(table.headers, true, header);
    }
    draw_row(row, false, height);
  }
  y_ += 6;
}

void PageFlow::add(const Charts& charts) {
  const std::size_t across = charts.is_wide ? 1 : 2;
  const double width = body_.size().x / static_cast<double>(across);
  for (std::size_t first = 0; first < charts.shown.size(); first += across) {
    const auto names = static_cast<double>(std::ranges::count_if(
        charts.shown[first].traces, [](const draw::Trace& trace) { return !trace.name.empty(); }));
    const double height = (charts.is_wide ? 180 : 135) + (names > 3 ? 9 * names : names > 0 ? 12 : 0);
    const Point corner = room(height).least;
    for (std::size_t index = first; index < std::min(first + across, charts.shown.size()); ++index) {
      const Point at = corner + Point{static_cast<double>(index - first) * width, 0};
      draw_chart(canvas_, charts.shown[index], {at, at + Point{width - 4, height}}, 7);
    }
    y_ += height + 6;
  }
  if (!charts.further.empty())
    add(note(fmt::format("The charts of {} more are in report.html.", charts.further.size())));
}

void PageFlow::add(const std::vector<KeyFigure>& figures) {
  if (figures.empty()) return;
  constexpr double gap = 5;
  const double width = (body_.size().x + gap) / static_cast<double>(figures.size()) - gap;
  const draw::Lettering name{.size = 7, .wrap = width - 10};
  const draw::Lettering value{.size = 11, .bold = true, .wrap = width - 10};
  Point heights{0, 0};
  for (const KeyFigure& figure : figures)
    heights = {std::max(heights.x, canvas_.measure(shortened(figure.name, 80), name).y),
               std::max(heights.y, canvas_.measure(figure.value, value).y)};
  Point corner = room(heights.x + heights.y + 8).least;
  for (const KeyFigure& figure : figures) {
    canvas_.fill({Box{corner, corner + Point{width, heights.x + heights.y + 8}}.ring()}, {241, 244, 247});
    canvas_.write(corner + Point{5, 4}, shortened(figure.name, 80), name);
    canvas_.write(corner + Point{5, 4 + heights.x}, figure.value, value);
    corner.x += width + gap;
  }
  y_ += heights.x + heights.y + 8 + gap;
}

void PageFlow::add(const Chapter& chapter) {
  const Listing* table = std::get_if<Listing>(chapter.parts.data());
  title(chapter.title, std::holds_alternative<Charts>(chapter.parts[0]) ? 200
                       : table != nullptr
                           ? 40 + 14.0 * static_cast<double>(std::min<std::size_t>(table->rows.size(), 8))
                           : 50);
  for (const auto& part : chapter.parts) std::visit([this](const auto& each) { add(each); }, part);
}

}  // namespace spate::report
