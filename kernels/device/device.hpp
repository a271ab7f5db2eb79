// What the code that is the same on every device asks of one: memory, and a way to run jobs.
#pragma once

#include <cstddef>
#include <limits>

#include "step/team.hpp"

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

/// How a job's items are shared out.
struct Spread {
  int count;
  bool by_teams = false;  ///< each item takes a team, not one of its members
  // For a CPU.
  int least_threaded = std::numeric_limits<int>::max();  ///< fewer items are not worth starting threads for
  int chunk = 0;  ///< items that a thread takes in turn; by default, its whole share
  bool flushes_denormals = false;
};

/// It runs `job(team, item)` for every item, after the work that it was given before.
template <class Any>
concept Device = std::derived_from<Any, DeviceMemory> &&
    requires(Any device, void (*job)(const SoloTeam&, int), Spread spread) {
  device.run(job, spread);
};

}  // namespace spate
