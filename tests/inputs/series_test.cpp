// Series as agencies and programs write them.
#include <fmt/format.h>

#include "processes/model.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

constexpr double cubic_foot = 0.3048 * 0.3048 * 0.3048;

/// A run of two hours from midnight on 1 March 2024.
class SeriesFile : public Valley {
 protected:
  Series read_named(const std::string& name, const std::string& keys = "", const std::string& key = "discharge") {
    warnings = {};
    const std::string table = key == "rate"    ? "[rain]"
                              : key == "level" ? "[[boundary]]\nedge = 'west'\ntype = 'level'"
                                               : "[[inflow]]\npoint = [1, 2]";
    const Scenario read =
        parse_scenario(fmt::format("terrain.dem = 'dem.tif'\ntime = {{end = 7200{}}}\n{}\n{} = {{file = '{}'{}{}}}\n",
                                   start, table, key, name, keys.empty() ? "" : ", ", keys),
                       path("s.toml"), {}, warnings);
    Warnings again;
    EXPECT_EQ(parse_scenario(read.as_run, path("s.toml"), {}, again).as_run, read.as_run);
    return key == "rate"    ? read.rain_input
           : key == "level" ? read.boundary_inputs[0].value
                            : read.inflow_inputs[0].discharge;
  }

  Series read(const std::string& text, const std::string& keys = "", const std::string& key = "discharge") {
    write("q.csv", text);
    return read_named("q.csv", keys, key);
  }

  static void expect_triangle(const Series& series, double peak = 10) {
    ASSERT_EQ(series.size(), 3);
    for (std::size_t index = 0; index < 3; ++index) {
      EXPECT_NEAR(series[index].time, 3600.0 * static_cast<double>(index), 1e-6);
      EXPECT_NEAR(series[index].value, index == 1 ? peak : 0, 1e-9);
    }
  }

  /// Each text holds 0, 10 and 0 of the unit, an hour apart.
  void expect_triangles(const std::vector<std::string>& texts, double unit = 1, const std::string& keys = "",
                        const std::string& key = "discharge") {
    for (const std::string& text : texts) {
      SCOPED_TRACE(text);
      try {
        expect_triangle(read(text, keys, key), 10 * unit);
        EXPECT_THAT(warnings.texts(), testing::IsEmpty());
      } catch (const InputError& error) {
        ADD_FAILURE() << error.what();
      }
    }
  }

  void expect_error(const std::string& text, const std::vector<std::string>& parts, const std::string& keys = "",
                    const std::string& key = "discharge") {
    for (const std::string& part : parts)
      EXPECT_THAT([&] { return read(text, keys, key); }, testing::ThrowsMessage<InputError>(HasSubstr(part))) << text;
  }

  /// {0} is the hour, and {1} the value.
  static std::string rows(const std::string& header, const std::string& row, int first_hour = 0) {
    std::string text = header.empty() ? "" : header + "\n";
    for (int hour = 0; hour < 3; ++hour)
      text += fmt::format(fmt::runtime(row), first_hour + hour, hour == 1 ? 10 : 0) + "\n";
    return text;
  }

  [[nodiscard]] std::string all_warnings() const { return fmt::format("{}", fmt::join(warnings.texts(), "\n")); }

  std::string start = ", start = 2024-03-01T00:00:00Z";
  Warnings warnings;
};

TEST_F(SeriesFile, DatesInOneCell) {
  for (const char* date : {"Fri 01 Mar 2024 {0:02}:00",
                           "01MAR2024:{0:02}:00:00",
                           "March 1st 2024 {0}:00",
                           "01-Mar-24 {0:02}:00",
                           "\"Friday, March 1, 2024 {0}:00\"",
                           "Fri Mar  1 {0:02}:00:00 2024",
                           "{0:02}:00 1 March 2024",
                           "1. März 2024 {0}:00",
                           "1 mars 2024 {0}h00",
                           "2024-03-01_{0:02}:00:00",
                           "2024-03-01T{0:02}",
                           "2024/03/01 {0:02}:00:00.000",
                           "20240301{0:02}",
                           "20240301{0:02}0000",
                           "20240301 {0:02}0000",
                           "20240301T{0:02}00Z",
                           "01Mar2024 {0:02}00",
                           "01.03.24 {0:02}:00",
                           "01.03.2024 {0:02}.00",
                           "2024年3月1日 {0}:00",
                           "01/Mar/2024:{0:02}:00:00 +0000"}) {
    for (const char* delimiter : {",", ";", "\t"}) {
      const std::string row = fmt::format("{}{}{{1}}", date, delimiter);
      expect_triangles({rows(fmt::format("time{}discharge", delimiter), row), rows("", row)});
    }
  }
  expect_triangles({"time,q\n1709251200,0\n1709254800,10\n1709258400,0\n",
                    "Date,q\n45352,0\n45352.0416667,10\n45352.0833333,0\n",
                    rows("time (hours since 2024-02-29 23:00),q", "{0},{1}", 1),
                    "date,q\n2024-03-01 02:00,0\n2024-03-01 01:00,10\n2024-03-01 00:00,0\n",
                    rows("", "Fri 01 Mar 2024 {0:02}:00 {1}"), rows("date time q", "1 March 2024 {0:02}:00 {1}")});
}

TEST_F(SeriesFile, DatesInSeveralColumns) {
  expect_triangles({
      rows("year,month,day,hour,discharge", "2024,3,1,{0},{1}"),
      rows("Q;Tag;Monat;Jahr;Stunde", "{1};1;3;2024;{0}"),
      rows("#YY MM DD hh mm Q", "2024 03 01 {0:02} 00 {1}"),
      rows("Year,Month,Day,Time,Flow", "2024,Mar,1,{0}:00,{1}"),
      rows("year,doy,hour,minute,flow", "2024,61,{0},0,{1}"),
      rows("Hour,Date,Flow", "{0},2024-03-01,{1}"),
      rows("Time,Date,Flow", "{0}:00,2024-03-01,{1}"),
      rows("Date,HR,Flow", "2024-03-01 00:00:00,{0},{1}"),
      rows("date,h,flow", "2024-03-01,{0},{1}"),
      rows("", "2024-03-01,{0},{1}"),
      rows("", "20240301 {0:02}0000 {1}"),
      rows("Ordinate,Date,Time,Flow", "1{0},01Mar2024,{0:02}00,{1}"),
      "date,hour,flow\n2024-02-29,24,0\n2024-03-01,1,10\n2024-03-01,2,0\n",
      "Date,Time,Flow\n29Feb2024,2400,0\n01Mar2024,100,10\n01Mar2024,200,0\n",
      "Date,Hour,Flow\n29Feb2024,2400,0\n01Mar2024,0100,10\n01Mar2024,0200,0\n",
      "Date,Time,,Flow\n2024-03-01,12:00,AM,0\n2024-03-01,1:00,AM,10\n2024-03-01,2:00,AM,0\n",
      "Date,Time (min),Flow\n2024-03-01,0,0\n2024-03-01,60,10\n2024-03-01,120,0\n",
      rows("day,hour,flow", "0,{0},{1}"),
      rows("time,flow", "{0:02}00,{1}"),
  });
  expect_triangles({rows("", "2024 3 1 {0} {1}")}, 1, "time = [1, 2, 3, 4]");
  const Series over_days = read("Date,Time (h),Q\n2024-03-01,0,1\n2024-03-01,12,2\n2024-03-02,24,3\n2024-03-02,36,4\n");
  EXPECT_EQ(over_days.back().time, 36 * 3600);
  EXPECT_EQ(read("date,hour,q\n2024-03-01,0,1\n2024-03-01,24,2\n2024-03-02,1,3\n").back().time, 25 * 3600);
  expect_error("date,slot,q\n2024-03-01,0,1\n2024-03-01,1,2\n2024-03-01,2,2\n", {"same time", "`time`"});
}

TEST_F(SeriesFile, DoubtfulDatesNameTheKeyThatSettlesThem) {
  const std::string slashes = rows("date,q", "3/1/24 {0}:00,{1}");
  expect_triangle(read(slashes));
  EXPECT_THAT(all_warnings(), HasSubstr("read as 2024-03-01, which alone fits time.start"));
  expect_triangles({slashes}, 1, "date_order = 'mdy'");
  expect_error(slashes, {"outside the run"}, "date_order = 'dmy'");
  start = "";
  expect_error(rows("date,q", "01-Mar-24 {0}:00,{1}"), {"year", "time.start"});
  expect_error(rows("date,q", "01/03/2024 {0}:00,{1}"), {"date_order"});
}

TEST_F(SeriesFile, Zones) {
  expect_triangles({rows("time,tz,q", "2024-03-01 {0:02}:00,CET,{1}", 1),
                    rows("time,q,utc_offset", "2024-03-01 {0:02}:30,{1},+05:30", 5),
                    rows("time,Time zone,q", "2024-02-29 {0}:00,America/New_York,{1}", 19),
                    rows("", "2024-02-29 {0}:00 PST {1}", 16), rows("time,q", "2024-02-29 {0}:00 EST,{1}", 19),
                    rows("Timestamp (UTC+10:00),q", "2024-03-01 {0}:00,{1}", 10),
                    rows("Date,Time (AEST),q", "2024-03-01,{0}:00,{1}", 10),
                    rows("datetime\ttz_cd\tq (m3/s)", "2024-02-29 {0}:00\tCST\t{1}", 18)});
  const std::string indian = rows("time,zone,q", "2024-03-01 {0:02}:30,IST,{1}", 5);
  expect_error(indian, {"'IST'", "zone"});
  expect_error(rows("time,zone,q", "2024-03-01 {0:02}:30,XYZ,{1}"), {"'XYZ'"});
  expect_triangles({indian}, 1, "zone = 'Asia/Kolkata'");
  start = ", start = 2024-10-27T00:00:00Z";
  const std::string clocks_go_back = "time,q\n2024-10-27 02:00,0\n2024-10-27 02:00,10\n2024-10-27 03:00,0\n";
  expect_triangles({clocks_go_back}, 1, "zone = 'Europe/Zurich'");
  start = ", start = 2024-03-01T00:00:00";
  expect_triangle(read(rows("time,tz,q", "2024-03-01 {0:02}:00,CET,{1}", 1)));
  EXPECT_THAT(all_warnings(), HasSubstr("time.start has no zone"));
}

TEST_F(SeriesFile, RowNumbersAreNotTimes) {
  expect_triangles({rows("#,Hours,Q", "1{0},{0},{1}"), rows("Nr;Stunden;Abfluss", "{0};{0};{1}"),
                    rows("Time step,Time (h),Value", "{0},{0},{1}"), "index,minutes,x\n1,0,0\n2,60,10\n3,120,0\n",
                    "\"time\" \"q\"\n\"1\" 0 0\n\"2\" 3600 10\n\"3\" 7200 0\n", rows("hours,minutes,Q(t)", "{0},0,{1}"),
                    rows("S.No.,Date,Flow", "{0},2024-03-01 {0}:00,{1}")});
  expect_error(rows("No,Discharge", "{0},{1}"), {"number the rows", "time_unit"});
  expect_triangles({rows("No,Discharge", "{0},{1}")}, 1, "time = 'No', time_unit = 'h'");
  expect_error("a,b,flow\n1,0,0\n2,5,10\n3,9,0\n", {"'a', 'b'", "`time`"});
}

TEST_F(SeriesFile, UnitsWhereverTheyAreGiven) {
  expect_triangles(
      {rows("time (h);Units;value", "{0};ft^3/s;{1}"), rows("time (h),q,", "{0},{1},CFS"),
       rows("time (h),Q_cfs_mean", "{0},{1}"), rows("time (h),stage,unit,flow,unit", "{0},3,ft,{1},cfs"),
       rows("# Units: cubic feet per second\ntime (h),flow", "{0},{1}"),
       rows("Discharge, in ft3/s\n\ntime (h),value", "{0},{1}"), rows("hours,00060_Mean,00065_Mean", "{0},{1},4"),
       rows("time (h),Discharge (ft3/s) (Mean)", "{0},{1}"), rows("time,time unit,flow,unit", "{0},h,{1},cfs"),
       rows("site,parameter_code,time,value", "7,00065,2024-03-01 {0}:00,4\n7,00060,2024-03-01 {0}:00,{1}"),
       rows("hours,value,unit", "{0},4,ft\n{0},{1},cfs"),
       rows("A,,RIVER\nC,,FLOW\nUnits,,CFS\nType,,INST-VAL", "1{0},01Mar2024 {0:02}00,{1}")},
      cubic_foot);
  expect_triangles({rows("hours,X_00060_00000,X_00065_00000", "{0},900,{1}")}, 0.3048, "", "level");
  expect_triangles({rows("hours,flow (gpm)", "{0},{1}")}, 1e-3, "unit = 'l/s'");
  expect_triangles(
      {rows("hours,Q (m3/s),Q (l/s)", "{0},{1},{1}000"), rows("Peak: 10 m3/s\nhours,stage (ft),Q", "{0},3,{1}")});
  EXPECT_EQ(read("t;q\n0;1.250\n", "decimal = ','")[0].value, 1250);
  expect_error("t;q\n0;1.250\n", {"decimal ="});
  expect_error(rows("hours,flow,unit", "{0},{1},gpm"), {"'gpm'", "`unit`"});
  expect_error(rows("hours,flow 1000 cfs", "{0},{1}"), {"`unit`"});
  expect_error(rows("agency_cd,hours,Flow_Inst", "USGS,{0},{1}"), {"`unit`"});
}

TEST_F(SeriesFile, AgenciesAndOtherModels) {
  start = ", start = 2024-03-01T00:00:00Z";
  const Series daily = read(
      "# USGS\nagency_cd\tsite_no\tdatetime\t149_00060_00003\t149_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
      "USGS\t01\t2024-02-28\tIce\tP\nUSGS\t01\t2024-03-01\t100\tA:e\nUSGS\t01\t2024-03-02\t200\tA\n");
  EXPECT_EQ(daily, (Series{{0, 100 * cubic_foot}, {86400, 200 * cubic_foot}}));
  const Series grdc = read(
      "# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n2024-03-01;--:--; 5.000; -999.000; -999\n"
      "2024-03-02;--:--; 6.000; 7.000; 1\n2024-03-03;--:--; -999.000; 8.000; 1\n");
  EXPECT_EQ(grdc, (Series{{0, 5}, {86400, 7}, {172800, 8}}));
  const std::string tuflow =
      "! a note, with 1, 2\n2, 3\nStart_Index, 1, 1\nEnd_Index, 3, 3\nTime, North, South\n0, 1, 0\n60, 1, 10\n120, 1, "
      "0\n";
  expect_error(tuflow, {"'North', 'South'"});
  expect_triangles({tuflow}, 1, "column = 'south'");
  const std::string telemac =
      "#REFDATE 2024-02-29 23:00:00\nT Q(1) Q(2) SL(3)\ns m3/s m3/s m\n3600. 1. 0. 0.\n# 1 2 3 4\n7200. 1. 1.D1 "
      "10.\n10800. 1. 0. 0.\n";
  expect_error(telemac, {"Q(1)", "Q(2)"});
  expect_triangles({telemac}, 1, "column = 'Q(2)'");
  expect_triangles({telemac}, 1, "", "level");
  expect_triangles(
      {rows("Station,Mill\nPosition,46.9,9.1\nDate,Value,Quality", "2024-03-01 {0}:00,{1},200") + "Source: made up\n"});
}

TEST_F(SeriesFile, NeverAnotherColumnOrStation) {
  expect_error(rows("hours,stage,discharge", "{0},1.2,"), {"'discharge' has gaps"});
  expect_error(rows("hours,stage (m)", "{0},{1}"), {"stage"});
  expect_error(rows("hours,stage", "{0},{1}"), {"no discharge"});
  expect_error(rows("hours,flow,release", "{0},{1},2"), {"'flow', 'release'"});
  expect_error("hours stage q\n0 1.2 5\n1     6\n2 1.2 5\n", {"line 3", "lacks a value"});
  expect_error(rows("station,hours,flow", "A,{0},{1}\nB,{0},3"), {"several series", "station"});
  expect_error(rows("hours,a,b", "{0},{1},2"), {"there is no column 'c'", "'a', 'b'"}, "column = 'c'");
  expect_triangles({rows("", "{0},4,{1}")}, 1, "column = 3, time_unit = 'h'");
}

TEST_F(SeriesFile, GapsAreBridgedWithAWarning) {
  const auto with = [](const std::string& marker) { return "minutes;q\n0;4\n30;6\n60;" + marker + "\n120;12\n"; };
  for (const char* marker : {"-9999", "-99,9", "-32768", "NaN", "#N/A", "---", "Eqp", "1e30"}) {
    EXPECT_EQ(view(read(with(marker))).at(3600), 8) << marker;
    EXPECT_THAT(all_warnings(), testing::AllOf(HasSubstr("line 4"), HasSubstr(marker)));
  }
  for (const char* marker : {"999", "99999", "999,9", "8888", "32767", "-1"})
    expect_error(with(marker), {"missing = [", "line 4"});
  EXPECT_EQ(view(read(with("-1"), "missing = -1")).at(3600), 8);
  EXPECT_EQ(view(read(with("9999"), "missing = []")).at(3600), 9999);
  EXPECT_EQ(view(read("hours,q\n0,8000\n1,9999\n2,9000\n")).at(3600), 9999);
  expect_error("hours,level\n0,1.5\n1,-99\n2,2\n", {"missing = [-99]"}, "", "level");
  // Those outside the run do not matter.
  expect_triangles({rows("hours,q", "{0},{1}") + "3,M\n4,M\n5,M\n6,M\n"});
}

TEST_F(SeriesFile, RainKeepsItsDepthAndItsTime) {
  const auto fallen = [&](const std::string& text, const std::string& keys, double until) {
    return view(read(text, keys, "rate")).mean(0, until) * until / 3600;
  };
  const std::string by_interval = "minutes,rain\n30,5\n60,12\n120,3\n";
  EXPECT_NEAR(fallen(by_interval, "kind = 'depth'", 1800), 5, 1e-9);
  EXPECT_NEAR(fallen(by_interval, "kind = 'depth'", 5400), 18.5, 1e-9);
  EXPECT_NEAR(fallen(by_interval, "kind = 'depth'", 1e5), 20, 1e-9);
  EXPECT_NEAR(fallen(by_interval, "kind = 'depth', stamp = 'start'", 3600), 5, 1e-9);
  EXPECT_NEAR(fallen("hours,Incremental rain (in)\n0,1\n1,2\n", "", 7200), 76.2, 1e-9);
  EXPECT_THAT(all_warnings(), HasSubstr("stamp"));
  EXPECT_NEAR(fallen("hours,Accumulated precipitation [cm]\n0,3\n1,M\n2,5\n", "", 3600), 10, 1e-9);
  EXPECT_NEAR(fallen("hours,123_00045\n0,0\n1,0.5\n2,0.5\n", "", 7200), 25.4, 1e-9);
  EXPECT_NEAR(fallen("hours,rain\n0,0\n1,4\n2,9\n3,9\n", "", 3600), 2, 1e-9);
  EXPECT_THAT(all_warnings(), HasSubstr("like a running total"));
  for (const char* header : {"rain_mm", "Total rainfall", "rainfall depth", "Rain (mm/15min)"})
    expect_error(rows(std::string("hours,") + header, "{0},{1}"), {"kind"}, "", "rate");
  expect_error(rows("hours,cumulative rain", "{0},{1}"), {"from 10 to 0 mm", "kind"}, "", "rate");
}

TEST_F(SeriesFile, Workbooks) {
  const auto book = [&](const std::string& properties, const std::string& format, double first,
                        const std::string& second_sheet) {
    std::string cells = R"(<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c></row>)";
    for (int hour = 0; hour < 3; ++hour)
      cells += fmt::format(R"(<row r="{0}"><c r="B{0}" s="1"><v>{1}</v></c><c r="C{0}"><f>A1</f><v>{2}</v></c></row>)",
                           hour + 3, first + hour / 24.0, hour == 1 ? 1.125 : 0);
    zip("q.xlsx",
        {{"xl/workbook.xml",
          fmt::format(
              R"(<workbook xmlns:r="r"><workbookPr {}/><sheets><sheet name="Notes" r:id="a"/><sheet name="2024" r:id="b"/></sheets></workbook>)",
              properties)},
         {"xl/_rels/workbook.xml.rels",
          R"(<Relationships><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="/xl/b.xml"/>)"
          R"(<Relationship Id="c" Type="x/styles" Target="c.xml"/><Relationship Id="d" Type="x/sharedStrings" Target="d.xml"/></Relationships>)"},
         {"xl/a.xml", "<worksheet><sheetData>" + second_sheet + "</sheetData></worksheet>"},
         {"xl/b.xml", "<worksheet><sheetData>" + cells + "</sheetData></worksheet>"},
         {"xl/c.xml",
          fmt::format(
              R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="{}"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>)",
              format)},
         {"xl/d.xml",
          R"(<sst><si><t>Time</t></si><si><r><t>Q (m</t></r><r><t>3</t></r><r><t>/h)</t></r></si></sst>)"}});
  };
  const double peak = 1.125 / 3600;
  for (const auto& [properties, format, first] : {std::tuple{"", "dd/mm/yyyy", 45352.0},
                                                  {"date1904=\"1\"", "m/d/yy h:mm", 43890.0},
                                                  {"", "[h]:mm", 0.0},
                                                  {"", "h:mm", 45352.0}}) {
    book(properties, format, first, R"(<row><c t="inlineStr"><is><t>Made up</t></is></c></row>)");
    expect_triangle(read_named("q.xlsx"), peak);
  }
  book("", "yyyy", 45352, "<row><c><v>1</v></c><c><v>2</v></c></row>");
  EXPECT_THAT([&] { return read_named("q.xlsx"); },
              testing::ThrowsMessage<InputError>(HasSubstr("'Notes', '2024'. Set `sheet`")));
  expect_triangle(read_named("q.xlsx", "sheet = '2024'"), peak);

  write("q.csv", "Date,Time,Flow\n2024/03/01,00:00:00,0\n2024/03/01,01:00:00,10\n2024/03/01,02:00:00,0\n");
  write("q.csvt", "Date,Time,Real");
  write("r.csv", rows("Date,Flow", "2024/03/01 0{0}:00:00,{1}"));
  write("r.csvt", "DateTime,Real");
  for (const std::string name : {"q.ods", "r.ods", "r.xlsx"}) {
    translate_vectors(path(name.substr(0, 1) + ".csv"), path(name), "");
    expect_triangle(read_named(name));
  }
  zip("q.zip", {{"data/flow.csv", rows("hours,q", "{0},{1}")}, {"README.txt", "Made up."}});
  expect_triangle(read_named("q.zip"));
}

}  // namespace
}  // namespace spate::test
