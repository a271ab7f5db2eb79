// Runs the real CUDA sources on the host, for tests. Each thread of a block is a fibre that runs until it meets a
// barrier or a shuffle; the next thread, and the next block, are picked at random. Shared and device memory start as
// NaN, and AddressSanitizer guards their ends and keeps the host from touching device memory.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>

namespace emulator {

struct Barrier {
  std::string file;
  int line;
  auto operator<=>(const Barrier&) const = default;
};

struct Controls {
  unsigned seed = 1;  ///< of the order of threads
  std::size_t memory_bytes = std::size_t{1} << 30U;
  std::optional<Barrier> removed_barrier;
  std::set<Barrier> barriers_met;
  int gpus = 1;
  std::set<int> gpus_touched;     ///< they have a context
  std::set<int> gpus_taken;       ///< by others, in exclusive mode
  bool mpi_reads_device = false;  ///< lets the host touch device memory, as a CUDA-aware MPI seems to

  // Counters.
  long kernels_run = 0, barriers_passed = 0, graphs_launched = 0;
  long host_waits = 0;  ///< each call that blocks, and each look at an event that leaves the GPU with no work
};

Controls& controls();

/// The allocation on the device that holds this address; empty if there is none.
std::span<const std::byte> allocation_at(const void* address);

/// False if a block's threads could not all finish, or met at different barriers.
bool run_grid(unsigned blocks, unsigned threads, std::size_t shared_bytes, const std::function<void()>& thread);

inline constexpr std::size_t most_shared_bytes = std::size_t{64} * 1024;  // as on the smallest supported GPU

}  // namespace emulator
