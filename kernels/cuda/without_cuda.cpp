#include <stdexcept>

#include "cuda/gpu.hpp"

namespace spate::gpu {

Inventory take_inventory(std::optional<int> /*local_rank*/) { return {"", {}, "this program was built without CUDA"}; }

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int /*ordinal*/) {
  throw std::logic_error("A GPU was asked for in a build without CUDA.");
}

template std::unique_ptr<Device<float>> make_device(int);
template std::unique_ptr<Device<double>> make_device(int);

}  // namespace spate::gpu
