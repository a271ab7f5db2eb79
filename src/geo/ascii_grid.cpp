#include "geo/ascii_grid.hpp"

#include <cctype>

#include "scenario/text.hpp"

namespace spate::geo {
namespace {

bool is_cell_value(std::string& word) {
  std::ranges::replace(word, ',', '.');
  if (parse_number(word)) return true;
  const std::string lower = lower_case(word);
  return lower == "nan" || lower == "-nan" || lower == "null";
}

struct CloseFile {
  void operator()(VSILFILE* file) const { static_cast<void>(VSIFCloseL(file)); }  // it was only read
};

}  // namespace

void check_ascii_grid(GDALDataset& dataset, const FileInput& file) {
  if (std::string_view(dataset.GetDriverName()) != "AAIGrid") return;
  const std::unique_ptr<VSILFILE, CloseFile> stream(VSIFOpenL(dataset.GetDescription(), "rb"));
  if (!stream) refuse(file.origin, "'{}' cannot be read. Check its permissions.", file.path.string());

  std::int64_t values = 0;
  std::int64_t line_number = 0;
  std::string word;
  while (const char* line = CPLReadLineL(stream.get())) {
    ++line_number;
    for (std::string_view rest = trim(line); !rest.empty(); rest = trim(rest.substr(word.size()))) {
      word = rest.substr(0, rest.find_first_of(" \t"));
      if (is_cell_value(word)) {
        ++values;
      } else if (word == "\x1A" || (values == 0 && std::isalpha(static_cast<unsigned char>(word[0])) != 0)) {
        break;  // DOS's end of file, or a line of the header
      } else {
        refuse(fmt::format("{}, line {}", file.path.string(), line_number),
               "'{}' is not a number. Correct it, or put the grid's NODATA_value there.", word.substr(0, 40));
      }
    }
  }
  const std::int64_t cells = std::int64_t{dataset.GetRasterXSize()} * dataset.GetRasterYSize();
  if (values != cells) {
    refuse(file.origin, "'{}' holds {} values, but its header promises {}. Check ncols and nrows, or export it again.",
           file.path.string(), values, cells);
  }
}

}  // namespace spate::geo
