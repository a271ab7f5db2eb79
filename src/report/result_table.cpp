#include "report/result_table.hpp"

#include <fstream>
#include <functional>
#include <map>
#include <set>

#include "core/text.hpp"
#include "io/tables/csv.hpp"

namespace spate::report {
namespace {

using Row = std::vector<std::string>;

/// Spate's own tables may be far larger than any that it takes as input, so they are streamed.
void for_rows(const std::filesystem::path& path, const std::function<void(const Row&)>& visit) {
  std::ifstream file(path, std::ios::binary);
  std::string record;
  bool quoted = false;
  for (std::string line; std::getline(file, line);) {
    if (record.empty() && line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    quoted = quoted != (std::ranges::count(line, '"') % 2 == 1);
    if (line.ends_with('\r') && !quoted) line.pop_back();
    record += line + '\n';
    if (quoted) continue;
    if (const std::optional<TableRow> row = RowSplitter(record, ',', record.size(), RowSplitter::exact).next())
      visit(row->cells);
    record.clear();
  }
}

class CurveSet {
 public:
  void add(const std::string& name, double x, double y) {
    if (places_.try_emplace(name, curves_.size()).second) curves_.push_back({name, {}, {}});
    curves_[places_[name]].x.push_back(x);
    curves_[places_[name]].y.push_back(y);
  }

  /// The rows may have been sorted by any column.
  std::vector<Curve> in_order() && {
    for (Curve& curve : curves_) {
      if (std::ranges::is_sorted(curve.x)) continue;
      std::vector<std::pair<double, double>> points;
      for (std::size_t row = 0; row < curve.x.size(); ++row) points.emplace_back(curve.x[row], curve.y[row]);
      std::ranges::sort(points);
      for (std::size_t row = 0; row < points.size(); ++row) std::tie(curve.x[row], curve.y[row]) = points[row];
    }
    return std::move(curves_);
  }

 private:
  std::vector<Curve> curves_;
  std::map<std::string, std::size_t> places_;
};

/// Nothing if the file is no longer in the form that Spate writes.
std::optional<CurveSet> read_as_written(const std::filesystem::path& path, const Columns& columns) {
  CurveSet curves;
  Row header;
  std::size_t wanted = 0;
  bool sound = true;
  for_rows(path, [&](const Row& row) {
    if (header.empty()) {
      header = row;
      wanted = std::ranges::find(header, columns.y) - header.begin();
      // With the line ends of an old Mac, the whole file is one row.
      sound =
          std::ranges::none_of(header, [](const std::string& cell) { return cell.find('\r') != std::string::npos; }) &&
          wanted < header.size() && header[0] == columns.x && (columns.name.empty() || header[1] == columns.name);
      return;
    }
    sound = sound && row.size() == header.size();
    if (sound && columns.may_be_blank && row[wanted].empty()) return;
    const std::optional<double> x = sound ? parse_number(row[0]) : std::nullopt;
    const std::optional<double> y = sound ? parse_number(row[wanted]) : std::nullopt;
    sound = x && y;
    if (x && y) curves.add(columns.name.empty() ? "" : row[1], *x, *y);
  });
  return sound ? std::optional(std::move(curves)) : std::nullopt;
}

CurveSet read_as_saved(const std::filesystem::path& path, const Columns& columns) {
  Warnings unused;  // a wrong guess at the code page shows as a missing name
  const CsvTable table(split_table(read_text(path, most_csv_bytes, path.string(), unused), path.string()));
  const auto place_of = [&](const std::string& name) {
    for (std::size_t column = 0; column < table.columns(); ++column) {
      if (words_in(table.header(column)) == words_in(name)) return column;
    }
    refuse(path.string(), "there is no column '{}'. Put back the run's own file, and edit only copies.", name);
  };
  const std::size_t x = place_of(columns.x);
  const std::size_t y = place_of(columns.y);
  const std::size_t name = columns.name.empty() ? 0 : place_of(columns.name);
  CurveSet curves;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (columns.may_be_blank && table.text(row, y).empty()) continue;
    curves.add(columns.name.empty() ? "" : table.text(row, name), table.number(row, x), table.number(row, y));
  }
  return curves;
}

}  // namespace

Curve Curve::thinned(std::size_t points) const {
  if (x.size() <= points) return *this;
  std::set<std::size_t> kept{0, x.size() - 1};
  const std::size_t stretches = std::max<std::size_t>(points / 2, 1);
  for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
    const auto extremes =
        std::minmax_element(y.data() + stretch * y.size() / stretches, y.data() + (stretch + 1) * y.size() / stretches);
    kept.insert(
        {static_cast<std::size_t>(extremes.first - y.data()), static_cast<std::size_t>(extremes.second - y.data())});
  }
  Curve fewer{name, {}, {}};
  for (const std::size_t index : kept) {
    fewer.x.push_back(x[index]);
    fewer.y.push_back(y[index]);
  }
  return fewer;
}

Series Curve::as_series() const {
  Series series(x.size());
  for (std::size_t row = 0; row < series.size(); ++row) series[row] = {x[row], y[row]};
  return series;
}

void leave_out_overshoot(Curve& discharge, const std::vector<double>& jumps, double seconds, double steps) {
  const double lasts = 4 * seconds / std::max(steps, 1.0);
  Curve kept{discharge.name, {}, {}};
  for (std::size_t row = 0; row < discharge.x.size(); ++row) {
    const double time = discharge.x[row];
    if (std::ranges::any_of(jumps, [&](double jump) { return time >= jump && time < jump + lasts; })) continue;
    kept.x.push_back(time);
    kept.y.push_back(discharge.y[row]);
  }
  if (!kept.x.empty()) discharge = std::move(kept);
}

std::vector<Curve> read_curves(const std::filesystem::path& path, const Columns& columns) {
  std::optional<CurveSet> curves = read_as_written(path, columns);
  return (curves ? std::move(*curves) : read_as_saved(path, columns)).in_order();
}

std::vector<std::vector<std::string>> read_rows(const std::filesystem::path& path) {
  std::vector<Row> rows;
  for_rows(path, [&](const Row& row) { rows.push_back(row); });
  return rows;
}

}  // namespace spate::report
