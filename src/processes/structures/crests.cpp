#include "processes/structures/crests.hpp"

#include <nlohmann/json.hpp>

#include "core/lines.hpp"
#include "processes/feature_digest.hpp"
#include "processes/probe/probes.hpp"

namespace spate {
namespace {

constexpr const char* weir_failure_record = "weir_failure_times";

CrestFace on_device(const PlacedFace& placed, const PlacedCrest& crest, int structure, const Loading& loading) {
  const TileLayout& layout = loading.layout;
  const Face face = placed.as_high();
  const double to_right = face == placed.face ? 1 : -1;
  const Point normal = to_right * Point{placed.normal.x, -placed.normal.y};
  const bool is_east = face.side == Side::east;
  const auto above_top = [&](double level) { return static_cast<float>(std::min(level - placed.top, 1e6)); };
  const auto span_of = [&](Cell cell) { return static_cast<float>(placed.spans[cell == placed.face.cell ? 0 : 1]); };
  CrestFace loaded{.side = face.side,
                   .is_bridge = crest.is_bridge,
                   .top = placed.top - layout.datum(),
                   .lowest = above_top(placed.sills.heights[0]),
                   .wall_height = -above_top(crest.is_bridge ? std::max(crest.soffit, placed.foot) : placed.foot),
                   .normal = static_cast<float>(is_east ? normal.x : normal.y),
                   .slant = static_cast<float>(is_east ? normal.y : normal.x),
                   .width = static_cast<float>(placed.width),
                   .coefficient = static_cast<float>(crest.coefficient),
                   .soffit = above_top(crest.soffit),
                   .soffit_band = static_cast<float>(std::max(0.1 * (crest.soffit - crest.lowest_ground), 0.01)),
                   .pier_blockage = static_cast<float>(crest.pier_blockage),
                   .spans = {span_of(face.cell), span_of(beyond(face))},
                   .structure = structure,
                   .to_right = static_cast<float>(to_right),
                   .low_cell = layout.index_of(face.cell),
                   .high_cell = layout.index_of(beyond(face))};
  for (int terrace = 0; terrace < terrace_count && placed.sills.shares[terrace] > 0; ++terrace)
    loaded.sills[loaded.sill_count++] = {above_top(placed.sills.heights[terrace]),
                                         static_cast<float>(placed.sills.shares[terrace])};
  return loaded;
}

double length_of(const Structure& source) {
  double total = 0;
  for (const Polyline& line : source.lines) total += length(line);
  return total;
}

std::string failure_in_words(const WeirFailure& failure) {
  const std::string when = failure.start < never ? fmt::format("at {:g} s", failure.start)
                                                 : fmt::format("at a level of {:g} m", failure.trigger_level);
  return failure.is_whole
             ? "; it goes whole " + when
             : fmt::format("; it is breached {}, down to {:.2f} m and {:g} m wide at the bottom, in {:g} s", when,
                           failure.breach.bottom, failure.breach.bottom_width, failure.breach.duration);
}

}  // namespace

std::optional<std::array<double, 2>> PlacedCrest::breached_stretch(const PlacedFace& face) const {
  if (failures.empty() || face.to <= face.from) return std::nullopt;
  const WeirFailure& failure = failures.front();
  if (failure.is_whole) return std::array{0.0, 1.0};
  const double reach = failure.breach.bottom_width / 2 + failure.breach.side_slope * (face.top - failure.breach.bottom);
  const std::array stretch{face.from - failure.along, face.to - failure.along};
  return face.line == failure.line && stretch[0] < reach && stretch[1] > -reach ? std::optional(stretch) : std::nullopt;
}

std::vector<double> Crests::failure_times(const Records& records) const {
  std::vector<double> times(crests.size(), never);
  std::size_t breach = 0;
  for (std::size_t index = 0; index < crests.size(); ++index) {
    for (const WeirFailure& failure : crests[index].failures)
      times[index] = records.empty() ? failure.start : records.at(weir_failure_record).at(breach++);
  }
  return times;
}

void Crests::describe(Words& lines) const {
  for (const char* kind : {"weir", "bridge"}) {
    crest_list.describe(kind, lines, [&](std::size_t index) {
      const PlacedCrest& crest = crests[index];
      const std::string span = fmt::format("{:.1f} m long", length_of(crest_list.items[index].source));
      if (crest.faces.empty()) return span + ", on no face of its own";
      if (crest.is_bridge)
        return fmt::format("{}, with the bed at {:.2f} m, the soffit at {:g} m and the deck at {:g} m", span,
                           crest.lowest_ground, crest.soffit, crest.highest_top);
      return fmt::format(
          "{}, with its crest at {:.2f}{} m{}", span, crest.lowest_top,
          crest.highest_top > crest.lowest_top + 0.005 ? fmt::format(" to {:.2f}", crest.highest_top) : "",
          crest.failures.empty() ? "" : failure_in_words(crest.failures.front()));
    });
    if (crest_notes.contains(kind)) lines.insert(lines.end(), crest_notes.at(kind).begin(), crest_notes.at(kind).end());
  }
}

void Crests::draw(Sketch& sketch) const {
  for (const bool is_bridge : {false, true}) {
    if (std::ranges::count(crests, is_bridge, &PlacedCrest::is_bridge) > 0)
      sketch.legend.emplace_back(is_bridge ? "bridges black" : "weirs brown with any breach red");
  }
  for (const PlacedCrest& crest : crests) {
    for (const PlacedFace& face : crest.faces) {
      const geo::Colour colour = crest.is_bridge ? geo::black : crest.breached_stretch(face) ? geo::red : geo::brown;
      sketch.markers.push_back({midpoint(sketch.grid, face.face), colour, crest.is_bridge ? 3 : 2});
    }
  }
}

void Crests::digest(std::map<std::string, std::string>& digests) const {
  if (!crests.empty()) digests["weirs and bridges"] = digest_of(crests);
}

void Crests::hold_at_start() {
  for (PlacedCrest& crest : crests) {
    for (WeirFailure& failure : crest.failures) failure.start = failure.trigger_level = never;
  }
}

Timing Crests::timing(const Records& records) const {
  Timing timing;
  const std::vector<double> times = failure_times(records);
  for (std::size_t index = 0; index < crests.size(); ++index) {
    if (times[index] < never)
      timing.last_event = std::max(timing.last_event, times[index] + crests[index].failures.front().breach.duration);
  }
  return timing;
}

void Crests::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const PlacedCrest& crest : crests) {
    for (const PlacedFace& face : crest.faces) {
      claims.fine.push_back(face.as_high().cell);
      if (crest.breached_stretch(face)) claims.woken.insert(claims.woken.end(), {face.face.cell, beyond(face.face)});
    }
    for (const WeirFailure& failure : crest.failures)
      claims.watched.insert(claims.watched.end(), {failure.trigger_face.cell, beyond(failure.trigger_face)});
  }
}

void Crests::load(const Loading& loading) const {
  if (crests.empty()) return;
  const TileLayout& layout = loading.layout;
  DeviceArrays& arrays = loading.arrays;
  struct Held {
    const PlacedFace* face;
    int structure;
    std::size_t ordinal;
  };
  std::multimap<std::int64_t, Held> by_cell;
  std::size_t count = 0;
  for (int index = 0; index < std::ssize(crests); ++index) {
    for (const PlacedFace& face : crests[index].faces) {
      if (layout.holds(face.as_high().cell))
        by_cell.emplace(layout.index_of(face.as_high().cell), Held{&face, index, count});
      ++count;
    }
  }
  std::multimap<std::int64_t, CrestPlace> places;
  std::vector<CrestFace> faces;
  std::vector<RecordStore::Item> items;
  std::map<int, std::vector<BreachedFace>> breached;
  for (const auto& [cell, held] : by_cell) {
    const PlacedCrest& crest = crests[held.structure];
    places.emplace_hint(
        places.end(), cell,
        CrestPlace{static_cast<int>(cell % tile_size), static_cast<int>(cell % tile_cells / tile_size)});
    items.push_back({held.ordinal, layout.owns(held.face->as_high().cell)});
    faces.push_back(on_device(*held.face, crest, held.structure, loading));
    if (const std::optional<std::array<double, 2>> stretch = crest.breached_stretch(*held.face))
      breached[held.structure].push_back({static_cast<int>(faces.size()) - 1, (*stretch)[0], (*stretch)[1],
                                          held.face->ground - layout.datum(), faces.back()});
  }
  std::vector<CrestBreach> breaches;
  std::vector<double> starts;
  std::vector<RecordStore::Item> failures;
  for (int index = 0; index < std::ssize(crests); ++index) {
    for (const WeirFailure& failure : crests[index].failures) {
      failures.push_back({breaches.size(), loading.ranks.is_root()});
      starts.push_back(failure.start);
      breaches.push_back({failure.breach.less(layout.datum()),
                          {layout.index_of(failure.trigger_face.cell), layout.index_of(beyond(failure.trigger_face))},
                          failure.trigger_level - layout.datum(),
                          arrays.copy_of(breached[index]),
                          static_cast<int>(breached[index].size()),
                          arrays.copy_of(std::vector{-1.0})});
    }
  }
  auto* times = loading.records.add<double>(weir_failure_record, starts.size(), std::move(failures));
  arrays.write(times, starts);
  loading.set(CrestView{.cells = arrays.per_tile(places),
                        .faces = arrays.copy_of(faces),
                        .face_records = loading.records.add<FluxRecord>("crest_faces", count, std::move(items)),
                        .face_count = static_cast<int>(faces.size()),
                        .breaches = arrays.copy_of(breaches),
                        .failure_times = times,
                        .breach_count = static_cast<int>(breaches.size()),
                        .first_figure = loading.add_structures(static_cast<int>(crests.size()))});
}

void Crests::summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const {
  const std::vector<double> times = failure_times(outcome.records);
  crest_list.summarise(outcome, summary, [&](std::size_t index, nlohmann::ordered_json& entry) {
    const PlacedCrest& crest = crests[index];
    entry["length_m"] = length_of(crest_list.items[index].source);
    entry["coefficient"] = crest.coefficient;
    entry[crest.is_bridge ? "deck_m" : "crest_m"] = crest.lowest_top;
    if (crest.is_bridge) entry["soffit_m"] = crest.soffit;
    for (const WeirFailure& failure : crest.failures) {
      entry["failed_at_s"] =
          times[index] <= outcome.sample.time ? nlohmann::ordered_json(times[index]) : nlohmann::ordered_json();
      entry["breach_point"] = json_of({failure.point})[0];
    }
  });
}

void Crests::warn(const Outcome& outcome, Warnings& warnings) const {
  const std::vector<double> times = failure_times(outcome.records);
  for (std::size_t index = 0; index < crests.size(); ++index) {
    if (crests[index].failures.empty() || times[index] < outcome.sample.time) continue;
    warnings.add(crest_list.items[index].source.origin, "it did not fail: the run ended before its {} was reached.",
                 crests[index].failures.front().start == never ? "trigger level" : "start");
  }
}

}  // namespace spate
