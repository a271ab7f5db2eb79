// What the code that is the same on every device asks of one: memory, and a way to run jobs.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "step/team.hpp"

namespace spate {

struct SlotList {
  const int* slots;
  std::size_t count, bytes_each;
};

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
  virtual void clear(void* start, std::size_t bytes) = 0;
  virtual std::size_t available_bytes() = 0;

  /// Packs some slots of an array one after another, and back. All is on the device. Scattering may pass over a slot
  /// of zeros.
  virtual void gather(void* packed, const void* array, const SlotList& slots) = 0;
  virtual void scatter(void* array, const void* packed, const SlotList& slots) = 0;

  /// Starts to copy parts of the memory, as they are now, while later work goes on. False if that would gain nothing,
  /// or there is no room.
  virtual bool hold(const std::vector<std::span<const std::byte>>& /*parts*/) { return false; }
  /// While `read` runs, copy_out gives what was held, and nothing else. Then that is let go.
  virtual void read_held(const std::function<void()>& read) { read(); }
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
