// Hands patches to threads. Each has a region of its own, which stays in its core's caches from step to step, and
// helps the others once that is done.
#pragma once

#include <algorithm>
#include <atomic>
#include <span>
#include <vector>

#include "cpu/patch.hpp"

namespace spate::cpu {

class PatchQueues {
 public:
  explicit PatchQueues(int threads) : queues_(threads) {}

  /// The patches come in the order of their slots, and are reordered.
  void deal(std::span<Patch> patches) {
    std::int64_t total = 0;
    for (const Patch& patch : patches) total += patch.tile_count;
    const auto threads = static_cast<std::int64_t>(queues_.size());
    std::int64_t dealt = 0;
    std::size_t end = 0;
    for (std::int64_t thread = 0; thread < threads; ++thread) {
      const std::size_t first = end;
      while (end < patches.size() && (dealt + patches[end].tile_count / 2) * threads <= total * (thread + 1))
        dealt += patches[end++].tile_count;
      queues_[thread].patches = patches.subspan(first, end - first);
      queues_[thread].taken = 0;
      // Largest first, so that no thread is left alone with one at the end.
      std::ranges::sort(queues_[thread].patches, std::greater(), &Patch::tile_count);
    }
  }

  /// Between them, the threads that call this visit every patch once.
  template <class Visit>
  void work(int thread, const Visit& visit) {
    for (std::size_t turn = 0; turn < queues_.size(); ++turn) {
      Queue& queue = queues_[(thread + turn) % queues_.size()];
      while (queue.taken < queue.patches.size()) {
        const std::size_t index = queue.taken++;
        if (index < queue.patches.size()) visit(queue.patches[index]);
      }
    }
  }

 private:
  struct alignas(64) Queue {
    std::span<Patch> patches;
    std::atomic<std::size_t> taken;
  };

  std::vector<Queue> queues_;
};

}  // namespace spate::cpu
