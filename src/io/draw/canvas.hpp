// Drawing into a PNG picture or a PDF document, with no header of Cairo or Pango in sight. y runs down the page.
#pragma once

#include <functional>
#include <memory>

#include "core/geometry.hpp"
#include "core/messages.hpp"
#include "io/gis/picture.hpp"

namespace spate::draw {

using geo::Colour;

inline constexpr Colour ink{27, 36, 48}, grey{85, 96, 108}, rule{215, 220, 226}, alarm{179, 38, 30};

struct Pen {
  Colour colour = ink;
  double width = 1;
  std::vector<double> dashes;  ///< in widths of the line
};

struct Lettering {
  double size = 9;
  Colour colour = ink;
  bool bold = false, fixed_width = false;
  bool halo = false;     ///< white, to stand out on a map
  bool upwards = false;  ///< turned to read from below
  double wrap = 0;       ///< the width of a line, if any
  Point anchor{0, 0};    ///< the point of the text that is placed: {0, 0} is its top left, {1, 1} its bottom right
};

class Canvas {
 public:
  /// White. `scale` is in pixels a unit.
  static Canvas picture(Point size, double scale = 1);
  /// In points. It has no page yet.
  static Canvas document(const std::string& title, const std::string& author);
  Canvas(Canvas&&) noexcept;
  ~Canvas();

  void new_page(Point size);
  void bookmark(const std::string& title, double y);

  /// A point that is not a number leaves a gap.
  void stroke(const std::vector<Polyline>& lines, const Pen& pen);
  void fill(const std::vector<Polyline>& rings, Colour colour, double opacity = 1);
  void dot(Point at, double radius, Colour colour);
  void paint(const geo::Picture& picture, const Box& box);
  void paint(const geo::ClassPicture& picture, const Box& box, double opacity);
  void clipped(const Box& box, const std::function<void()>& draw);

  /// Any text is only text, in any script and direction.
  Point measure(const std::string& text, const Lettering& lettering);
  Box write(Point at, const std::string& text, const Lettering& lettering);

  /// The file's bytes. Warns of texts that this machine has no font for.
  std::string finish(const Origin& origin, Warnings& warnings);

 private:
  struct Parts;
  explicit Canvas(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace spate::draw
