// Stopping, killing and resuming a run.
#include <csignal>
#include <fstream>
#include <random>

#include "support/long_study.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Resume : public LongStudy {
 protected:
  void stop_at(const std::string& end) const { expect_status(0, command("out", {"--set", "time.end=" + end})); }
  void expect_no_resume(const Words& parts, Words options = {}) const {
    const std::string before = read_file(path("out/checkpoint.h5")) + read_file(path("out/summary.json"));
    options.emplace_back("--resume");
    expect_status(2, command("out", options), parts);
    EXPECT_TRUE(read_file(path("out/checkpoint.h5")) + read_file(path("out/summary.json")) == before);
  }
  void flip_byte(const std::string& name, std::uintmax_t place) const {
    std::string content = read_file(path(name));
    content.at(place) ^= 4;
    write(name, content);
  }
};

TEST_F(Resume, EachSignalStopsWithACheckpoint) {
  expect_status(0, command("whole"));
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) {
    const std::uintmax_t before = size_of("out/snapshots.h5");
    const int process = start(command("out", {"--resume"}));
    wait_until([&] { return size_of("out/snapshots.h5") > before + 100'000; });
    kill(process, signal);
    EXPECT_EQ(wait_for(process).status, 75);
    EXPECT_EQ(summary()["status"], "stopped");
    EXPECT_THAT(summary()["warnings"].dump(), HasSubstr("the maps cover only"));
    EXPECT_THAT(read_file(path("out/maps/max_depth.tif")), HasSubstr("INCOMPLETE"));
  }
  expect_status(0, command("out", {"--resume"}), {"Resuming at t = "});
  expect_same_results("out", "whole");
}

TEST_F(Resume, ALimitOrSlurmsDeadlineStopsAfterSomeHeadway) {
  expect_status(75, command("out", {"--max-wall-time", "0.001 s"}));
  const int first_steps = summary()["steps"];
  EXPECT_GT(first_steps, 0);
  Words words = command("out", {"--resume"});
  words.insert(words.begin(), {"env", fmt::format("SLURM_JOB_END_TIME={}", std::time(nullptr))});
  expect_status(75, words);
  EXPECT_GT(summary()["steps"], first_steps);
  expect_status(0, command("out", {"--resume", "--max-wall-time", "01:00:00"}));
  for (const char* wrong : {"soon", "0", "10:00"})
    expect_status(2, command("new", {"--max-wall-time", wrong}), {"--max-wall-time"});
}

/// Each kill comes at a random size of the snapshots, in the middle of their writing, or a random time after that.
TEST_F(Resume, SeededKillsLoseNothing) {
  expect_status(0, command("whole"));
  std::mt19937 random(11);
  const std::uintmax_t whole = size_of("whole/snapshots.h5");
  int kills = 0;
  for (std::uintmax_t size = 1; size < whole; size += random() % (whole / 12)) {
    const int process = start(command(
        "out", {"--resume", "--set", fmt::format("output.checkpoint_interval={}", kills % 2 == 0 ? 0.001 : 0.03)}));
    const std::uintmax_t before = size_of("out/snapshots.h5");
    wait_until(
        [&] { return size_of("out/snapshots.h5") > std::max(size, before) || fs::exists(path("out/summary.json")); });
    if (kills % 3 > 0) std::this_thread::sleep_for(std::chrono::microseconds(random() % 20'000));
    kill(process, SIGKILL);
    const Outcome outcome = wait_for(process);
    ASSERT_THAT(outcome.status, testing::AnyOf(0, -SIGKILL)) << outcome.errors;
    kills += outcome.status != 0 ? 1 : 0;
  }
  EXPECT_GE(kills, 5);
  expect_status(0, command("out", {"--resume"}));
  expect_same_results("out", "whole");
}

TEST_F(Resume, WreckedIndexesOfTheSnapshotsAreMended) {
  expect_status(0, command("whole"));
  const int process = start(command("out", {"--set", "output.checkpoint_interval=0.001"}));
  wait_until([&] { return fs::exists(path("out/checkpoint.h5")); });
  kill(process, SIGKILL);
  ASSERT_EQ(wait_for(process).status, -SIGKILL);
  write("out/snapshots.h5", std::string(2000, 'x') + read_file(path("out/snapshots.h5")).substr(2000) + "half a chunk");
  write("out/gauges.csv", read_file(path("out/gauges.csv")) + "30.5,bri");
  expect_status(0, command("out", {"--resume"}));
  expect_same_results("out", "whole");
}

TEST_F(Resume, AMovedStudyGoesOnToALaterEnd) {
  expect_status(0, command("whole"));
  stop_at("45");
  fs::rename(path("dem.tif"), path("moved.tif"));
  write("inflow.csv", "time;discharge\r\n0;0\r\n50;40,0\r\n");
  expect_status(0, command("out", {"--resume", "--set", "terrain.dem=moved.tif"}));
  expect_same_results("out", "whole");
}

TEST_F(Resume, AFinishedRunIsLeftAlone) {
  stop_at("6");
  const std::string before = read_file(path("out/summary.json"));
  expect_status(0, command("out", {"--resume", "--set", "time.end=6"}), {"already finished"});
  EXPECT_EQ(read_file(path("out/summary.json")), before);
}

TEST_F(Resume, ChangedInputsAreRefusedByName) {
  stop_at("6");
  expect_no_resume({"dam.0.level was 118 and is 117", "--overwrite"}, {"--set", "dam.0.level=117"});
  expect_no_resume({"numerics.precision"}, {"--set", "numerics.precision=double"});
  expect_no_resume({"dam.0.concentration is new"}, {"--set", "dam.0.concentration=1"});
  expect_no_resume({"at 6 s, after time.end"}, {"--set", "time.end=3"});
  write("inflow.csv", "time,discharge\n0,0\n50,41\n");
  expect_no_resume({"other values for the boundaries"});
  write_raster(path("dem.tif"), raster([](Point at) { return height(at) + (at == Point{555, 55} ? 0.01 : 0); }));
  expect_no_resume({"other values for the terrain"});
}

TEST_F(Resume, DamageIsRefused) {
  stop_at("6");
  const std::string good = read_file(path("out/checkpoint.h5"));
  for (const std::size_t place :
       {std::size_t{3}, std::size_t{70}, std::size_t{520}, good.size() / 2, good.size() - 1}) {
    flip_byte("out/checkpoint.h5", place);
    expect_no_resume({"checkpoint.h5", "damaged"});
    write("out/checkpoint.h5", good);
  }
  for (const std::size_t size : {std::size_t{0}, std::size_t{100}, good.size() - 1}) {
    write("out/checkpoint.h5", good.substr(0, size));
    expect_no_resume({"damaged"});
  }
  write("out/checkpoint.h5", "Spate checkpoint, format 9" + good.substr(26));
  expect_no_resume({"a newer Spate"});
  write("out/checkpoint.h5", good);
  flip_byte("out/snapshots.h5", size_of("out/snapshots.h5") - 100);
  expect_no_resume({"snapshots.h5", "changed since the checkpoint"});
  fs::remove(path("out/gauges.csv"));
  expect_no_resume({"gauges.csv", "missing"});
}

TEST_F(Resume, OtherResultsWithoutACheckpointAreKept) {
  stop_at("6");
  fs::remove(path("out/checkpoint.h5"));
  expect_status(2, command("out", {"--resume"}), {"another scenario"});
  EXPECT_EQ(summary()["simulated_seconds"], 6);
}

/// A limit on the size of files stands in for the disk. The smaller one stops a checkpoint, the larger a snapshot.
TEST_F(Resume, AFullDiskLeavesTheLastCheckpointGood) {
  expect_status(0, command("whole"));
  expect_status(75, command("out", {"--max-wall-time", "0.001"}));
  const auto limited = [](std::uintmax_t bytes, const Words& options) {
    Words words = command("out", options);
    words.insert(words.begin(), {"prlimit", fmt::format("--fsize={}", bytes)});
    return words;
  };
  const std::string good = read_file(path("out/checkpoint.h5"));
  expect_status(1, limited(good.size() - 1000, {"--resume", "--set", "output.checkpoint_interval=1e-6"}),
                {"Could not write", "checkpoint.h5", "File too large"});
  EXPECT_FALSE(fs::exists(path("out/checkpoint.h5.spate-draft")));
  expect_status(1, limited(size_of("whole/snapshots.h5") / 2, {"--resume"}),
                {"Could not write", "snapshots.h5", "File too large"});
  EXPECT_TRUE(read_file(path("out/checkpoint.h5")) == good);
  expect_status(0, command("out", {"--resume"}));
  expect_same_results("out", "whole");
}

TEST_F(Resume, TwoRunsCannotShareAFolder) {
  const int first = start(command("out", {"--set", "time.end=1e5"}));
  wait_until([&] { return size_of("out/snapshots.h5") > 0; });
  expect_status(2, command("out", {"--resume"}), {"another run is writing"});
  kill(first, SIGKILL);
  EXPECT_EQ(wait_for(first).status, -SIGKILL);
}

}  // namespace
}  // namespace spate::test
