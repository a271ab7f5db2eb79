// A chart of lines and areas, and its picture.
#pragma once

#include "io/draw/canvas.hpp"

namespace spate::draw {

struct Mark {
  double value;
  std::string label;
};

struct Axis {
  std::string title;
  double low = 0, high = 1;
  std::vector<Mark> ticks;

  [[nodiscard]] double share(double value) const { return (value - low) / (high - low); }
};

/// With round ticks, and out to those round the values.
Axis axis_over(std::string title, double least, double most);

struct Trace {
  std::string name;
  Polyline points;  ///< NaN leaves a gap
  Pen pen;
  enum Kind : std::uint8_t { line, down_to_axis, ring } kind = line;  ///< the last two are filled
};

/// They differ in their dashes as well as in Okabe and Ito's colours.
Pen pen_number(std::size_t index);

struct Chart {
  std::string title;
  Axis x, y;
  std::vector<Trace> traces;  ///< those with a name are in the key
  std::vector<Mark> marks;    ///< along x

  /// To all the points. An axis of levels does not start from zero.
  void fit_axes(std::string x_title, std::string y_title, bool y_from_zero);
  /// A trace from {0, 0} at the lower left to {1, 1}: a line, or closed rings.
  [[nodiscard]] std::vector<Polyline> shares_of(const Trace& trace) const;
};

/// `size` is that of the letters.
void draw_chart(Canvas& canvas, const Chart& chart, const Box& box, double size);

}  // namespace spate::draw
