// Who and what is in the flood's way.
#include "consequences/formulas.hpp"
#include "core/text.hpp"
#include "report/chapters.hpp"

namespace spate::report {
namespace {

using NamedConsequences = std::vector<std::pair<std::string, Json>>;

std::string range_of(const Json& estimate) {
  if (!estimate.is_object()) return format_number(NAN);
  return fmt::format("{} ({} to {})", head_count(number_at(estimate, "best")), head_count(number_at(estimate, "low")),
                     head_count(number_at(estimate, "high")));
}

const Json& loss_by(const Json& consequences, const char* method) {
  return part_at(part_at(consequences, "life_loss"), method);
}

/// Rows with nothing in any column are left out.
struct RowsByRun {
  RowsByRun(const NamedConsequences& of, const std::string& title, const std::string& alone)
      : columns(&of), table{{title}} {
    for (const auto& [name, found] : of) table.headers.push_back(of.size() > 1 ? name : alone);
  }

  void add(const std::string& name, const std::function<std::string(const Json&)>& cell) {
    Words row{name};
    for (const auto& [run, found] : *columns) row.push_back(cell(found));
    if (std::any_of(row.begin() + 1, row.end(), [](const std::string& text) { return text != format_number(NAN); }))
      table.rows.push_back(std::move(row));
  }

  const NamedConsequences* columns;
  Listing table;
};

double entry_of(const Json& list, std::size_t index) {
  return index >= list.size()      ? NAN
         : list[index].is_object() ? number_at(list[index], "people")
                                   : list[index].get<double>();
}

void add_people_tables(Chapter& chapter, NamedConsequences columns) {
  std::erase_if(columns, [](const auto& column) { return !column.second.contains("people_by_arrival"); });
  if (columns.empty()) return;
  const Words meanings{"generally safe",
                       "unsafe for small vehicles",
                       "unsafe for vehicles, children and the elderly",
                       "unsafe for vehicles and people",
                       "as H4, and buildings may be damaged",
                       "as H4, and any building may fail"};
  RowsByRun classes(columns, "People at risk, by hazard class (AIDR 2017)", "People");
  for (std::size_t index = 0; index < meanings.size(); ++index)
    classes.add(fmt::format("H{}: {}", index + 1, meanings[index]), [&](const Json& found) {
      return head_count(entry_of(part_at(found, "people_by_hazard_class"), index));
    });
  chapter.parts.emplace_back(classes.table);
  const bool follows_failure = columns[0].second["follows_failure"];
  std::erase_if(columns, [&](const auto& column) { return column.second["follows_failure"] != follows_failure; });
  RowsByRun times(columns,
                  fmt::format("People at risk, by the time from the {} to the water's arrival",
                              follows_failure ? "failure" : "start"),
                  "People");
  const Json& bands = part_at(columns[0].second, "people_by_arrival");
  for (std::size_t index = 0; index < bands.size(); ++index) {
    const auto people = [&](const Json& found) { return entry_of(part_at(found, "people_by_arrival"), index); };
    if (std::ranges::none_of(columns, [&](const auto& column) { return people(column.second) > 0; })) continue;
    const double from = number_at(bands[index], "from_s");
    const double to = number_at(bands[index], "to_s");
    times.add(std::isnan(from) ? "Flooded before it"
              : std::isnan(to) ? duration(from) + " or more"
              : from == 0      ? "Within " + duration(to)
                               : duration(from) + " to " + duration(to),
              [&](const Json& found) { return head_count(people(found)); });
  }
  if (!times.table.rows.empty()) chapter.parts.emplace_back(times.table);
}

void add_assumptions(Chapter& chapter, const Json& found, const Units& units) {
  const Json& assumed = found["assumptions"];
  const auto add = [&](std::string text) { chapter.parts.emplace_back(note(std::move(text))); };
  const auto per_cent = [&](int index) { return format_number(100 * assumed["evacuated"][index].get<double>()); };
  if (found.contains("population")) {
    const Json& population = found["population"];
    add(
        fmt::format("People are at risk on land that was dry at the start and is then flooded. They are counted before "
                    "anyone leaves, from {}: {} on the grid, and {} outside it, of whom nothing is known.",
                    population["source"] == "occupants" ? "the buildings' occupants" : "the population that was given",
                    head_count(population["on_grid"]), head_count(population["outside"])));
    const std::string warning = assumed["warning"].is_number()
                                    ? "a warning at t = " + duration(assumed["warning"]) +
                                          " (none under 15 min before the water, adequate from an hour)"
                                : assumed["warning"] == "none" ? "no warning"
                                                               : text_at(assumed, "warning") + " warning";
    add(fmt::format(
        "Graham (1999) assumes {}, and a {} understanding of the danger. Severity is taken cell by cell: medium from a "
        "depth of {} or a depth times speed of {}, and high from {} with no warning. "
        "He gives no threshold for high, and found few deaths beyond about {} from a dam; the figures here have no "
        "such limit.",
        warning, text_at(assumed, "understanding"), units.length.amount(3.05), units.unit_discharge.amount(4.6, 2),
        units.unit_discharge.amount(15, 2), units.distance_unit(25e3).amount(25e3, 2)));
    add(fmt::format(
        "Jonkman (2007) was fitted to coastal and levee floods, and has no warning and no range of its own. It is "
        "assumed that {} % of the people leave in time; {} % for the low figure and {} % for the high one, "
        "which also take the milder and the harsher of his curves for buildings.",
        per_cent(1), per_cent(2), per_cent(0)));
    add(fmt::format(
        "These figures are for planning, and no forecast. A dam's hazard potential is commonly called high if one "
        "death is likely: by these estimates that {}. The class is for the regulator to assign.",
        std::max(number_at(loss_by(found, "graham"), "best"), number_at(loss_by(found, "jonkman"), "best")) >= 0.5
            ? "is so"
        : number_at(found, "people_at_risk") > 0 ? "cannot be ruled out, since people are at risk"
                                                 : "is not so"));
  }
  if (!std::isnan(number_at(found, "buildings_flooded"))) {
    std::string construction = text_at(assumed, "construction");
    std::string curve = text_at(assumed, "damage_curve");
    replace_all(construction, "_", " ");
    replace_all(curve, "_a", " A");
    curve[0] = upper_case(curve)[0];
    add(fmt::format(
        "Buildings are taken as {}, and collapse by the limits of Clausen and Clark (1990) and Karvonen et al. (2000). "
        "{}",
        construction,
        std::isnan(number_at(found, "damage"))
            ? "They have no values, so there is no damage in money."
            : fmt::format("Damage is in the currency of their values, by {}, and the whole value on collapse.",
                          curve == "Given" ? "the scenario's curve"
                                           : "the curve of Huizinga et al. (2017) for homes in " + curve)));
  }
}

std::string arrival_at(const Json& place, const Units& units) {
  if (!place.contains("max_depth_m")) return "outside the model";
  if (!std::isnan(number_at(place, "wave_arrival_s"))) return duration(number_at(place, "wave_arrival_s"));
  if (!std::isnan(number_at(place, "max_level_m"))) return "no wave";
  return std::isnan(number_at(place, "flood_within_m"))
             ? "not reached"
             : "dry; flood " + units.distance_unit(1).amount(number_at(place, "flood_within_m"), 2) + " away";
}

/// Without sections, nothing is known of the valley's flow.
Listing without_blank_end(Listing table) {
  if (std::ranges::any_of(table.rows, [](const Words& row) { return row.back() != format_number(NAN); })) return table;
  table.headers.pop_back();
  for (Words& row : table.rows) row.pop_back();
  return table;
}

std::string time_note(const RunFacts& run) {
  const double failure = first_failure(run.summary);
  return failure > 0 ? fmt::format("Times are from the run's start, and the dam fails at {}.", duration(failure))
         : leading_dam(run.summary) != nullptr && !std::isnan(number_at(*leading_dam(run.summary), "failed_at_s"))
             ? "Times are from the start of the failure."
             : "Times are from the run's start.";
}

}  // namespace

std::vector<KeyFigure> consequence_figures(const Json& consequences, const Units& units) {
  std::vector<KeyFigure> figures{{"People at risk", head_count(number_at(consequences, "people_at_risk"))},
                                 {"Loss of life, by Graham", range_of(loss_by(consequences, "graham"))},
                                 {"Buildings flooded", format_number(number_at(consequences, "buildings_flooded"), 9)},
                                 {"Roads cut", units.distance(number_at(consequences, "road_flooded_m"))}};
  std::erase_if(figures, [](const KeyFigure& figure) { return figure.value == format_number(NAN); });
  return figures;
}

Chapter consequences_chapter(const NamedConsequences& columns, const Units& units) {
  Chapter chapter{"Consequences"};
  RowsByRun totals(columns, "", "Best (low to high)");
  const auto count = [](const char* key) {
    return [key](const Json& found) { return format_number(number_at(found, key), 9); };
  };
  totals.add("People at risk", [](const Json& found) { return head_count(number_at(found, "people_at_risk")); });
  totals.add("Loss of life, by Graham", [](const Json& found) { return range_of(loss_by(found, "graham")); });
  totals.add("Loss of life, by Jonkman", [](const Json& found) { return range_of(loss_by(found, "jonkman")); });
  totals.add("Buildings flooded", count("buildings_flooded"));
  totals.add("Of those, partly damaged by the flow", count("buildings_damaged"));
  totals.add("Of those, collapsed", count("buildings_collapsed"));
  totals.add("Damage to buildings", [](const Json& found) { return format_number(number_at(found, "damage"), 2); });
  totals.add("Roads cut", [&](const Json& found) { return units.distance(number_at(found, "road_flooded_m")); });
  if (totals.table.rows.empty()) return chapter;
  chapter.parts.emplace_back(totals.table);
  if (columns[0].second.contains("assumptions")) add_assumptions(chapter, columns[0].second, units);
  add_people_tables(chapter, columns);
  return chapter;
}

Chapter places_chapter(const RunFacts& run, const Units& units, const std::string& title) {
  const Json& places = part_at(run.consequences(), "places");
  if (places.empty()) return {};
  const Unit far = units.distance_unit(1e6);
  Listing table{{"Place", far.title("From the dam"), "Wave arrives", "Peak at", units.length.title("Depth"),
                 units.length.title("Level"), units.speed.title("Speed"), units.length.title("D"),
                 units.discharge.title("Valley's peak flow")}};
  for (const Json& place : places) {
    const auto wet = [&](const char* key) {
      return std::isnan(number_at(place, "max_level_m")) ? NAN : number_at(place, key);
    };
    table.rows.push_back({text_at(place, "name"), far.number(number_at(place, "distance_m")), arrival_at(place, units),
                          duration(wet("peak_time_s")), units.length.number(wet("max_depth_m")),
                          units.level(wet("max_level_m")), units.speed.number(wet("max_speed_m_s"), 2),
                          units.length.number(wet("max_total_depth_m")),
                          units.discharge.number(run.peak_discharge_at(number_at(place, "distance_m")), 2)});
  }
  Chapter chapter{
      title,
      {without_blank_end(table),
       note(fmt::format(
           "{} The wave has arrived when the water stands {} above that at the start. The values are those at "
           "each place's point: lower parts of a town are reached sooner and deeper, so read the map too. "
           "Distances follow the valley. The flow is interpolated between the dam and the sections.",
           time_note(run), units.length.amount(number_at(run.summary, "arrival_rise_m"), 2)))}};
  if (const double count = number_at(run.consequences(), "place_count"); count > static_cast<double>(places.size()))
    chapter.parts.emplace_back(
        note(fmt::format("These are {} of the {} places, of which {} are reached. All are in places.csv.",
                         places.size(), count, number_at(run.consequences(), "places_reached"))));
  return chapter;
}

Chapter roads_chapter(const RunFacts& run, const Units& units, const std::string& title) {
  constexpr std::size_t most_rows = 60;
  const Json& roads = part_at(run.consequences(), "roads");
  if (roads.empty()) return {};
  const Unit far = units.distance_unit(1e6);
  Listing table{{"Road", "First cut", "Length cut", far.title("From the dam"), "Peak at", units.length.title("Depth"),
                 units.length.title("Level"), units.discharge.title("Valley's peak flow")}};
  for (const Json& road : roads) {
    if (table.rows.size() == most_rows) break;
    table.rows.push_back({text_at(road, "name").empty() ? "Roads with no name" : text_at(road, "name"),
                          duration(number_at(road, "closed_s")), units.distance(number_at(road, "length_m")),
                          far.number(number_at(road, "distance_m")), duration(number_at(road, "peak_time_s")),
                          units.length.number(number_at(road, "max_depth_m")),
                          units.level(number_at(road, "max_level_m")),
                          units.discharge.number(run.peak_discharge_at(number_at(road, "distance_m")), 2)});
  }
  const double count = number_at(run.consequences(), "roads_cut");
  return {title,
          {without_blank_end(table),
           note(fmt::format(
               "{} A road is closed to cars from a depth of {} (Pregnolato et al. 2017). The distance and all after it "
               "are of "
               "its deepest point. The terrain has no bridge decks: a bridge over water that is there at the start is "
               "left out, and may well be lost; one over a dry bed counts as cut.{}",
               time_note(run), units.length.amount(road_closing_depth, 2),
               count > most_rows
                   ? fmt::format(" These are the first {} of {}; all are in maps/consequences.gpkg.", most_rows, count)
                   : ""))}};
}

}  // namespace spate::report
