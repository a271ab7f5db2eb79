#include "processes/dam/dams.hpp"

#include <nlohmann/json.hpp>

#include "core/lines.hpp"
#include "core/text.hpp"
#include "processes/dam/froehlich.hpp"
#include "processes/feature_digest.hpp"
#include "processes/probe/probes.hpp"

namespace spate {
namespace {

std::string record_name(std::size_t dam, std::string_view what) { return fmt::format("dam_{}_{}", dam, what); }

/// `never` if it is not known yet.
double failure_time(const DamFacts& dam, const Outcome& outcome) {
  return dam.standing ? outcome.records.at(record_name(*dam.standing, "failure_time")).front() : 0;
}

}  // namespace

void Dams::add_changed_ground(const Records& records, double time, double pixel_size,
                              std::map<Cell, double>& heights) const {
  for (std::size_t index = 0; index < dams.size(); ++index) {
    const double elapsed = time - records.at(record_name(index, "failure_time")).front();
    if (elapsed < 0) continue;
    const Breach& breach = dams[index].breach;
    for (const DamPart& part : dams[index].parts)
      heights[part.cell] =
          breached_bed(breach, breach_progress(breach, elapsed), part.from_centre, pixel_size, part.ground, part.top);
  }
}

void Dams::describe(Words& lines) const {
  for (const DamFacts& dam : dam_facts) {
    lines.push_back(dam.input.is_levee
                        ? fmt::format("Levee '{}': lowest crest at {:g} m", dam.input.name, dam.input.crest)
                        : fmt::format("Dam '{}': {} stored at a level of {:g} m", dam.input.name,
                                      format_volume(dam.volume), dam.input.level));
    if (dam.input.failure != Failure::breach || !dam.standing) continue;
    const Breach& breach = dams[*dam.standing].breach;
    const std::vector<std::string> estimated = estimated_keys(dam.input.breach);
    lines.push_back(
        fmt::format("  Breach: down to {:.2f} m, {:.1f} m wide at the bottom, side slope {:.2f}, formed in {:.0f} s{}",
                    breach.bottom, breach.bottom_width, breach.side_slope, breach.duration,
                    estimated.empty() ? "" : fmt::format(" ({} after Froehlich 2008)", fmt::join(estimated, ", "))));
  }
}

void Dams::draw(Sketch& sketch) const {
  sketch.legend.emplace_back("dams are black and their breaches red");
  for (const DamFacts& facts : dam_facts) {
    sketch.mark(crossed_faces(sketch.grid, facts.line), geo::black, 2);
    if (!facts.standing) continue;
    const StandingDam& dam = dams[*facts.standing];
    for (const DamPart& part : dam.parts) {
      const bool breached =
          facts.input.failure == Failure::breach &&
          breached_bed(dam.breach, 1, part.from_centre, sketch.grid.cell_size, part.ground, part.top) < part.top;
      if (part.top > part.ground) sketch.mark(part.cell, breached ? geo::red : geo::black, 1);
    }
  }
}

void Dams::digest(std::map<std::string, std::string>& digests) const { digests["dams"] = digest_of(dams); }

void Dams::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const StandingDam& dam : dams) {
    for (const DamPart& part : dam.parts) claims.changed.push_back(part.cell);
    if (dam.trigger_level < never) claims.watched.push_back(dam.trigger_cell);
  }
  claims.lines[outflow_kind] = outflows;
}

void Dams::load(const Loading& loading) const {
  const TileLayout& layout = loading.layout;
  const double datum = layout.datum();
  std::vector<Dam> list;
  for (const StandingDam& dam : dams) {
    std::vector<DamCell> cells;
    std::vector<RecordStore::Item> items;
    std::vector<StoredShape> frames;
    for (std::size_t ordinal = 0; ordinal < dam.parts.size(); ++ordinal) {
      const DamPart& part = dam.parts[ordinal];
      if (!layout.holds(part.cell)) continue;
      cells.push_back({layout.index_of(part.cell), part.ground - datum, part.top - datum, part.from_centre});
      items.push_back({ordinal, layout.owns(part.cell)});
      for (int frame = 0; !dam.frames.empty() && frame < StandingDam::frame_count; ++frame) {
        const auto& [shape, east_bed, south_bed] = dam.frames[ordinal * StandingDam::frame_count + frame];
        frames.push_back(as_stored(shape, east_bed, south_bed, datum, loading.domain.numerics.precision));
      }
    }
    Breach breach = dam.breach;
    breach.top -= datum;
    breach.bottom -= datum;
    list.push_back({.cells = loading.arrays.copy_of(cells),
                    .cell_count = static_cast<int>(cells.size()),
                    .breach = breach,
                    .trigger_cell = layout.index_of(dam.trigger_cell),
                    .trigger_level = dam.trigger_level - datum,
                    .failure_time = loading.records.add(record_name(list.size(), "failure_time"), 1,
                                                        {{0, loading.ranks.is_root()}}, dam.start),
                    .highest_levels = loading.records.add(record_name(list.size(), "levels"), dam.parts.size(),
                                                          std::move(items), -wall_height),
                    .frames = loading.arrays.copy_of(frames),
                    .frame_count = frames.empty() ? 0 : StandingDam::frame_count,
                    .shown_progress = loading.arrays.copy_of(std::vector{-1.0})});
  }
  loading.set(DamView{loading.arrays.copy_of(list), static_cast<int>(list.size())});
}

void Dams::add_series(const Domain& /*domain*/, std::vector<SeriesTable>& tables) const {
  tables.push_back(flow_table(dam_file, "dam", outflow_kind, outflows));
}

/// Bed plus maximum depth is no level where the bed has sunk.
void Dams::amend(Quantity quantity, const Window& block, const ProcessViews& views, const DeviceArrays& arrays,
                 std::vector<double>& values) const {
  if (quantity != quantity::max_level) return;
  for (const Dam& dam : arrays.read(views.dams, views.dam_count)) {
    const std::vector<DamCell> cells = arrays.read(dam.cells, dam.cell_count);
    const std::vector<double> levels = arrays.read(dam.highest_levels, dam.cell_count);
    for (std::size_t index = 0; index < cells.size(); ++index) {
      const Cell cell = arrays.layout().cell_of(cells[index].index);
      if (block.contains(cell) && levels[index] > -wall_height)
        values[block.index(cell)] = arrays.layout().datum() + levels[index];
    }
  }
}

void Dams::summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const {
  using Json = nlohmann::ordered_json;
  summary["dams"] = Json::array();
  for (const DamFacts& dam : dam_facts) {
    const double time = failure_time(dam, outcome);
    Json& json = summary["dams"].emplace_back(Json{{"name", dam.input.name},
                                                   {"line", json_of(dam.line)},
                                                   {"level_m", dam.input.level},
                                                   {"crest_m", dam.input.crest},
                                                   {"volume_m3", dam.volume},
                                                   {"failed_at_s", time <= outcome.sample.time ? Json(time) : Json()},
                                                   {"type", dam.input.is_levee ? "levee" : "embankment"}});
    if (dam.input.failure != Failure::breach || !dam.standing) continue;
    const Breach& breach = dams[*dam.standing].breach;
    json["breach"] = {{"bottom_level_m", breach.bottom},
                      {"bottom_width_m", breach.bottom_width},
                      {"side_slope", breach.side_slope},
                      {"duration_s", breach.duration},
                      {"from_froehlich_2008", estimated_keys(dam.input.breach)}};
  }
}

void Dams::warn(const Outcome& outcome, Warnings& warnings) const {
  for (const DamFacts& dam : dam_facts) {
    if (dam.input.failure == Failure::none || failure_time(dam, outcome) < outcome.domain.end_time) continue;
    warnings.add(dam.input.origin, "dam '{}' did not fail: the run ended before its {} was reached.", dam.input.name,
                 dam.input.start == never ? "trigger level" : "start");
  }
}

}  // namespace spate
