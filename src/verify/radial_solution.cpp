#include "verify/radial_solution.hpp"

#include <algorithm>
#include <cmath>

namespace spate::verify {

RadialSolution::RadialSolution(double radius, int cells, const Profile& bed, const Profile& depth, double gravity)
    : width_(radius / cells), gravity_(gravity), discharge_(cells) {
  for (int cell = 0; cell < cells; ++cell) {
    bed_.push_back(bed((cell + 0.5) * width_));
    depth_.push_back(depth((cell + 0.5) * width_));
  }
}

void RadialSolution::run_to(double time) {
  while (time_ < time - 1e-12) time_ += step(time - time_);
}

double RadialSolution::depth_at(double radius) const {
  return depth_[std::min(static_cast<std::size_t>(radius / width_), depth_.size() - 1)];
}

/// Two-wave fluxes between rings, with hydrostatic reconstruction. Each ring's own pressure is left out of its fluxes,
/// which takes the place of the geometric source.
double RadialSolution::step(double longest) {
  const std::size_t cells = depth_.size();
  std::vector<double> speed(cells);
  std::vector<double> gained_mass(cells + 1);
  std::vector<double> gained_momentum(cells + 1);
  for (std::size_t cell = 0; cell < cells; ++cell)
    speed[cell] = depth_[cell] > 1e-8 ? discharge_[cell] / depth_[cell] : 0;
  double fastest = 0;
  for (std::size_t inner = 0; inner < cells; ++inner) {
    const std::size_t outer = std::min(inner + 1, cells - 1);
    const double crest = std::max(bed_[inner], bed_[outer]);
    const double h_in = std::max(depth_[inner] + bed_[inner] - crest, 0.0);
    const double h_out = std::max(depth_[outer] + bed_[outer] - crest, 0.0);
    if (h_in + h_out == 0) continue;
    const double u_in = speed[inner];
    const double u_out = outer == inner ? -u_in : speed[outer];
    const double celerity = std::sqrt(gravity_ * std::max(h_in, h_out));
    const double back = std::min(std::min(u_in, u_out) - celerity, 0.0);
    const double forth = std::max(std::max(u_in, u_out) + celerity, 0.0);
    fastest = std::max({fastest, -back, forth});
    const auto blend = [&](double flux_in, double flux_out, double jump) {
      return (forth * flux_in - back * flux_out + back * forth * jump) / (forth - back);
    };
    const double push_in = gravity_ * h_in * h_in / 2;
    const double push_out = gravity_ * h_out * h_out / 2;
    const double mass = blend(h_in * u_in, h_out * u_out, h_out - h_in);
    const double momentum =
        blend(h_in * u_in * u_in + push_in, h_out * u_out * u_out + push_out, h_out * u_out - h_in * u_in);
    const auto girth = static_cast<double>(inner + 1);
    gained_mass[inner] -= girth * mass;
    gained_mass[inner + 1] += girth * mass;
    gained_momentum[inner] -= girth * (momentum - push_in);
    gained_momentum[inner + 1] += girth * (momentum - push_out);
  }
  const double span = std::min(longest, 0.9 * width_ / fastest);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const double ratio = span / (width_ * (static_cast<double>(cell) + 0.5));
    depth_[cell] = std::max(depth_[cell] + ratio * gained_mass[cell], 0.0);
    discharge_[cell] += ratio * gained_momentum[cell];
  }
  return span;
}

}  // namespace spate::verify
