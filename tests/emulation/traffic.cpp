#include "traffic.hpp"

#include <cuda_runtime.h>

#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "emulator.hpp"
#include "processes/views.hpp"

namespace spate::counted {
extern thread_local double shared_workspace[];
void default_step(ModelView<float> data, const int* active_slots, const int* active_count, Role role);
}  // namespace spate::counted

namespace emulator {
namespace {

constexpr std::size_t sector_bytes = 32;
using StepKernel = decltype(spate::counted::default_step);

struct Counts {
  std::size_t field_bytes = 0;
  long first_launch = 0;                                 ///< whose requests stand for all
  std::unordered_map<std::uintptr_t, long> last_launch;  ///< by twice the sector, plus one for writing
  long sectors = 0;
  /// Threads of a warp that come to an instruction for the same time since a barrier make one request.
  std::map<std::tuple<long, const void*, unsigned>, int> visits;
  std::map<std::tuple<long, const void*, unsigned, int>, std::set<std::uintptr_t>> requests;
};

Counts& counts() {
  static Counts only;
  return only;
}

void count(const void* address, bool written, const void* instruction) {
  const auto* place = static_cast<const char*>(address);
  const auto* stack = static_cast<const char*>(__builtin_frame_address(0));
  const auto* shared = reinterpret_cast<const char*>(spate::counted::shared_workspace);
  // Most accesses are to these two, which are quicker to rule out.
  if (std::abs(place - stack) < 16384 || (place >= shared && place < shared + most_shared_bytes)) return;
  const std::span<const std::byte> allocation = allocation_at(address);
  if (allocation.empty()) return;
  const bool in_field = allocation.size() >= counts().field_bytes;
  const bool in_wall_tile =
      in_field && (static_cast<const std::byte*>(address) - allocation.data()) % counts().field_bytes <
                      spate::tile_cells * sizeof(float);
  const std::uintptr_t sector = reinterpret_cast<std::uintptr_t>(address) / sector_bytes;
  const long launch = controls().kernels_run;
  if (!in_wall_tile && std::exchange(counts().last_launch[2 * sector + (written ? 1 : 0)], launch) != launch)
    ++counts().sectors;
  if (counts().first_launch == 0) counts().first_launch = controls().kernels_run;
  if (!in_field || controls().kernels_run != counts().first_launch) return;
  const int visit = counts().visits[{controls().barriers_passed, instruction, threadIdx.x}]++;
  counts().requests[{controls().barriers_passed, instruction, threadIdx.x / 32, visit}].insert(sector);
}

}  // namespace

void start_counting(std::size_t field_bytes) {
  counts() = {.field_bytes = field_bytes};
  stand_in<StepKernel> = spate::counted::default_step;
}

Traffic stop_counting() {
  stand_in<StepKernel> = nullptr;
  Traffic traffic{static_cast<double>(counts().sectors * sector_bytes), static_cast<double>(counts().requests.size())};
  for (const auto& [request, sectors] : counts().requests)
    traffic.requested_sectors += static_cast<double>(sectors.size());
  return traffic;
}

}  // namespace emulator

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the names are the compiler's.
#define SPATE_COUNT_ACCESS(suffix, ...)                                 \
  void __tsan_read##suffix(void* address __VA_OPT__(, ) __VA_ARGS__) {  \
    emulator::count(address, false, __builtin_return_address(0));       \
  }                                                                     \
  void __tsan_write##suffix(void* address __VA_OPT__(, ) __VA_ARGS__) { \
    emulator::count(address, true, __builtin_return_address(0));        \
  }

extern "C" {
SPATE_COUNT_ACCESS(1)
SPATE_COUNT_ACCESS(2)
SPATE_COUNT_ACCESS(4)
SPATE_COUNT_ACCESS(8)
SPATE_COUNT_ACCESS(16)
SPATE_COUNT_ACCESS(_range, std::size_t /*bytes*/)
void __tsan_init() {}
void __tsan_func_entry(void* /*caller*/) {}
void __tsan_func_exit(void* /*unused*/) {}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
