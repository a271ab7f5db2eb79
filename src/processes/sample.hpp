// The few numbers that the time series need.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "device/sample.hpp"

namespace spate {

/// Of water in m3, or of solute in concentration times m3.
struct Balance {
  double stored = 0, inflow = 0, outflow = 0;
};

/// What is unaccounted for, as a share of all that has been in the domain.
inline double relative_error(double initial, const Balance& balance) {
  const double handled = std::abs(initial) + std::abs(balance.inflow);
  return handled > 0 ? (balance.stored - initial - balance.inflow + balance.outflow) / handled : 0;
}

struct SectionSample {
  double discharge;  ///< m3/s in the last step
  double volume;     ///< m3 so far
};

struct StructureSample {
  SectionSample flow;
  std::array<double, 2> levels;  ///< upstream and downstream
};

struct Sample {
  double time = 0;
  Balance water, solute;
  std::vector<CellSample> gauges;                   ///< with the true bed, and y to the north
  std::map<int, std::vector<SectionSample>> lines;  ///< as they were claimed
  std::vector<double> reservoirs;                   ///< m3 behind each dam
  std::vector<StructureSample> structures;
  double waiting_solute = 0;  ///< spilt on ground that is still dry
};

}  // namespace spate
