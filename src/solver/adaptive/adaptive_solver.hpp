// The solver of an adaptive grid: a uniform one, with coarser levels above it.
#pragma once

#include "solver/adaptive/hierarchy.hpp"
#include "solver/uniform/uniform_solver.hpp"

namespace spate {

template <class Scalar>
class AdaptiveSolver final : public UniformSolver<Scalar> {
  using Finest = UniformSolver<Scalar>;

 public:
  using Finest::Finest;

  void start(const SavedState* saved) override {
    Finest::start(saved);
    levels_.start(saved != nullptr ? &saved->records : nullptr);
  }

  Sample sample() override {
    Sample sample = Finest::sample();
    levels_.complete(sample, this->clock_);
    return sample;
  }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    levels_.prepare_to_read(kind_of(quantity).is_map);
    std::vector<double> values = Finest::read(quantity, block);
    if (quantity == quantity::refinement_level) levels_.put_in_levels(block, values);
    return values;
  }

  Records records() override {
    Records records = Finest::records();
    levels_.save(records);
    return records;
  }

 private:
  double supply(double time) override { return levels_.supply(time); }

  Clock take_steps(const Batch& batch) override {
    return batch.goal.step_limit > this->clock_.steps ? levels_.run_steps(batch.goal) : Finest::take_steps(batch);
  }

  Hierarchy<Scalar> levels_{this->model_, this->claims_, *this->device_, *this->subdomain_};
};

}  // namespace spate
