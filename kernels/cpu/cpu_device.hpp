// The CPU back end.
#pragma once

#include <memory>

#include "cpu/instruction_set.hpp"
#include "step/device.hpp"

namespace spate::cpu {

/// What OpenMP would use: the cores that this process may run on, or OMP_NUM_THREADS.
int default_threads();

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int threads, const InstructionSet& instructions);

}  // namespace spate::cpu
