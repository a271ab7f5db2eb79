// The default step kernel, built with -fsanitize=thread for the call that this puts before every load and store.
// traffic.cpp takes the place of the sanitiser's library.
#include <cuda_runtime.h>

#define gpu counted  // NOLINT(readability-identifier-naming): a namespace of its own
#include "cuda/step_kernel.cuh"
#include "emulator.hpp"

namespace spate::counted {

alignas(16) thread_local double shared_workspace[emulator::most_shared_bytes / sizeof(double)];

void default_step(ModelView<float> data, const int* active_slots, const int* active_count, Role role) {
  step_kernel<float, Kernel::plain, false>(data, active_slots, active_count, role);
}

}  // namespace spate::counted
