// The choice between the CPU and CUDA back ends.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "cpu/instruction_set.hpp"
#include "device/any_device.hpp"
#include "parallel/ranks.hpp"

namespace spate {

struct Backend {
  std::string name;  ///< "cpu" or "cuda"
  int threads = 1;
  std::function<std::unique_ptr<AnyDevice<float>>()> make_single;
  std::function<std::unique_ptr<AnyDevice<double>>()> make_double;
  Ranks* ranks = &alone();
  int memory_sharers = 1;  ///< the ranks that draw on this one's memory, itself included

  /// The fewest steps that are worth a wait for the device.
  [[nodiscard]] std::int64_t least_batch() const { return name == "cuda" ? 32 : 1; }
};

/// With no thread count, as many as OpenMP would use.
Backend cpu_backend(int threads = 0, const cpu::InstructionSet& instructions = cpu::chosen_instruction_set());

/// Throws InputError, with the reason, if there is no usable GPU.
Backend cuda_backend();

/// "cpu", "cuda", or "auto": a usable GPU if there is one. A rank takes the GPU of its place on the node, and by
/// default its share of the cores.
Backend choose_backend(const std::string& name, int threads, Ranks& ranks = alone());

/// The same choice for a rank that works on its own, on its share of the node.
Backend choose_own_backend(const std::string& name, int threads, const Ranks& ranks);

}  // namespace spate
