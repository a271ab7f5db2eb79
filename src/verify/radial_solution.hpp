// A flow that depends on the radius alone, on a fine grid. It shares no formula with the solver that it checks.
#pragma once

#include <functional>
#include <vector>

namespace spate::verify {

/// First order, with a wall at the outer radius.
class RadialSolution {
 public:
  using Profile = std::function<double(double radius)>;
  RadialSolution(double radius, int cells, const Profile& bed, const Profile& depth, double gravity);

  void run_to(double time);
  [[nodiscard]] double depth_at(double radius) const;

 private:
  double step(double longest);

  double width_, gravity_, time_ = 0;
  std::vector<double> bed_, depth_, discharge_;
};

}  // namespace spate::verify
