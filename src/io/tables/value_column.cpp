#include "io/tables/value_column.hpp"

#include <array>

#include "core/spelled_number.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

using Columns = std::vector<std::size_t>;

struct Vocabulary {
  std::string_view name;
  std::string_view names;        ///< that head its column
  std::string_view other_names;  ///< that may too
  UnitSize unit_size;
  std::string_view units;  ///< the first is the default
};

/// In the order of Measure.
constexpr std::array<Vocabulary, 6> vocabularies{{
    {"discharge", "discharge inflow flow q",
     "outflow release spill spillway runoff streamflow flowrate qin qout abfluss durchfluss zufluss débit debit caudal "
     "portata vazão vazao afvoer debiet",
     discharge_in, "m3/s, m3/min, m3/h, m3/d, l/s, ML/d, cfs, kcfs"},
    {"level", "level stage elevation",
     "sl wse wl height tide headwater tailwater wasserstand pegel niveau nivel cota livello", metres_in,
     "m, cm, mm, ft"},
    {"depth", "depth", "h tiefe profondeur profundidad", metres_in, "m, cm, mm, ft"},
    {"rain", "rain rainfall intensity precipitation rate", "precip prcp niederschlag regen pluie lluvia pioggia chuva",
     rain_rate_in, "mm/h, mm/min, mm/d, in/h, m/s"},
    {"concentration", "concentration", "conc tr tracer", nullptr, ""},
    {"solute", "solute load", "", nullptr, ""},
}};

/// The parameter codes of the US Geological Survey.
struct ParameterCode {
  std::string_view codes;
  Measure measure;
  std::string_view unit;
};
constexpr std::array<ParameterCode, 6> parameter_codes{
    {{"00060 00061 72137", Measure::discharge, "cfs"},
     {"30208 30209", Measure::discharge, "m3/s"},
     {"00065 00062 62614 62615 62619 62620 63160 72020", Measure::level, "ft"},
     {"30207", Measure::level, "m"},
     {"00064", Measure::depth, "ft"},
     {"00045", Measure::rain, "in"}}};

/// The number of the series comes before its code.
const ParameterCode* code_in(std::string_view header) {
  const ParameterCode* found = nullptr;
  for (const std::string& word : words_in(header)) {
    for (const ParameterCode& code : parameter_codes) found = is_one_of(word, code.codes) ? &code : found;
  }
  return found;
}

bool says_unit(std::string_view text) { return has_word(text, "unit units uom einheit unité unidad"); }

/// Of a column that tells about the values, or about the station.
bool is_remark(const std::string& header) {
  return says_unit(header) || names_identity(header) ||
         has_word(header,
                  "cd code flag flags quality qual qualifier qc status symbol grade approval uncertainty error std "
                  "sd lat lon latitude longitude");
}

class ValueFinder {
 public:
  ValueFinder(CsvTable& table, const TimeColumns& times, const SeriesRequest& request, Warnings& warnings)
      : table_(table),
        request_(request),
        warnings_(warnings),
        own_(vocabularies[static_cast<std::size_t>(request.measure)]) {
    const Columns used = times.used();
    for (std::size_t column = 0; column < table.columns(); ++column) {
      if (std::ranges::count(used, column) + std::ranges::count(times.idle, column) == 0) free_.push_back(column);
    }
  }

  ValueColumn find() && {
    keep_one_parameter();
    found_.column = request_.column.empty() ? choose() : table_.column_named(request_.column, "column");
    described_ = table_.header(found_.column) + (parameter_ ? " " + table_.text(0, *parameter_) : "");
    if (request_.column.empty()) refuse_other_measure();
    if (request_.measure == Measure::rain) find_rain_kind();
    find_unit();
    return std::move(found_);
  }

 private:
  template <class Test>
  [[nodiscard]] static Columns those(Columns columns, const Test& test) {
    std::erase_if(columns, [&](std::size_t column) { return !test(column); });
    return columns;
  }

  [[nodiscard]] bool is_named(std::string_view header) const {
    const ParameterCode* code = code_in(header);
    return code != nullptr ? code->measure == request_.measure : has_word(header, own_.names);
  }
  [[nodiscard]] bool may_be_named(std::string_view header) const {
    // h is also an hour, in a unit.
    return is_named(header) || has_word(header.substr(0, header.find_first_of("([/")), own_.other_names);
  }
  [[nodiscard]] std::optional<double> unit_size(std::size_t column) const {
    return own_.unit_size != nullptr ? unit_in_header(table_.header(column), own_.unit_size).size : std::nullopt;
  }

  [[nodiscard]] bool has_number(std::size_t column) const {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (parse_spelled(table_.text(row, column)).is_number()) return true;
    }
    return false;
  }

  /// A long table has a row for each quantity at each time.
  void keep_one_parameter() {
    const Columns parameters = those(free_, [&](std::size_t column) {
      return has_word(table_.header(column), "parameter parm variable") &&
             !has_word(table_.header(column), "value unit");
    });
    if (parameters.empty()) return;
    parameter_ = parameters[0];
    std::vector<bool> keep(table_.rows());
    for (std::size_t row = 0; row < keep.size(); ++row) {
      const std::string& cell = table_.text(row, parameters[0]);
      keep[row] = may_be_named(parse_number(cell) ? fmt::format("{:0>5}", cell) : cell);
    }
    if (std::ranges::count(keep, true) > 0) table_.keep_rows(keep);
  }

  std::size_t choose() {
    const auto header = [&](std::size_t column) -> const std::string& { return table_.header(column); };
    // A column under the right name is the one even if it is all gaps, so that no other can take its place.
    Columns candidates =
        those(free_, [&](std::size_t column) { return has_number(column) || may_be_named(header(column)); });
    const Columns plain = those(candidates, [&](std::size_t column) {
      const bool only_of_station =
          names_identity(header(column)) && (may_be_named(header(column)) || unit_size(column));
      return !is_remark(header(column)) || (only_of_station && has_number(column));
    });
    if (!plain.empty()) candidates = plain;
    if (free_.size() == 1 || candidates.size() == 1) return candidates.empty() ? free_[0] : candidates[0];

    const auto headed = [&](std::string_view words) {
      return those(candidates, [&](std::size_t column) { return has_word(header(column), words); });
    };
    if (headed("calculated").size() == 1 && headed("original").size() == 1) {  // the GRDC's
      found_.fallback = headed("original")[0];
      return headed("calculated")[0];
    }
    Columns fitting = those(candidates, [&](std::size_t column) { return may_be_named(header(column)); });
    if (const Columns filled = those(fitting, [&](std::size_t column) { return has_number(column); }); !filled.empty())
      fitting = filled;
    const Columns by_unit = those(candidates, [&](std::size_t column) {
      return unit_size(column) && (request_.measure == Measure::discharge || fitting.empty());
    });
    if (fitting.empty()) fitting = by_unit.empty() ? headed("value wert valeur valor") : by_unit;
    if (fitting.size() > 1 && agree(fitting)) return fitting[0];
    if (fitting.size() != 1) {
      refuse(table_.origin(),
             "it is not clear which of its {} columns holds the {}: {}. Set `column` to one of them, as in "
             "{{ file = \"...\", column = \"{}\" }}.",
             table_.columns(), own_.name, table_.labels(fitting.empty() ? candidates : fitting),
             table_.label(candidates.empty() ? 0 : (fitting.empty() ? candidates : fitting).back()));
    }
    if (by_unit.size() > 1 && !agree(by_unit)) {
      warnings_.add(table_.origin(), "{} are all in units of {}, and '{}' is read. Set `column` to choose.",
                    table_.labels(by_unit), own_.name, header(fitting[0]));
    }
    return fitting[0];
  }

  /// Whether they are one series in different units, but for rounding.
  [[nodiscard]] bool agree(const Columns& columns) const {
    for (const std::size_t column : columns) {
      const std::optional<double> first_unit = unit_size(columns[0]);
      const std::optional<double> unit = unit_size(column);
      if (!first_unit || !unit || (column != columns[0] && unit == first_unit)) return false;
      double difference = 0;
      double sum = 0;
      for (std::size_t row = 0; row < table_.rows(); ++row) {
        if (!parse_spelled(table_.text(row, column)).is_number() ||
            !parse_spelled(table_.text(row, columns[0])).is_number())
          continue;
        difference += std::abs(*unit * table_.number(row, column) - *first_unit * table_.number(row, columns[0]));
        sum += std::abs(*unit * table_.number(row, column));
      }
      if (!(difference < 0.01 * sum)) return false;
    }
    return true;
  }

  void refuse_other_measure() const {
    if (own_.unit_size == nullptr) return;
    const bool of_length = own_.unit_size == metres_in;
    const ParameterCode* code = code_in(described_);
    const bool other_code =
        code != nullptr && vocabularies[static_cast<std::size_t>(code->measure)].unit_size != own_.unit_size;
    const bool other_name =
        has_word(described_, "temperature velocity") ||
        (!of_length && has_word(described_, "stage level elevation wasserstand")) ||
        (request_.measure != Measure::discharge && has_word(described_, "discharge")) ||
        (request_.measure == Measure::discharge && has_word(described_, "rain rainfall volume storage"));
    const bool sums = request_.measure == Measure::discharge && has_word(described_, "cumulative accumulated");
    if (!other_code && !(other_name && !may_be_named(described_)) && !(sums && !unit_size(found_.column))) return;
    refuse(table_.origin(),
           "its values are headed '{}', which is no {}. Check the file; or if they are, set `column` and `unit`.",
           described_, own_.name);
  }

  /// The column whose cells give the values' unit: the nearest that fits, looking right first.
  [[nodiscard]] std::optional<std::size_t> unit_column(UnitSize size_of) const {
    Columns order = those(free_, [&](std::size_t column) { return column > found_.column; });
    const Columns before = those(free_, [&](std::size_t column) { return column < found_.column; });
    order.insert(order.end(), before.rbegin(), before.rend());
    const Columns headed =
        those(order, [&](std::size_t column) { return says_unit(table_.header(column)) && !has_number(column); });
    for (const std::size_t column : order) {
      // A flag such as M is no unit, unless its header says so.
      const std::size_t shortest = std::ranges::count(headed, column) > 0 ? 1 : 2;
      for (std::size_t row = 0; row < std::min<std::size_t>(table_.rows(), 100); ++row) {
        const std::string& cell = table_.text(row, column);
        if (cell.size() >= shortest && unit_alone(cell, size_of).size) return column;
      }
    }
    const bool is_ours = !headed.empty() && (headed[0] == found_.column + 1 ||
                                             those(free_, [&](std::size_t column) {
                                               return has_number(column) && !is_remark(table_.header(column));
                                             }).size() == 1);
    return is_ours ? std::optional(headed[0]) : std::nullopt;
  }

  /// Such as "Unit: cfs", or "Discharge, in cubic feet per second". Not "Peak: 900 cfs".
  [[nodiscard]] NamedUnit unit_in_notes(UnitSize size_of) const {
    NamedUnit found;
    for (const std::string& note : table_.notes()) {
      const bool may_say = says_unit(note) || size_of == discharge_in;
      const NamedUnit unit = may_say ? unit_in_header(note, size_of) : NamedUnit{};
      // In a header, it is another column's.
      const auto heads = [&](std::size_t column) {
        return unit_in_header(table_.header(column), size_of).size == unit.size;
      };
      if (!unit.size || std::ranges::any_of(free_, heads)) continue;
      const std::vector<std::string> words = words_in(note);
      const auto at = std::ranges::find(words, words_in(unit.name).front());
      if (at != words.begin() && at != words.end() && parse_number(at[-1])) {
        if (unit.size != 1)
          warnings_.add(table_.origin(), "its notes speak of {}, but its header names no unit. Set `unit`.", unit.name);
        continue;
      }
      if (found.size && found.size != unit.size)
        refuse(table_.origin(), "its notes name both {} and {}, and its header neither. Set `unit`.", found.name,
               unit.name);
      found = unit;
    }
    return found;
  }

  /// From the scenario, the header, a column of units, a parameter code or the notes, in that order.
  [[nodiscard]] NamedUnit stated_unit(UnitSize size_of) const {
    if (!request_.unit.empty()) return unit_alone(request_.unit, size_of);
    NamedUnit in_header = unit_in_header(table_.header(found_.column), size_of);
    if (in_header.size) return in_header;
    if (const std::optional<std::size_t> column = unit_column(size_of)) {
      NamedUnit unit;
      for (std::size_t row = 0; row < table_.rows() && !unit.size; ++row) {
        if (!table_.text(row, *column).empty()) unit = unit_alone(table_.text(row, *column), size_of);
      }
      if (unit.size || unit.misfits) return unit;
    }
    const std::string code_text = parameter_ ? fmt::format("{:0>5}", table_.text(0, *parameter_)) : "";
    if (const ParameterCode* code = code_in(described_ + " " + code_text)) return unit_alone(code->unit, size_of);
    if (in_header.misfits) return in_header;
    NamedUnit unit = unit_in_header(described_, size_of);
    return unit.size ? unit : unit_in_notes(size_of);
  }

  void find_rain_kind() {
    const auto in_notes = [&](std::string_view type) {  // as HEC-DSS names them
      return std::ranges::any_of(table_.notes(),
                                 [&](const std::string& note) { return note.find(type) != std::string::npos; });
    };
    const std::string header = lower_case(described_);
    const bool sums =
        has_word(header, "cumulative cumulated cumul cum accumulated running kumuliert acumulada cumulée") ||
        in_notes("INST-CUM");
    const bool per_interval =
        has_word(header, "incremental increment interval") || in_notes("PER-CUM") || code_in(header) != nullptr;
    if (request_.kind) {
      found_.kind = *request_.kind;
    } else if (stated_unit(rain_rate_in).size && !sums) {
      found_.kind = RainKind::rate;
    } else if (sums != per_interval) {
      found_.kind = sums ? RainKind::cumulative : RainKind::depth;
    } else if (sums || stated_unit(rain_depth_in).size ||
               has_word(header, "depth total sum amount accumulation summe")) {
      refuse(
          table_.origin(),
          R"('{}' is no rate, and may be the rain in each interval or a running total. Set kind = "depth" or "cumulative", )"
          R"(as in rate = {{ file = "...", kind = "depth" }}.)",
          table_.label(found_.column));
    } else {
      found_.kind_is_stated = has_word(header, "rate intensity");
    }
  }

  void find_unit() {
    found_.units.assign(table_.rows(), 1);
    if (own_.unit_size == nullptr) {  // a concentration is in whatever unit the user works in
      found_.unit = "its own unit";
      return;
    }
    const bool of_depths = found_.kind != RainKind::rate;
    const UnitSize size_of = of_depths ? rain_depth_in : own_.unit_size;
    const std::string_view known = of_depths ? "mm, cm, in" : own_.units;
    const NamedUnit unit = stated_unit(size_of);
    if (unit.misfits || (of_depths && request_.unit.empty() && !request_.kind && stated_unit(rain_rate_in).size)) {
      refuse(
          table_.origin(), "the unit {} is unknown, or does not fit this series. Set `unit` to one of: {}{}.",
          unit.name.empty() ? fmt::format("in the header '{}'", table_.header(found_.column)) : "'" + unit.name + "'",
          known, request_.measure == Measure::rain ? R"(; and kind to "rate", "depth" or "cumulative")" : "");
    }
    if (!unit.size && table_.find("agency") && table_.text(0, *table_.find("agency")) == "USGS")
      refuse(table_.origin(), "'{}' names no unit, and the USGS's are seldom metric. Set `unit`.",
             table_.label(found_.column));
    found_.unit = unit.size ? unit.name : fmt::format("{}, by default", known.substr(0, known.find(',')));
    found_.units.assign(table_.rows(), unit.size.value_or(1));
    if (const std::optional<std::size_t> column = unit_column(size_of); column && request_.unit.empty())
      take_units_by_row(*column, size_of);
  }

  void take_units_by_row(std::size_t column, UnitSize size_of) {
    const std::optional<double> in_header = unit_in_header(table_.header(found_.column), size_of).size;
    // With several columns of values, a unit that is not beside ours is another's.
    if (in_header && column != found_.column + 1) return;
    std::vector<bool> keep(table_.rows(), true);
    std::vector<double> units;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::string& cell = table_.text(row, column);
      const NamedUnit unit = unit_alone(cell, size_of);
      const bool of_other_measure = unit.misfits && std::ranges::any_of(vocabularies, [&](const Vocabulary& other) {
                                      return other.unit_size != nullptr && unit_alone(cell, other.unit_size).size;
                                    });
      if ((unit.misfits && !of_other_measure) || (in_header && !cell.empty() && unit.size != in_header))
        refuse(table_.origin(row), "the unit '{}' is unknown, or is not the header's. Correct it, or set `unit`.",
               cell);
      keep[row] = !of_other_measure;
      if (keep[row]) units.push_back(unit.size.value_or(units.empty() ? found_.units[0] : units.back()));
    }
    if (units.empty()) return;
    table_.keep_rows(keep);
    found_.units = std::move(units);
  }

  CsvTable& table_;
  const SeriesRequest& request_;
  Warnings& warnings_;
  const Vocabulary& own_;
  Columns free_;  ///< of the time
  std::optional<std::size_t> parameter_;
  std::string described_;  ///< the values' header, and their parameter
  ValueColumn found_;
};

}  // namespace

ValueColumn find_value_column(CsvTable& table, const TimeColumns& times, const SeriesRequest& request,
                              Warnings& warnings) {
  return ValueFinder(table, times, request, warnings).find();
}

}  // namespace spate
