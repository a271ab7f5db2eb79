// Launches that are recorded once, and then replayed with one call.
#pragma once

#include "cuda/streams.cuh"

namespace spate::gpu {

class Graph {
 public:
  /// Records what `launches` puts into the stream; none of it runs yet.
  template <class Function>
  Graph(const Stream& stream, const Function& launches) {
    SPATE_CUDA_CHECK(cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal));
    cudaGraph_t recorded = nullptr;
    try {
      launches();
    } catch (...) {
      if (cudaStreamEndCapture(stream, &recorded) == cudaSuccess) check_release(cudaGraphDestroy(recorded));
      throw;
    }
    SPATE_CUDA_CHECK(cudaStreamEndCapture(stream, &recorded));
    const cudaError_t status = cudaGraphInstantiateWithFlags(&graph_, recorded, 0);
    check_release(cudaGraphDestroy(recorded));
    check(status, "cudaGraphInstantiateWithFlags");
  }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() { check_release(cudaGraphExecDestroy(graph_)); }

  void launch(const Stream& stream) const { SPATE_CUDA_CHECK(cudaGraphLaunch(graph_, stream)); }

 private:
  cudaGraphExec_t graph_ = nullptr;
};

}  // namespace spate::gpu
