// Series as people and spreadsheets save them.
#include <fmt/format.h>

#include "core/text.hpp"
#include "io/gis/tables.hpp"
#include "support/property.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class CsvFile : public Valley {
 protected:
  /// Dated series start at 0.
  [[nodiscard]] Series read(const std::string& text, Measure measure = Measure::discharge) const {
    Warnings warnings;
    const CsvTable table(geo::read_table({.path = write("q.csv", text)}, warnings));
    return read_series_table(table, {.measure = measure}, warnings).points;
  }

  void expect_error(const std::string& text, const std::string& part, Measure measure = Measure::discharge) const {
    EXPECT_THAT([&] { return read(text, measure); }, testing::ThrowsMessage<InputError>(HasSubstr(part))) << text;
  }
};

TEST_F(CsvFile, EveryFormGivesTheSameSeries) {
  const Series expected{{0, 0.5}, {1800, 1250.25}, {5400, 3}};
  for (const char* text : {
           "time_s,discharge_m3_s\n0,0.5\n1800,1250.25\n5400,3\n",
           "0,0.5\n1800,1250.25\n5400,3",
           "\xEF\xBB\xBFt;Q\r\n0;0,5\r\n1.800;1.250,25\r\n5.400;3\r\n",
           "Design flood, 1 in 1000\n\nTime (h)\tFlow (m\xB3/s)\n0\t0,5\n\n0,5\t1250,25\n1,5\t3\n\t\n",
           "# made in 2024\n  time [min]   Q [m3/s]\n   0   0,5\n  30   1250,25\n  90   3\n",
           "0, 0.5\n1800, 1250.25\n5400, 3\n",
           "sep=;\nTime;Flow;Note\nhours;m3/s;\n0;0,5;\"base; flow\"\n0,5;1 250,25;peak\n1,5;3;\n",
           "\"time\",\"q\"\r\"0\",\"0.5\"\r\"1,800\",\"1,250.25\"\r\"5,400\",\"3\"\r",
           ",time_min,discharge\n0,0,0.5\n1,30,1250.25\n2,90,3\n",
           "level,discharge,time\n9,0.5,0\n9,1.25025e3,1800\n9,3,5400\n",
           "time\uFF08h\uFF09,q\n# checked, by us\n0,0.5\n0.5,1250.25\n1.5,3\n",
           "0:00,0.5\n0:30,1250.25\n1:30,3\n",
           "date,q\n2024-02-29T23:00:00Z,0.5\n2024-03-01T00:30:00+01:00,1250.25\n2024-03-01 00:30,3\n",
           "Datum;Zeit;Q\n31.12.2023;23:00;0,5\n31.12.2023;23:30;1250,25\n01.01.2024;00:30;3\n",
           "1/12/2024 11:00 PM,0.5\n1/12/2024 11:30 PM,1250.25\n1/13/2024 12:30 AM,3\n",
           "31Jan2024 23:00 0.5\n31Jan2024 23:30 1250.25\n01Feb2024 00:30 3\n",
       }) {
    try {
      EXPECT_EQ(read(text), expected) << text;
    } catch (const InputError& error) {
      ADD_FAILURE() << error.what() << "\n" << text;
    }
  }
}

TEST_F(CsvFile, UnitsInTheHeaderAreConverted) {
  EXPECT_NEAR(read("t (d),flow_cfs\n2,100\n")[0].value, 2.8316846592, 1e-12);
  EXPECT_EQ(read("t (d),flow_cfs\n2,100\n")[0].time, 172800);
  EXPECT_DOUBLE_EQ(read("time,Q m3/h\n0,7200\n")[0].value, 2);
  EXPECT_DOUBLE_EQ(read("time,stage (ft NAVD88)\n0,10\n", Measure::level)[0].value, 3.048);
  EXPECT_DOUBLE_EQ(read("time,rain [in/hr]\n0,2\n", Measure::rain)[0].value, 50.8);
  EXPECT_DOUBLE_EQ(read("t,h\n5,2\n", Measure::depth)[0].value, 2);
  EXPECT_DOUBLE_EQ(read("t,Q_in\n5,2\n")[0].value, 2);
  expect_error("time,Q (1000 m3/s)\n0,1\n", "unit in the header");
  expect_error("time_m,Q\n0,1\n", "unit in the header");
  expect_error("time,Q (gpm)\n0,1\n", "unit in the header");
  expect_error("time_ms,Q\n0,1\n", "unit in the header");
  expect_error("time,rain (mm)\n0,1\n", R"(kind = "depth")", Measure::rain);
}

TEST_F(CsvFile, WhatIsWrongOrInDoubtIsRefusedWithItsLine) {
  expect_error("t,q\n0,1\n\n60,2\n30,3\n", "q.csv, line 5: time runs backwards");
  expect_error("t,q\n0,1O\n60,2\n", "line 2: '1O' is not a number");
  expect_error("t,q\n0,1\n,3\n60,2\n", "line 3: a value is missing");
  expect_error("t,q\nstart,1\n60,2\n", "line 2: this is neither a header nor a complete row");
  expect_error("t (h),q\n#DIV/0!,1\n60,2\n", "line 2: this is neither");
  expect_error("t,q\n0,1\n60,-2\n", "line 3: -2 is out of range");
  expect_error("t,q\n0,1\n60,2,5\n", "line 3: this row has 3 values");
  expect_error("0\t1,250\n60\t2\n", "line 1: '1,250' may be 1250 or 1.25");
  expect_error("01/02/2024,1\n02/02/2024,2\n", "the day may come first, or the month");
  expect_error("t,low,high\n0,1,2\n60,2,3\n", "which of its 3 columns");
  expect_error("Date,q\n45123.5,1\n", "is no date");
  expect_error("just words\n", "no row with two numbers");
  expect_error(fmt::format("{:20000001}", ""), "limit of 20 MB");
}

TEST_F(CsvFile, DatesCountFromTheStartAndAnEarlyEndWarns) {
  write("q.csv", "2024-05-01 11:59:00,9\n2024-05-01 12:00:00,0\n2024-05-01 12:00:30,2\n");
  const std::string inflow = terrain + "[[inflow]]\npoint = [500105, 5000155]\ndischarge = \"q.csv\"\n";
  const nlohmann::json result = run_well(inflow, {"--set", "time.start=2024-05-01T14:00:00+02:00"});
  EXPECT_NEAR(result["volume"]["inflow"].get<double>(), 30 + 60, 1e-9);
  EXPECT_THAT(result["warnings"].dump(), HasSubstr("the series ends at 30 s, before the run does"));
  EXPECT_THAT(run_well(inflow)["warnings"].dump(), HasSubstr("t = 0 is this series' first date, 2024-05-01 11:59:00"));
  expect_refused(inflow, {"outside the run", "time.start"}, {"--set", "time.start=2020-01-01"});
}

TEST_F(CsvFile, AnySeriesSurvivesAnyWayOfWritingIt) {
  check_property(300, [&] {
    const std::string delimiter = *rc::gen::element<std::string>(",", ", ", ";", "\t", " ", "   ");
    const bool decimal_comma = delimiter[0] != ',' && *rc::gen::arbitrary<bool>();
    const std::string line_end = *rc::gen::element<std::string>("\n", "\r\n", "\n\n");
    std::string text =
        *rc::gen::element<std::string>("", "Gauge 7, spring flood" + line_end + "time" + delimiter + "flow" + line_end,
                                       "t" + delimiter + "Q" + line_end);
    Series expected;
    for (int row = *rc::gen::inRange(1, 12), time = 0; row > 0; --row, time += *rc::gen::inRange(1, 5000)) {
      expected.push_back({static_cast<double>(time), *rc::gen::inRange(0, 1'000'000) / 100.0});
      std::string value = fmt::format("{:.2f}", expected.back().value);
      if (decimal_comma) replace_all(value, ".", ",");
      text += fmt::format("{}{}{}{}", time, delimiter, value, line_end);
    }
    RC_LOG() << text;
    RC_ASSERT(read(text) == expected);
  });
}

/// Cuts, repeats and replaces bytes.
std::string damaged(std::string text) {
  for (int count = *rc::gen::inRange(1, 5); count > 0; --count) {
    const auto at = *rc::gen::inRange<std::size_t>(0, text.size());
    text.replace(at, *rc::gen::inRange(0, 4),
                 *rc::gen::element<std::string>("", "\"", ",", ";", "\n", "[", "]", "=", ".", "-", "9", "e99", "nan",
                                                " ", "\xFF", ":", "#", "/"));
  }
  return text;
}

TEST_F(CsvFile, DamagedTextGivesASoundSeriesOrAnInputError) {
  check_property(1500, [&] {
    const std::string text = damaged(*rc::gen::element<std::string>(
        "time (h),Q (cfs)\n0,1.5\n1,\"2,000\"\n3,4\n", "d;t;q\n01.02.2024;10:00;1,5\n02.02.2024;11:30;2\n"));
    RC_LOG() << text;
    try {
      const Series series = read(text);
      RC_ASSERT(std::ranges::is_sorted(series, {}, &SeriesPoint::time));
      RC_ASSERT(std::ranges::all_of(series, [](const SeriesPoint& point) {
        return std::isfinite(point.time + point.value) && point.value >= 0;
      }));
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).find("q.csv") != std::string::npos);
    }
  });
}

TEST_F(CsvFile, ADamagedScenarioIsRefusedOrReadsBackTheSame) {
  const std::string whole = "title = \"a\"\n" + scenario +
                            "trigger_level = 119\n[dam.breach]\nduration = \"1 h\"\n[[inflow]]\npoint = [1, "
                            "2]\ndischarge = [[0, 1], [60, 2]]\n";
  check_property(1500, [&] {
    const std::string text = damaged(whole);
    RC_LOG() << text;
    Warnings warnings;
    std::string as_run;
    try {
      as_run = read_scenario(write("s.toml", text), {}, warnings).as_run;
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).find("s.toml") != std::string::npos);
      return;
    }
    RC_ASSERT(read_scenario(write("again.toml", as_run), {}, warnings).as_run == as_run);
  });
}

}  // namespace
}  // namespace spate::test
