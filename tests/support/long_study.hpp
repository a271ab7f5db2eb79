// A study with every feature, for tests that stop, kill or share a run and compare it with an unbroken one.
#pragma once

#include <fmt/format.h>

#include <chrono>
#include <sstream>
#include <thread>

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {

class LongStudy : public Valley {
 protected:
  LongStudy() {
    write("inflow.csv", "time,discharge\n0,0\n50,40\n");
    write("s.toml", R"(
time.end = 120
terrain = {dem = "dem.tif", cell_size = 4}
rain = {rate = [[0, 500], [30, 0]], infiltration = 20}
gauge = [{name = "bridge", point = [500405, 5000155]}]
section = [{name = "valley", line = [[500450, 5000010], [500450, 5000290]]}]
inflow = [{point = [500500, 5000250], discharge = 2, concentration = 1}]
boundary = [{edge = "east", type = "open"}, {edge = "west", type = "discharge", discharge = "inflow.csv"}]
output = {snapshot_interval = 3, series_interval = 0.5, maps = ["duration", "hazard_aidr", "max_concentration"]}
[[dam]]
line = [[500300, 5000020], [500300, 5000280]]
level = 118
failure = "breach"
trigger_level = 118.02
breach = {duration = 60, bottom_width = 40}
)");
  }

  /// Into the given folder, on one thread a rank.
  static Words command(const std::string& folder, const Words& options = {}, int ranks = 1) {
    Words words = launcher(ranks);
    words.insert(words.end(), {SPATE_PROGRAM, "run", "s.toml", "--threads", "1", "--out", folder});
    words.insert(words.end(), options.begin(), options.end());
    return words;
  }

#ifdef SPATE_LAUNCHER
  static constexpr int most_ranks = 4;
  static Words launcher(int ranks) {
    std::istringstream text(ranks > 1 ? fmt::format("{} {}", SPATE_LAUNCHER, ranks) : "");
    return {std::istream_iterator<std::string>(text), {}};
  }
#else
  static constexpr int most_ranks = 1;
  static Words launcher(int /*ranks*/) { return {}; }
#endif

  void expect_status(int status, const Words& words, const Words& message_parts = {}) const {
    const Outcome outcome = wait_for(start(words));
    EXPECT_EQ(outcome.status, status) << outcome.errors;
    for (const std::string& part : message_parts) EXPECT_THAT(outcome.errors, testing::HasSubstr(part));
  }

  void wait_until(const std::function<bool()>& condition) const {
    for (int tries = 0; !condition(); ++tries) {
      if (tries > 600'000) throw std::runtime_error("The program got stuck:\n" + read_file(path(".errors")));
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  }

  [[nodiscard]] std::uintmax_t size_of(const std::string& name) const {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(path(name), error);
    return error ? 0 : size;
  }

  /// The series and maps to the byte, and the snapshots to the bit.
  void expect_same_results(const std::string& folder, const std::string& reference) const {
    Words names{"gauges.csv", "sections.csv", "dams.csv", "mass_balance.csv", "flooded_area.csv"};
    for (const fs::directory_entry& map : fs::directory_iterator(path(reference) / "maps"))
      names.push_back("maps" / map.path().filename());
    for (const std::string& name : names)
      EXPECT_TRUE(read_file(path(folder) / name) == read_file(path(reference) / name)) << name;
    for (const std::string field : {"depth", "discharge_x", "discharge_y", "concentration"}) {
      const auto all_of = [&](const std::string& run) {
        return read_bands(fmt::format("NETCDF:\"{}\":{}", (path(run) / "snapshots.nc").string(), field));
      };
      EXPECT_EQ(largest_gap(all_of(folder), all_of(reference)), 0) << field;
    }
    const auto summary_of = [&](const std::string& run) {
      return nlohmann::json::parse(read_file(path(run) / "summary.json"));
    };
    for (const char* key : {"status", "steps", "volume", "solute", "dams", "flooded_area_m2", "warnings"})
      EXPECT_EQ(summary_of(folder)[key], summary_of(reference)[key]) << key;
  }
};

}  // namespace spate::test
