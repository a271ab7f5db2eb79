// The ground under a map.
#include "io/gis/features.hpp"
#include "report/map_content.hpp"

namespace spate::report {
namespace {

/// A file may have changed since the run, and the report can do without it.
void read_if_possible(Warnings& warnings, const std::function<void(Warnings&)>& read) {
  Warnings told_when_run;
  try {
    read(told_when_run);
  } catch (const InputError& error) {
    warnings.add("The report does without an input", "{}", error.what());
  }
}

/// With no two points nearer than `least`, but for its end.
Polyline thinned(const Polyline& line, double least) {
  Polyline fewer;
  for (const Point& point : line) {
    if (fewer.empty() || length(point - fewer.back()) >= least || &point == &line.back()) fewer.push_back(point);
  }
  return fewer;
}

}  // namespace

Surroundings::Surroundings(const View& view, const ReportedInputs& inputs, Warnings& warnings) {
  constexpr std::size_t most_road_points = 500'000, most_footprints = 30'000;
  const Box shown = view.as_grid().box().grown(length(view.as_grid().box().size()) / 2);
  if (inputs.presentation.basemap)
    read_if_possible(warnings, [&](Warnings& own) { basemap.emplace(*inputs.presentation.basemap, view.grid, own); });
  std::size_t points = 0;
  const auto add_road = [&](geo::Feature& road) {
    for (const Polyline& line : road.shapes.lines) {
      if (points > most_road_points || !box_around(line, 0).meets(view.grid.box()) || !box_around(line, 0).meets(shown))
        continue;
      roads.push_back({road.name, thinned(line, view.grid.cell_size / 3)});
      points += roads.back().line.size();
    }
  };
  if (inputs.roads)
    read_if_possible(warnings, [&](Warnings& own) {
      geo::read_features({*inputs.roads, {ShapeKind::line}, {}}, view.grid, own, add_road);
    });
  if (points > most_road_points)
    warnings.add("The report", "there are too many roads to draw them all. For the maps, keep the main ones.");
  if (!inputs.buildings) return;

  built_grid = View{view.grid, view.grid.window_over(shown)}.within(4e6).as_grid();
  built = {static_cast<int>(built_grid.columns),
           static_cast<int>(built_grid.rows),
           std::vector<std::int8_t>(built_grid.whole().size(), -1),
           {{60, 60, 60}}};
  const auto add_building = [&](geo::Feature& building) {
    const std::optional<Cell> cell =
        building.shapes.empty() ? std::nullopt : built_grid.cell_at(building.shapes.box().centre());
    if (!cell) return;
    built.classes[built_grid.whole().index(*cell)] = 0;
    if (footprints.size() <= most_footprints)
      footprints.push_back(building.shapes.area.empty() ? Polyline{building.shapes.points[0].point}
                                                        : std::move(building.shapes.area[0][0]));
  };
  read_if_possible(warnings, [&](Warnings& own) {
    geo::read_features({*inputs.buildings, {ShapeKind::area, ShapeKind::point}, {}}, view.grid, own, add_building);
  });
  if (footprints.size() <= most_footprints) built = {};
  if (footprints.size() > most_footprints) footprints = {};
}

geo::Picture ground_picture(const MapContent& content, const Box& box, int width, int height) {
  geo::Picture picture{width, height, std::vector(static_cast<std::size_t>(width) * height, geo::white)};
  const Window window = content.terrain.window_over(box);
  if (window.size() == 0) return picture;
  const View view = View{content.terrain, window}.within(2.0 * width * height);
  const Grid pixels = view.as_grid();
  const Pixels light = shade(view, reduce(view, content.bed, Keep::mean));
  const geo::Colour pale_shadow = geo::blend(geo::shadow, geo::white, 0.3);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const std::optional<Cell> cell = pixels.cell_at(
          {box.least.x + (x + 0.5) / width * box.size().x, box.most.y - (y + 0.5) / height * box.size().y});
      const double value = cell ? light[pixels.whole().index(*cell)] : NAN;
      if (!is_nodata(value))
        picture.pixels[static_cast<std::size_t>(y) * width + x] = geo::blend(pale_shadow, {252, 250, 244}, value);
    }
  }
  if (content.surroundings && content.surroundings->basemap) content.surroundings->basemap->paint(box, picture);
  return picture;
}

}  // namespace spate::report
