#include "support/files.hpp"

#include <fcntl.h>
#include <gdal_priv.h>
#include <gdal_utils.h>
#include <spawn.h>
#include <sys/wait.h>

#include <cmath>
#include <fstream>
#include <sstream>

namespace spate::test {
namespace {

void require(bool condition, const std::string& action) {
  if (!condition) throw std::runtime_error("The test could not " + action + ": " + CPLGetLastErrorMsg());
}

GDALDatasetUniquePtr open_raster(const std::string& name) {
  GDALAllRegister();
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
  require(dataset != nullptr, "open " + name);
  return dataset;
}

std::vector<std::string> split(const std::string& line) {
  std::vector<std::string> fields;
  std::istringstream stream(line + ",");
  for (std::string field; std::getline(stream, field, ',');) fields.push_back(field);
  return fields;
}

}  // namespace

double Raster::at(Point point) const {
  const auto column = static_cast<std::size_t>((point.x - placement[0]) / placement[1]);
  const auto row = static_cast<std::size_t>((point.y - placement[3]) / placement[5]);
  return values.at(row * columns + column);
}

Raster make_raster(int columns, int rows, double cell_size, const std::function<double(Point)>& function, Point corner,
                   const std::string& crs) {
  Raster raster{columns, rows, {corner.x, cell_size, 0, corner.y + rows * cell_size, 0, -cell_size}, crs, {}, ""};
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column)
      raster.values.push_back(function({(column + 0.5) * cell_size, (rows - row - 0.5) * cell_size}));
  }
  return raster;
}

void write_raster(const fs::path& path, const Raster& raster, std::optional<double> nodata) {
  GDALAllRegister();
  const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      path.c_str(), raster.columns, raster.rows, 1, GDT_Float64, nullptr));
  require(dataset != nullptr, "create " + path.string());
  std::array<double, 6> placement = raster.placement;
  GDALSetGeoTransform(dataset.get(), placement.data());
  if (!raster.crs.empty()) {
    OGRSpatialReference crs;
    require(crs.SetFromUserInput(raster.crs.c_str()) == OGRERR_NONE && dataset->SetSpatialRef(&crs) == CE_None,
            "set a CRS");
  }
  GDALRasterBand* band = dataset->GetRasterBand(1);
  if (!raster.unit.empty()) band->SetUnitType(raster.unit.c_str());
  std::vector<double> values = raster.values;
  if (nodata) {
    band->SetNoDataValue(*nodata);
    std::ranges::replace_if(
        values, [](double value) { return std::isnan(value); }, *nodata);
  }
  require(band->RasterIO(GF_Write, 0, 0, raster.columns, raster.rows, values.data(), raster.columns, raster.rows,
                         GDT_Float64, 0, 0, nullptr) == CE_None,
          "write a raster");
}

Raster read_raster(const std::string& name, int band_number) {
  const GDALDatasetUniquePtr dataset = open_raster(name);
  Raster raster{.columns = dataset->GetRasterXSize(), .rows = dataset->GetRasterYSize()};
  GDALGetGeoTransform(dataset.get(), raster.placement.data());
  if (const OGRSpatialReference* crs = dataset->GetSpatialRef()) raster.crs = crs->GetName();
  GDALRasterBand* band = dataset->GetRasterBand(band_number);
  require(band != nullptr, "find a band");
  raster.unit = band->GetUnitType();
  raster.values.resize(static_cast<std::size_t>(raster.columns) * raster.rows);
  require(band->RasterIO(GF_Read, 0, 0, raster.columns, raster.rows, raster.values.data(), raster.columns, raster.rows,
                         GDT_Float64, 0, 0, nullptr) == CE_None,
          "read a raster");
  int has_nodata = 0;
  const double nodata = band->GetNoDataValue(&has_nodata);
  if (has_nodata != 0) std::ranges::replace(raster.values, nodata, NAN);
  return raster;
}

std::vector<double> read_bands(const std::string& name) {
  const GDALDatasetUniquePtr dataset = open_raster(name);
  const int columns = dataset->GetRasterXSize();
  const int rows = dataset->GetRasterYSize();
  std::vector<double> values(static_cast<std::size_t>(columns) * rows * dataset->GetRasterCount());
  require(dataset->RasterIO(GF_Read, 0, 0, columns, rows, values.data(), columns, rows, GDT_Float64,
                            dataset->GetRasterCount(), nullptr, 0, 0, 0, nullptr) == CE_None,
          "read a raster");
  return values;
}

void translate_raster(const fs::path& from, const fs::path& to, const std::string& options) {
  const GDALDatasetUniquePtr source = open_raster(from);
  GDALTranslateOptions* parsed =
      GDALTranslateOptionsNew(CPLStringList(CSLTokenizeString(options.c_str())).List(), nullptr);
  const GDALDatasetUniquePtr result(GDALDataset::FromHandle(GDALTranslate(to.c_str(), source.get(), parsed, nullptr)));
  GDALTranslateOptionsFree(parsed);
  require(result != nullptr, "translate a raster");
}

void warp_raster(const fs::path& from, const fs::path& to, const std::string& options) {
  const GDALDatasetUniquePtr source = open_raster(from);
  GDALDatasetH handle = source.get();
  GDALWarpAppOptions* parsed = GDALWarpAppOptionsNew(CPLStringList(CSLTokenizeString(options.c_str())).List(), nullptr);
  const GDALDatasetUniquePtr result(
      GDALDataset::FromHandle(GDALWarp(to.c_str(), nullptr, 1, &handle, parsed, nullptr)));
  GDALWarpAppOptionsFree(parsed);
  require(result != nullptr, "warp a raster");
}

void translate_vectors(const fs::path& from, const fs::path& to, const std::string& options) {
  GDALAllRegister();
  const GDALDatasetUniquePtr source(GDALDataset::Open(from.c_str(), GDAL_OF_VECTOR));
  require(source != nullptr, "open " + from.string());
  GDALDatasetH handle = source.get();
  GDALVectorTranslateOptions* parsed =
      GDALVectorTranslateOptionsNew(CPLStringList(CSLTokenizeString(options.c_str())).List(), nullptr);
  const GDALDatasetUniquePtr result(
      GDALDataset::FromHandle(GDALVectorTranslate(to.c_str(), nullptr, 1, &handle, parsed, nullptr)));
  GDALVectorTranslateOptionsFree(parsed);
  require(result != nullptr, "translate vectors");
}

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  require(file.is_open(), "open " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

Csv::Csv(const fs::path& path) {
  std::string text = read_file(path);
  std::erase(text, '\r');
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  headers_ = split(line);
  for (const std::string& header : headers_) columns_[header];
  while (std::getline(lines, line)) {
    const std::vector<std::string> fields = split(line);
    for (std::size_t index = 0; index < headers_.size(); ++index) columns_[headers_[index]].push_back(fields.at(index));
  }
}

std::vector<double> Csv::numbers(const std::string& column, const std::string& name, const std::string& key) const {
  std::vector<double> values;
  for (std::size_t row = 0; row < texts(column).size(); ++row) {
    if (name.empty() || texts(key.empty() ? headers_[1] : key)[row] == name)
      values.push_back(std::strtod(texts(column)[row].c_str(), nullptr));
  }
  return values;
}

InFolder::InFolder() {
  std::string pattern = (fs::temp_directory_path() / "spate-test-XXXXXX").string();
  require(mkdtemp(pattern.data()) != nullptr, "make a folder");
  folder_ = fs::canonical(pattern);
}

InFolder::~InFolder() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

fs::path InFolder::write(const std::string& name, const std::string& content) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

void InFolder::zip(const std::string& name, const std::map<std::string, std::string>& members) const {
  fs::remove(path(name));
  void* archive = CPLCreateZip(path(name).c_str(), nullptr);
  require(archive != nullptr, "create " + name);
  for (const auto& [member, content] : members) {
    require(CPLCreateFileInZip(archive, member.c_str(), nullptr) == CE_None &&
                CPLWriteFileInZip(archive, content.data(), static_cast<int>(content.size())) == CE_None &&
                CPLCloseFileInZip(archive) == CE_None,
            "pack " + member);
  }
  require(CPLCloseZip(archive) == CE_None, "close " + name);
}

Outcome InFolder::spate(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), SPATE_PROGRAM);
  return wait_for(start(arguments));
}

int InFolder::start(std::vector<std::string> arguments) const {
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(), [](std::string& argument) { return argument.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, 1, ".output", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, ".errors", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t child = 0;
  const bool started = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  require(started, "start " + arguments[0]);
  return child;
}

Outcome InFolder::wait_for(int process) const {
  int status = 0;
  require(waitpid(process, &status, 0) == process, "wait for a program");
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_file(path(".output")),
          read_file(path(".errors"))};
}

Outcome InFolder::run(const std::string& scenario, const std::vector<std::string>& options) const {
  write("s.toml", scenario);
  fs::remove_all(path("out"));
  std::vector<std::string> arguments{"run", "s.toml", "--out", "out"};
  arguments.insert(arguments.end(), options.begin(), options.end());
  return spate(arguments);
}

nlohmann::json InFolder::run_well(const std::string& scenario, const std::vector<std::string>& options) const {
  const Outcome outcome = run(scenario, options);
  if (outcome.status != 0)
    throw std::runtime_error("The run ended with status " + std::to_string(outcome.status) + ":\n" + outcome.errors);
  return summary();
}

void InFolder::expect_refused(const std::string& scenario, const std::vector<std::string>& parts,
                              const std::vector<std::string>& options) const {
  const Outcome outcome = run(scenario, options);
  EXPECT_EQ(outcome.status, 2) << outcome.errors;
  for (const std::string& part : parts) EXPECT_THAT(outcome.errors, testing::HasSubstr(part));
  EXPECT_FALSE(fs::exists(path("out"))) << outcome.errors;
}

nlohmann::json other_warnings(const nlohmann::json& summary) {
  nlohmann::json others = nlohmann::json::array();
  for (const std::string text : summary["warnings"]) {
    if (!text.starts_with("time.end: the flood was still spreading")) others.push_back(text);
  }
  return others;
}

std::optional<fs::path> validation_data(const std::string& name) {
  const char* root = std::getenv("SPATE_VALIDATION_DATA");
  if (root == nullptr || *root == '\0') return std::nullopt;
  return fs::absolute(root) / name;
}

}  // namespace spate::test
