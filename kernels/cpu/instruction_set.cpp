#include "cpu/instruction_set.hpp"

#include <cstdlib>

#include "spate/error.hpp"

namespace spate::cpu {

std::vector<InstructionSet> supported_instruction_sets() {
  std::vector<InstructionSet> sets;
#ifdef __x86_64__
  // These also ask whether the operating system saves the wide registers.
  if (__builtin_cpu_supports("avx512f")) {
    sets.push_back({"avx512", &avx512::kernels});
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back({"avx2", &avx2::kernels});
#endif
  sets.push_back({"baseline", &baseline::kernels});
  return sets;
}

InstructionSet chosen_instruction_set() {
  const std::vector<InstructionSet> sets = supported_instruction_sets();
  const char* wanted = std::getenv("SPATE_SIMD");
  if (wanted == nullptr || *wanted == '\0') return sets.front();
  std::string names;
  for (const InstructionSet& set : sets) {
    if (set.name == wanted) return set;
    names += (names.empty() ? "" : ", ") + set.name;
  }
  throw InputError("SPATE_SIMD is '" + std::string(wanted) +
                   "', which this processor does not run. Unset it, or use one of: " + names + ".");
}

}  // namespace spate::cpu
