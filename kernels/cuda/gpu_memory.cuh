// A GPU's memory, and the stream in which all work on it is ordered.
#pragma once

#include <algorithm>
#include <cstdio>
#include <set>

#include "cuda/runtime.cuh"
#include "device/any_device.hpp"
#include "spate/error.hpp"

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
    SPATE_CUDA_CHECK(cudaMallocHost(&start_, bytes));
    bytes_ = bytes;
    return start_;
  }

 private:
  void* start_ = nullptr;
  std::size_t bytes_ = 0;
};

/// Makes the GPU this thread's.
inline cudaDeviceProp select_gpu(int ordinal) {
  cudaDeviceProp properties{};
  SPATE_CUDA_CHECK(cudaSetDevice(ordinal));
  SPATE_CUDA_CHECK(cudaGetDeviceProperties(&properties, ordinal));
  return properties;
}

template <class Scalar>
class GpuMemory : public AnyDevice<Scalar> {
 public:
  explicit GpuMemory(int ordinal) : properties(select_gpu(ordinal)) {}

  ~GpuMemory() override {
    cudaError_t status = cudaStreamSynchronize(stream);
    for (void* allocation : allocations_) status = std::max(status, cudaFree(allocation));
    check_release(status);
  }

  void* allocate(std::size_t bytes) override {
    void* allocation = nullptr;
    const cudaError_t status = cudaMalloc(&allocation, bytes);
    if (status == cudaErrorMemoryAllocation) {
      static_cast<void>(cudaGetLastError());  // clears it
      throw InputError("The memory of " + description() +
                       " ran out while the grid was loaded. Close other programs that use it, raise terrain.cell_size "
                       "or use --backend cpu.");
    }
    check(status, "cudaMalloc");
    allocations_.insert(allocation);
    SPATE_CUDA_CHECK(cudaMemsetAsync(allocation, 0, bytes, stream));
    return allocation;
  }

  void release(void* allocation) override {
    if (cudaStreamSynchronize(stream) != cudaSuccess) return;  // the next call reports it
    allocations_.erase(allocation);
    check_release(cudaFree(allocation));
  }

  void copy_in(void* to, const void* from, std::size_t bytes) override {
    start_copy(to, from, bytes, cudaMemcpyHostToDevice);
    stream.wait();
  }

  void copy_out(void* to, const void* from, std::size_t bytes) override {
    start_copy(to, from, bytes, cudaMemcpyDeviceToHost);
    stream.wait();
  }

  std::size_t available_bytes() override {
    std::size_t free = 0;
    std::size_t total = 0;
    SPATE_CUDA_CHECK(cudaMemGetInfo(&free, &total));
    return free;
  }

  [[nodiscard]] std::string description() const override { return std::string("the GPU ") + properties.name; }

 protected:
  void start_copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction) {
    if (bytes > 0) SPATE_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, direction, stream));
  }

  cudaDeviceProp properties;
  Stream stream;

 private:
  std::set<void*> allocations_;
};

}  // namespace spate::gpu
