// Sets a report's parts one below another, on as many pages as they take.
#pragma once

#include "report/document.hpp"

namespace spate::report {

class PageFlow {
 public:
  PageFlow(draw::Canvas& canvas, Point page, std::string footer);

  void new_page();
  /// After pages that others have drawn.
  void count_page() { ++page_number_; }
  /// Starts a new page unless there is so much room. Returns all that is left of the page.
  Box room(double height);
  void move_to(double y) { y_ = y; }

  void write(const std::string& text, draw::Lettering lettering, double space_after);
  void title(const std::string& text, double room_after = 70);
  void add(const Paragraph& paragraph);
  void add(const Listing& table);
  void add(const Charts& charts);
  void add(const std::vector<KeyFigure>& figures);
  void add(const Chapter& chapter);

 private:
  [[nodiscard]] std::vector<double> column_widths(const Listing& table, const draw::Lettering& lettering) const;

  draw::Canvas& canvas_;
  Point page_;
  Box body_;
  std::string footer_;
  double y_ = 0;
  int page_number_ = 0;
};

}  // namespace spate::report
