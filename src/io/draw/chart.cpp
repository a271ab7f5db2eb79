#include "io/draw/chart.hpp"

#include "core/round_numbers.hpp"
#include "core/text.hpp"

namespace spate::draw {
namespace {

/// From the bottom of the box up. Returns its top.
double draw_key(Canvas& canvas, const Chart& chart, const Box& box, double size) {
  const Lettering name{.size = size};
  std::vector<std::pair<const Trace*, Point>> entries;
  Point next{0, 0};
  for (const Trace& trace : chart.traces) {
    if (trace.name.empty()) continue;
    const double width = 4 * size + canvas.measure(shortened(trace.name, 60), name).x;
    if (next.x > 0 && next.x + width > box.size().x) next = {0, next.y + 1.3 * size};
    entries.emplace_back(&trace, next);
    next.x += width;
  }
  const double top = box.most.y - (entries.empty() ? 0 : next.y + 1.5 * size);
  for (const auto& [trace, offset] : entries) {
    const Point at = Point{box.least.x, top} + offset;
    const Point left = at + Point{0, 0.7 * size};
    canvas.stroke({{left, left + Point{2.6 * size, 0}}},
                  {trace->pen.colour, trace->kind == Trace::line ? size / 6 : 0.8 * size, trace->pen.dashes});
    canvas.write(at + Point{3 * size, 0}, shortened(trace->name, 60), name);
  }
  return top;
}

}  // namespace

Axis axis_over(std::string title, double least, double most) {
  if (!(most - least > 1e-6 * std::abs(most))) {
    least = std::isfinite(least) ? least : 0;
    most = least + 1;
  }
  const double step = round_down((most - least) / 3);
  const auto first = std::llround(std::floor(least / step + 1e-9));
  const auto last = std::llround(std::ceil(most / step - 1e-9));
  Axis axis{std::move(title), static_cast<double>(first) * step, static_cast<double>(last) * step, {}};
  for (auto tick = first; tick <= last; ++tick)
    axis.ticks.push_back({static_cast<double>(tick) * step, format_number(static_cast<double>(tick) * step, 8)});
  return axis;
}

Pen pen_number(std::size_t index) {
  const std::array<Colour, 7> colours{
      {{0, 114, 178}, {213, 94, 0}, geo::green, geo::purple, geo::black, geo::orange, {86, 180, 233}}};
  const std::array<std::vector<double>, 4> dashes{{{}, {4, 1.7}, {1.1, 1.1}, {4.5, 1.1, 1.1, 1.1}}};
  return {colours[index % colours.size()], 1, dashes[index % dashes.size()]};
}

void Chart::fit_axes(std::string x_title, std::string y_title, bool y_from_zero) {
  Box extent;
  for (const Trace& trace : traces) {
    for (const Point point : trace.points) {
      if (std::isfinite(point.y)) extent.include(point);
    }
  }
  if (y_from_zero) extent.include({0, 0});
  if (y_from_zero && extent.least.y > -0.01 * extent.most.y) extent.least.y = 0;
  x = axis_over(std::move(x_title), std::min(extent.least.x, 0.0), extent.most.x);
  y = axis_over(std::move(y_title), extent.least.y, extent.most.y);
}

std::vector<Polyline> Chart::shares_of(const Trace& trace) const {
  std::vector<Polyline> parts(1);
  for (const Point point : trace.points) {
    if (std::isfinite(point.y)) parts.back().push_back({x.share(point.x), y.share(point.y)});
    if (!std::isfinite(point.y) && !parts.back().empty()) parts.emplace_back();
  }
  if (parts.back().empty()) parts.pop_back();
  if (trace.kind != Trace::down_to_axis) return parts;
  for (Polyline& part : parts) part.insert(part.end(), {{part.back().x, 0}, {part.front().x, 0}});
  return parts;
}

void draw_chart(Canvas& canvas, const Chart& chart, const Box& box, double size) {
  const double top =
      canvas.write(box.least, shortened(chart.title, 120), {.size = 1.1 * size, .bold = true, .wrap = box.size().x})
          .most.y;
  const double bottom = draw_key(canvas, chart, box, size);
  double widest = 0;
  for (const Mark& tick : chart.y.ticks) widest = std::max(widest, canvas.measure(tick.label, {.size = size}).x);
  const Box plot{{box.least.x + widest + 2.2 * size, top + 0.8 * size}, {box.most.x - 1.6 * size, bottom - 3 * size}};
  const auto on_page = [&](Point share) {
    return Point{std::lerp(plot.least.x, plot.most.x, share.x), std::lerp(plot.most.y, plot.least.y, share.y)};
  };
  for (const Mark& tick : chart.x.ticks) {
    const double share = chart.x.share(tick.value);
    canvas.stroke({{on_page({share, 0}), on_page({share, 1})}}, {rule, size / 14});
    canvas.write(on_page({share, 0}), tick.label, {.size = size, .anchor = {0.5, -0.1}});
  }
  for (const Mark& tick : chart.y.ticks) {
    const double share = chart.y.share(tick.value);
    canvas.stroke({{on_page({0, share}), on_page({1, share})}}, {tick.value == 0 ? grey : rule, size / 14});
    canvas.write(on_page({0, share}) - Point{0.4 * size, 0}, tick.label, {.size = size, .anchor = {1, 0.5}});
  }
  canvas.write({plot.centre().x, bottom}, chart.x.title, {.size = size, .anchor = {0.5, 1.1}});
  canvas.write({box.least.x, plot.centre().y}, chart.y.title, {.size = size, .upwards = true, .anchor = {0.5, 0}});
  for (const Trace& trace : chart.traces) {
    std::vector<Polyline> parts = chart.shares_of(trace);
    for (Polyline& part : parts) std::ranges::transform(part, part.begin(), on_page);
    if (trace.kind == Trace::line) canvas.stroke(parts, {trace.pen.colour, size / 6, trace.pen.dashes});
    if (trace.kind != Trace::line) canvas.fill(parts, trace.pen.colour);
  }
  for (const Mark& mark : chart.marks) {
    const double share = chart.x.share(mark.value);
    canvas.stroke({{on_page({share, 0}), on_page({share, 1})}}, {grey, size / 14, {4, 4}});
    canvas.write(on_page({share, 1}), mark.label,
                 {.size = 0.9 * size, .halo = true, .upwards = true, .anchor = {1, 0}});
  }
}

}  // namespace spate::draw
