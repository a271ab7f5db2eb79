// A text file whose writes are checked.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace spate {

class TextFile {
 public:
  explicit TextFile(std::filesystem::path path, bool append = false);
  void write(std::string_view text);
  /// What was written before this is in the file.
  void flush();

 private:
  void require_good();

  std::filesystem::path path_;
  std::ofstream stream_;
};

/// Into a draft, or a device.
void write_plainly(const std::filesystem::path& path, std::string_view text);

/// The file appears whole, or not at all.
void write_text_file(const std::filesystem::path& path, std::string_view text);

/// Empty if there is no such file.
std::string read_if_there(const std::filesystem::path& path);

/// With an apostrophe in front of whatever a spreadsheet would run as a formula.
std::string without_formulas(const std::string& text);

/// A user's text as one CSV field, without formulas.
std::string csv_text(const std::string& text);

}  // namespace spate
