#include <stdexcept>

#include "cuda/gpu.hpp"

namespace spate::gpu {

constexpr const char* no_cuda = "A GPU was asked for in a build without CUDA.";

Peaks measure_peaks(AnyDevice<float>& /*device*/, std::size_t /*bytes*/) { throw std::logic_error(no_cuda); }

Inventory take_inventory() { return {"", {}, "this program was built without CUDA"}; }

std::string try_to_open(int /*ordinal*/) { throw std::logic_error(no_cuda); }

template <class Scalar>
std::unique_ptr<AnyDevice<Scalar>> make_device(int /*ordinal*/) {
  throw std::logic_error(no_cuda);
}

template std::unique_ptr<AnyDevice<float>> make_device(int);
template std::unique_ptr<AnyDevice<double>> make_device(int);

}  // namespace spate::gpu
