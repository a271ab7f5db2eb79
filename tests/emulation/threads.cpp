// Blocks, threads, barriers and warps.
#include <cuda_runtime.h>
#include <sanitizer/asan_interface.h>
#include <sanitizer/common_interface_defs.h>

#include <algorithm>
#include <array>
#include <boost/context/detail/fcontext.hpp>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

#include "cpu/flush_denormals.hpp"
#include "emulator.hpp"

dim3 threadIdx, blockIdx, gridDim;  // NOLINT(readability-identifier-naming)

namespace spate::gpu {
alignas(16) thread_local double shared_workspace[emulator::most_shared_bytes / sizeof(double)];
}

namespace emulator {
namespace {

namespace context = boost::context::detail;

constexpr unsigned warp_size = 32;
constexpr std::size_t stack_bytes = std::size_t{512} * 1024;

struct Fibre {
  std::unique_ptr<std::byte[]> stack{new std::byte[stack_bytes]};
  context::fcontext_t resume = nullptr;
  unsigned exchanges = 0;
};

struct Warp {
  std::array<std::array<std::uint64_t, warp_size>, 2> values{};  // by turns, as one lane may be an exchange ahead
  std::vector<unsigned> waiting;
};

class Block {
 public:
  bool run(unsigned threads, const std::function<void()>& thread, std::mt19937& random) {
    thread_ = &thread;
    fibres_.resize(std::max<std::size_t>(fibres_.size(), threads));
    warps_.assign((threads + warp_size - 1) / warp_size, {});
    threads_ = threads;
    finished_ = 0;
    diverged_ = false;
    at_barrier_.clear();
    ready_.resize(threads);
    std::iota(ready_.begin(), ready_.end(), 0);
    for (const unsigned index : ready_) {
      Fibre& fibre = fibres_[index];
      fibre.resume = context::make_fcontext(fibre.stack.get() + stack_bytes, stack_bytes, start);
      fibre.exchanges = 0;
    }
    while (!ready_.empty()) {
      std::swap(ready_[random() % ready_.size()], ready_.back());
      threadIdx.x = ready_.back();
      ready_.pop_back();
      Fibre& fibre = fibres_[threadIdx.x];
      void* fake_stack = nullptr;
      __sanitizer_start_switch_fiber(&fake_stack, fibre.stack.get(), stack_bytes);
      fibre.resume = context::jump_fcontext(fibre.resume, this).fctx;
      __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
    }
    if (finished_ != threads) fibres_.clear();  // their stacks still hold frames
    return finished_ == threads && !diverged_;
  }

  void barrier(const char* file, int line) {
    const std::optional<Barrier>& removed = controls().removed_barrier;
    if (removed && removed->line == line && removed->file == file) return;
    if (at_barrier_.empty()) {
      barrier_line_ = line;
      controls().barriers_met.insert({file, line});
    }
    diverged_ = diverged_ || line != barrier_line_;
    if (at_barrier_.size() + 1 == threads_) ++controls().barriers_passed;
    wait_in(at_barrier_, threads_);
  }

  std::uint64_t exchange(unsigned mask, std::uint64_t value, int lane_xor) {
    diverged_ = diverged_ || mask != 0xFFFFFFFFU;
    Warp& warp = warps_[threadIdx.x / warp_size];
    auto& values = warp.values[fibres_[threadIdx.x].exchanges++ % 2];
    values[threadIdx.x % warp_size] = value;
    wait_in(warp.waiting, warp_size);
    return values[(threadIdx.x ^ static_cast<unsigned>(lane_xor)) % warp_size];
  }

 private:
  static void start(context::transfer_t from) {
    Block& block = *static_cast<Block*>(from.data);
    block.scheduler_ = from.fctx;
    __sanitizer_finish_switch_fiber(nullptr, &block.scheduler_stack_, &block.scheduler_bytes_);
    (*block.thread_)();
    ++block.finished_;
    __sanitizer_start_switch_fiber(nullptr, block.scheduler_stack_, block.scheduler_bytes_);
    context::jump_fcontext(block.scheduler_, nullptr);
  }

  void wait_in(std::vector<unsigned>& waiting, unsigned expected) {
    waiting.push_back(threadIdx.x);
    if (waiting.size() == expected) {
      ready_.insert(ready_.end(), waiting.begin(), waiting.end());
      waiting.clear();
    }
    void* fake_stack = nullptr;
    __sanitizer_start_switch_fiber(&fake_stack, scheduler_stack_, scheduler_bytes_);
    scheduler_ = context::jump_fcontext(scheduler_, nullptr).fctx;
    __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
  }

  const std::function<void()>* thread_ = nullptr;
  std::vector<Fibre> fibres_;
  std::vector<Warp> warps_;
  std::vector<unsigned> ready_, at_barrier_;
  unsigned threads_ = 0, finished_ = 0;
  int barrier_line_ = 0;
  bool diverged_ = false;
  context::fcontext_t scheduler_ = nullptr;
  const void* scheduler_stack_ = nullptr;
  std::size_t scheduler_bytes_ = 0;
};

Block& block() {
  static Block only;
  return only;
}

}  // namespace

Controls& controls() {
  static Controls only;
  return only;
}

bool run_grid(unsigned blocks, unsigned threads, std::size_t shared_bytes, const std::function<void()>& thread) {
  ++controls().kernels_run;
  std::mt19937 random(controls().seed++);
  std::vector<unsigned> order(blocks);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random);
  auto* shared = reinterpret_cast<std::byte*>(spate::gpu::shared_workspace);
  ASAN_POISON_MEMORY_REGION(shared + shared_bytes, most_shared_bytes - shared_bytes);
  const spate::cpu::FlushDenormals as_with_ftz;
  gridDim.x = blocks;
  const bool finished = std::ranges::all_of(order, [&](unsigned index) {
    blockIdx.x = index;
    std::memset(shared, 0xFF, shared_bytes);
    return block().run(threads, thread, random);
  });
  ASAN_UNPOISON_MEMORY_REGION(shared, most_shared_bytes);
  return finished;
}

std::uint64_t exchange_in_warp(unsigned mask, std::uint64_t value, int lane_xor) {
  return block().exchange(mask, value, lane_xor);
}

}  // namespace emulator

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
void __syncthreads(const char* file, int line) { emulator::block().barrier(file, line); }
