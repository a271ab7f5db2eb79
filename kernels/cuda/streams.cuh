// What orders the work on a GPU, and the host's memory that it copies to.
#pragma once

#include <cstdio>

#include "cuda/runtime.cuh"

namespace spate::gpu {

/// After a failed kernel every call fails again. That has been reported, and a destructor must not throw.
inline void check_release(cudaError_t status) {
  if (status != cudaSuccess) std::fputs("CUDA could not release the GPU's memory.\n", stderr);
}

class Stream {
 public:
  Stream() { SPATE_CUDA_CHECK(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking)); }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { check_release(cudaStreamDestroy(stream_)); }

  operator cudaStream_t() const { return stream_; }  // NOLINT(google-explicit-constructor)
  void wait() const { SPATE_CUDA_CHECK(cudaStreamSynchronize(stream_)); }
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction) const {
    if (bytes > 0) SPATE_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, direction, stream_));
  }

 private:
  cudaStream_t stream_ = nullptr;
};

class Event {
 public:
  Event() { SPATE_CUDA_CHECK(cudaEventCreateWithFlags(&event_, cudaEventDisableTiming)); }
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;
  ~Event() { check_release(cudaEventDestroy(event_)); }

  void record(const Stream& stream) { SPATE_CUDA_CHECK(cudaEventRecord(event_, stream)); }
  void wait() const { SPATE_CUDA_CHECK(cudaEventSynchronize(event_)); }
  /// Later work in the stream waits for it, and the host does not.
  void hold_up(const Stream& stream) const { SPATE_CUDA_CHECK(cudaStreamWaitEvent(stream, event_, 0)); }

  [[nodiscard]] bool has_happened() const {
    const cudaError_t status = cudaEventQuery(event_);
    if (status != cudaErrorNotReady) check(status, "cudaEventQuery");
    return status == cudaSuccess;
  }

 private:
  cudaEvent_t event_ = nullptr;
};

/// Page-locked host memory, which the GPU copies to and from while the host works on.
class PinnedBuffer {
 public:
  PinnedBuffer() = default;
  PinnedBuffer(const PinnedBuffer&) = delete;
  PinnedBuffer& operator=(const PinnedBuffer&) = delete;
  ~PinnedBuffer() {
    if (start_ != nullptr) check_release(cudaFreeHost(start_));
  }

  /// The content is lost if it grows.
  void* of_size(std::size_t bytes) {
    if (bytes <= bytes_) return start_;
    if (start_ != nullptr) SPATE_CUDA_CHECK(cudaFreeHost(start_));
    start_ = nullptr;
    bytes_ = 0;
    SPATE_CUDA_CHECK(cudaMallocHost(&start_, bytes));
    bytes_ = bytes;
    return start_;
  }

 private:
  void* start_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace spate::gpu
