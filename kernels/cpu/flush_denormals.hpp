// Discharges that die away become denormal, which slows some processors a hundredfold.
#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace spate::cpu {

/// Treats denormal numbers as zero on this thread, while it lives.
class FlushDenormals {
 public:
  explicit FlushDenormals(bool on = true) { write(on ? saved_ | flush_bits : saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { write(saved_); }

 private:
#ifdef __x86_64__
  static constexpr unsigned flush_bits = 0x8040;  // FTZ and DAZ in MXCSR
  static unsigned read() { return _mm_getcsr(); }
  static void write(unsigned control) { _mm_setcsr(control); }
#else
  static constexpr unsigned flush_bits = 1U << 24U;  // FZ in aarch64's FPCR
  static unsigned read() { return __builtin_aarch64_get_fpcr(); }
  static void write(unsigned control) { __builtin_aarch64_set_fpcr(control); }
#endif
  unsigned saved_ = read();
};

}  // namespace spate::cpu
