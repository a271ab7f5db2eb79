#include "core/spelled_number.hpp"

#include <cmath>

#include "core/text.hpp"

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
  if (plain.find('.') < plain.find_first_of("dD")) {  // Fortran's exponent
    std::ranges::replace_if(
        plain, [](char letter) { return letter == 'd' || letter == 'D'; }, 'e');
  }
  return {with_decimal_mark(plain, '.'), with_decimal_mark(plain, ',')};
}

std::optional<double> parse_angle(std::string_view text) {
  std::string plain = lower_case(trim(text));
  for (const char* mark : {"\u00B0", "\u00BA", "\u2032", "\u2033", "\u2019", "\u201D", "'", "\"", ":"})
    replace_all(plain, mark, " ");
  std::ranges::replace(plain, ',', '.');
  std::string_view rest = trim(plain);
  if (rest.empty()) return std::nullopt;
  const bool leads = std::string_view("nsew-+").find(rest.front()) != std::string_view::npos;
  const bool trails = !leads && std::string_view("nsew").find(rest.back()) != std::string_view::npos;
  const char side = leads ? rest.front() : trails ? rest.back() : '+';
  rest = trim(rest.substr(leads ? 1 : 0, rest.size() - (trails ? 1 : 0)));
  std::optional<double> degrees;
  for (int per_degree = 1; !rest.empty(); per_degree *= 60) {
    const std::string_view part = rest.substr(0, rest.find(' '));
    const double value = parse_number(part).value_or(-1);
    if (value < 0 || value >= (degrees ? 60 : 360) || per_degree > 3600) return std::nullopt;
    degrees = degrees.value_or(0) + value / per_degree;
    rest = trim(rest.substr(part.size()));
  }
  return degrees && (side == 's' || side == 'w' || side == '-') ? std::optional(-*degrees) : degrees;
}

bool looks_like_marker(double value) {
  std::string digits = fmt::format("{:.7g}", std::abs(value));
  if (std::abs(value) >= 1e15 || is_one_of(digits, "32767 32768 65535 9998 2.147484e+09 4.294967e+09")) return true;
  std::erase(digits, '.');
  return std::abs(value) > 9 && digits.size() >= (value < 0 ? 2 : 3) && digits[0] >= '7' &&
         digits.find_first_not_of(digits[0]) == std::string::npos;
}

}  // namespace spate
