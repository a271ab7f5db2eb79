// What users are told of the dams: before a run, as it goes, and at its end.
#include <nlohmann/json.hpp>

#include "core/lines.hpp"
#include "core/text.hpp"
#include "io/files/text_file.hpp"
#include "processes/dam/dams.hpp"
#include "processes/dam/storage.hpp"
#include "processes/probe/probes.hpp"

namespace spate {
namespace {

using Json = nlohmann::ordered_json;

/// An adaptive grid holds some of a lake on its coarse levels, so there it is what has come less what has gone.
double stored_in(const DamFacts& dam, std::size_t index, const Sample& sample, const Domain& domain) {
  if (domain.adaptivity.levels == 0 || !dam.is_on_grid()) return sample.reservoirs[index];
  return dam.volume_at_start() + view(dam.input.inflow).mean(0, sample.time) * sample.time -
         sample.lines.at(Dams::outflow_kind)[index].volume;
}

std::vector<double> peak_outflows(const std::vector<DamFacts>& dams, const Outcome& outcome) {
  std::vector<double> jumps{0};
  for (const DamFacts& dam : dams) jumps.push_back(failure_time(dam, outcome.records));
  return outcome.peak_discharges(Dams::dam_file, "dam", jumps);
}

bool has_regression(const DamFacts& dam) { return dam.measures.volume > 0 && dam.measures.water_depth > 0; }

std::string describe_breach(const DamFacts& dam, const StandingDam& standing) {
  const Breach& breach = standing.breach;
  const Words estimated = estimated_keys(dam.input.breach);
  return fmt::format(
      "  Breach: {}down to {:.2f} m, {:.1f} m wide at the bottom, side slope {:.2f}, formed in {:.0f} s{}",
      breach.starts_as_pipe ? fmt::format("from a pipe at {:.2f} m, ", breach.pipe_level) : "", breach.bottom,
      breach.bottom_width, breach.side_slope, breach.duration,
      estimated.empty()
          ? ""
          : fmt::format(" ({} after {})", fmt::join(estimated, ", "), source_of_estimates(dam.input).second));
}

Json json_of(const DamFacts& dam, const StandingDam& standing) {
  const Breach& breach = standing.breach;
  const auto [method, source] = source_of_estimates(dam.input);
  const Words estimated = estimated_keys(dam.input.breach);
  Json json{{"bottom_level_m", breach.bottom},
            {"bottom_width_m", breach.bottom_width},
            {"side_slope", breach.side_slope},
            {"duration_s", breach.duration},
            {"from_froehlich_2008", method == breach_method_names.front() ? estimated : Words()},
            {"mode", dam.input.breach.piping ? "piping" : "overtopping"},
            {"growth", breach.grows_as_sine ? "sine" : "linear"},
            {"method", method},
            {"estimated", estimated},
            {"source", source},
            {"flow", standing.is_cut ? "grid" : "weir"}};
  if (breach.starts_as_pipe) json["pipe_level_m"] = breach.pipe_level;
  return json;
}

Json storage_curve(const DamFacts& dam) {
  constexpr int pieces = 12;
  Json curve = Json::array();
  for (int piece = 0; piece <= pieces && !dam.storage.empty(); ++piece) {
    const double level = std::lerp(dam.storage.front().time, dam.input.crest, 1.0 * piece / pieces);
    curve.push_back({level, extrapolated(view(dam.storage), level)});
  }
  return curve;
}

Json spillway_of(const DamInput& dam) {
  return {{"level_m", dam.spillway.level}, {"capacity_m3_s", free_outflow(dam, 0, dam.crest)}};
}

/// Observed peaks lie within 0.53 to 2.3 times Froehlich's for 95 % of his failures (Wahl 2004), and scatter more on
/// later ones. Concrete fails faster than any of them.
void warn_of_peak(const DamFacts& dam, double peak, Warnings& warnings) {
  const double expected = regression_peaks(dam.input.breach, dam.measures).front().discharge;
  const bool erodes = dam.input.type == DamType::embankment && dam.input.failure == Failure::breach;
  if (peak >= expected / 3 && (peak <= 3 * expected || !erodes)) return;
  warnings.add(dam.input.origin,
               "the peak outflow of dam '{}', {:.0f} m3/s, is far from the {:.0f} m3/s of the regression of Froehlich "
               "(1995). Check the volume, the breach's size and time, and the valley below the dam.",
               dam.input.name, peak, expected);
}

}  // namespace

void Dams::describe(Words& lines) const {
  for (const DamFacts& dam : dam_facts) {
    const DamInput& input = dam.input;
    lines.push_back(input.is_levee() ? fmt::format("Levee '{}': lowest crest at {:g} m", input.name, input.crest)
                                     : fmt::format("Dam '{}': {} stored at a level of {:g} m", input.name,
                                                   format_volume(dam.volume), input.level));
    if (input.is_level_pool || input.volume)
      lines.push_back(fmt::format(
          "  Reservoir: {}, with its bed at {:.1f} m at the dam",
          input.is_level_pool ? "a level pool" : fmt::format("{:.3g} km2, shaped to its volume", dam.lake_area / 1e6),
          dam.bed));
    if (dam.cleared_length > 0)
      lines.push_back(
          fmt::format("  What the DEM shows of the dam is cut out, over {:.0f} m of the valley", dam.cleared_length));
    if (input.spillway.exists()) lines.push_back(fmt::format("  Spillway: from {:g} m", input.spillway.level));
    if (input.failure == Failure::breach && dam.standing) lines.push_back(describe_breach(dam, dams[*dam.standing]));
  }
}

void Dams::add_series(const Domain& domain, std::vector<SeriesTable>& tables) const {
  SeriesTable table = flow_table(dam_file, "dam", outflow_kind, outflows);
  table.former_header = table.header;
  table.former_rows = table.rows;
  table.header.insert(table.header.size() - 1, ",level_m,stored_m3");
  std::vector<Series> levels(dam_facts.size());
  std::ranges::transform(dam_facts, levels.begin(), [](const DamFacts& dam) { return inverse_of(dam.storage); });
  table.rows = [this, &domain, levels](const Sample& sample) {
    std::string rows;
    for (std::size_t index = 0; index < dam_facts.size(); ++index) {
      const double stored = stored_in(dam_facts[index], index, sample, domain);
      rows += flow_row(sample.time, outflows[index].name, sample.lines.at(outflow_kind)[index]);
      rows += dam_facts[index].input.is_levee()
                  ? ",,\n"
                  : fmt::format(",{:.9g},{:.12g}\n", extrapolated(view(levels[index]), stored), stored);
    }
    return rows;
  };
  tables.push_back(std::move(table));
}

void Dams::summarise(const Outcome& outcome, Json& summary) const {
  summary["dams"] = Json::array();
  const std::vector<double> peaks = peak_outflows(dam_facts, outcome);
  for (std::size_t index = 0; index < dam_facts.size(); ++index) {
    const DamFacts& dam = dam_facts[index];
    const double time = failure_time(dam, outcome.records);
    Json& json = summary["dams"].emplace_back(Json{{"name", dam.input.name},
                                                   {"line", json_of(dam.line)},
                                                   {"level_m", dam.input.level},
                                                   {"crest_m", dam.input.crest},
                                                   {"volume_m3", dam.volume},
                                                   {"failed_at_s", time <= outcome.sample.time ? Json(time) : Json()},
                                                   {"type", dam_type_names[static_cast<int>(dam.input.type)]},
                                                   {"peak_discharge_m3_s", peaks.at(index)},
                                                   {"released_m3", outcome.sample.lines.at(outflow_kind)[index].volume},
                                                   {"regression_peak_m3_s", Json()}});
    json["breach_point"] = json_of({station_at(dam.line, dam.breach_centre).point})[0];
    json["holds"] = dam.holds_left ? "left" : "right";
    json["failure"] = failure_names[static_cast<int>(dam.input.failure)];
    if (has_regression(dam)) {
      const std::vector<PeakEstimate> estimates = regression_peaks(dam.input.breach, dam.measures);
      json["regression_peak_m3_s"] = estimates.front().discharge;
      for (const PeakEstimate& estimate : estimates) json["regression_peaks_m3_s"][estimate.name] = estimate.discharge;
    }
    if (!dam.input.is_levee()) {
      json["routing"] = dam.input.is_level_pool ? "level_pool" : "dynamic";
      json["bed_m"] = dam.bed;
      json["height_m"] = dam.measures.dam_height;
      json["crest_length_m"] = dam.measures.crest_length;
      json["storage"] = storage_curve(dam);
      if (dam.input.spillway.exists()) json["spillway"] = spillway_of(dam.input);
      json["final_level_m"] =
          extrapolated(view(inverse_of(dam.storage)), stored_in(dam, index, outcome.sample, outcome.domain));
    }
    if (dam.input.failure == Failure::breach && dam.standing) json["breach"] = json_of(dam, dams[*dam.standing]);
  }
}

void Dams::warn(const Outcome& outcome, Warnings& warnings) const {
  const std::vector<double> peaks = peak_outflows(dam_facts, outcome);
  const Grid& grid = outcome.domain.grid;
  for (std::size_t index = 0; index < dam_facts.size(); ++index) {
    const DamFacts& dam = dam_facts[index];
    if (dam.input.is_level_pool && grid.whole().contains(dam.upstream)) {
      const Window block = grid.block_at(dam.upstream);
      if (!is_nodata(outcome.read(quantity::wave_arrival_time, block)[block.index(dam.upstream)]))
        warnings.add(
            dam.input.origin,
            "water on the grid reached the upstream side of dam '{}', and does not enter its level pool. If it "
            "should, give it as the dam's inflow, or set routing = \"dynamic\".",
            dam.input.name);
    }
    if (dam.input.failure == Failure::none) continue;
    const double failure = failure_time(dam, outcome.records);
    if (failure >= outcome.sample.time) {
      warnings.add(dam.input.origin, "dam '{}' did not fail: the run ended before its {} was reached.", dam.input.name,
                   dam.input.start == never ? "trigger level" : "start");
    } else if (has_regression(dam) &&
               (!dam.standing || failure + dams[*dam.standing].breach.duration < outcome.sample.time)) {
      warn_of_peak(dam, peaks.at(index), warnings);
    }
  }
}

}  // namespace spate
