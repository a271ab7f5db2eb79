#include "results/profile_chart.hpp"

#include "core/round_numbers.hpp"
#include "io/gis/lettering.hpp"

namespace spate {
namespace {

Box extent_of(const Sketch::Chart& chart) {
  Box box;
  for (const auto* traces : {&chart.areas, &chart.lines}) {
    for (const Sketch::Trace& trace : *traces) {
      for (const Point point : trace.points) {
        if (!is_nodata(point.y)) box.include(point);
      }
    }
  }
  const double margin = std::max(0.08 * (box.most.y - box.least.y), 0.01);
  return {{0, box.least.y - margin}, {box.most.x, box.most.y + margin}};
}

}  // namespace

geo::Picture draw_chart(const Sketch::Chart& chart, int width, int height) {
  geo::Picture picture{width, height, std::vector(static_cast<std::size_t>(width) * height, geo::white)};
  constexpr int left = 7 * geo::letter_width;
  constexpr int top = 2 * geo::letter_height;
  const int right = width - 4 * geo::letter_width;
  const int bottom = height - 2 * geo::letter_height;
  write_text(picture, left, geo::letter_height / 2, chart.title, geo::black);
  const Box box = extent_of(chart);
  if (!(box.most.x > 0)) return picture;
  const auto row_of = [&](double level) {
    return static_cast<int>(std::lerp(bottom, top, (level - box.least.y) / (box.most.y - box.least.y)));
  };
  for (int x = left; x < right; ++x) {
    const auto level_of = [&](const Sketch::Trace& trace) {
      const double place = static_cast<double>(x - left) / (right - left) * box.most.x / trace.points.back().x;
      return trace.points[std::lround(place * static_cast<double>(trace.points.size() - 1))].y;
    };
    for (const Sketch::Trace& area : chart.areas) {
      if (const double level = level_of(area); !is_nodata(level))
        fill_box(picture, x, row_of(level), 1, bottom - row_of(level), area.colour);
    }
    for (const Sketch::Trace& line : chart.lines) {
      if (const double level = level_of(line); !is_nodata(level))
        fill_box(picture, x, row_of(level) - 1, 1, 3, line.colour);
    }
  }
  const double rise = round_down((box.most.y - box.least.y) / 2.5);
  for (auto tick = std::llround(std::ceil(box.least.y / rise)); static_cast<double>(tick) * rise < box.most.y; ++tick) {
    const double level = static_cast<double>(tick) * rise;
    const std::string label = fmt::format("{:g}", level);
    fill_box(picture, left - 5, row_of(level), 5, 1, geo::black);
    write_text(picture, left - 8 - geo::letter_width * static_cast<int>(label.size()),
               row_of(level) - geo::letter_height / 2, label, geo::black);
  }
  const double run = round_down(box.most.x / 3);
  for (int tick = 0; tick * run <= box.most.x; ++tick) {
    const auto x = static_cast<int>(std::lerp(left, right, tick * run / box.most.x));
    const std::string label = fmt::format("{:g}{}", tick * run, tick == 0 ? " m" : "");
    fill_box(picture, x, bottom, 1, 5, geo::black);
    write_text(picture, x - geo::letter_width * static_cast<int>(label.size()) / 2, bottom + 8, label, geo::black);
  }
  return picture;
}

}  // namespace spate
