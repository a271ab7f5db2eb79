// `spate report` on tables that have been through a spreadsheet.
#include <fmt/ranges.h>

#include <sstream>

#include "support/valley.hpp"

namespace spate::test {
namespace {

using Lines = std::vector<std::string>;
using testing::HasSubstr;

class ReportAgain : public Valley {
 protected:
  ReportAgain() {
    run_well(scenario +
             "[[gauge]]\nname = \"upper\"\npoint = [500355, 5000155]\n"
             "[[gauge]]\nname = \"=lower\"\npoint = [500505, 5000185]\n"
             "[[section]]\nline = [[500450, 5000010], [500450, 5000290]]\n[output]\nseries_interval = 1.5\n");
    first_page_ = read_file(path("out/report.html"));
  }

  void edit(const std::string& table, const std::function<void(Lines&)>& change) const {
    std::istringstream text(read_file(path("out/" + table)));
    Lines lines;
    for (std::string line; std::getline(text, line);) lines.push_back(line);
    change(lines);
    write("out/" + table, fmt::format("{}", fmt::join(lines, "\r\n")));
  }

  void expect_same_page_after(const std::function<void(Lines&)>& change) const {
    for (const char* table : {"gauges.csv", "sections.csv", "dams.csv", "mass_balance.csv", "flooded_area.csv"})
      edit(table, change);
    fs::remove(path("out/report.html"));
    const Outcome outcome = spate({"report", "out"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_TRUE(read_file(path("out/report.html")) == first_page_);
  }

  void expect_refused_after(const std::string& table, const std::function<void(Lines&)>& change,
                            const std::string& cause) const {
    const std::string original = read_file(path("out/" + table));
    edit(table, change);
    const Outcome outcome = spate({"report", "out"});
    EXPECT_EQ(outcome.status, 2) << table;
    EXPECT_THAT(outcome.errors, testing::AllOf(HasSubstr(table), HasSubstr(cause), HasSubstr("Put back")));
    EXPECT_TRUE(read_file(path("out/report.html")) == first_page_);
    write("out/" + table, original);
  }

 private:
  std::string first_page_;
};

TEST_F(ReportAgain, SortedRowsKeepEachPeakAtItsGauge) {
  expect_same_page_after([](Lines& lines) { std::sort(lines.begin() + 1, lines.end()); });
  expect_same_page_after([](Lines& lines) { std::reverse(lines.begin() + 1, lines.end()); });
}

TEST_F(ReportAgain, SemicolonsAndDecimalCommasGiveTheSamePage) {
  expect_same_page_after([](Lines& lines) {
    for (std::string& line : lines) {
      std::ranges::replace(line, ',', ';');
      std::ranges::replace(line, '.', ',');
    }
  });
}

TEST_F(ReportAgain, CarriageReturnsAloneGiveTheSamePage) {
  expect_same_page_after([](Lines& lines) { lines = {fmt::format("{}", fmt::join(lines, "\r"))}; });
}

TEST_F(ReportAgain, ATableThatHasLostRowsIsRefused) {
  const auto drop_last = [](Lines& lines) { lines.pop_back(); };
  const auto drop_one = [](Lines& lines) { lines.erase(lines.begin() + 9); };
  const auto drop_all = [](Lines& lines) { lines.clear(); };
  expect_refused_after("gauges.csv", drop_all, "no rows for the gauge 'upper'");
  expect_refused_after(
      "gauges.csv",
      [](Lines& lines) {
        std::erase_if(lines, [](const std::string& line) { return line.find("upper") != std::string::npos; });
      },
      "no rows for the gauge 'upper'");
  expect_refused_after("dams.csv", drop_one, "the 40 rows for the dam");
  expect_refused_after("sections.csv", drop_last, "the 41 times");
  expect_refused_after("mass_balance.csv", drop_last, "from 0 to 58.5 s");
  expect_refused_after("mass_balance.csv", drop_all, "missing or empty");
  expect_refused_after("flooded_area.csv", drop_last, "rows have been removed");
  expect_refused_after("flooded_area.csv", drop_one, "rows have been removed");
}

}  // namespace
}  // namespace spate::test
