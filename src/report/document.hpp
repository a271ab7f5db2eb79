// What a report says, once for the page and for print.
#pragma once

#include <variant>

#include "io/draw/chart.hpp"
#include "scenario/scenario.hpp"

namespace spate::report {

struct Paragraph {
  enum Kind : std::uint8_t { plain, note, item, heading, code, alert, caution };
  std::string text;
  Kind kind = plain;
};

inline Paragraph note(std::string text) { return {std::move(text), Paragraph::note}; }

struct Listing {
  Words headers;  ///< may be none
  std::vector<Words> rows;
  std::string sides = "l";  ///< of each column: l for left, and otherwise right
  bool is_code = false;
};

struct Charts {
  std::vector<draw::Chart> shown;
  bool is_wide = false;
  /// The page offers these by name. They are not printed.
  std::vector<std::pair<std::string, std::vector<draw::Chart>>> further;
};

struct Chapter {
  std::string title;
  std::vector<std::variant<Paragraph, Listing, Charts>> parts;
  bool follows_sheets = false;
};

struct KeyFigure {
  std::string name, value;
};

struct Document {
  std::string title, subtitle;
  std::vector<Paragraph> alerts;
  std::vector<KeyFigure> figures, consequences;
  std::string map_note;
  std::vector<Chapter> chapters;

  /// Unless it is empty.
  void add(Chapter chapter) {
    if (!chapter.parts.empty()) chapters.push_back(std::move(chapter));
  }
};

}  // namespace spate::report
