// A sum of doubles that does not depend on the order of its terms, and so not on threads or ranks: one long
// fixed-point number that covers every exponent (Kulisch and Miranker 1981).
#pragma once

#include "step/team.hpp"

namespace spate {

/// Sums are added by adding their digits.
struct ExactSum {
  static constexpr int digit_bits = 32;  ///< the rest of each word takes the carries of two billion terms
  static constexpr int digit_count = 2048 / digit_bits + 2;
  static constexpr int least_exponent = -1074;
  std::int64_t digits[digit_count];
};

SPATE_HOST_DEVICE void add_exactly(const Team auto& team, ExactSum& sum, double term) {
  if (term == 0) return;
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
  constexpr std::uint64_t digit_mask = 0xFFFFFFFFU;
  const auto bits = same_bits<std::uint64_t>(abs(term));
  const auto exponent = static_cast<int>(bits / hidden_bit);
  const std::uint64_t mantissa = bits % hidden_bit + (exponent > 0 ? hidden_bit : 0);
  const int place = exponent > 0 ? exponent - 1 : 0;
  const int shift = place % ExactSum::digit_bits;
  const std::uint64_t upper = mantissa >> (ExactSum::digit_bits - shift);
  const std::int64_t sign = term < 0 ? -1 : 1;
  std::int64_t* digits = sum.digits + place / ExactSum::digit_bits;
  team.add(digits, sign * static_cast<std::int64_t>((mantissa << shift) & digit_mask));
  team.add(digits + 1, sign * static_cast<std::int64_t>(upper & digit_mask));
  team.add(digits + 2, sign * static_cast<std::int64_t>(upper >> ExactSum::digit_bits));
}

inline double rounded(const ExactSum& sum) {
  long double total = 0;
  for (int digit = ExactSum::digit_count - 1; digit >= 0; --digit) {
    if (sum.digits[digit] != 0)
      total += __builtin_ldexpl(sum.digits[digit], digit * ExactSum::digit_bits + ExactSum::least_exponent);
  }
  return static_cast<double>(total);
}

}  // namespace spate
