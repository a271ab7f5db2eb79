// A map on paper or in a picture, with its legend, scale bar and north arrow. Sizes are in points.
#pragma once

#include "report/map_content.hpp"

namespace spate::report {

/// A box of the ground on a box of the page. The two have the same shape.
struct Frame {
  Box ground, page;

  /// As large as fits into `room`, from its top left corner.
  static Frame fitted(const Box& ground, const Box& room);

  [[nodiscard]] double metres_a_point() const { return ground.size().x / page.size().x; }
  [[nodiscard]] Point on_page(Point point) const {
    return page.least + (1 / metres_a_point()) * Point{point.x - ground.least.x, ground.most.y - point.y};
  }
  [[nodiscard]] Polyline on_page(Polyline line) const;
};

enum class Detail : std::uint8_t {
  locator,   ///< the flood and the dams
  overview,  ///< also the places' names
  full,      ///< all, with the lake drawn as water
};

void draw_map(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, const Frame& frame,
              Detail detail);

// These return the y below what they drew.
double draw_legend(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, Detail detail, Point at,
                   double width);
double draw_scale_bar(draw::Canvas& canvas, const Frame& frame, const Units& units, Point at, double width);

/// In the frame's top right corner.
void draw_north_arrow(draw::Canvas& canvas, const Frame& frame);

/// With the legend on its right, within `room`.
double draw_map_with_legend(draw::Canvas& canvas, const MapContent& content, const MapLayer& layer, const Units& units,
                            const Box& room, Detail detail);

/// The first layer, as PNG.
std::string hazard_picture(MapContent content, const Units& units, const Origin& origin, Warnings& warnings);

}  // namespace spate::report
