// The program under a launcher.
#include <csignal>
#include <fstream>

#include "support/long_study.hpp"

namespace spate::test {
namespace {

class Cluster : public LongStudy {
 protected:
  void SetUp() override {
    if (most_ranks == 1) GTEST_SKIP() << "this build has no MPI";
  }

  static int last_child_of(int process) {
    std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", process));
    return std::vector<int>(std::istream_iterator<int>(children), {}).at(1);
  }

  void expect_one_error(int status, const Words& words, const std::string& part) const {
    expect_status(status, words, {part});
    const std::string errors = read_file(path(".errors"));
    EXPECT_EQ(errors.find("Error: "), errors.rfind("Error: ")) << errors;
  }
};

TEST_F(Cluster, TheFilesAreTheSameForAnyNumberOfRanks) {
  expect_status(0, command("one"));
  for (int ranks = 2; ranks <= most_ranks; ++ranks) {
    expect_status(0, command("out", {"--overwrite"}, ranks), {fmt::format("on each of {} ranks", ranks)});
    EXPECT_EQ(summary()["ranks"], ranks);
    expect_same_results("out", "one");
    EXPECT_TRUE(read_file(path("out/snapshots.h5")) == read_file(path("one/snapshots.h5")));
  }
}

TEST_F(Cluster, ARunGoesOnWithOtherRanksAfterASignalOrAKillOfOne) {
  expect_status(0, command("one"));
  for (const auto& [ranks, signal] : {std::pair{3, SIGUSR1}, {2, SIGKILL}, {4, SIGTERM}}) {
    const std::uintmax_t before = size_of("out/snapshots.h5");
    const int process = start(command("out", {"--resume", "--set", "output.checkpoint_interval=0.05"}, ranks));
    wait_until([&] { return size_of("out/snapshots.h5") > before + 100'000; });
    kill(last_child_of(process), signal);
    const Outcome outcome = wait_for(process);
    EXPECT_EQ(outcome.status, signal == SIGKILL ? 128 + SIGKILL : 75) << outcome.errors;
  }
  expect_status(0, command("out", {"--resume"}));
  expect_same_results("out", "one");
}

TEST_F(Cluster, AnErrorOnAnyRanksGivesOneMessage) {
  expect_one_error(2, command("out", {"--set", "dam.0.levle=1"}, 3), "Did you mean 'level'");
  write("full/summary.json", "{}");
  expect_one_error(2, command("full", {}, 3), "already holds results");

  Words words = command("out", {}, 2);
  words.insert(words.end(), {":", "-n", "1", SPATE_PROGRAM, "run", "elsewhere.toml"});
  expect_one_error(2, words, "(on rank 2)");
  EXPECT_FALSE(fs::exists(path("out")));

  expect_one_error(3, command("out", {"--set", "boundary.1.discharge=[[2, 0], [2, 1e30]]"}, 3), "NaN or infinite");
  EXPECT_EQ(summary()["status"], "failed");
}

TEST_F(Cluster, ASweepSpreadsItsMembers) {
  Words words = launcher(2);
  words.insert(words.end(), {SPATE_PROGRAM, "sweep", "s.toml", "--set", "time.end=9", "--vary",
                             "friction.coefficient=0.03,0.04,0.05"});
  expect_status(0, words);
  EXPECT_THAT(Csv(path("s-sweep/members.csv")).texts("status"),
              testing::ElementsAre("finished", "finished", "finished"));
  EXPECT_TRUE(fs::exists(path("s-sweep/maps/flood_share.tif")));
  words.insert(words.end(), {"--member", "1", "--overwrite"});
  expect_status(0, words);
  EXPECT_EQ(nlohmann::json::parse(read_file(path("s-sweep/member-0001/summary.json")))["ranks"], 2);
}

using Launcher = LongStudy;

TEST_F(Launcher, ProcessesThatCannotReachOneAnotherAreRefused) {
  Words words = command("out");
  words.insert(words.begin(), {"env", "SLURM_STEP_NUM_TASKS=4"});
  expect_status(2, words, {"started 4 processes"});
  EXPECT_FALSE(fs::exists(path("out")));
}

}  // namespace
}  // namespace spate::test
