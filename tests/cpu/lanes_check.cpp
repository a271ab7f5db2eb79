// Each operation on a SIMD batch against the same on scalars. It needs no library, so that it can be built for any
// processor and run under emulation.
#include <cstdio>
#include <random>

#include "cpu/lanes.hpp"

namespace spate {
namespace {

template <class Scalar, class Formula>
int mismatches(const char* name, const Formula& formula) {
  using Batch = Lanes<Scalar>;
  constexpr int lanes = NumberTraits<Batch>::lanes;
  std::mt19937 random(5);
  int count = 0;
  for (int round = 0; round < 1000; ++round) {
    Scalar a[lanes], b[lanes], results[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      a[lane] = static_cast<Scalar>(random() % 2001) / 7 - 100;
      b[lane] = random() % 4 == 0 ? a[lane] : static_cast<Scalar>(random() % 2001) / 3 - 300;
    }
    store(results, formula(load<Batch>(a), load<Batch>(b)));
    for (int lane = 0; lane < lanes; ++lane) count += results[lane] == formula(a[lane], b[lane]) ? 0 : 1;
  }
  if (count > 0) std::printf("%s: %d lanes of %zu bytes differ\n", name, count, sizeof(Scalar));
  return count;
}

template <class Scalar>
int all_mismatches() {
  int count = 0;
  const auto check = [&](const char* name, const auto& formula) { count += mismatches<Scalar>(name, formula); };
  check("select", []<class Real>(Real a, Real b) { return select(a < b, a, b); });
  check("select or zero", []<class Real>(Real a, Real b) { return select(a <= b, a, Real(0)); });
  check("zero or select", []<class Real>(Real a, Real b) { return select(a > b, Real(0), b); });
  check("and", []<class Real>(Real a, Real b) { return select(a >= b && b > Real(0), Real(1), Real(0)); });
  check("or", []<class Real>(Real a, Real b) { return select(a > b || b > Real(0), Real(1), Real(0)); });
  check("min and max", []<class Real>(Real a, Real b) { return min(a, b) - max(a, -b); });
  check("root", []<class Real>(Real a, Real b) { return sqrt(abs(a * b)); });
  check("quotient", []<class Real>(Real a, Real b) { return a / (abs(b) + Real(1)); });
  check("rough power", []<class Real>(Real a, Real /*b*/) { return rough_power(abs(a) + Real(1), -1.0F / 3); });
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
  check("fused", []<class Real>(Real a, Real b) { return mul_add(a, b, -(a * b)); });
#endif
  return count;
}

}  // namespace
}  // namespace spate

int main() { return spate::all_mismatches<float>() + spate::all_mismatches<double>() == 0 ? 0 : 1; }
