#include "io/gis/references.hpp"

#include <cpl_minixml.h>

#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/gdal_support.hpp"
#include "io/gis/offline.hpp"
#include "io/gis/tables.hpp"

namespace spate::geo {
namespace {

namespace fs = std::filesystem;

std::string start_of(const std::string& name) {
  const OpenFile stream(VSIFOpenL(name.c_str(), "rb"));
  std::string start(1024, '\0');
  start.resize(stream ? VSIFReadL(start.data(), 1, start.size(), stream.get()) : 0);
  return start;
}

/// The file in such as NETCDF:"dem.nc":z or vrt://dem.tif?bands=1: where it starts, and its length.
std::pair<std::size_t, std::size_t> file_within(const std::string& name) {
  if (name.starts_with("vrt://")) return {6, name.find('?') - 6};
  const std::size_t quote = name.find(":\"");
  if (quote != std::string::npos) return {quote + 2, name.find('"', quote + 2) - quote - 2};
  if (name.starts_with("NETCDF:") || name.starts_with("HDF5:")) {
    const std::size_t start = name.find(':') + 1;
    return {start, name.find(':', start) - start};
  }
  return {0, name.size()};
}

class SourceFinder {
 public:
  explicit SourceFinder(const FileInput& file) : file_(file) {}

  void look_into(const std::string& name) {
    const std::string start = start_of(name);
    const auto has = [&](const char* tag) { return start.find(tag) != std::string::npos; };
    if (has("<GDAL_WMS") || has("<GDAL_WMTS") || has("<WCS_GDAL") || has("<OGRWFSDataSource"))
      require_network(file_, "a web service");
    if (has("<VRTDataset") || has("<OGRVRTDataSource"))
      walk(CPLXMLTreeCloser(CPLParseXMLFile(name.c_str())).get(), fs::path(name).parent_path());
  }

  std::set<std::string> sources;

 private:
  void walk(const CPLXMLNode* node, const fs::path& folder) {
    for (; node != nullptr; node = node->psNext) {
      if (node->eType != CXT_Element) continue;
      if (is_one_of(lower_case(node->pszValue), "sourcefilename sourcedataset srcdatasource")) {
        add(CPLGetXMLValue(node, nullptr, ""), CPLTestBool(CPLGetXMLValue(node, "relativeToVRT", "0")) ? folder : "");
      } else if (EQUAL(node->pszValue, "MDI") && is_one_of(CPLGetXMLValue(node, "key", ""), "X_DATASET Y_DATASET")) {
        add(CPLGetXMLValue(node, nullptr, ""), "");
      }
      walk(node->psChild, folder);
    }
  }

  void add(const std::string& name, const fs::path& folder) {
    if (name.starts_with('<')) return walk(CPLXMLTreeCloser(CPLParseXMLString(name.c_str())).get(), folder);
    if (is_remote(name)) return require_network(file_, name);
    const auto [start, count] = file_within(name);
    const fs::path path = folder / name.substr(start, count);
    std::error_code error;
    const std::string source = fs::exists(path, error) ? fs::weakly_canonical(path, error) : path;
    if (source.size() < 4096 && sources.insert(source).second) look_into(source);
  }

  const FileInput& file_;
};

/// For a path into an archive, the archive.
void add_on_disk(std::string name, std::set<fs::path>& files) {
  while (name.starts_with("/vsi")) name.erase(0, name.find('/', 1) + (name[name.find('/', 1) + 1] == '{' ? 2 : 1));
  std::error_code error;
  for (fs::path path = name.substr(0, fs::exists(name, error) ? name.size() : name.find('}')); path.has_relative_path();
       path = path.parent_path()) {
    if (!fs::exists(path, error)) continue;
    if (fs::is_regular_file(path, error)) files.insert(fs::absolute(path).lexically_normal());
    return;
  }
}

void add_with_companions(const std::string& name, std::set<fs::path>& files) {
  add_on_disk(name, files);
  if (name.starts_with("/vsi")) return;
  for (const char* extension : {".prj", ".PRJ"}) add_on_disk(fs::path(name).replace_extension(extension), files);
  if (is_table(name)) return;
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VECTOR | GDAL_OF_READONLY));
  const CPLStringList listed(dataset ? dataset->GetFileList() : nullptr);
  for (int index = 0; index < listed.size(); ++index) add_on_disk(listed[index], files);
}

}  // namespace

std::set<std::string> sources_of(const FileInput& file) {
  SourceFinder finder(file);
  finder.look_into(gdal_name(file.path));
  return finder.sources;
}

std::set<fs::path> files_behind(const FileInput& file) {
  std::set<fs::path> files;
  add_on_disk(file.path, files);
  std::error_code error;
  for (const FileInput& part : holds_files(file.path) ? files_in(file) : std::vector{file}) {
    // Not the scenario, nor its picture, where they lie among the tiles.
    const bool is_aside = part.path != file.path && (part.path.string().ends_with("-setup.png") ||
                                                     is_one_of(extension_of(part.path), ".toml .html .log .out"));
    if (is_aside) continue;
    for (const std::string& source : sources_of(part)) add_with_companions(source, files);
    add_with_companions(gdal_name(part.path), files);
    if (!fs::is_directory(part.path, error)) continue;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(part.path, error))
      add_on_disk(entry.path(), files);
  }
  require_no_request(file);
  return files;
}

}  // namespace spate::geo
