#include "results/unlisted_results.hpp"

#include <sstream>

#include "io/files/sealed_file.hpp"
#include "io/files/text_file.hpp"
#include "results/checkpoint.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

bool has(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

/// QGIS writes far more than Spate does.
bool is_own_style(const std::string& text) {
  return text.starts_with("<!DOCTYPE qgis>\n<qgis version=\"3.22.0\" styleCategories=\"Symbology\">\n  <pipe>\n") &&
         text.ends_with("</rasterrenderer>\n  </pipe>\n</qgis>\n") && !has(text, "<!--");
}

bool looks_own(const fs::path& folder, const std::string& name) {
  const std::string start = start_of_file(folder / name, 1U << 16U);
  if (name == result_file::summary)
    return start.starts_with("{\n  \"format_version\"") && has(start, "\"spate_version\"");
  if (name == result_file::checkpoint) return start.starts_with("Spate checkpoint");
  if (name == result_file::snapshots) return start.starts_with("\x89HDF") && has(start, "Spate ");
  if (name == result_file::members)
    return start.starts_with("member,") && has(start, ",status,flooded_area_m2,") && !has(start, "\r");
  if (name == result_file::scenario) return start.starts_with("format_version = ");
  if (name == result_file::report) return is_own_page(read_if_there(folder / name));
  if (name == result_file::printed_report)
    return start.starts_with("%PDF") && has(read_if_there(folder / name), "/Creator (Spate ");
  if (name == result_file::places) return start.starts_with("place,distance_m,") && !has(start, "\r\n");
  if (name == result_file::outlines_for_earth) return start.starts_with("PK") && has(start, "doc.kml");
  if (name == result_file::outlines_style) return start.starts_with("<!DOCTYPE qgis>\n<qgis version=\"3.22.0\"");
  if (name.ends_with(".gpkg")) return start.starts_with("SQLite") && !has(start, "layer_styles");
  if (name.ends_with(".csv"))
    return (start.empty() || start.starts_with("time_s,") || start.starts_with("total_depth_m,")) &&
           !has(start, "\r\n");
  if (name.ends_with(".qml")) return is_own_style(start) && fs::exists((folder / name).replace_extension(".tif"));
  return name.ends_with(".png") ? start.starts_with("\x89PNG") : name.ends_with(".tif") && start.starts_with("II");
}

/// A run that ended in order left each growing file just as its checkpoint says.
FileMarks final_marks(const fs::path& folder) {
  const std::string summary = start_of_file(folder / result_file::summary, 1U << 16U);
  if (summary.empty() || has(summary, R"("status": "failed")") || !looks_own(folder, result_file::checkpoint))
    return {};
  try {
    return read_history(folder / result_file::checkpoint).files;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

FileNames recognise_results(const fs::path& folder) {
  const auto is_own = [&](const std::string& name) {
    return fs::is_regular_file(folder / name) && looks_own(folder, name);
  };
  const FileNames witnesses{result_file::summary, result_file::checkpoint, result_file::snapshots,
                            result_file::members};
  if (std::ranges::none_of(witnesses, is_own)) return {};
  std::optional<fs::file_time_type> closed;
  for (const char* name : {result_file::summary, result_file::report}) {
    if (is_own(name)) closed = std::max(closed.value_or(fs::file_time_type::min()), fs::last_write_time(folder / name));
  }
  const FileMarks marks = final_marks(folder);
  FileNames names = names_of_run(false);
  names.insert(names.end(), names_of_sweep.begin(), names_of_sweep.end());
  names.emplace_back(result_file::members);
  std::erase_if(names, [&](const std::string& name) {
    if (!is_own(name)) return true;
    if (const auto mark = marks.find(name); mark != marks.end())
      return fs::file_size(folder / name) != mark->second.loose.back() || !can_rewind(folder / name, mark->second);
    return closed && !name.ends_with(".h5") && fs::last_write_time(folder / name) > *closed + std::chrono::minutes(1);
  });
  return names;
}

}  // namespace spate
