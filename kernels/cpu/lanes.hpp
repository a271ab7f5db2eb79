// A SIMD batch with the operations of physics/number.hpp, for the instruction set that this file is compiled for.
#pragma once

#include <type_traits>
#include <xsimd/xsimd.hpp>

#include "physics/number.hpp"

namespace spate {

template <class Scalar, class Arch>
struct LaneMask {
  xsimd::batch_bool<Scalar, Arch> bits;

  friend SPATE_HOST_DEVICE LaneMask operator&&(LaneMask a, LaneMask b) { return {a.bits & b.bits}; }
  friend SPATE_HOST_DEVICE LaneMask operator||(LaneMask a, LaneMask b) { return {a.bits | b.bits}; }
  friend SPATE_HOST_DEVICE bool any(LaneMask mask) { return xsimd::any(mask.bits); }
  friend SPATE_HOST_DEVICE bool all(LaneMask mask) { return xsimd::all(mask.bits); }
};

template <class Scalar, class Arch = xsimd::default_arch>
struct Lanes {
  using Batch = xsimd::batch<Scalar, Arch>;
  using Mask = LaneMask<Scalar, Arch>;
  Batch batch;

  Lanes() = default;
  SPATE_HOST_DEVICE explicit Lanes(Batch values) : batch(values) {}
  template <class Value>
  requires std::is_arithmetic_v<Value> SPATE_HOST_DEVICE explicit Lanes(Value value)
      : batch(static_cast<Scalar>(value)) {}

  friend SPATE_HOST_DEVICE Lanes operator+(Lanes a, Lanes b) { return Lanes(a.batch + b.batch); }
  friend SPATE_HOST_DEVICE Lanes operator-(Lanes a, Lanes b) { return Lanes(a.batch - b.batch); }
  friend SPATE_HOST_DEVICE Lanes operator*(Lanes a, Lanes b) { return Lanes(a.batch * b.batch); }
  // On NEON, xsimd multiplies floats by an estimate of the reciprocal.
  friend SPATE_HOST_DEVICE Lanes operator/(Lanes a, Lanes b) { return Lanes(Batch(a.batch.data / b.batch.data)); }
  // The compiler folds a plain negation into a fused multiply-add; xsimd's flips a bit in a step of its own.
  friend SPATE_HOST_DEVICE Lanes operator-(Lanes a) { return Lanes(Batch(-a.batch.data)); }
  friend SPATE_HOST_DEVICE Mask operator<(Lanes a, Lanes b) { return {a.batch < b.batch}; }
  friend SPATE_HOST_DEVICE Mask operator<=(Lanes a, Lanes b) { return {a.batch <= b.batch}; }
  friend SPATE_HOST_DEVICE Mask operator>(Lanes a, Lanes b) { return b < a; }
  friend SPATE_HOST_DEVICE Mask operator>=(Lanes a, Lanes b) { return b <= a; }

  friend SPATE_HOST_DEVICE Lanes select(Mask mask, Lanes a, Lanes b) {
    // GCC turns a blend with zero into two instructions, where one will do. Only in SSE and AVX is a mask a register of
    // floats: NEON's holds integers, which a batch would take for numbers.
#if defined(__SSE2__) && !defined(__AVX512F__)
    if (__builtin_constant_p(b.batch.data[0]) && b.batch.data[0] == 0) return Lanes(a.batch & Batch(mask.bits.data));
#endif
    return Lanes(xsimd::select(mask.bits, a.batch, b.batch));
  }
  friend SPATE_HOST_DEVICE Lanes min(Lanes a, Lanes b) { return Lanes(xsimd::min(a.batch, b.batch)); }
  friend SPATE_HOST_DEVICE Lanes max(Lanes a, Lanes b) { return Lanes(xsimd::max(a.batch, b.batch)); }
  friend SPATE_HOST_DEVICE Lanes abs(Lanes a) { return Lanes(xsimd::abs(a.batch)); }
  friend SPATE_HOST_DEVICE Lanes sqrt(Lanes a) {
#ifdef __aarch64__  // xsimd only estimates this one
    if constexpr (sizeof(Scalar) == 4) return Lanes(Batch(vsqrtq_f32(a.batch)));
#endif
    return Lanes(xsimd::sqrt(a.batch));
  }
  friend SPATE_HOST_DEVICE Lanes mul_add(Lanes a, Lanes b, Lanes c) {
#ifdef __AVX512F__  // xsimd 8 does not fuse these
    if constexpr (sizeof(Scalar) == 4)
      return Lanes(Batch(_mm512_fmadd_ps(a.batch, b.batch, c.batch)));
    else
      return Lanes(Batch(_mm512_fmadd_pd(a.batch, b.batch, c.batch)));
#else
    return Lanes(xsimd::fma(a.batch, b.batch, c.batch));
#endif
  }

  /// Works on 32-bit words, which every instruction set can convert; a double's trailing word is then cleared.
  friend SPATE_HOST_DEVICE Lanes rough_power(Lanes x, float power) {
    using Words = xsimd::batch<std::int32_t, Arch>;
    using Floats = xsimd::batch<float, Arch>;
    const Floats scaled =
        xsimd::to_float(same_bits<Words>(x.batch)) * Floats(power) + Floats(rough_power_offset<Scalar>(power));
    const auto result = same_bits<Batch>(xsimd::to_int(scaled));
    if constexpr (sizeof(Scalar) == 4) {
      return Lanes(result);
    } else {
      return Lanes(result & Batch(same_bits<double>(std::int64_t{0x7FFFFFFF} << 32)));
    }
  }
};

template <class Value, class Arch>
struct NumberTraits<Lanes<Value, Arch>> {
  using Scalar = Value;
  using Real = Lanes<Value, Arch>;
  static constexpr int lanes = Real::Batch::size;
  SPATE_HOST_DEVICE static Real load(const Scalar* from) { return Real(Real::Batch::load_unaligned(from)); }
  SPATE_HOST_DEVICE static void store(Scalar* to, Real value) { value.batch.store_unaligned(to); }
};

}  // namespace spate
