// The CUDA back end, with no CUDA header in sight. A build without CUDA has the same functions and no GPU.
#pragma once

#include <memory>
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

Inventory take_inventory();

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int ordinal);

}  // namespace spate::gpu
