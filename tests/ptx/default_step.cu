// The default step kernel alone, for the tools that look at what nvcc makes of it. SPARSE is true or false.
#include "cuda/step_kernel.cuh"

namespace spate::gpu {

template __global__ void step_kernel<float, Kernel::plain, SPARSE>(ModelView<float>, const int*, const int*, Role);

/// Shows the size of the dynamic shared memory in the PTX.
__device__ char slab_bytes[Slab<float, Kernel::plain>::bytes];

}  // namespace spate::gpu
