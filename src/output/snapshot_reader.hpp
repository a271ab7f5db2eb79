// Reads snapshots.h5.
#pragma once

#include <filesystem>

#include "model/grid.hpp"

namespace spate {

struct StoredSnapshots {
  std::vector<double> times;
  Field bed;
  std::function<Field(std::size_t index)> depth;
};

StoredSnapshots open_snapshots(const std::filesystem::path& path);

}  // namespace spate
