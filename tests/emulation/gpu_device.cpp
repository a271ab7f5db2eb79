// The product's CUDA source, unchanged, against the emulator's headers.
#include <cuda_runtime.h>

#include "cuda/gpu_device.cu"  // NOLINT(bugprone-suspicious-include)
