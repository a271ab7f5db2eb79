// Ranks that read a DEM together.
#include <sstream>

#include "core/kept_blocks.hpp"
#include "io/files/digest.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

/// The valley with a long plateau to its south, in 24 rows of blocks.
class SharedInput : public LongStudy {
 protected:
  static constexpr int columns = 260, rows = 24 * 256;

  const Words rain_on_subgrid{"--overwrite",          "--set", "terrain.cell_size=40", "--set",
                              "terrain.subgrid=true", "--set", "rain.rate=2000"};

  void SetUp() override {
    if (most_ranks == 1) GTEST_SKIP() << "this build has no MPI";
    write("s.toml", R"(
time.end = 4
terrain.dem = "long.tif"
boundary = [{edge = "all", type = "open"}]
output.snapshot_interval = 4
dam = [{line = [[500300, 5000020], [500300, 5000280]], level = 118}]
)");
  }

  /// With other values in a square of cells, by its first row.
  void write_dem(const std::string& options, const std::map<int, double>& patches = {}) const {
    constexpr double south = 10.0 * (rows - 30);
    Raster dem = make_raster(
        columns, rows, 10,
        [](Point at) {
          return height({at.x, std::max(at.y - south, 0.0)}) + 0.01 * std::sin(at.x * at.y);
        },
        corner - Point{0, south}, "EPSG:32632");
    for (const auto& [row, value] : patches) {
      for (int index = 0; index < 36; ++index) dem.values[(row + index / 6) * columns + 100 + index % 6] = value;
    }
    write_raster(path("plain.tif"), dem, std::nullopt);
    translate_raster(path("plain.tif"), path("long.tif"), "-ot Float32 " + options);
  }

  void expect_same_on(int ranks, const Words& options = {}) const {
    expect_status(0, command("one", options));
    expect_status(0, command("out", options, ranks));
    const nlohmann::json one = nlohmann::json::parse(read_file(path("one/summary.json")));
    for (const char* key : {"inputs", "model_sha256", "volume", "warnings"}) EXPECT_EQ(summary()[key], one[key]) << key;
    EXPECT_TRUE(read_file(path("out/snapshots.h5")) == read_file(path("one/snapshots.h5")));
  }

  /// Of the DEM's bytes, for each rank.
  [[nodiscard]] std::vector<double> shares_in_traces() const {
    std::vector<double> shares;
    for (const fs::directory_entry& trace : fs::directory_iterator(path("traces"))) {
      std::istringstream lines(read_file(trace));
      double bytes = 0;
      for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("read(") || line.starts_with("pread64("))
          bytes += std::stod(line.substr(line.rfind('=') + 1));
      }
      if (bytes > 0) shares.push_back(bytes / static_cast<double>(size_of("long.tif")));
    }
    return shares;
  }
};

TEST_F(SharedInput, EachOfTwoRanksReadsLittleMoreThanHalfOfTheFile) {
  if (wait_for(start({"sh", "-c", "strace -o /dev/null true"})).status != 0) GTEST_SKIP() << "this needs strace";
  const Words plain{"--overwrite"};
  const char* tiled = "-co TILED=YES -co COMPRESS=DEFLATE";
  for (const auto& [layout, options] :
       {std::pair(tiled, plain), {"-co COMPRESS=DEFLATE", plain}, {"", plain}, {tiled, rain_on_subgrid}}) {
    write_dem(layout);
    fs::remove_all(path("traces"));
    fs::create_directory(path("traces"));
    Words words = command("out", options, 2);
    words.insert(std::ranges::find(words, SPATE_PROGRAM), {"strace", "-ff", "--seccomp-bpf", "-e", "trace=read,pread64",
                                                           "-P", path("long.tif"), "-o", "traces/rank"});
    expect_status(0, words);
    const auto about_half = testing::AllOf(testing::Ge(0.4), testing::Le(0.6));
    EXPECT_THAT(shares_in_traces(), testing::ElementsAre(about_half, about_half)) << layout;
    EXPECT_THAT(summary()["inputs"].dump(), testing::HasSubstr(digest_of_file(path("long.tif")))) << layout;
  }
}

TEST_F(SharedInput, RanksMakeTheirOwnPixelsOfSubgridResults) {
  write_dem("-co TILED=YES");
  expect_same_on(3, rain_on_subgrid);
  for (const fs::directory_entry& map : fs::directory_iterator(path("one/maps")))
    EXPECT_TRUE(read_file(map) == read_file(path("out/maps") / map.path().filename())) << map;
}

TEST_F(SharedInput, WhatAnotherRankFindsIsToldOnce) {
  write_dem("-co TILED=YES", {{2045, NAN}, {4093, 7777}, {6000, -9999}});  // the first two across a cut
  expect_same_on(3);
  const std::string errors = read_file(path(".errors"));
  for (const char* part : {"the value 7777", "the value -9999", "3 small voids"}) {
    EXPECT_THAT(errors, testing::HasSubstr(part));
    EXPECT_EQ(errors.find(part), errors.rfind(part)) << errors;
  }
  write_dem("", {{6000, 20'123.5}});
  expect_status(2, command("refused", {"--set", "terrain.nodata=[]"}, 2), {"holds 20123.5 at", "out of range"});
  EXPECT_FALSE(fs::exists(path("refused")));
}

TEST_F(SharedInput, NodataInASidecarHoldsOnResampledAndFilledGround) {
  write_dem("", {{3069, 123}});
  write("long.tif.aux.xml",
        R"(<PAMDataset><PAMRasterBand band="1"><NoDataValue>123</NoDataValue></PAMRasterBand></PAMDataset>)");
  expect_same_on(2, {"--set", "terrain.cell_size=15", "--set", "terrain.voids=\"fill\""});
}

TEST(KeptBlocks, GiveTheSourcesValuesWhateverTheRoom) {
  const Grid grid{600, 300};
  const Field source = sampled_field(grid, [](Point at) { return at.x < 256 ? at.y : at.x < 512 ? at.x / 3 : NAN; });
  for (const std::size_t room : {0, 1, 10'000'000}) {
    int reads = 0;
    KeptBlocks kept(grid.whole(), [&](const Window& window) {
      ++reads;
      return source(window);
    });
    kept.keep(grid.whole(), room);
    for (const Window& window : {Window{250, 250, 300, 20}, grid.whole()})
      EXPECT_THAT(kept.read(window), testing::Pointwise(testing::NanSensitiveDoubleEq(), source(window)));
    EXPECT_EQ(reads, room == 0 ? 2 : room == 1 ? 11 : 6);
    EXPECT_EQ(kept.bytes(), room == 0 ? 0 : room == 1 ? 4 * 256 * 256 : 12 * 256 * 300 + 8);
  }
}

}  // namespace
}  // namespace spate::test
