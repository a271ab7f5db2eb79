// What a back end provides: memory, and a way to walk the grid.
#pragma once

#include <cstddef>
#include <string>

#include "step/halo.hpp"
#include "step/levels.hpp"
#include "step/sample.hpp"

namespace spate {

class DeviceMemory {
 public:
  DeviceMemory() = default;
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;
  virtual ~DeviceMemory() = default;

  /// Zeroed, aligned for any vector, and freed with the device unless it is released before.
  virtual void* allocate(std::size_t bytes) = 0;
  virtual void release(void* allocation) = 0;
  virtual void copy_in(void* to, const void* from, std::size_t bytes) = 0;
  virtual void copy_out(void* to, const void* from, std::size_t bytes) = 0;
  virtual std::size_t available_bytes() = 0;
};

template <class Scalar>
class Device : public DeviceMemory {
 public:
  /// Steps until the goal is reached, and returns the clock. A device that runs ahead of the host queues `count` passes
  /// at a time.
  virtual Clock run_steps(const StepData<Scalar>& data, const Goal& goal, int count) = 0;

  /// The same together with other ranks, until the goal is reached. The inner tiles are computed while the halo
  /// travels.
  virtual void run_shared_steps(const StepData<Scalar>& data, const Goal& goal, const Halo<Scalar>& halo,
                                Courier& courier) = 0;

  // The parts of a step, for an adaptive grid, whose levels share one clock.
  virtual void plan(const StepData<Scalar>& data, const Goal& goal) = 0;
  virtual void add_sources(const StepData<Scalar>& data) = 0;
  virtual void step_level(const StepData<Scalar>& data) = 0;
  virtual void transfer(const LevelWork<Scalar>& work) = 0;

  virtual void sample(const StepData<Scalar>& data, const SampleRequest& request) = 0;

  /// For people: the processor or GPU, and how it is used.
  [[nodiscard]] virtual std::string description() const = 0;
};

}  // namespace spate
