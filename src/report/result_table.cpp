#include "report/result_table.hpp"

#include <fstream>
#include <functional>
#include <map>
#include <set>

#include "scenario/text.hpp"

namespace spate::report {
namespace {

using Row = std::vector<std::string>;

/// Spate's own tables may be far larger than any that it takes as input, so they are streamed.
void for_rows(const std::filesystem::path& path, const std::function<void(const Row&, int line)>& visit) {
  std::ifstream file(path, std::ios::binary);
  Row row(1);
  bool quoted = false;
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    if (++number == 1 && line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    if (line.ends_with('\r') && !quoted) line.pop_back();
    for (std::size_t at = 0; at < line.size(); ++at) {
      if (line[at] == '"') {
        if (!quoted && at > 0 && line[at - 1] == '"') row.back() += '"';
        quoted = !quoted;
      } else if (line[at] == ',' && !quoted) {
        row.emplace_back();
      } else {
        row.back() += line[at];
      }
    }
    if (quoted) {
      row.back() += '\n';
    } else {
      if (row.size() > 1 || !row[0].empty()) visit(row, number);
      row.assign(1, "");
    }
  }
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

std::vector<Curve> read_curves(const std::filesystem::path& path, const std::string& column, bool named) {
  std::vector<Curve> curves;
  std::map<std::string, std::size_t> places;
  Row header;
  std::size_t wanted = 0;
  for_rows(path, [&](const Row& row, int line) {
    const auto require = [&](bool sound) {
      if (!sound)
        refuse(fmt::format("{}, line {}", path.string(), line),
               "this is not as Spate wrote it. Put back the run's own file, and edit only copies.");
    };
    if (header.empty()) {
      header = row;
      wanted = std::ranges::find(header, column) - header.begin();
      return require(wanted < header.size());
    }
    require(row.size() == header.size());
    const std::optional<double> x = parse_number(row[0]);
    const std::optional<double> y = parse_number(row[wanted]);
    require(x && y);
    const std::string name = named ? row[1] : "";
    if (places.try_emplace(name, curves.size()).second) curves.push_back({name, {}, {}});
    Curve& curve = curves[places[name]];
    require(curve.x.empty() || x > curve.x.back());
    curve.x.push_back(x.value_or(0));
    curve.y.push_back(y.value_or(0));
  });
  return curves;
}

std::vector<std::vector<std::string>> read_rows(const std::filesystem::path& path) {
  std::vector<Row> rows;
  for_rows(path, [&](const Row& row, int /*line*/) { rows.push_back(row); });
  return rows;
}

}  // namespace spate::report
