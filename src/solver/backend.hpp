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
  int threads = 1;   ///< of the host, which on a GPU only compress
  std::function<std::unique_ptr<AnyDevice<float>>()> make_single;
  std::function<std::unique_ptr<AnyDevice<double>>()> make_double;
  Ranks* ranks = &alone();
  int memory_sharers = 1;            ///< the ranks that draw on this one's memory, itself included
  std::string warning;               ///< that a GPU is there, and is not used
  std::function<void()> on_spin_up;  ///< called between its batches of steps; it may throw

  /// The fewest steps that are worth a wait for the device. Snapshots add waits, and a run should have one in 32 steps.
  [[nodiscard]] std::int64_t least_batch() const { return name == "cuda" ? 64 : 1; }
  [[nodiscard]] std::int64_t largest_batch() const { return name == "cuda" ? 256 : 64; }
};

/// With no thread count, as many as OpenMP would use.
Backend cpu_backend(int threads = 0, const cpu::InstructionSet& instructions = cpu::chosen_instruction_set());

/// Throws InputError, with the reason, if there is no usable GPU.
Backend cuda_backend();

/// "cpu", "cuda", or "auto": a usable GPU if there is one. Unless `device` names one, a rank takes the GPU of its place
/// on the node; by default it takes its share of the cores. Throws InputError if "auto" would leave a job's GPUs idle.
Backend choose_backend(const std::string& name, int threads, Ranks& ranks = alone(), int device = -1);

/// The same choice for a rank that works on its own, on its share of the node.
Backend choose_own_backend(const std::string& name, int threads, const Ranks& ranks, int device = -1);

}  // namespace spate
