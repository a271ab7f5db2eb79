#include "report/page.hpp"

#include "core/text.hpp"
#include "io/files/sealed_file.hpp"
#include "report/page_files.hpp"

namespace spate::report {
namespace {

Json json_of(const Paragraph& paragraph) {
  return {{"type", std::array{"plain", "note", "item", "heading", "code", "alert", "caution"}[paragraph.kind]},
          {"text", paragraph.text}};
}

Json json_of(const Listing& table) {
  return {{"type", "table"},
          {"headers", table.headers},
          {"rows", table.rows},
          {"sides", table.sides},
          {"is_code", table.is_code}};
}

Json marks_on(const draw::Axis& axis, const std::vector<draw::Mark>& marks) {
  Json list = Json::array();
  for (const draw::Mark& mark : marks) list.push_back({std::round(1e4 * axis.share(mark.value)), mark.label});
  return list;
}

/// Positions are in ten-thousandths of the plot.
Json json_of(const std::vector<draw::Chart>& charts) {
  Json list = Json::array();
  for (const draw::Chart& chart : charts) {
    Json traces = Json::array();
    for (const draw::Trace& trace : chart.traces) {
      Json parts = Json::array();
      for (const Polyline& part : chart.shares_of(trace)) {
        Json& numbers = parts.emplace_back(Json::array());
        for (const Point point : part)
          numbers.insert(numbers.end(), {std::lround(1e4 * point.x), std::lround(1e4 * point.y)});
      }
      traces.push_back({{"name", trace.name},
                        {"colour", geo::hex_of(trace.pen.colour)},
                        {"dashes", trace.pen.dashes},
                        {"filled", trace.kind != draw::Trace::line},
                        {"parts", parts}});
    }
    list.push_back({{"title", chart.title},
                    {"x_title", chart.x.title},
                    {"y_title", chart.y.title},
                    {"x_ticks", marks_on(chart.x, chart.x.ticks)},
                    {"y_ticks", marks_on(chart.y, chart.y.ticks)},
                    {"marks", marks_on(chart.x, chart.marks)},
                    {"traces", traces}});
  }
  return list;
}

Json json_of(const Charts& charts) {
  Json further = Json::array();
  for (const auto& [name, group] : charts.further) further.push_back({{"name", name}, {"charts", json_of(group)}});
  return {{"type", "charts"}, {"charts", json_of(charts.shown)}, {"is_wide", charts.is_wide}, {"further", further}};
}

Json json_of(const std::vector<KeyFigure>& figures) {
  Json list = Json::array();
  for (const KeyFigure& figure : figures) list.push_back(Json::array({figure.name, figure.value}));
  return list;
}

}  // namespace

std::string page_of(const Document& document, const std::vector<MapContent>& maps, const Units& units) {
  constexpr std::size_t map_bytes = 6'000'000;  // with the curves and the scenario, this keeps a page under 10 MB
  Json content{{"title", document.title},
               {"subtitle", document.subtitle},
               {"alerts", Json::array()},
               {"figures", json_of(document.figures)},
               {"consequences", json_of(document.consequences)},
               {"map_note", document.map_note},
               {"chapters", Json::array()}};
  for (const Paragraph& alert : document.alerts) content["alerts"].push_back(json_of(alert));
  for (const Chapter& chapter : document.chapters) {
    Json parts = Json::array();
    for (const auto& part : chapter.parts)
      parts.push_back(std::visit([](const auto& each) { return json_of(each); }, part));
    content["chapters"].push_back({{"title", chapter.title}, {"parts", parts}});
  }
  for (const MapContent& map : maps) content["maps"].push_back(packed_map(map, units, map_bytes / maps.size()));

  std::string data = content.dump(-1, ' ', false, Json::error_handler_t::replace);
  replace_all(data, "<", "\\u003c");  // so that no text can end the script element
  std::string page(page_html);
  // The users' text goes in last, and so is never searched.
  for (const auto& [mark, text] : {std::pair<std::string_view, std::string_view>{"/*CSS*/", page_css},
                                   {"/*SCRIPT*/", page_script},
                                   {"/*DATA*/", data}})
    page.replace(page.find(mark), mark.size(), text);
  return sealed_page(std::move(page));
}

}  // namespace spate::report
