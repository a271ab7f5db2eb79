// Files for tests to feed the program, and readers for what it writes.
#pragma once

#include <gmock/gmock.h>

#include <array>
#include <filesystem>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/geometry.hpp"

namespace spate::test {

namespace fs = std::filesystem;

struct Raster {
  int columns = 0, rows = 0;
  std::array<double, 6> placement{};  ///< GDAL's geotransform
  std::string crs;
  std::vector<double> values;  ///< NaN is nodata
  std::string unit;

  [[nodiscard]] double at(Point point) const;
};

/// North up, with the south-west corner at `corner`. The function gets positions from that corner.
Raster make_raster(int columns, int rows, double cell_size, const std::function<double(Point)>& function,
                   Point corner = {0, 0}, const std::string& crs = "");

/// A Float64 GeoTIFF.
void write_raster(const fs::path& path, const Raster& raster, std::optional<double> nodata = -9999);
Raster read_raster(const std::string& name, int band = 1);
/// The values of every band, one after another.
std::vector<double> read_bands(const std::string& name);

/// As gdal_translate and gdalwarp would, with their options.
void translate_raster(const fs::path& from, const fs::path& to, const std::string& options);
void warp_raster(const fs::path& from, const fs::path& to, const std::string& options);

/// As ogr2ogr would.
void translate_vectors(const fs::path& from, const fs::path& to, const std::string& options);

std::string read_file(const fs::path& path);

/// Columns by their headers. For files without quoted fields.
class Csv {
 public:
  explicit Csv(const fs::path& path);
  [[nodiscard]] const std::vector<std::string>& texts(const std::string& column) const { return columns_.at(column); }
  /// With a name, only the rows that have it in the column `key`, by default the second.
  [[nodiscard]] std::vector<double> numbers(const std::string& column, const std::string& name = "",
                                            const std::string& key = "") const;

 private:
  std::vector<std::string> headers_;
  std::map<std::string, std::vector<std::string>> columns_;
};

struct Outcome {
  int status;
  std::string output, errors;
};

/// A test with a folder of its own, in which it can run the program.
class InFolder : public testing::Test {
 protected:
  InFolder();
  ~InFolder() override;

  [[nodiscard]] fs::path path(const std::string& name) const { return folder_ / name; }
  fs::path write(const std::string& name, const std::string& content) const;  // NOLINT(modernize-use-nodiscard)
  /// An archive of the contents, by their names.
  void zip(const std::string& name, const std::map<std::string, std::string>& members) const;
  [[nodiscard]] Outcome spate(std::vector<std::string> arguments) const;

  /// Starts any program in the folder, and returns its process number.
  [[nodiscard]] int start(std::vector<std::string> arguments) const;
  [[nodiscard]] Outcome wait_for(int process) const;

  /// Runs the text as s.toml, into the folder "out".
  [[nodiscard]] Outcome run(const std::string& scenario, const std::vector<std::string>& options = {}) const;
  /// The same, expecting success. Returns the summary.
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  nlohmann::json run_well(const std::string& scenario, const std::vector<std::string>& options = {}) const;
  /// Expects exit status 2, every part in the message, and nothing written.
  void expect_refused(const std::string& scenario, const std::vector<std::string>& parts,
                      const std::vector<std::string>& options = {}) const;

  [[nodiscard]] nlohmann::json summary() const { return nlohmann::json::parse(read_file(path("out/summary.json"))); }
  [[nodiscard]] Raster map(const std::string& name) const { return read_raster(path("out/maps/" + name + ".tif")); }

 private:
  fs::path folder_;
};

/// A summary's warnings, but for the one that any run gets which is cut short on purpose.
nlohmann::json other_warnings(const nlohmann::json& summary);

/// A folder of SPATE_VALIDATION_DATA, if that is set.
std::optional<fs::path> validation_data(const std::string& name);

inline const fs::path source_folder = SPATE_SOURCE_DIR;

}  // namespace spate::test
