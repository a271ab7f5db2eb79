#include "io/files/text_file.hpp"

#include "io/files/raw_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>

namespace spate {

TextFile::TextFile(std::filesystem::path path, bool append)
    : path_(std::move(path)), stream_(path_, std::ios::binary | (append ? std::ios::app : std::ios::out)) {
  require_good();
}

void TextFile::write(std::string_view text) {
  stream_ << text;
  require_good();
}

void TextFile::flush() {
  stream_.flush();
  require_good();
}

void TextFile::require_good() {
  if (stream_) return;
  const std::string name = path_.string();
  throw std::runtime_error(
      fmt::format("Could not write '{}': {}.", name.substr(0, name.find(draft_mark)), std::strerror(errno)));
}

void write_plainly(const std::filesystem::path& path, std::string_view text) {
  TextFile file(path);
  file.write(text);
  file.flush();
}

void write_text_file(const std::filesystem::path& path, std::string_view text) {
  replace_file(path, [&](const std::filesystem::path& draft) { write_plainly(draft, text); });
}

std::string read_if_there(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return "";
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string without_formulas(const std::string& text) {
  const auto starts_formula = [](std::string_view rest) {
    const std::size_t first = rest.find_first_not_of(" \"");
    return first != std::string_view::npos &&
           std::string_view("=+-@\t\r\n").find(rest[first]) != std::string_view::npos;
  };
  std::string field;
  for (std::size_t index = 0; index < text.size(); ++index) {
    // Where the list separator is a semicolon, a spreadsheet starts a new cell there, quotes or not.
    const bool starts_cell = index == 0 || std::string_view(";\t\r\n").find(text[index - 1]) != std::string_view::npos;
    if (starts_cell && starts_formula(std::string_view(text).substr(index))) field += '\'';
    field += text[index];
  }
  return field;
}

std::string csv_text(const std::string& text) {
  std::string field;
  for (const char letter : without_formulas(text)) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of(",;\"\t\r\n") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace spate
