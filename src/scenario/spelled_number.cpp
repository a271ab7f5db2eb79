#include "scenario/spelled_number.hpp"

#include "scenario/text.hpp"

namespace spate {
namespace {

std::optional<double> with_decimal_mark(std::string text, char mark) {
  const std::string separators = mark == '.' ? ", '" : ". '";
  const std::size_t first_digit = text.find_first_not_of("+-");
  const std::size_t end = std::min({text.find(mark), text.find_first_of("eE"), text.size()});
  const std::size_t first_separator = text.find_first_of(separators);
  if (first_separator != std::string::npos) {
    // Groups of three, after a first one that has no leading zero.
    if (first_separator >= end || first_separator <= first_digit || first_separator > first_digit + 3 ||
        text[first_digit] == '0' || (end - first_separator) % 4 != 0 || text.find_first_of("eE") != std::string::npos) {
      return std::nullopt;
    }
    const char separator = text[first_separator];
    for (std::size_t at = end; at > first_separator;) {
      at -= 4;
      if (text[at] != separator) return std::nullopt;
      text.erase(at, 1);
    }
    if (text.find_first_of(separators) != std::string::npos) return std::nullopt;
  }
  std::ranges::replace(text, mark, '.');
  return parse_number(text);
}

}  // namespace

SpelledNumber parse_spelled(std::string_view text) {
  constexpr std::size_t longest = 64;
  if (text.empty() || text.size() > longest) return {};
  std::string plain(text);
  for (const auto& [fancy, simple] : {std::pair<std::string_view, std::string_view>{"\u2212", "-"},
                                      {"\u00A0", " "},
                                      {"\u202F", " "},
                                      {"\u2019", "'"}}) {
    replace_all(plain, fancy, simple);
  }
  return {with_decimal_mark(plain, '.'), with_decimal_mark(plain, ',')};
}

}  // namespace spate
