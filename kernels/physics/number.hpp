// The operations that formulas may use on a number, for float and double. kernels/cpu/lanes.hpp has the SIMD ones.
//
// Compilers may not fuse a product into a sum here: only mul_add does. Every back end therefore rounds alike, and a
// mirrored problem gives the mirrored bits.
#pragma once

#include <concepts>
#include <cstdint>
#include <cstring>

#ifdef __CUDACC__
#define SPATE_HOST_DEVICE __host__ __device__ __forceinline__
#else
// Always inlined, so that no copy compiled for wide vectors can be linked into code for an older processor.
#define SPATE_HOST_DEVICE inline __attribute__((always_inline))
#endif

/// After a lambda's parameters, with the same purpose.
#define SPATE_INLINE __attribute__((always_inline))

namespace spate {

template <std::floating_point Real>
SPATE_HOST_DEVICE Real select(bool condition, Real if_true, Real if_false) {
  return condition ? if_true : if_false;
}

SPATE_HOST_DEVICE bool any(bool condition) { return condition; }
SPATE_HOST_DEVICE bool all(bool condition) { return condition; }

#ifdef __CUDA_ARCH__
template <std::floating_point Real>
SPATE_HOST_DEVICE Real min(Real a, Real b) {
  return ::fmin(a, b);
}
template <std::floating_point Real>
SPATE_HOST_DEVICE Real max(Real a, Real b) {
  return ::fmax(a, b);
}
template <std::floating_point Real>
SPATE_HOST_DEVICE Real abs(Real a) {
  return ::fabs(a);
}
template <std::floating_point Real>
SPATE_HOST_DEVICE Real sqrt(Real a) {
  return ::sqrt(a);
}
template <std::floating_point Real>
SPATE_HOST_DEVICE Real mul_add(Real a, Real b, Real c) {
  return ::fma(a, b, c);
}
#else
template <std::floating_point Real>
SPATE_HOST_DEVICE Real min(Real a, Real b) {
  return a < b ? a : b;
}
template <std::floating_point Real>
SPATE_HOST_DEVICE Real max(Real a, Real b) {
  return a > b ? a : b;
}
SPATE_HOST_DEVICE float abs(float a) { return __builtin_fabsf(a); }
SPATE_HOST_DEVICE double abs(double a) { return __builtin_fabs(a); }
SPATE_HOST_DEVICE float sqrt(float a) { return __builtin_sqrtf(a); }
SPATE_HOST_DEVICE double sqrt(double a) { return __builtin_sqrt(a); }
SPATE_HOST_DEVICE float mul_add(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
SPATE_HOST_DEVICE double mul_add(double a, double b, double c) { return __builtin_fma(a, b, c); }
#endif

/// What a formula computes with: float, double, or a SIMD batch of either. A comparison gives a mask.
template <class Real>
concept Number = requires(Real a, Real b) {
  Real(0.5);
  { -a + b*(a - b) / b } -> std::same_as<Real>;
  { select(a < b && (a >= b || a > b), a, b) } -> std::same_as<Real>;
  { any(a <= b) || all(a <= b) } -> std::same_as<bool>;
  { mul_add(min(a, b), max(a, b), sqrt(abs(a))) } -> std::same_as<Real>;
};

/// The scalar behind a number type, and how the type is read from and written to memory.
template <class Real>
struct NumberTraits {
  using Scalar = Real;
  static constexpr int lanes = 1;
  SPATE_HOST_DEVICE static Real load(const Scalar* from) { return *from; }
  SPATE_HOST_DEVICE static void store(Scalar* to, Real value) { *to = value; }
};

template <class Real>
using ScalarOf = typename NumberTraits<Real>::Scalar;

template <Number Real>
SPATE_HOST_DEVICE Real load(const ScalarOf<Real>* from) {
  return NumberTraits<Real>::load(from);
}

template <Number Real>
SPATE_HOST_DEVICE void store(ScalarOf<Real>* to, Real value) {
  NumberTraits<Real>::store(to, value);
}

template <class To, class From>
SPATE_HOST_DEVICE To same_bits(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  memcpy(static_cast<void*>(&to), &from, sizeof to);
  return to;
}

/// The leading 32 bits of a positive number are nearly linear in its logarithm, so `offset + power * bits` are those
/// of a rough power of it. The offset restores the exponent's bias and centres the error.
template <class Scalar>
SPATE_HOST_DEVICE float rough_power_offset(float power) {
  constexpr float bits_of_one = sizeof(Scalar) == 4 ? 126.95F * 0x1p23F : 1022.95F * 0x1p20F;
  return (1 - power) * bits_of_one;
}

/// x to a power, within a few per cent: a start for Newton's method.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real rough_power(Real x, float power) {
  const auto scaled = [power](std::int32_t bits) {
    return static_cast<std::int32_t>(static_cast<float>(bits) * power + rough_power_offset<Real>(power));
  };
  if constexpr (sizeof(Real) == 4) {
    return same_bits<Real>(scaled(same_bits<std::int32_t>(x)));
  } else {
    return same_bits<Real>(std::int64_t{scaled(static_cast<std::int32_t>(same_bits<std::int64_t>(x) >> 32))} << 32);
  }
}

template <Number Real>
SPATE_HOST_DEVICE Real reciprocal(Real x) {
#ifdef __CUDA_ARCH__
  // The estimate and the step of Newton's method that nvcc itself uses for 1 / x, which round correctly. It branches
  // round them at zero and infinity, where the residual is NaN; `min` drops that in one instruction instead of seven.
  if constexpr (std::same_as<Real, float>) {
    float rough;
    asm("rcp.approx.ftz.f32 %0, %1;" : "=f"(rough) : "f"(x));
    return mul_add(rough, min(mul_add(-x, rough, 1.0F), 1.0F), rough);
  }
#endif
  return Real(1) / x;
}

/// `&&` that works out every operand, which costs a GPU less than the branches between them.
template <class... Masks>
SPATE_HOST_DEVICE auto each_of(Masks... masks) {
  return (... && masks);
}

template <Number Real>
SPATE_HOST_DEVICE Real square(Real x) {
  return x * x;
}

template <Number Real>
SPATE_HOST_DEVICE Real positive_part(Real x) {
  return max(x, Real(0));
}

template <Number Real>
SPATE_HOST_DEVICE Real clamp(Real x, Real lowest, Real highest) {
  return min(max(x, lowest), highest);
}

/// A divisor's floor: far below any physical value, and its square is still a normal float.
template <Number Real>
SPATE_HOST_DEVICE Real tiny() {
  return Real(1e-18);
}

/// x^(-1/3) for x > 0, to the type's precision, by an iteration of third order.
template <Number Real>
SPATE_HOST_DEVICE Real inverse_cube_root(Real x) {
  Real root = rough_power(x, -1.0F / 3);
  for (int pass = 0; pass < (sizeof(ScalarOf<Real>) == 4 ? 2 : 3); ++pass) {
    const Real residual = mul_add(-(x * root), root * root, Real(1));
    root = mul_add(root * residual, mul_add(residual, Real(2.0 / 9), Real(1.0 / 3)), root);
  }
  return root;
}

/// Adds to a sum and keeps what rounding would lose in `carry`, for the next addition (Kahan 1965).
template <Number Real>
SPATE_HOST_DEVICE Real add_compensated(Real sum, Real term, Real& carry) {
  const Real owed = term + carry;
  const Real result = sum + owed;
  carry = owed - (result - sum);
  return result;
}

/// The same with the carry in memory. With nothing to add the carry waits, so that a cell gives the same whether it is
/// skipped or computed.
template <Number Real>
SPATE_HOST_DEVICE Real add_with_carry(Real sum, Real term, ScalarOf<Real>* stored_carry) {
  const auto changes = abs(term) > Real(0);
  const Real old_carry = load<Real>(stored_carry);
  Real carry = old_carry;
  const Real result = add_compensated(sum, term, carry);
  store(stored_carry, select(changes, carry, old_carry));
  return select(changes, result, sum);
}

}  // namespace spate
