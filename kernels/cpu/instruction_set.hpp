// The vector instructions that the CPU back end can use, chosen at run time.
#pragma once

#include <string>
#include <vector>

#include "cpu/patch.hpp"

namespace spate::cpu {

struct InstructionSet {
  std::string name;
  const VectorKernels* kernels;
};

/// Those that this processor runs, widest first.
std::vector<InstructionSet> supported_instruction_sets();

/// The widest, or the one that the environment variable SPATE_SIMD names.
InstructionSet chosen_instruction_set();

}  // namespace spate::cpu
