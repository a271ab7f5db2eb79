#include "core/text.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iterator>
#include <numeric>

namespace spate {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(fmt::format("This system cannot decode {}.", from));
  std::string text(4 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (!converted) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// By the byte-order mark or, without one, by where the zeros fall in a first character that is plain ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string with_plain_line_ends(std::string_view text) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  while (text.starts_with(mark)) text.remove_prefix(mark.size());
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS's end of file
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (text[index] != '\r') {
      plain += text[index];
      continue;
    }
    const std::size_t after = text.find_first_not_of('\r', index);
    const bool before_line_feed = after != std::string_view::npos && text[after] == '\n';
    const std::size_t run = std::min(after, text.size()) - index;
    if (!before_line_feed) plain.append(run, '\n');
    index += run - 1;
  }
  return plain;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t index = 1; index < row.size(); ++index) {
      const std::size_t replaced = diagonal + (letter == b[index - 1] ? 0 : 1);
      diagonal = row[index];
      row[index] = std::min({replaced, row[index] + 1, row[index - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

void require_readable(const std::filesystem::path& path, const Origin& origin) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) refuse(origin, "'{}' is a folder. Name a file.", path.string());
  if (std::ifstream(path).is_open()) return;
  if (errno == ENOENT) refuse(origin, "the file '{}' does not exist. Check its name and folder.", path.string());
  refuse(origin, "the file '{}' cannot be read: {}. Check its path and permissions.", path.string(),
         std::strerror(errno));
}

std::string read_text(const std::filesystem::path& path, std::size_t most_bytes, const Origin& origin,
                      Warnings& warnings) {
  return decode_text(read_file_bytes(path, most_bytes, origin), path, origin, warnings);
}

std::string read_file_bytes(const std::filesystem::path& path, std::size_t most_bytes, const Origin& origin) {
  require_readable(path, origin);
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (bytes.size() <= most_bytes && file.read(buffer.data(), buffer.size()).gcount() > 0)
    bytes.append(buffer.data(), file.gcount());
  if (file.bad()) refuse(origin, "the file '{}' could not be read to its end. Check the disk.", path.string());
  if (bytes.size() > most_bytes) {
    refuse(origin,
           "'{}' is larger than the limit of {} MB for this kind of file. Check that it is the right file, or thin it "
           "out.",
           path.string(), most_bytes / 1'000'000);
  }
  return bytes;
}

std::string decode_text(const std::string& bytes, const std::filesystem::path& path, const Origin& origin,
                        Warnings& warnings) {
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = convert(bytes, encoding, "UTF-8");
  } else if (convert(bytes, "UTF-8", "UTF-32LE")) {
    text = bytes;
  } else if (bytes.find('\0') == std::string::npos) {
    text = convert(bytes, "WINDOWS-1252", "UTF-8");
    // The degree and the powers in units leave no doubt.
    if (std::ranges::any_of(
            bytes, [](unsigned char byte) { return byte > 127 && byte != 0xB0 && byte != 0xB2 && byte != 0xB3; })) {
      warnings.add(path.string(),
                   "it is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.");
    }
  }
  if (!text || text->find('\0') != std::string::npos) {
    refuse(origin, "'{}' is not a text file, or its encoding is unknown. Save it as plain text in UTF-8.",
           path.string());
  }
  return with_plain_line_ends(*text);
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" "sv, "\t"sv, "\n"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv, "\uFEFF"sv}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return lower;
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  return upper;
}

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t start = 0; start < words.size();) {
    const std::size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char letter : lower_case(text)) {
    if (is_digit(letter) || (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) > 127) {
      words.back() += letter;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

bool has_word(std::string_view text, std::string_view words) {
  return std::ranges::any_of(words_in(text), [&](const std::string& word) { return is_one_of(word, words); });
}

std::string extension_of(const std::filesystem::path& path) { return lower_case(path.extension().string()); }

void replace_all(std::string& text, std::string_view old, std::string_view replacement) {
  if (text.find(old) == std::string::npos) return;
  std::string result;
  std::size_t from = 0;
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, from)) {
    result.append(text, from, at - from).append(replacement);
    from = at + old.size();
  }
  text = result.append(text, from);
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string lower = lower_case(word.substr(0, 64));
  const auto distance = [&](const std::string& candidate) { return edit_distance(lower, candidate); };
  const auto nearest = std::ranges::min_element(candidates, {}, distance);
  if (nearest == candidates.end() ||
      distance(*nearest) > std::max<std::size_t>(2, std::max(lower.size(), nearest->size()) / 2))
    return std::nullopt;
  return *nearest;
}

std::string format_number(double value, int digits) {
  if (!std::isfinite(value)) return "–";
  if (value == 0) return "0";
  if (std::abs(value) < 1e-4 || std::abs(value) >= 1e15) return fmt::format("{:.1e}", value);
  const int decimals = digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value))));
  const double step = std::pow(10, -decimals);
  std::string text = fmt::format("{:.{}f}", decimals >= 0 ? std::abs(value) : std::round(std::abs(value) / step) * step,
                                 std::max(decimals, 0));
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) text.insert(end - 3, ",");
  return (value < 0 ? "−" : "") + text;
}

std::string shortened(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  while (most_bytes > 0 && (static_cast<unsigned char>(text[most_bytes]) & 0xC0U) == 0x80U) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "…";
}

std::string format_volume(double cubic_metres) {
  return cubic_metres >= 1e6 ? fmt::format("{:.2f} million m3", cubic_metres / 1e6)
                             : fmt::format("{:.6g} m3", cubic_metres);
}

}  // namespace spate
