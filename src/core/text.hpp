// Text as people save it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/messages.hpp"

namespace spate {

/// Refuses a path that is missing, a folder or unreadable.
void require_readable(const std::filesystem::path& path, const Origin& origin);

/// A text file as UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 or, with a warning, Windows-1252.
std::string read_text(const std::filesystem::path& path, std::size_t most_bytes, const Origin& origin,
                      Warnings& warnings);

/// Its two halves.
std::string read_file_bytes(const std::filesystem::path& path, std::size_t most_bytes, const Origin& origin);
std::string decode_text(const std::string& bytes, const std::filesystem::path& path, const Origin& origin,
                        Warnings& warnings);

/// Also takes off no-break and zero-width spaces.
std::string_view trim(std::string_view text);

std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// `words` are parted by spaces.
bool is_one_of(std::string_view word, std::string_view words);

/// The runs of letters and digits, in lower case.
std::vector<std::string> words_in(std::string_view text);

/// Whether any of those runs is one of the words.
bool has_word(std::string_view text, std::string_view words);

/// Such as ".csv", in lower case.
std::string extension_of(const std::filesystem::path& path);

void replace_all(std::string& text, std::string_view old, std::string_view replacement);

/// The whole text as a finite number with a decimal point.
std::optional<double> parse_number(std::string_view text);

/// The candidate that the fewest edits turn the word into, unless even that one is far from it.
std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// To so many significant digits, with commas between the thousands. A dash for NaN.
std::string format_number(double value, int digits = 3);

/// At most so many bytes, and then an ellipsis.
std::string shortened(std::string_view text, std::size_t most_bytes);

/// Such as "48.9 million m3".
std::string format_volume(double cubic_metres);

}  // namespace spate
