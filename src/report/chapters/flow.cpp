// The dams, and the flood that they send down the valley.
#include "core/text.hpp"
#include "report/chapters.hpp"

namespace spate::report {
namespace {

const std::string sampled_note =
    "Peaks are those of the series: a sharper one may lie between two of its rows. The first four time steps of a "
    "release are left out, as they overshoot.";

std::function<Unit(double)> always(const Unit& unit) {
  return [unit](double /*largest*/) { return unit; };
}

/// A flood may take ten times as long to drain as to pass.
std::vector<Curve> without_calm_tail(const std::vector<const Curve*>& curves) {
  std::vector<Curve> kept;
  Box extent;
  for (const Curve* curve : curves) {
    kept.push_back(curve != nullptr ? *curve : Curve{});
    for (const SeriesPoint& point : kept.back().as_series()) extent.include({point.time, point.value});
  }
  double lively_until = 0;
  for (const Curve& curve : kept) {
    for (const SeriesPoint& point : curve.as_series()) {
      if (std::abs(point.value - curve.y.back()) > 0.06 * extent.size().y)
        lively_until = std::max(lively_until, point.time);
    }
  }
  for (Curve& curve : kept) {
    if (lively_until > 0) curve.x.erase(std::ranges::upper_bound(curve.x, 1.6 * lively_until), curve.x.end());
    curve.y.resize(curve.x.size());
  }
  return kept;
}

struct Column {
  std::string header;
  std::function<std::string(const Json&)> cell;
};

std::string structure_in_words(const Json& structure, const Units& units) {
  const auto size = [&](const char* key) { return units.length.amount(number_at(structure, key)); };
  const auto level = [&](const char* key) { return units.level(number_at(structure, key)); };
  if (structure.contains("crest_m")) return "weir, crest from " + level("crest_m");
  if (structure.contains("deck_m")) return fmt::format("bridge, {} to {}", level("soffit_m"), level("deck_m"));
  const double barrels = number_at(structure, "barrels");
  return (barrels > 1 ? fmt::format("{:g} × ", barrels) : "") +
         (text_at(structure, "shape") == "box" ? fmt::format("box, {} by {}", size("width_m"), size("height_m"))
                                               : "pipe, " + size("height_m"));
}

std::string worst_state_of(const Json& structure) {
  const double upstream = number_at(structure, "max_upstream_level_m");
  const double highest = std::fmax(upstream, number_at(structure, "max_downstream_level_m"));
  if (!std::isnan(number_at(structure, "failed_at_s"))) return "fails at " + duration(structure["failed_at_s"]);
  if (number_at(structure, "peak") == 0) return "no flow";
  if (structure.contains("crest_m") || highest > number_at(structure, "deck_m")) return "overtopped";
  if (structure.contains("soffit_m")) return highest > number_at(structure, "soffit_m") ? "soffit wet" : "clear";
  return upstream > structure["inverts_m"][0].get<double>() + number_at(structure, "height_m") ? "inlet drowned"
                                                                                               : "part full";
}

class FlowChapters {
 public:
  explicit FlowChapters(const Subject& subject) : subject_(subject), runs_(subject.runs), units_(subject.units) {
    for (const RunFacts& run : runs_) run_names_.push_back(subject.is_comparison() ? run.name : "");
  }

  [[nodiscard]] Chapter dams() const {
    const Unit& length = units_.length;
    const auto level = [&](const char* key) {
      return [&, key](const Json& dam) { return units_.level(number_at(dam, key)); };
    };
    const auto size = [&](const char* key) {
      return [&, key](const Json& dam) { return length.number(number_at(dam, key)); };
    };
    Listing table{{"Dam", "Type", length.title("Height"), length.title("Crest"), length.title("Crest length"),
                   length.title("Level at the start"), "Stored", "Spillway", "Reservoir"},
                  {},
                  "llrrrrrll"};
    for_dams([&](const Json& dam, const RunFacts& run) {
      const Json& spillway = part_at(dam, "spillway");
      Words row{text_at(dam, "name"),
                text_at(dam, "type"),
                size("height_m")(dam),
                level("crest_m")(dam),
                size("crest_length_m")(dam),
                level("level_m")(dam),
                units_.volume(number_at(dam, "volume_m3")),
                spillway.empty() ? "none"
                                 : fmt::format("from {} {}; {} at the crest", units_.level(spillway["level_m"]),
                                               length.name, units_.discharge.amount(spillway["capacity_m3_s"])),
                text_at(dam, "routing") == "level_pool" ? "a level pool"
                : dam.contains("routing")               ? "on the grid"
                                                        : format_number(NAN)};
      if (std::ranges::count(table.rows, row) > 0) return;
      if (std::ranges::any_of(table.rows, [&](const Words& other) { return other[0] == row[0]; }))
        row[0] = subject_.label(row[0], run);
      table.rows.push_back(std::move(row));
    });
    if (table.rows.empty()) return {};
    const bool is_storage_given = std::ranges::any_of(runs_[0].settings, [](const auto& entry) {
      return entry.first == "dam.0.volume" || entry.first.starts_with("dam.0.storage");
    });
    return {"The dam",
            {table, note(fmt::format("The levels and the spillway are the scenario's, and the crest's length is "
                                     "measured in the terrain. The height is {}, and the storage is {}.",
                                     runs_[0].setting("dam.0.height").empty() ? "measured" : "the scenario's",
                                     is_storage_given ? "the scenario's" : "measured"))}};
  }

  /// Each dam's failure, and its peak beside those that past failures of embankments would suggest.
  [[nodiscard]] Chapter breaches() const {
    const std::vector<std::pair<const char*, const char*>> regressions{
        {"froehlich_1995", "Froehlich 1995"},
        {"froehlich_2016", "Froehlich 2016"},
        {"macdonald_1984", "MacDonald 1984"},
        {"reclamation_1982_envelope", "Envelope, Reclamation 1982"},
        {"costa_1985_envelope", "Envelope, Costa 1985"}};
    const Unit& length = units_.length;
    Listing sizes{{"Dam", "Mode", "Starts at", length.title("Bottom"), length.title("Bottom width"), "Side slope",
                   "Formation time", "Source"},
                  {},
                  "llrrrrrl"};
    Listing peaks{{units_.discharge.title("Peak outflow"), "This run"}};
    for (const auto& [key, name] : regressions) peaks.headers.emplace_back(name);
    for_dams([&](const Json& dam, const RunFacts& run) {
      if (std::isnan(number_at(dam, "failed_at_s"))) return;
      const std::string label = subject_.label(text_at(dam, "name"), run);
      const Json& breach = part_at(dam, "breach");
      std::string estimated = fmt::format("{}", fmt::join(part_at(breach, "estimated").get<Words>(), ", "));
      replace_all(estimated, "_", " ");
      sizes.rows.push_back(
          {label, breach.empty() ? "whole, at once" : text_at(breach, "mode"), duration(number_at(dam, "failed_at_s")),
           units_.level(breach.empty() ? number_at(dam, "bed_m") : number_at(breach, "bottom_level_m")),
           length.number(number_at(breach, "bottom_width_m")), format_number(number_at(breach, "side_slope"), 2),
           duration(breach.empty() ? 0 : number_at(breach, "duration_s")),
           estimated.empty() ? "the scenario" : estimated + ": " + text_at(breach, "source")});
      if (!dam.contains("regression_peaks_m3_s")) return;
      peaks.rows.push_back({label, units_.discharge.number(number_at(dam, "peak_discharge_m3_s"))});
      for (const auto& [key, name] : regressions)
        peaks.rows.back().push_back(units_.discharge.number(number_at(dam["regression_peaks_m3_s"], key)));
    });
    Chapter chapter{"Breach and peak outflow"};
    if (!sizes.rows.empty()) chapter.parts.emplace_back(sizes);
    if (peaks.rows.empty()) return chapter;
    chapter.parts.insert(
        chapter.parts.end(),
        {peaks,
         note("The regressions are a cross-check, and no input. They were fitted to embankments, whose peaks lie "
              "within about half to twice Froehlich's of 1995; a concrete dam fails faster, and peaks higher.")});
    return chapter;
  }

  [[nodiscard]] Chapter outflow() const {
    std::vector<Column> columns{{"Fails at", [](const Json& dam) {
                                   return std::isnan(number_at(dam, "failed_at_s")) ? "never"
                                                                                    : duration(dam["failed_at_s"]);
                                 }}};
    std::ranges::copy(flow_columns(), std::back_inserter(columns));
    columns.push_back({units_.length.title("Level at the end"),
                       [&](const Json& dam) { return units_.level(number_at(dam, "final_level_m")); }});
    return places("Outflow at the dams", "dams", columns, sampled_note, [&](const std::string& name) {
      std::vector<draw::Chart> charts{in_time(name, curves_at("dams", name, "dams"), "Discharge", units_.discharge)};
      const std::vector<const Curve*> levels = curves_at("dams", name, "reservoirs");
      if (std::ranges::any_of(levels, [](const Curve* curve) { return curve != nullptr && !curve->x.empty(); }))
        charts.push_back(in_time(name + ": the reservoir's drawdown", levels, "Level", units_.length, false));
      Curve storage;
      for (const Json& dam : runs_[0].summary["dams"]) {
        for (const Point point : text_at(dam, "name") == name ? line_in(part_at(dam, "storage")) : Polyline()) {
          storage.x.push_back(point.y);
          storage.y.push_back(point.x);
        }
      }
      if (!storage.x.empty())
        charts.push_back(chart_of(name + ": storage", {&storage}, {}, "Volume", volume_unit(), "Level",
                                  always(units_.length), false));
      return charts;
    });
  }

  [[nodiscard]] Chapter profile() const {
    const LongProfile& first = runs_[0].profile;
    if (first.distances.empty()) return {};
    std::vector<Curve> levels{{"", first.distances, first.beds}};
    std::vector<Curve> depths;
    for (const RunFacts& run : runs_) {
      levels.push_back({"", run.profile.distances, run.profile.levels});
      depths.push_back(levels.back());
      for (std::size_t index = 0; index < run.profile.beds.size(); ++index)
        depths.back().y[index] -= run.profile.beds[index];
    }
    const auto along = [&](const std::string& title, const std::vector<Curve>& curves, const Words& names,
                           const std::string& quantity) {
      std::vector<const Curve*> pointers(curves.size());
      std::ranges::transform(curves, pointers.begin(), [](const Curve& curve) { return &curve; });
      return chart_of(
          title, pointers, names, "Distance from the dam",
          [&](double metres) { return units_.distance_unit(metres / 2); }, quantity, always(units_.length),
          quantity == "Depth");
    };
    Words names = subject_.is_comparison() ? run_names_ : Words{"Highest level"};
    names.insert(names.begin(), "Valley floor");
    Charts charts{
        {along("Highest water level", levels, names, "Level"), along("Greatest depth", depths, run_names_, "Depth")},
        true};
    std::vector<draw::Trace>& traces = charts.shown[0].traces;
    traces[0].pen = {{205, 193, 170}};
    traces[0].kind = draw::Trace::down_to_axis;
    for (std::size_t index = 1; index < traces.size(); ++index) traces[index].pen = draw::pen_number(index - 1);
    const double unit = units_.distance_unit(first.distances.back() / 2).size;
    const Json& places = part_at(runs_[0].consequences(), "places");
    std::vector<draw::Mark>& marks = charts.shown[0].marks;
    for (const Json& place : places.empty() ? runs_[0].summary["gauges"] : places) {
      const double at = number_at(place, "distance_m");
      const auto is_close = [&](const draw::Mark& mark) {
        return std::abs(mark.value * unit - at) < first.distances.back() / 35;
      };
      if (at > 0 && at <= first.distances.back() && std::ranges::none_of(marks, is_close))
        marks.push_back({at / unit, shortened(text_at(place, "name"), 24)});
    }
    return {"Long profile down the valley",
            {charts, note("It follows the deepest water from the breach to the far, low end of the flood.")}};
  }

  [[nodiscard]] Chapter sections() const {
    std::vector<Column> columns = flow_columns();
    columns.insert(columns.begin(), distance_column());
    return places(
        "Sections", "sections", columns,
        "Discharge is positive from left to right, as seen along the line. " + sampled_note,
        [&](const std::string& name) {
          return std::vector{in_time(name, curves_at("sections", name, "sections"), "Discharge", units_.discharge)};
        });
  }

  [[nodiscard]] Chapter structures() const {
    const auto level = [&](const char* title, const char* key) {
      return Column{units_.length.title(title),
                    [&, key](const Json& each) { return units_.level(number_at(each, key)); }};
    };
    std::vector<Column> columns = flow_columns();
    columns.insert(columns.begin(), {"Kind", [&](const Json& each) { return structure_in_words(each, units_); }});
    columns.insert(columns.end(), {level("Upstream", "max_upstream_level_m"),
                                   level("Downstream", "max_downstream_level_m"),
                                   {"At worst", worst_state_of}});
    return places(
        "Culverts, weirs and bridges", "structures", columns,
        "Up to 40 are listed, by their peak; structures.csv has all. Discharge is positive from a culvert's inlet, and "
        "from the left of another line; upstream of that is where its peak came from. The levels are the highest in "
        "the series, as means along each side.",
        [&](const std::string& name) {
          const auto curves = [&](const char* of) { return curves_at("structures", name, of); };
          if (curves("structure discharge_m3_s")[0] == nullptr) return std::vector<draw::Chart>();
          std::vector charts{in_time(name, curves("structure discharge_m3_s"), "Discharge", units_.discharge)};
          if (!subject_.is_comparison())
            charts.push_back(chart_of(
                name + ": levels", {curves("structure upstream_level_m")[0], curves("structure downstream_level_m")[0]},
                {"Upstream", "Downstream"}, "Time", time_unit, "Level", always(units_.length), false));
          return charts;
        });
  }

  [[nodiscard]] Chapter gauges() const {
    const auto arrival = [](const Json& gauge) {
      const double time = number_at(gauge, gauge.contains("wave_arrival_time") ? "wave_arrival_time" : "arrival_time");
      return !std::isnan(time)                              ? duration(time)
             : std::isnan(number_at(gauge, "arrival_time")) ? "not flooded"
                                                            : "no wave";
    };
    const Unit& length = units_.length;
    return places(
        "Gauges", "gauges",
        {distance_column(),
         {"Arrival", arrival},
         {length.title("Peak depth"),
          [&](const Json& gauge) {
            return length.number(number_at(gauge, gauge.contains("max_depth") ? "max_depth" : "peak"));
          }},
         {length.title("Peak level"), [&](const Json& gauge) { return units_.level(number_at(gauge, "max_level")); }},
         {"Time of peak",
          [](const Json& gauge) {
            return duration(number_at(gauge, "peak") > 0 ? number_at(gauge, "peak_time") : NAN);
          }},
         {length.title("Peak D"),
          [&](const Json& gauge) { return length.number(number_at(gauge, "max_total_depth")); }},
         {units_.speed.title("Peak speed"),
          [&](const Json& gauge) { return units_.speed.number(number_at(gauge, "max_speed")); }}},
        "Arrival is that of the wave, above any water at the start. It and the peaks are from the maps, which see "
        "every time step.",
        [&](const std::string& name) {
          return std::vector{in_time(name + ": depth", curves_at("gauges", name, "gauges"), "Depth", length),
                             in_time(name + ": D", curves_at("gauges", name, "gauges_total"), "D", length)};
        });
  }

  [[nodiscard]] Chapter balance() const {
    const auto curves = [&](const char* kind) {
      std::vector<const Curve*> found;
      for (const RunFacts& run : runs_) found.push_back(run.curves.at(kind).data());
      return found;
    };
    Charts charts{{chart_of("Area whose maximum D exceeds a value", curves("area"), run_names_, "D",
                            always(units_.length), "Area", [&](double most) { return units_.area_unit(most); })}};
    const auto add_volumes = [&](const std::string& title, const std::vector<const Curve*>& shown, const Words& names) {
      charts.shown.push_back(chart_of(title, shown, names, "Time", time_unit, "Volume", volume_unit()));
    };
    const std::array columns{"volume_m3", "inflow_m3", "outflow_m3"};
    const Words names{"Stored", "Flowed in", "Flowed out"};
    if (!subject_.is_comparison())
      add_volumes("Mass balance", {curves(columns[0])[0], curves(columns[1])[0], curves(columns[2])[0]}, names);
    for (std::size_t index = 0; index < names.size() && subject_.is_comparison(); ++index)
      add_volumes(names[index], curves(columns[index]), run_names_);
    charts.shown.push_back(chart_of("Water unaccounted for", curves("relative_error"), run_names_, "Time", time_unit,
                                    "Share of all water", always({})));
    return {"Flooded area and mass balance", {charts}};
  }

 private:
  void for_dams(const std::function<void(const Json&, const RunFacts&)>& visit) const {
    for (const RunFacts& run : runs_) {
      for (const Json& dam : run.summary["dams"]) visit(dam, run);
    }
  }

  [[nodiscard]] std::function<Unit(double)> volume_unit() const {
    return [this](double most) { return units_.volume_unit(most); };
  }

  [[nodiscard]] Column distance_column() const {
    return {"From the dam", [this](const Json& place) { return units_.distance(number_at(place, "distance_m")); }};
  }

  [[nodiscard]] std::vector<Column> flow_columns() const {
    return {{"Peak discharge", [this](const Json& place) { return units_.discharge.amount(number_at(place, "peak")); }},
            {"Time of peak", [](const Json& place) { return duration(number_at(place, "peak_time")); }},
            {"Volume passed", [this](const Json& place) { return units_.volume(number_at(place, "passed_m3")); }}};
  }

  /// The size of the list if it has none.
  static std::size_t place_of(const Json& list, const std::string& name) {
    return std::find_if(list.begin(), list.end(), [&](const Json& place) { return text_at(place, "name") == name; }) -
           list.begin();
  }

  [[nodiscard]] std::vector<const Curve*> curves_at(const char* kind, const std::string& name, const char* of) const {
    std::vector<const Curve*> found;
    for (const RunFacts& run : runs_) {
      const std::size_t index = place_of(run.summary[kind], name);
      found.push_back(index < run.curves.at(of).size() ? &run.curves.at(of)[index] : nullptr);
    }
    return found;
  }

  [[nodiscard]] draw::Chart in_time(const std::string& title, const std::vector<const Curve*>& curves,
                                    const std::string& quantity, const Unit& unit, bool from_zero = true) const {
    std::vector<Curve> kept = without_calm_tail(curves);
    std::vector<const Curve*> shown(curves.size());
    for (std::size_t index = 0; index < kept.size(); ++index)
      shown[index] = curves[index] != nullptr ? &kept[index] : nullptr;
    return chart_of(title, shown, run_names_, "Time", time_unit, quantity, always(unit), from_zero);
  }

  /// A table of each run's places of one kind, and their charts. Places with one name share a chart.
  Chapter places(const std::string& title, const char* kind, const std::vector<Column>& columns,
                 const std::string& remark,
                 const std::function<std::vector<draw::Chart>(const std::string&)>& charts_of) const {
    constexpr std::size_t most_charted = 12;
    Words names;
    for (const RunFacts& run : runs_) {
      for (const Json& place : run.summary[kind]) {
        if (place.contains("peak") && std::ranges::count(names, text_at(place, "name")) == 0)
          names.push_back(text_at(place, "name"));
      }
    }
    if (names.empty()) return {};
    Listing table{{"Name"}};
    for (const Column& column : columns) table.headers.push_back(column.header);
    Charts charts;
    for (std::size_t count = 0; count < names.size(); ++count) {
      for (const RunFacts& run : runs_) {
        const std::size_t index = place_of(run.summary[kind], names[count]);
        if (index == run.summary[kind].size()) continue;
        table.rows.push_back({subject_.label(names[count], run)});
        for (const Column& column : columns) table.rows.back().push_back(column.cell(run.summary[kind][index]));
      }
      if (count < most_charted) std::ranges::move(charts_of(names[count]), std::back_inserter(charts.shown));
      if (count >= most_charted) charts.further.emplace_back(names[count], charts_of(names[count]));
    }
    if (charts.shown.empty()) return {title, {table, note(remark)}};
    return {title, {table, note(remark), charts}};
  }

  const Subject& subject_;
  const Runs& runs_;
  const Units& units_;
  Words run_names_;
};

}  // namespace

draw::Chart chart_of(std::string title, const std::vector<const Curve*>& curves, const Words& names,
                     const std::string& x_title, const std::function<Unit(double)>& x_unit, const std::string& y_title,
                     const std::function<Unit(double)>& y_unit, bool y_from_zero) {
  constexpr std::size_t most_named = 12;
  Point largest{0, 0};
  for (const Curve* curve : curves) {
    for (std::size_t index = 0; curve != nullptr && index < curve->x.size(); ++index)
      largest = {std::fmax(largest.x, curve->x[index]), std::fmax(largest.y, std::abs(curve->y[index]))};
  }
  const Unit across = x_unit(largest.x);
  const Unit up = y_unit(largest.y);
  draw::Chart chart{std::move(title)};
  for (std::size_t number = 0; number < curves.size(); ++number) {
    if (curves[number] == nullptr) continue;
    chart.traces.push_back(
        {number < std::min(names.size(), most_named) ? names[number] : "", {}, draw::pen_number(number)});
    for (std::size_t index = 0; index < curves[number]->x.size(); ++index)
      chart.traces.back().points.push_back(
          {curves[number]->x[index] / across.size, curves[number]->y[index] / up.size});
  }
  chart.fit_axes(across.title(x_title), up.title(y_title), y_from_zero);
  return chart;
}

void add_flow_chapters(Document& document, const Subject& subject) {
  const FlowChapters flow(subject);
  for (const auto chapter :
       {&FlowChapters::dams, &FlowChapters::breaches, &FlowChapters::outflow, &FlowChapters::profile,
        &FlowChapters::structures, &FlowChapters::sections, &FlowChapters::gauges, &FlowChapters::balance})
    document.add((flow.*chapter)());
}

}  // namespace spate::report
