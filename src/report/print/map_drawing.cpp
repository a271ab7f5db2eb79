#include "report/print/map_drawing.hpp"

#include "core/lines.hpp"
#include "core/round_numbers.hpp"
#include "core/text.hpp"

namespace spate::report {
namespace {

constexpr geo::Colour still_water{150, 200, 235}, building_grey{50, 50, 50};
constexpr double flood_opacity = 0.8, legend_width = 125;

/// A line with a wider one under it.
struct CasedPen {
  draw::Pen line, casing;

  void stroke(draw::Canvas& canvas, const std::vector<Polyline>& lines) const {
    if (casing.width > 0) canvas.stroke(lines, casing);
    canvas.stroke(lines, line);
  }
};

const CasedPen road_pen{{geo::white, 0.9}, {{70, 70, 70}, 1.8}},
    cut_road_pen{{geo::white, 0.9, {2.2, 2.2}}, {geo::black, 2.4}};
const CasedPen dam_pen{{geo::black, 3}, {geo::white, 5}}, section_pen{{{0, 110, 80}, 0.8}, {geo::white, 1.6}};
const CasedPen isochrone_pen{{{0, 60, 200}, 1.1}, {geo::white, 2.3}},
    domain_pen{{draw::alarm, 0.8, {8, 2, 1, 2}}, {geo::white, 0}};

/// From the lowest to the topmost.
const std::vector<std::pair<std::string, CasedPen>> structure_pens{
    {"weir", {{{110, 60, 10}, 1.4}, {geo::white, 2.6}}},
    {"bridge", {{geo::white, 2.2}, {geo::black, 3.8}}},
    {"culvert", {{{0, 224, 255}, 1.6}, {geo::black, 3}}}};

/// A culvert may be shorter than its pen is wide.
std::vector<Polyline> long_enough(std::vector<Polyline> lines) {
  constexpr double least = 6;
  for (Polyline& line : lines) {
    if (const double span = length(line); span > 0 && span < least) line = extended(line, (least - span) / 2);
  }
  return lines;
}

CasedPen outline_pen(const FloodOutline& outline) {
  return {{geo::black, outline.dashes.empty() ? 0.6 : 1.0, outline.dashes}, {geo::white, 0}};
}

void draw_place(draw::Canvas& canvas, Point at, bool is_gauge) {
  canvas.dot(at, is_gauge ? 2.6 : 3.3, is_gauge ? geo::black : geo::white);
  canvas.dot(at, is_gauge ? 1.7 : 2.3, is_gauge ? geo::white : geo::black);
}

class MapDrawing {
 public:
  MapDrawing(draw::Canvas& canvas, const MapContent& content, const Frame& frame, Detail detail)
      : canvas_(canvas),
        content_(content),
        frame_(frame),
        detail_(detail),
        view_(View{content.flooded.grid, content.flooded.grid.window_over(frame.ground)}.within(
            (detail == Detail::full ? 4 : 1) * frame.page.size().x * frame.page.size().y)) {
    taken_.push_back({{frame.page.most.x - 30, frame.page.least.y},
                      {frame.page.most.x, frame.page.least.y + 44}});  // the north arrow
  }

  void draw(const MapLayer& layer) {
    draw_ground();
    if (view_.cells.size() > 0) draw_flood(layer);
    if (detail_ == Detail::full) draw_surroundings();
    for (const FloodOutline& outline :
         detail_ == Detail::full && view_.cells.size() > 0 ? content_.outlines : std::vector<FloodOutline>())
      draw_outline(outline);
    if (detail_ != Detail::locator) domain_pen.stroke(canvas_, {frame_.on_page(content_.terrain.box().ring())});
    const bool has_isochrones = detail_ == Detail::full || (detail_ == Detail::overview && layer.scale.is_of_times());
    if (detail_ == Detail::full) section_pen.stroke(canvas_, visible(content_.sections));
    if (has_isochrones) isochrone_pen.stroke(canvas_, visible(content_.isochrones));
    for (const auto& [kind, pen] : structure_pens) {
      if (detail_ == Detail::full && content_.structures.contains(kind))
        pen.stroke(canvas_, long_enough(visible(content_.structures.at(kind))));
    }
    dam_pen.stroke(canvas_, visible(content_.dams));
    if (detail_ != Detail::locator) draw_labels(has_isochrones);
  }

 private:
  template <class Each>
  [[nodiscard]] std::vector<Polyline> visible(const std::vector<Each>& all) const {
    std::vector<Polyline> lines;
    for (const Each& each : all) {
      if (box_around(each.line, 0).meets(frame_.ground)) lines.push_back(frame_.on_page(each.line));
    }
    return lines;
  }

  [[nodiscard]] Box page_box(const Box& ground) const { return box_around(frame_.on_page(ground.ring()), 0); }

  void draw_ground() {
    const bool has_basemap = content_.surroundings && content_.surroundings->basemap;
    const double finest = frame_.metres_a_point() / (detail_ == Detail::full ? 2.2 : 1.2);
    const View view{content_.terrain, content_.terrain.window_over(frame_.ground)};
    const bool on_cells = !has_basemap && view.cells.size() > 0 && content_.terrain.cell_size > finest;
    const Box box = on_cells ? view.as_grid().box() : frame_.ground;
    const Point size = (1 / (on_cells ? content_.terrain.cell_size : finest)) * box.size();
    canvas_.paint(
        ground_picture(content_, box, std::max<int>(std::lround(size.x), 1), std::max<int>(std::lround(size.y), 1)),
        page_box(box));
  }

  void draw_flood(const MapLayer& layer) {
    const Pixels values = reduce(view_, layer.values, layer.keep);
    const Pixels lake = content_.lake && detail_ != Detail::overview ? reduce(view_, content_.lake, Keep::largest)
                                                                     : Pixels(values.size(), NAN);
    // Viewers blur a picture of few pixels.
    const int zoom = std::clamp(static_cast<int>(view_.pixel_size() / frame_.metres_a_point() / 2), 1, 64);
    geo::ClassPicture picture{zoom * view_.width(), zoom * view_.height(), {}, layer.scale.colours};
    picture.colours.push_back(still_water);
    picture.classes.assign(static_cast<std::size_t>(picture.width) * picture.height, -1);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (is_nodata(values[index])) continue;
      const auto band = static_cast<std::int8_t>(is_nodata(lake[index]) ? layer.scale.class_of(values[index])
                                                                        : static_cast<int>(layer.scale.colours.size()));
      for (int row = 0; row < zoom; ++row)
        std::fill_n(
            &picture.classes[(index / view_.width() * zoom + row) * picture.width + index % view_.width() * zoom], zoom,
            band);
    }
    canvas_.paint(picture, page_box(view_.as_grid().box()), flood_opacity);
  }

  void draw_outline(const FloodOutline& outline) {
    Pixels mask = reduce(view_, outline.flooded, Keep::smallest);
    for (double& value : mask) value = is_nodata(value) ? 0 : 1;
    std::vector<Polyline> lines = visible(geo::contours_of(view_.as_grid(), std::move(mask), {0.5}));
    std::erase_if(lines, [](const Polyline& line) { return length(line) < 14; });  // it would hide what it rings
    outline_pen(outline).stroke(canvas_, lines);
  }

  void draw_surroundings() {
    if (const Surroundings* round = content_.surroundings.get()) {
      if (!round->built.classes.empty()) canvas_.paint(round->built, page_box(round->built_grid.box()), 0.45);
      std::vector<Polyline> footprints;
      for (const Polyline& ring : round->footprints) {
        if (!frame_.ground.holds(ring[0])) continue;
        const Box box = page_box(box_around(ring, 0));
        footprints.push_back(length(box.size()) > 2.5 ? frame_.on_page(ring) : box_around({box.centre()}, 0.75).ring());
      }
      canvas_.stroke(footprints, {geo::white, 0.5});
      canvas_.fill(footprints, building_grey);
      road_pen.stroke(canvas_, visible(round->roads));
    }
    std::vector<Polyline> cut;
    for (const Polyline& line : content_.cut_roads) {
      if (box_around(line, 0).meets(frame_.ground)) cut.push_back(frame_.on_page(line));
    }
    cut_road_pen.stroke(canvas_, cut);
  }

  /// Beside the first of the points that has room, with a leader if it has to stand off.
  void label(const Polyline& points, const std::string& name, const std::string& facts, draw::Lettering lettering,
             bool may_stand_off) {
    lettering.halo = true;
    const draw::Lettering small{.size = lettering.size - 1, .halo = true};
    const std::string text = shortened(name, 48);
    const Point first = canvas_.measure(text, lettering);
    const Point second = facts.empty() ? Point{0, 0} : canvas_.measure(facts, small);
    const Point size{std::max(first.x, second.x), first.y + 0.8 * second.y};
    for (const double gap : may_stand_off ? std::vector{4.5, 16.0, 32.0, 56.0} : std::vector{4.5}) {
      for (const Point at : points) {
        for (const Point way : Polyline{{1, -1}, {1, 1}, {-1, -1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}}) {
          const Point corner = at + gap * way + Point{(way.x - 1) / 2 * size.x, (way.y - 1) / 2 * size.y};
          const Box box{corner, corner + size};
          if (!frame_.page.holds(box.least) || !frame_.page.holds(box.most) ||
              std::ranges::any_of(taken_, [&](const Box& other) { return other.meets(box); }))
            continue;
          if (gap > 5)
            CasedPen{{geo::black, 0.4}, {geo::white, 1.2}}.stroke(canvas_,
                                                                  {{at + (3 / length(way)) * way, at + gap * way}});
          if (may_stand_off) canvas_.fill({box.ring()}, geo::white, 0.65);
          canvas_.write(corner, text, lettering);
          if (!facts.empty()) canvas_.write(corner + Point{0, 0.82 * first.y}, facts, small);
          taken_.push_back(box);
          return;
        }
      }
    }
  }

  /// Its middle and its ends, as far as it is in the frame.
  [[nodiscard]] Polyline spots_on(const Polyline& line) const {
    Polyline inside;
    if (!box_around(line, 0).meets(frame_.ground) || length(line) == 0) return inside;
    constexpr int pieces = 40;
    for (int piece = 0; piece <= pieces; ++piece) {
      const Point at = frame_.on_page(station_at(line, length(line) * piece / pieces).point);
      if (frame_.page.holds(at)) inside.push_back(at);
    }
    return inside.empty()
               ? inside
               : Polyline{inside.back(), inside.front(), inside[inside.size() / 2], inside[inside.size() / 4]};
  }

  void draw_labels(bool with_isochrones) {
    const bool is_full = detail_ == Detail::full;
    const double size = is_full ? 7.5 : 6.5;
    std::vector<const MapPlace*> places;
    for (const MapPlace& place : content_.places) {
      if (!frame_.ground.holds(place.point)) continue;
      places.push_back(&place);
      draw_place(canvas_, frame_.on_page(place.point), place.is_gauge);
      taken_.push_back(box_around({frame_.on_page(place.point)}, 3));
    }
    places.resize(std::min<std::size_t>(places.size(), 150));
    for (const NamedLine& dam : content_.dams)
      label(spots_on(dam.line), dam.name, "", {.size = size, .bold = true}, true);
    for (const MapPlace* place : places)
      label({frame_.on_page(place->point)}, place->name, is_full ? place->facts : "",
            {.size = size, .bold = !place->is_gauge}, is_full);
    std::vector<const geo::Contour*> fronts;
    for (const geo::Contour& contour : with_isochrones ? content_.isochrones : no_contours_) fronts.push_back(&contour);
    std::stable_sort(fronts.begin(), fronts.end(),
                     [](const auto* a, const auto* b) { return length(a->line) > length(b->line); });
    std::set<double> labelled;
    for (const geo::Contour* front : fronts) {
      const Polyline spots = spots_on(front->line);
      if (!spots.empty() &&
          (labelled.insert(front->value).second || (is_full && length(front->line) > 40 * frame_.metres_a_point())))
        label(spots, duration(front->value), "", {.size = size, .colour = isochrone_pen.line.colour, .bold = true},
              is_full);
    }
    if (!is_full) return;
    for (const NamedLine& section : content_.sections)
      label(spots_on(section.line), section.name, "", {.size = 6, .colour = section_pen.line.colour}, false);
    for (const auto& [kind, lines] : content_.structures) {
      for (const NamedLine& each : lines) {
        if (!each.name.empty()) label(spots_on(each.line), each.name, "", {.size = 6}, false);
      }
    }
    std::set<std::string> named{""};
    for (const NamedLine& road : content_.surroundings ? content_.surroundings->roads : no_roads_) {
      if (named.size() > 60 || named.contains(road.name)) continue;
      Polyline spots = spots_on(road.line);
      std::ranges::reverse(spots);
      if (!spots.empty() && named.insert(road.name).second)
        label(spots, road.name, "", {.size = 6.5, .colour = {70, 50, 20}}, false);
    }
  }

  draw::Canvas& canvas_;
  const MapContent& content_;
  const Frame& frame_;
  Detail detail_;
  View view_;
  std::vector<Box> taken_;
  const std::vector<geo::Contour> no_contours_;
  const std::vector<NamedLine> no_roads_;
};

}  // namespace

Frame Frame::fitted(const Box& ground, const Box& room) {
  return {ground,
          {room.least,
           room.least + std::min(room.size().x / ground.size().x, room.size().y / ground.size().y) * ground.size()}};
}

Polyline Frame::on_page(Polyline line) const {
  for (Point& point : line) point = on_page(point);
  return line;
}

void draw_map(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, const Frame& frame,
              Detail detail) {
  canvas.clipped(frame.page, [&] { MapDrawing(canvas, content, frame, detail).draw(layer); });
  canvas.stroke({frame.page.ring()}, {draw::ink, 0.6});
}

double draw_legend(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, Detail detail, Point at,
                   double width) {
  double y = canvas.write(at, layer.scale.heading(), {.size = 7.5, .bold = true, .wrap = width}).most.y + 1;
  const auto entry = [&](const std::string& text, const std::function<void(const Box&)>& draw_sample) {
    draw_sample({{at.x, y + 1.5}, {at.x + 18, y + 8}});
    y = canvas.write({at.x + 23, y}, text, {.size = 6.8, .wrap = width - 23}).most.y + 0.3;
  };
  const auto area = [&](const std::string& text, geo::Colour colour) {
    entry(text, [&](const Box& box) { canvas.fill({box.ring()}, geo::blend({230, 228, 222}, colour, flood_opacity)); });
  };
  const auto line = [&](const std::string& text, const CasedPen& pen) {
    entry(text, [&](const Box& box) {
      pen.stroke(canvas, {{{box.least.x, box.centre().y}, {box.most.x, box.centre().y}}});
    });
  };
  for (std::size_t index = 0; index < layer.scale.colours.size(); ++index)
    area(layer.scale.label(index), layer.scale.colours[index]);
  const bool is_full = detail == Detail::full;
  if (is_full && content.lake) area("Reservoir, or still water", still_water);
  y += 3;
  for (const FloodOutline& outline : is_full ? content.outlines : std::vector<FloodOutline>())
    line(outline.name, outline_pen(outline));
  if (!content.isochrones.empty() && (is_full || layer.scale.is_of_times()))
    line("The wave's front, with its time", isochrone_pen);
  if (!content.dams.empty()) line("Dam", dam_pen);
  line("Edge of the model", domain_pen);
  for (const bool is_gauge : {false, true}) {
    if (std::ranges::count(content.places, is_gauge, &MapPlace::is_gauge) > 0)
      entry(std::string(is_gauge ? "Gauge" : "Place") + (is_full ? ": arrival; depth" : ""),
            [&](const Box& box) { draw_place(canvas, box.centre(), is_gauge); });
  }
  if (!is_full) return y;
  if (!content.sections.empty()) line("Section", section_pen);
  for (const auto& [kind, pen] : structure_pens) {
    if (content.structures.contains(kind)) line(upper_case(kind.substr(0, 1)) + kind.substr(1), pen);
  }
  const Surroundings* round = content.surroundings.get();
  if (round != nullptr && !round->roads.empty()) line("Road", road_pen);
  if (!content.cut_roads.empty()) line("Road that is cut", cut_road_pen);
  if (round != nullptr && (!round->footprints.empty() || !round->built.classes.empty()))
    entry("Building", [&](const Box& box) { canvas.fill({box_around({box.centre()}, 1.5).ring()}, building_grey); });
  return y;
}

double draw_scale_bar(draw::Canvas& canvas, const Frame& frame, const Units& units, Point at, double width) {
  const double longest = (width - 12) * frame.metres_a_point();
  const Unit unit = units.distance_unit(longest);
  const double metres = unit.size * round_down(longest / unit.size);
  const double bar = metres / frame.metres_a_point();
  canvas.fill({Box{at, at + Point{bar / 2, 3}}.ring()}, geo::black);
  canvas.stroke({Box{at, at + Point{bar, 3}}.ring()}, {geo::black, 0.5});
  canvas.write(at + Point{0, 3}, "0", {.size = 6.5, .anchor = {0.5, 0}});
  return canvas.write(at + Point{bar, 3}, unit.amount(metres), {.size = 6.5, .anchor = {0.5, 0}}).most.y;
}

void draw_north_arrow(draw::Canvas& canvas, const Frame& frame) {
  const Point tip{frame.page.most.x - 15, frame.page.least.y + 17};
  const Polyline arrow{tip, tip + Point{6, 21}, tip + Point{0, 16}, tip + Point{-6, 21}, tip};
  canvas.stroke({arrow}, {geo::white, 2});
  canvas.fill({arrow}, geo::black);
  canvas.write(tip, "N", {.size = 9, .bold = true, .halo = true, .anchor = {0.5, 1}});
}

double draw_map_with_legend(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, const Units& units,
                            const Box& room, Detail detail) {
  // A strip would have no room for its labels.
  const Box flood = content.flooded.grid.cropped(content.flooded.cells).box();
  const Point half =
      0.5 * Point{std::max(flood.size().x, flood.size().y / 2.5), std::max(flood.size().y, flood.size().x / 4)};
  const Frame frame = Frame::fitted({flood.centre() - half, flood.centre() + half},
                                    {room.least, room.most - Point{legend_width + 10, 0}});
  draw_map(canvas, content, layer, frame, detail);
  draw_north_arrow(canvas, frame);
  const double left = frame.page.most.x + 10;
  double y = draw_legend(canvas, content, layer, detail, {left, room.least.y}, legend_width);
  y = draw_scale_bar(canvas, frame, units, {left + 2, y + 8}, legend_width);
  if (!content.caveat.empty())
    y = canvas
            .write({left, y + 4}, content.caveat,
                   {.size = 7.5, .colour = draw::alarm, .bold = true, .wrap = legend_width})
            .most.y;
  return std::max(y, frame.page.most.y);
}

std::string hazard_picture(MapContent content, const Units& units, const Origin& origin, Warnings& warnings) {
  constexpr double margin = 8, longest = 560;
  content.lake = nullptr;
  const Point cells{static_cast<double>(content.flooded.cells.width),
                    static_cast<double>(content.flooded.cells.height)};
  const Point size{std::clamp(longest * cells.x / cells.y, longest / 2.5, longest) + legend_width + 10,
                   std::clamp(longest * cells.y / cells.x, 280.0, longest)};
  draw::Canvas canvas = draw::Canvas::picture(size + Point{2 * margin, 2 * margin}, 2);
  draw_map_with_legend(canvas, content, content.layers[0], units, {{margin, margin}, Point{margin, margin} + size},
                       Detail::full);
  return canvas.finish(origin, warnings);
}

}  // namespace spate::report
