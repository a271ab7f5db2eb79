// A back end, chosen at run time.
#pragma once

#include <string>

#include "adaptive/transfer.hpp"
#include "device/halo.hpp"
#include "device/plan.hpp"
#include "device/sample.hpp"
#include "device/sources.hpp"

namespace spate {

/// Some steps, with all that the host gets from them.
struct Batch {
  Goal goal;
  int passes;  ///< that a device which runs ahead of the host queues at a time
  SampleRequest request;
  std::span<std::byte> samples;     ///< on the host, for the ring's entries that the goal has room for
  std::function<void()> meanwhile;  ///< for the host to do, once the device has its work; may be empty
};

template <class Scalar>
class AnyDevice : public DeviceMemory {
 public:
  /// Steps until the goal is reached, and returns the clock.
  virtual Clock run_steps(const ModelView<Scalar>& model, const Batch& batch) = 0;

  /// The same together with other ranks. The inner tiles are computed while the halo travels.
  virtual Clock run_shared_steps(const ModelView<Scalar>& model, const Batch& batch, const Halo<Scalar>& halo,
                                 HaloExchange& exchange) = 0;

  // The parts of a step, for an adaptive grid, whose levels share one clock.
  virtual void plan(const ModelView<Scalar>& model, const Goal& goal) = 0;
  virtual void add_sources(const ModelView<Scalar>& model) = 0;
  virtual void step_level(const ModelView<Scalar>& model) = 0;
  virtual void transfer(const LevelWork<Scalar>& work) = 0;

  /// As SampleJob.
  virtual void sample(const ModelView<Scalar>& model, const SampleRequest& request, int given_copy) = 0;

  /// For people: the processor or GPU, and how it is used.
  [[nodiscard]] virtual std::string description() const = 0;
};

template <class Scalar>
void run_transfer(Device auto& device, const LevelWork<Scalar>& work) {
  // A piece's maxima go to all the finest cells under it, so even a few pieces are worth sharing out.
  device.run(TransferJob<Scalar>{work}, {.count = work.count,
                                         .by_teams = !is_for_one(work.transfer),
                                         .least_threaded = work.transfer == Transfer::fold_maxima ? 4 : 64,
                                         .flushes_denormals = true});
}

}  // namespace spate
