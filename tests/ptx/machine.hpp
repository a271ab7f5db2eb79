// What the C++ from tools/ptx_to_cpp.py runs on. Threads, barriers, warps and flushed denormals are the emulator's.
#pragma once

#include <cuda_runtime.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>

namespace ptx {

/// A kernel, given the address of each of its parameters.
struct Kernel {
  void (*run)(const void* const* parameters);
  std::size_t first_parameter_bytes;
};

/// A fault that a test can switch on: fused multiply-adds round twice.
inline bool unfused = false;

/// Its members have the names of PTX's types.
union Register {
  std::uint64_t u64;
  std::int64_t s64;
  std::uint32_t u32;
  std::int32_t s32;
  std::uint16_t u16;
  std::int16_t s16;
  std::uint8_t u8;
  std::int8_t s8;
  float f32;
  double f64;
  bool pred;
};

/// Addresses in shared memory have 32 bits. Those of the dynamic part come first.
inline constexpr std::uint32_t static_shared_start = 1U << 20U;
std::uint64_t dynamic_shared_start();

inline std::uint64_t in_shared(std::uint32_t address, const void* static_part) {
  return address < static_shared_start ? dynamic_shared_start() + address
                                       : reinterpret_cast<std::uint64_t>(static_part) + (address - static_shared_start);
}

/// A GPU faults unless an access, of a whole vector too, is aligned to its size.
inline void* aligned(std::uint64_t address, std::size_t bytes) {
  if (address % bytes != 0) {
    std::fputs("The PTX made a misaligned access.\n", stderr);
    std::abort();
  }
  return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

/// These pass over NaN, and take -0 to be less than +0.
template <class Real>
Real min(Real a, Real b) {
  return __builtin_isnan(b) || a < b || (a == b && __builtin_signbit(a)) ? a : b;
}
template <class Real>
Real max(Real a, Real b) {
  return -min(-a, -b);
}

inline float fma(float a, float b, float c) { return unfused ? a * b + c : __builtin_fmaf(a, b, c); }
inline double fma(double a, double b, double c) { return __builtin_fma(a, b, c); }

/// Towards zero, and within the range.
inline std::int32_t truncated(double value) {
  using Limits = std::numeric_limits<std::int32_t>;
  return __builtin_isnan(value)
             ? 0
             : static_cast<std::int32_t>(min<double>(max<double>(value, Limits::min()), Limits::max()));
}

}  // namespace ptx
