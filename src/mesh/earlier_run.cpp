#include "mesh/earlier_run.hpp"

#include <nlohmann/json.hpp>

#include "io/files/text_file.hpp"
#include "io/gis/geotiff.hpp"
#include "io/gis/vectors.hpp"
#include "io/hdf5/array_file.hpp"

namespace spate {
namespace {

nlohmann::json summary_in(const FileInput& folder) {
  nlohmann::json summary = nlohmann::json::parse(read_if_there(folder.path / "summary.json"), nullptr, false);
  if (!summary.is_object() || !summary.contains("status"))
    refuse(folder.origin, "'{}' holds no run that has ended. Name a folder of results, with its summary.json.",
           folder.path.string());
  return summary;
}

struct LastWater {
  double level = NAN, discharge_x = 0, discharge_y = 0, concentration = 0;
};

class EarlierRun {
 public:
  EarlierRun(const FileInput& folder, const Site& site)
      : origin_(folder.origin),
        source_(geo::grid_of_map(folder.path / "maps/max_depth.tif")),
        file_(folder.path / snapshots_of_a_run),
        last_(file_.numbers("time").size() - 1),
        bed_(site.bed),
        warnings_(&site.warnings) {}

  [[nodiscard]] bool has_solute() const { return file_.has("concentration"); }

  /// The four fields ask for the same block in turn.
  const std::vector<LastWater>& water_in(const Window& window) {
    if (window == window_) return water_;
    const Grid& grid = bed_->grid();
    const int samples = static_cast<int>(std::clamp(std::ceil(grid.cell_size / source_.cell_size - 1e-6), 1.0, 8.0));
    const std::vector<double> beds = bed_->read(window);
    const std::function<Point(Point)> to_source = placement_of(window);
    water_.assign(window.size(), {});
    for (std::size_t index = 0; index < water_.size(); ++index) {
      if (is_nodata(beds[index])) continue;
      std::vector<Cell> under;
      for (int sample = 0; sample < samples * samples; ++sample) {
        const auto offset = [&](int place) { return ((place + 0.5) / samples - 0.5) * grid.cell_size; };
        const Point point = grid.centre(window.cell(index)) + Point{offset(sample % samples), offset(sample / samples)};
        const std::optional<Cell> cell = source_.cell_at(to_source(point));
        if (cell && !is_nodata(ground_.at(*cell))) under.push_back(*cell);
      }
      water_[index] = gathered(under, beds[index]);
    }
    window_ = window;
    return water_;
  }

 private:
  /// Within a block, another CRS is as good as bilinear.
  [[nodiscard]] std::function<Point(Point)> placement_of(const Window& window) const {
    const Grid& grid = bed_->grid();
    if (grid.crs.empty() || source_.crs.empty()) return std::identity();
    const Box box = grid.cropped(window).box();
    geo::Shapes corners{.lines = {{box.least, {box.most.x, box.least.y}, {box.least.x, box.most.y}, box.most}}};
    geo::move_to_grid(corners, grid.crs, source_, origin_, *warnings_);
    return [box, at = corners.lines[0]](Point point) {
      const double east = (point.x - box.least.x) / (box.most.x - box.least.x);
      const double north = (point.y - box.least.y) / (box.most.y - box.least.y);
      return (1 - north) * ((1 - east) * at[0] + east * at[1]) + north * ((1 - east) * at[2] + east * at[3]);
    };
  }

  /// Still or deep water keeps its level, so that a lake stays still. A stream that is narrower or shallower than the
  /// difference between the two beds keeps its depth.
  LastWater gathered(const std::vector<Cell>& cells, double bed) {
    LastWater sum{0};
    double depth = 0;
    double ground = 0;
    double wet = 0;
    for (const Cell cell : cells) {
      const double own = depth_.at(cell);
      ground += ground_.at(cell);
      if (!(own > 0)) continue;
      ++wet;
      depth += own;
      sum = {sum.level + ground_.at(cell) + own, sum.discharge_x + east_.at(cell), sum.discharge_y + north_.at(cell),
             sum.concentration + own * solute_.at(cell)};
    }
    if (wet == 0) return {};
    const auto count = static_cast<double>(cells.size());
    const double mean_depth = depth / count;
    const bool moves = std::hypot(sum.discharge_x, sum.discharge_y) > 0.02 * depth;
    double level = sum.level / wet;
    if (std::abs(ground / count - bed) < 1e-3 && cells.size() == 1) {
      level = bed + mean_depth;
    } else if (moves || mean_depth < 0.01) {
      level = wet < count ? bed + mean_depth : std::min(level, bed + 2 * mean_depth);
    }
    const double share = std::clamp((level - bed) / mean_depth, 0.0, 1.5) / count;
    return {level, share * sum.discharge_x, share * sum.discharge_y, sum.concentration / depth};
  }

  Origin origin_;
  Grid source_;
  ArrayReader file_;
  std::size_t last_;
  std::shared_ptr<BlockCache> bed_;
  Warnings* warnings_;
  BlockCache ground_{source_, file_.field("bed")};
  BlockCache depth_{source_, file_.field("depth", last_)};
  BlockCache east_{source_, file_.field("discharge_x", last_)};
  BlockCache north_{source_, file_.field("discharge_y", last_)};
  BlockCache solute_{source_, has_solute() ? file_.field("concentration", last_) : uniform_field(0)};
  Window window_{};
  std::vector<LastWater> water_;
};

}  // namespace

void open_earlier_run(const FileInput& folder, Site& site) {
  const nlohmann::json summary = summary_in(folder);
  if (summary["status"] != "finished")
    site.warnings.add(folder.origin, "that run did not finish. Its last snapshot is used.");
  const auto run = std::make_shared<EarlierRun>(folder, site);
  const auto field_of = [&](double LastWater::*member) -> Field {
    return [run, member](const Window& window) {
      std::vector<double> values(window.size());
      std::ranges::transform(run->water_in(window), values.begin(),
                             [&](const LastWater& water) { return water.*member; });
      return values;
    };
  };
  Domain& domain = site.domain;
  domain.level = field_of(&LastWater::level);
  domain.discharge_x = field_of(&LastWater::discharge_x);
  domain.discharge_y = field_of(&LastWater::discharge_y);
  if (!run->has_solute() || domain.concentration) return;
  domain.solute = true;
  domain.concentration = field_of(&LastWater::concentration);
}

std::optional<double> last_pool_level(const FileInput& folder, const std::string& dam) {
  for (const nlohmann::json& entry : summary_in(folder).value("dams", nlohmann::json::array())) {
    if (entry.value("name", "") == dam && entry.contains("final_level_m") && entry["final_level_m"].is_number())
      return entry["final_level_m"].get<double>();
  }
  return {};
}

}  // namespace spate
