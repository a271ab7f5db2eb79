// The CUDA back end, with no CUDA header in sight. A build without CUDA has the same functions and no GPU.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "step/device.hpp"

namespace spate::gpu {

struct Card {
  int ordinal;
  std::string description;
};

struct Inventory {
  std::string toolkit;  ///< the version and architectures built for; empty in a build without CUDA
  std::vector<Card> usable;
  std::string problem;  ///< why none is usable
};

/// With a rank's place on its node, only that rank's GPU is tried: trying one takes memory on it.
Inventory take_inventory(std::optional<int> local_rank = {});

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int ordinal);

}  // namespace spate::gpu
