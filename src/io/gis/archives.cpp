#include "io/gis/archives.hpp"

#include "core/text.hpp"
#include "io/gis/gdal_support.hpp"

namespace spate::geo {
namespace {

namespace fs = std::filesystem;

enum class Entry : std::uint8_t { none, file, folder };

Entry entry_at(const std::string& name) {
  VSIStatBufL facts{};
  if (VSIStatExL(name.c_str(), &facts, VSI_STAT_EXISTS_FLAG | VSI_STAT_NATURE_FLAG) != 0) return Entry::none;
  return VSI_ISDIR(facts.st_mode) ? Entry::folder : Entry::file;
}

std::string_view archive_prefix(const fs::path& path) {
  const std::string name = lower_case(path.filename().string());
  if (name.ends_with(".zip")) return "/vsizip/";
  return name.ends_with(".tar") || name.ends_with(".tar.gz") || name.ends_with(".tgz") ? "/vsitar/" : "";
}

void add_files(const FileInput& holder, int depth, std::vector<FileInput>& files) {
  constexpr int deepest = 16;  // a link may lead back up
  const CPLStringList entries(VSIReadDir(gdal_name(holder.path).c_str()));
  std::set<std::string> names;
  for (int index = 0; index < entries.size(); ++index) names.insert(entries[index]);
  if (names.empty() && !archive_prefix(holder.path).empty())
    refuse(holder.origin, "the archive '{}' is empty, damaged or cut short. Download it again.", holder.path.string());
  if (depth > deepest || (depth > 0 && (names.contains("snapshots.h5") || names.contains("members.csv")))) return;
  for (const std::string& name : names) {
    if (name.starts_with('.') || name == "__MACOSX") continue;
    FileInput file = holder;
    file.path /= name;
    if (holds_files(file.path)) {
      add_files(file, depth + 1, files);
    } else {
      files.push_back(std::move(file));
    }
  }
}

}  // namespace

std::string gdal_name(const fs::path& path) {
  start_gdal();
  std::string name;
  for (const fs::path& part : fs::absolute(path).relative_path()) {
    if (part.empty()) continue;
    name += "/" + part.string();
    const std::string_view prefix = archive_prefix(part);
    if (!prefix.empty() && entry_at(name) == Entry::file) name = fmt::format("{}{{{}}}", prefix, name);
  }
  return extension_of(path) == ".gz" && archive_prefix(path).empty() ? "/vsigzip/" + name : name;
}

bool holds_files(const fs::path& path) {
  if (!archive_prefix(path).empty()) return true;
  const std::string name = gdal_name(path);
  const bool is_dataset = is_one_of(extension_of(path), ".gdb .zarr") || entry_at(name + "/hdr.adf") == Entry::file;
  return entry_at(name) == Entry::folder && !is_dataset;
}

std::vector<FileInput> files_in(const FileInput& holder) {
  std::vector<FileInput> files;
  add_files(holder, 0, files);
  return files;
}

std::optional<std::string> read_bytes(const std::string& gdal_name, std::size_t most_bytes, const FileInput& file) {
  start_gdal();
  const OpenFile stream(VSIFOpenL(gdal_name.c_str(), "rb"));
  if (!stream) return std::nullopt;
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (const std::size_t count = VSIFReadL(buffer.data(), 1, buffer.size(), stream.get())) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > most_bytes)
      refuse(file.origin, "'{}' unpacks to more than the limit of {} MB. Thin it out.", file.path.string(),
             most_bytes / 1'000'000);
  }
  if (CPLGetLastErrorType() >= CE_Failure)
    refuse(file.origin, "'{}' is damaged or cut short ({}). Save it again.", file.path.string(), gdal_error());
  return bytes;
}

}  // namespace spate::geo
