// The CPU back end.
#pragma once

#include <memory>

#include "cpu/instruction_set.hpp"
#include "device/any_device.hpp"

namespace spate::cpu {

/// What OpenMP would use: the cores that this process may run on, or OMP_NUM_THREADS.
int default_threads();

template <class Scalar>
std::unique_ptr<AnyDevice<Scalar>> make_device(int threads, const InstructionSet& instructions);

}  // namespace spate::cpu
