#include "io/tables/ascii_values.hpp"

#include <cctype>

#include "core/text.hpp"

namespace spate {

void AsciiValueCounter::add_line(std::string_view line) {
  ++lines_;
  std::string word;
  for (std::string_view rest = trim(line); !rest.empty(); rest = trim(rest.substr(word.size()))) {
    word = rest.substr(0, rest.find_first_of(" \t"));
    std::ranges::replace(word, ',', '.');
    if (parse_number(word) || is_one_of(lower_case(word), "nan -nan null")) {
      ++values_;
    } else if (word == "\x1A" || (values_ == 0 && std::isalpha(static_cast<unsigned char>(word[0])) != 0)) {
      return;  // DOS's end of file, or a line of the header
    } else {
      refuse(fmt::format("{}, line {}", file_, lines_),
             "'{}' is not a number. Correct it, or put the grid's NODATA_value there.", word.substr(0, 40));
    }
  }
}

}  // namespace spate
