// The CUDA back end, with no CUDA header in sight. A build without CUDA has the same functions and no GPU.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "device/any_device.hpp"

namespace spate::gpu {

struct Card {
  int ordinal;
  std::string description;
};

struct Inventory {
  std::string toolkit;       ///< the version and architectures built for; empty in a build without CUDA
  std::vector<Card> usable;  ///< as far as can be told without opening them
  std::string problem;       ///< why none is usable
};

/// It opens none of them.
Inventory take_inventory();

/// Opens a context on the GPU. Says why the program's kernels cannot run there, or is empty if they can.
std::string try_to_open(int ordinal);

struct Peaks {
  double copy_bytes_per_second;  ///< read plus written
  double fma_lanes_per_second;   ///< in single precision
};

/// Of a device from make_device. It copies `bytes` at a time, which should be far more than its cache holds.
Peaks measure_peaks(AnyDevice<float>& device, std::size_t bytes);

template <class Scalar>
std::unique_ptr<AnyDevice<Scalar>> make_device(int ordinal);

}  // namespace spate::gpu
