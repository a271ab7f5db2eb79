#include "report/stored_run.hpp"

#include <cmath>

#include "core/block_cache.hpp"
#include "io/files/text_file.hpp"
#include "io/gis/geotiff.hpp"
#include "io/hdf5/array_file.hpp"
#include "results/maps.hpp"
#include "results/result_folder.hpp"

namespace spate::report {
namespace {

Json summary_of_run(const std::filesystem::path& folder) {
  Json summary = read_summary(folder);
  if (summary.contains("study"))
    refuse(folder.string(), "this is a study, and no single run. Name one of its runs, such as {}.",
           (folder / result_file::sunny_day).string());
  return summary;
}

/// Earlier summaries do not hold it, but the scenario as run always has it on a line of its own.
double arrival_depth_in(const std::string& scenario) {
  constexpr std::string_view key = "\narrival_depth = ";
  const std::size_t at = scenario.rfind(key);
  return at == std::string::npos ? 0.1 : std::strtod(&scenario[at + key.size()], nullptr);
}

}  // namespace

Json read_summary(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / result_file::summary;
  if (!std::filesystem::exists(path))
    refuse(
        folder.string(),
        "there is no summary.json here. Name a folder of results; if its run was cut off, go on with --resume first.");
  Json summary = Json::parse(read_if_there(path), nullptr, false);
  if (!summary.is_object() || !summary.contains("status") || !summary["format_version"].is_number())
    refuse(path.string(), "this is not as Spate wrote it. Put back the run's own file.");
  if (summary["format_version"] > result_format_version)
    refuse(path.string(), "a newer Spate wrote these results. Update the program.");
  return summary;
}

double number_at(const Json& object, const std::string& key) {
  return object.contains(key) && object[key].is_number() ? object[key].get<double>() : NAN;
}

std::string text_at(const Json& object, const std::string& key) {
  return object.contains(key) && object[key].is_string() ? object[key].get<std::string>() : "";
}

const Json& part_at(const Json& object, const std::string& key) {
  static const Json none = Json::array();
  return object.contains(key) && !object[key].is_null() ? object[key] : none;
}

StoredRun::StoredRun(std::filesystem::path results)
    : folder(std::move(results)),
      summary(summary_of_run(folder)),
      grid(geo::grid_of_map(map_path(folder, kind_of(quantity::max_total_depth)))),
      arrival_depth(summary.value("arrival_depth_m", arrival_depth_in(read_if_there(folder / result_file::scenario)))) {
}

bool StoredRun::has(Quantity map) const { return std::filesystem::exists(map_path(folder, kind_of(map))); }

Field StoredRun::open(Quantity map) const {
  const auto from_file = [&] {
    return map == quantity::bed ? ArrayReader(folder / result_file::snapshots).field("bed")
                                : geo::open_map(map_path(folder, kind_of(map)));
  };
  if (grid.blocks_over(flooded().cells).size() > BlockCache::most_blocks / 2) return from_file();
  // A report reads each several times.
  std::shared_ptr<BlockCache>& cache = decoded_[kind_of(map).name];
  if (!cache) cache = std::make_shared<BlockCache>(grid, from_file());
  return std::bind_front(&BlockCache::read, cache);
}

const View& StoredRun::flooded() const {
  if (!flooded_) flooded_ = view_of_map(map_path(folder, kind_of(quantity::max_total_depth)), arrival_depth);
  return *flooded_;
}

}  // namespace spate::report
