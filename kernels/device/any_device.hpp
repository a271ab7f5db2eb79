// A back end, chosen at run time.
#pragma once

#include <string>

#include "adaptive/transfer.hpp"
#include "device/halo.hpp"
#include "device/plan.hpp"
#include "device/sample.hpp"
#include "device/sources.hpp"

namespace spate {

template <class Scalar>
class AnyDevice : public DeviceMemory {
 public:
  /// Steps until the goal is reached, and returns the clock. A device that runs ahead of the host queues `count` passes
  /// at a time.
  virtual Clock run_steps(const ModelView<Scalar>& model, const Goal& goal, int count) = 0;

  /// The same together with other ranks, until the goal is reached. The inner tiles are computed while the halo
  /// travels.
  virtual void run_shared_steps(const ModelView<Scalar>& model, const Goal& goal, const Halo<Scalar>& halo,
                                HaloExchange& exchange) = 0;

  // The parts of a step, for an adaptive grid, whose levels share one clock.
  virtual void plan(const ModelView<Scalar>& model, const Goal& goal) = 0;
  virtual void add_sources(const ModelView<Scalar>& model) = 0;
  virtual void step_level(const ModelView<Scalar>& model) = 0;
  virtual void transfer(const LevelWork<Scalar>& work) = 0;

  virtual void sample(const ModelView<Scalar>& model, const SampleRequest& request) = 0;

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
