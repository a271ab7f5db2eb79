// Spate removes or replaces only what it wrote itself, never an input, and finished results only with --overwrite.
#include <fcntl.h>
#include <sys/file.h>

#include <csignal>

#include "support/long_study.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Safety : public LongStudy {
 protected:
  Safety() {
    set_inflow(10);
    write("s.toml", terrain +
                        "[[inflow]]\npoint = [500105, 5000155]\ndischarge = 'q.csv'\n[output]\nsnapshot_interval = "
                        "10\nseries_interval = 5\n");
  }

  void set_inflow(int discharge) const { write("q.csv", fmt::format("t,q\n0,{0}\n1e6,{0}\n", discharge)); }

  [[nodiscard]] std::map<fs::path, std::string> contents(const std::string& folder = "out") const {
    std::map<fs::path, std::string> files;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path(folder))) {
      if (entry.is_regular_file()) files[entry.path()] = read_file(entry.path());
    }
    return files;
  }

  void expect_untouched(int status, const Words& words, const Words& message) const {
    const auto before = contents();
    expect_status(status, words, message);
    EXPECT_TRUE(contents() == before) << fmt::format("{}", fmt::join(words, " "));
  }

  static Words sweep(Words options) {
    options.insert(options.begin(),
                   {SPATE_PROGRAM, "sweep", "s.toml", "--out", "out", "--vary", "friction.coefficient=0.03,0.05"});
    return options;
  }

  const Words later{"--resume", "--set", "time.end=90"};
};

TEST_F(Safety, AUsersFileWithAResultsNameIsNeverReplaced) {
  for (const std::string name : {"gauges.csv", "report.html", "scenario.toml", "summary.json", "checkpoint.h5",
                                 "snapshots.nc", "maps/duration.tif", "spate-files.json", "spate.lock"}) {
    fs::remove_all(path("out"));
    write("out/" + name, "time_s,mine\n");
    for (const char* flag : {"--quiet", "--resume", "--overwrite"}) expect_untouched(2, command("out", {flag}), {name});
  }
}

TEST_F(Safety, AResultThatWasChangedIsTheUsers) {
  for (const bool has_manifest : {true, false}) {
    for (const std::string name : {"gauges.csv", "report.html", "maps/flood.gpkg"}) {
      fs::remove_all(path("out"));
      expect_status(0, command("out"));
      write("out/" + name, read_file(path("out/" + name)) + "checked\n");
      if (!has_manifest) {
        fs::remove(path("out/spate-files.json"));
        fs::last_write_time(path("out/" + name),
                            fs::file_time_type::clock::now() + std::chrono::hours(name == "report.html" ? 0 : 1));
      }
      expect_untouched(2, command("out", {"--overwrite"}), {name});
      expect_untouched(2, command("out", later), {name});
      if (name != "gauges.csv") expect_untouched(2, {SPATE_PROGRAM, "report", "out"}, {name});
      fs::remove(path("out/" + name));
      expect_status(0, command("out", {"--overwrite"}));
    }
  }
}

TEST_F(Safety, UsersStylesAndOverviewsAreKept) {
  expect_status(0, command("out"));
  const std::string statistics =
      R"(<PAMDataset><PAMRasterBand band="1"><Metadata><MDI key="STATISTICS_MAXIMUM">9</MDI></Metadata></PAMRasterBand></PAMDataset>)";
  const std::map<std::string, std::string> kept{
      {"max_depth.qml", "mine"},
      {"duration.qml", "mine"},
      {"notes.txt", "mine"},
      {"max_speed.tif.aux.xml", "<PAMDataset><Metadata><MDI key=\"by\">me</MDI></Metadata></PAMDataset>"}};
  for (const auto& [name, text] : kept) write("out/maps/" + name, text);
  write("out/maps/max_depth.tif.aux.xml", statistics);
  write("out/maps/max_depth.tif.ovr", "the earlier flood");
  expect_status(0, command("out", {"--overwrite"}), {"max_depth.qml", "max_depth.tif.ovr", "max_speed.tif.aux.xml"});
  expect_status(0, {SPATE_PROGRAM, "report", "out"});
  for (const auto& [name, text] : kept) EXPECT_EQ(read_file(path("out/maps/" + name)), text);
  EXPECT_FALSE(fs::exists(path("out/maps/max_depth.tif.ovr")) || fs::exists(path("out/maps/max_depth.tif.aux.xml")));
  EXPECT_EQ(read_file(path("out/maps/max_depth.tif.ovr.old")), "the earlier flood");
}

TEST_F(Safety, FinishedResultsWithoutACheckpointAreLeftAlone) {
  expect_status(0, command("out"));
  fs::remove(path("out/checkpoint.h5"));
  expect_untouched(0, command("out", {"--resume", "--max-wall-time", "0.001"}), {"already finished"});
  write("q.csv", "time;discharge\n0;10\n1000000;10\n");
  expect_untouched(0, command("out", {"--resume"}), {"already finished"});
  expect_untouched(2, command("out", later), {"time.end was 60 and is 90"});
  set_inflow(20);
  expect_untouched(2, command("out", {"--resume"}), {"q.csv' has changed", "--overwrite"});
}

/// The slower run is paused once it has its terrain open, by when it has found that there is no folder.
TEST_F(Safety, OfTwoRunsIntoANewFolderOneIsRefused) {
  const int slower = start(command("out", {"--set", "terrain.cell_size=0.4", "--set", "time.end=0.01", "--resume"}));
  wait_until([&] {
    std::error_code error;
    return std::ranges::any_of(fs::directory_iterator(fmt::format("/proc/{}/fd", slower), error),
                               [&](const fs::path& file) { return fs::read_symlink(file, error) == path("dem.tif"); });
  });
  kill(slower, SIGSTOP);
  ASSERT_FALSE(fs::exists(path("out")));
  expect_status(0, command("out"));
  const auto before = contents();
  kill(slower, SIGCONT);
  EXPECT_EQ(wait_for(slower).status, 2);
  EXPECT_TRUE(contents() == before);
}

TEST_F(Safety, AFolderHasOneOwnerAlsoWithoutFlock) {
  const auto without_flock = [](Words words) {
    words.insert(words.begin(), {"env", "LD_PRELOAD=" SPATE_WITHOUT_FLOCK});
    return words;
  };
  const int first = start(without_flock(command("out", {"--set", "time.end=1e5"})));
  wait_until([&] { return size_of("out/snapshots.h5") > 0; });
  kill(first, SIGSTOP);
  expect_status(2, without_flock(command("out", {"--overwrite"})), {"another run is writing", std::to_string(first)});
  const std::string lock = read_file(path("out/spate.lock"));
  kill(first, SIGKILL);
  EXPECT_EQ(wait_for(first).status, -SIGKILL);
  expect_status(0, without_flock(command("out", {"--overwrite"})));
  EXPECT_FALSE(fs::exists(path("out/spate.lock")));

  nlohmann::json elsewhere = nlohmann::json::parse(lock);
  elsewhere["boot"] = elsewhere["host"] = "node7";
  write("out/spate.lock", elsewhere.dump());
  expect_untouched(2, command("out", {"--overwrite"}), {"node7"});
  fs::last_write_time(path("out/spate.lock"), fs::file_time_type::clock::now() - std::chrono::minutes(2));
  expect_status(0, command("out", {"--overwrite"}));
}

TEST_F(Safety, EveryFileBehindAnInputIsAnInput) {
  expect_status(0, command("out"));
  translate_raster(path("out/maps/max_depth.tif"), path("inner.vrt"), "-of VRT");
  write("outer.vrt",
        R"(<VRTDataset rasterXSize="60" rasterYSize="30"><GeoTransform>500000,10,0,5000300,0,-10</GeoTransform>)"
        R"(<VRTRasterBand dataType="Float32" band="1"><NoDataValue>-9999</NoDataValue><SimpleSource>)"
        R"(<SourceFilename relativeToVRT="1">inner.vrt</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>)");
  fs::create_directory_symlink("out/maps", path("linked"));
  for (const std::string name : {"outer.vrt", "linked/max_depth.tif"})
    expect_untouched(2, command("out", {"--overwrite", "--set", "initial.depth=" + name}),
                     {"max_depth.tif", "reads the file"});
  expect_status(0, command("next", {"--set", "initial.depth=outer.vrt"}));
  EXPECT_THAT(nlohmann::json::parse(read_file(path("next/summary.json")))["inputs"].dump(),
              testing::AllOf(HasSubstr("inner.vrt"), HasSubstr("out/maps/max_depth.tif")));
}

TEST_F(Safety, ASweepNeverMixesInputs) {
  expect_status(0, sweep({"--member", "0"}));
  set_inflow(20);
  expect_status(0, sweep({"--member", "1"}), {"member-0000: it is out of date", "q.csv"});
  EXPECT_FALSE(fs::exists(path("out/maps/envelope_total_depth.tif")));
  expect_status(2, sweep({}), {"member-0000"});
  EXPECT_FALSE(fs::exists(path("out/maps/envelope_total_depth.tif")));
  expect_status(0, sweep({"--member", "0", "--overwrite"}));
  EXPECT_TRUE(fs::exists(path("out/maps/envelope_total_depth.tif")));

  for (const char* member : {"out/member-0000", "out/member-0001"}) fs::remove(path(member) / "checkpoint.h5");
  expect_untouched(0, sweep({}), {"skipped"});
  expect_untouched(2, sweep({"--overwrite", "--set", "initial.depth=out/maps/envelope_total_depth.tif"}),
                   {"reads the file"});
  expect_untouched(2, {SPATE_PROGRAM, "sweep", "s.toml", "--out", "out", "--vary", "friction.coefficient=0.03"},
                   {"larger sweep"});
  expect_untouched(2, command("out", {"--resume"}), {"holds a sweep"});
  set_inflow(30);
  expect_untouched(2, sweep({}), {"member-0000", "q.csv"});
}

TEST_F(Safety, ACopyGoesOnAndLeavesTheOriginalAlone) {
  expect_status(0, command("out"));
  expect_status(0, command("whole", later));
  for (const char* flags : {"-rL", "-al"}) {
    fs::remove_all(path("copy"));
    expect_status(0, {"cp", flags, "out", "copy"});
    expect_untouched(0, command("copy", later), {"Resuming"});
    EXPECT_TRUE(read_file(path("copy/snapshots.nc")) == read_file(path("copy/snapshots.h5"))) << flags;
    EXPECT_EQ(read_file(path("copy/mass_balance.csv")), read_file(path("whole/mass_balance.csv")));
  }
}

/// HDF5 holds this lock on a file that it has open for reading.
TEST_F(Safety, AReaderOfTheSnapshotsStopsAResumeBeforeAnythingIsRemoved) {
  expect_status(0, command("out"));
  const int reader = open(path("out/snapshots.h5").c_str(), O_RDONLY | O_CLOEXEC);
  ASSERT_EQ(flock(reader, LOCK_SH), 0);
  expect_untouched(2, command("out", later), {"another program has the file open"});
  close(reader);
  expect_status(0, command("out", later));
}

TEST_F(Safety, APictureIsWholeOrTheEarlierOne) {
  fs::create_directory(path("out"));
  const Words check{SPATE_PROGRAM, "check", "s.toml", "--out", "out/setup.png"};
  expect_status(0, check);
  for (const std::uintmax_t limit : {size_of("out/setup.png") - 100, std::uintmax_t{1000}}) {
    Words limited = check;
    limited.insert(limited.begin(), {"prlimit", fmt::format("--fsize={}", limit)});
    expect_untouched(1, limited, {"setup.png'", "File too large"});
  }
  expect_status(0, check);
  translate_raster(path("out/setup.png"), path("out/cropped.png"), "-srcwin 0 0 500 300");
  expect_untouched(2, {SPATE_PROGRAM, "check", "s.toml", "--out", "out/cropped.png"}, {"cropped.png", "did not write"});
}

TEST_F(Safety, APageOrAListOfFiguresReplacesOnlyItsLike) {
  expect_status(0, command("out"));
  const Words compare{SPATE_PROGRAM, "report", "out", "out", "--out", "out/both.html"};
  expect_status(0, compare);
  expect_status(0, compare);
  std::string page = read_file(path("out/both.html"));
  write("out/both.html", page.insert(page.find("<body>"), "<!-- checked -->"));
  expect_untouched(2, compare, {"both.html", "changed since"});
  expect_untouched(2, {SPATE_PROGRAM, "verify", "stoker", "--json", "out/summary.json"}, {"did not write"});
}

}  // namespace
}  // namespace spate::test
