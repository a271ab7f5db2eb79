// spate bench.
#pragma once

#include <cstdint>
#include <string>

#include "parallel/ranks.hpp"
#include "scenario/settings.hpp"

namespace spate::cli {

struct BenchOptions {
  std::string backend = "auto";
  int device = -1;
  int threads = 1;
  std::int64_t size = 0;  ///< zero for the case's own
  bool in_double = false, solute = false, skip_still_water = false;
  bool adaptive = false;
  double threshold = Adaptivity{}.threshold;
  bool json = false;
};

void bench_command(const BenchOptions& options, Ranks& ranks);

}  // namespace spate::cli
