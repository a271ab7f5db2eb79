#include "report/print/sheets.hpp"

#include "core/round_numbers.hpp"
#include "core/text.hpp"

namespace spate::report {
namespace {

constexpr double metres_a_point = 0.0254 / 72, sheet_margin = 28, panel_width = 160;

Box map_box_on(Point page) {
  return {{sheet_margin, sheet_margin}, page - Point{sheet_margin + panel_width + 10, sheet_margin}};
}

/// The flooded land and the dams on coarse pixels, in the order in which they are to be covered.
struct Targets {
  Grid pixels;
  std::vector<std::size_t> in_order;
};

Targets targets_of(const std::vector<const MapContent*>& contents) {
  const MapContent& first = *contents[0];
  View view = first.flooded;
  for (const MapContent* content : contents) view.cells = hull(view.cells, content->flooded.cells);
  view = view.within(9e4);
  Targets targets{view.as_grid()};
  Pixels order(targets.pixels.whole().size(), NAN);
  for (const MapContent* content : contents) {
    const Field& flooded = content->outlines[0].flooded;
    const Pixels times = reduce(
        view,
        !content->lake
            ? flooded
            : combined(flooded, content->lake, [](double time, double lake) { return is_nodata(lake) ? time : NAN; }),
        Keep::smallest);
    const Pixels high = content->as_high_as_lake && content->path
                            ? reduce(view, content->as_high_as_lake, Keep::largest)
                            : Pixels(times.size(), NAN);
    for (std::size_t index = 0; index < times.size(); ++index) {
      if (is_nodata(times[index])) continue;
      const bool is_shore =
          high[index] > 0 && content->path->distance_to(targets.pixels.centre(targets.pixels.whole().cell(index))) < 0;
      if (!is_shore) order[index] = std::fmin(order[index], times[index]);
    }
  }
  const Polyline no_path;
  const Polyline& path = first.path ? first.path->line : no_path;
  for (std::size_t index = 0; index < order.size() && path.size() > 1; ++index) {
    if (is_nodata(order[index])) continue;
    const Point centre = targets.pixels.centre(targets.pixels.whole().cell(index));
    double nearest = never;
    for (std::size_t step = 0; step < path.size(); step += path.size() / 60 + 1) {
      if (const double away = dot(path[step] - centre, path[step] - centre); away < nearest)
        std::tie(nearest, order[index]) = std::pair(away, static_cast<double>(step));
    }
  }
  for (const NamedLine& dam : first.dams) {
    for (const Point point : dam.line) {
      if (const std::optional<Cell> cell = targets.pixels.cell_at(point))
        order[targets.pixels.whole().index(*cell)] = &dam == first.dams.data() ? -1 : 1e9;
    }
  }
  for (std::size_t index = 0; index < order.size(); ++index) {
    if (!is_nodata(order[index])) targets.in_order.push_back(index);
  }
  std::stable_sort(targets.in_order.begin(), targets.in_order.end(),
                   [&](std::size_t a, std::size_t b) { return order[a] < order[b]; });
  return targets;
}

/// In rows and columns, with the best of a few offsets. Each is a core of the size `reach`.
std::vector<Box> cover_in_rows(const Polyline& points, Point reach) {
  constexpr int offsets = 4;
  const Box all = box_around(points, 0);
  const Point slack =
      Point{(std::floor(all.size().x / reach.x) + 1) * reach.x, (std::floor(all.size().y / reach.y) + 1) * reach.y} -
      all.size();
  std::vector<Box> best;
  for (int offset = 0; offset < offsets * offsets; ++offset) {
    const std::div_t steps = std::div(offset, offsets);
    const Point origin = all.least - Point{std::fmod(slack.x / 2 + reach.x * steps.quot / offsets, reach.x),
                                           std::fmod(slack.y / 2 + reach.y * steps.rem / offsets, reach.y)};
    std::set<std::pair<double, double>> seen;
    std::vector<Box> cores;
    for (const Point point : points) {
      const Point corner = origin + Point{reach.x * std::floor((point.x - origin.x) / reach.x),
                                          reach.y * std::floor((point.y - origin.y) / reach.y)};
      if (seen.emplace(corner.x, corner.y).second) cores.push_back({corner, corner + reach});
    }
    if (best.empty() || cores.size() < best.size()) best = std::move(cores);
  }
  return best;
}

/// Greedily: each core holds the first point that is left, and as many others as it can. Stops at `most`.
std::vector<Box> cover_in_chain(Polyline left, Point reach, std::size_t most) {
  std::vector<Box> sheets;
  while (!left.empty() && sheets.size() < most) {
    // From all that is left, the sheet may start at that one's edges too.
    const Box all = box_around(left, 0);
    const auto starts = [](double first, double span, double least) {
      std::vector<double> found{std::max(least, first - span)};
      for (int step = 0; step <= 8; ++step) found.push_back(first - span * step / 8);
      return found;
    };
    Box best;
    double best_score = 0;
    for (const double x : starts(left[0].x, reach.x, all.least.x)) {
      for (const double y : starts(left[0].y, reach.y, all.least.y)) {
        const Box core = Box{{x, y}, Point{x, y} + reach}.grown(1e-6 * reach.x);
        double score = 0;
        // Those that come first count most, so that none is left behind alone.
        for (std::size_t index = 0; index < left.size(); index += left.size() / 4000 + 1)
          score += core.holds(left[index]) ? 1 / std::sqrt(1.0 + static_cast<double>(index)) : 0;
        if (score > best_score) std::tie(best, best_score) = std::pair(core, score);
      }
    }
    Box held;
    for (const Point point : left) {
      if (best.holds(point)) held.include(point);
    }
    sheets.push_back({held.centre() - 0.5 * reach, held.centre() + 0.5 * reach});
    std::erase_if(left, [&](Point point) { return best.holds(point) || sheets.back().holds(point); });
  }
  return sheets;
}

/// Nothing if it takes more than `most`.
std::vector<Box> cover(const Targets& targets, const Box& terrain, Point size, std::size_t most) {
  constexpr double core_share = 0.94;  // the rest overlaps the next sheet
  const Grid& pixels = targets.pixels;
  const Point reach = core_share * size - Point{pixels.cell_size, pixels.cell_size};
  Polyline points;
  for (const std::size_t index : targets.in_order) points.push_back(pixels.centre(pixels.whole().cell(index)));
  if (points.empty()) points.push_back(pixels.box().centre());
  if (std::min(reach.x, reach.y) <= 0 ||
      static_cast<double>(points.size()) * pixels.cell_area() > static_cast<double>(most) * size.x * size.y)
    return {};
  std::vector<Box> sheets = cover_in_rows(points, reach);
  if (std::vector<Box> chain = cover_in_chain(points, reach, std::min(most + 1, sheets.size()));
      chain.size() < sheets.size())
    sheets = std::move(chain);
  if (sheets.size() > most) return {};
  // Moving a sheet onto the terrain loses nothing.
  const auto onto = [](double centre, double half, double least, double highest) {
    return highest - least <= 2 * half ? (least + highest) / 2 : std::clamp(centre, least + half, highest - half);
  };
  const Box room = terrain.grown(0.01 * size.y);
  for (Box& sheet : sheets) {
    const Point centre{onto(sheet.centre().x, size.x / 2, room.least.x, room.most.x),
                       onto(sheet.centre().y, size.y / 2, room.least.y, room.most.y)};
    sheet = {centre - 0.5 * size, centre + 0.5 * size};
  }
  for (std::size_t index = sheets.size(); index-- > 1;) {
    const auto is_on_another = [&](Point point) {
      return std::ranges::any_of(sheets, [&](const Box& other) {
        return &other != &sheets[index] && other.grown(-pixels.cell_size / 2).holds(point);
      });
    };
    if (std::ranges::all_of(points, [&](Point point) { return !sheets[index].holds(point) || is_on_another(point); }))
      sheets.erase(sheets.begin() + static_cast<std::ptrdiff_t>(index));
  }
  return sheets;
}

void draw_coordinates(draw::Canvas& canvas, const Frame& frame) {
  const double step = round_down(frame.ground.size().x / 3);
  const draw::Lettering small{.size = 6, .colour = draw::grey, .anchor = {0.5, 1.15}};
  draw::Lettering upwards = small;
  upwards.upwards = true;
  for (auto tick = std::llround(std::ceil(frame.ground.least.x / step));
       static_cast<double>(tick) * step < frame.ground.most.x; ++tick) {
    const Point at = frame.on_page(Point{static_cast<double>(tick) * step, frame.ground.most.y});
    canvas.stroke({{at, at + Point{0, 5}}}, {draw::ink, 0.6});
    canvas.write(at, fmt::format("{:.10g} E", static_cast<double>(tick) * step), small);
  }
  for (auto tick = std::llround(std::ceil(frame.ground.least.y / step));
       static_cast<double>(tick) * step < frame.ground.most.y; ++tick) {
    const Point at = frame.on_page(Point{frame.ground.least.x, static_cast<double>(tick) * step});
    canvas.stroke({{at, at + Point{5, 0}}}, {draw::ink, 0.6});
    canvas.write(at, fmt::format("{:.10g} N", static_cast<double>(tick) * step), upwards);
  }
}

}  // namespace

SheetLayout lay_out_sheets(const std::vector<const MapContent*>& contents, Point page, const Presentation& presentation,
                           Warnings& warnings) {
  constexpr std::size_t usual_most = 10, most = 100;
  constexpr double largest_cell = 0.002;  // m on paper
  const Targets targets = targets_of(contents);
  const auto at_scale = [&](double scale, std::size_t limit) {
    return SheetLayout{scale, cover(targets, contents[0]->flooded.grid.box(),
                                    scale * metres_a_point * map_box_on(page).size(), limit)};
  };
  if (presentation.scale) {
    if (SheetLayout layout = at_scale(*presentation.scale, most); !layout.sheets.empty()) return layout;
    warnings.add("output.scale", "at 1:{} the flood would take over {} sheets, so a smaller scale is used.",
                 format_number(*presentation.scale, 9), most);
  }
  const std::vector<double> steps =
      presentation.in_us_units ? std::vector{1.2, 2.4, 4.8, 6.0} : std::vector{1.0, 2.0, 2.5, 5.0};
  for (int power = 0;; ++power) {
    for (const double step : steps) {
      const double scale = std::round(step * std::pow(10, power));
      if (contents[0]->flooded.grid.cell_size > largest_cell * scale) continue;
      if (SheetLayout layout = at_scale(scale, usual_most); !layout.sheets.empty()) return layout;
    }
  }
}

void draw_sheet_index(draw::Canvas& canvas, const MapContent& content, const SheetLayout& layout, const Box& room,
                      std::size_t first_number, std::optional<std::size_t> marked) {
  Box all;
  for (const Box& sheet : layout.sheets)
    std::ranges::for_each(sheet.ring(), [&](Point corner) { all.include(corner); });
  const Frame frame = Frame::fitted(all.grown(0.04 * length(all.size())), room);
  draw_map(canvas, content, content.layers[0], frame, marked ? Detail::locator : Detail::overview);
  if (!marked) draw_north_arrow(canvas, frame);
  for (std::size_t index = 0; index < layout.sheets.size(); ++index) {
    const Polyline ring = frame.on_page(layout.sheets[index].ring());
    const geo::Colour colour = index == marked ? draw::alarm : draw::ink;
    canvas.stroke({ring}, {colour, index == marked ? 1.6 : marked ? 0.4 : 0.9});
    canvas.write(ring[3] + Point{2, 0}, std::to_string(first_number + index),
                 {.size = marked ? 6.0 : 12.0, .colour = colour, .bold = true, .halo = true});
  }
}

void draw_sheet(draw::Canvas& canvas, const MapContent& content, const SheetLayout& layout, SheetNumber number,
                Point page, const TitleBlock& block, const Units& units) {
  const Frame frame{layout.sheets[number.index], map_box_on(page)};
  draw_map(canvas, content, content.layers[0], frame, Detail::full);
  draw_coordinates(canvas, frame);
  draw_north_arrow(canvas, frame);
  const double left = frame.page.most.x + 10;
  double y = sheet_margin - 3;
  const auto write = [&](const std::string& text, double size, bool bold = false, geo::Colour colour = draw::ink) {
    if (!text.empty())
      y = canvas.write({left, y}, text, {.size = size, .colour = colour, .bold = bold, .wrap = panel_width}).most.y;
  };
  write(shortened(block.title, 80), 9.5, true);
  write(shortened(block.dams, 80), 7.5);
  write(content.name, 8, true);
  write(fmt::format("Sheet {} of {}", number.first + number.index, number.count), 11, true);
  write(content.caveat, 7.5, true, draw::alarm);
  y = draw_legend(canvas, content, content.layers[0], Detail::full, {left, y + 3}, panel_width) + 4;
  write(fmt::format("Scale 1:{}, on {} at full size", format_number(layout.scale, 9), block.paper), 7, true);
  y = draw_scale_bar(canvas, frame, units, {left + 2, y + 3}, panel_width) + 3;

  const std::string notes = fmt::format(
      "{} Areas and times are approximate: a real flood may differ. Nothing is known beyond the edge of the "
      "model.\n{}, in metres; the arrow is grid north. Vertical datum: {}.\nAuthor: {}. Date: {}.",
      content.times_note, shortened(block.crs, 60), shortened(block.datum, 50), shortened(block.author, 60),
      block.date);
  const Box written = canvas.write({left, page.y - sheet_margin + 2}, notes,
                                   {.size = 5.8, .colour = draw::grey, .wrap = panel_width, .anchor = {0, 1}});
  draw_sheet_index(canvas, content, layout, {{left, y}, {left + panel_width, std::max(written.least.y - 4, y + 30)}},
                   number.first, number.index);
}

}  // namespace spate::report
