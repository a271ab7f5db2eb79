// The choice between the CPU and CUDA back ends.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "cpu/instruction_set.hpp"
#include "step/device.hpp"

namespace spate {

struct Backend {
  std::string name;  ///< "cpu" or "cuda"
  int threads = 1;
  std::function<std::unique_ptr<Device<float>>()> make_single;
  std::function<std::unique_ptr<Device<double>>()> make_double;
};

/// With no thread count, as many as OpenMP would use.
Backend cpu_backend(int threads = 0, const cpu::InstructionSet& instructions = cpu::chosen_instruction_set());

/// Throws InputError, with the reason, if there is no usable GPU.
Backend cuda_backend();

/// "cpu", "cuda", or "auto": a usable GPU if there is one.
Backend choose_backend(const std::string& name, int threads);

}  // namespace spate
