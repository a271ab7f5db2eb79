#include "parallel/balancer.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "step/activity.hpp"

namespace spate {
namespace {

/// Dry parts of a tile are cheap, and its wet edges tell roughly how much of it is wet.
std::uint8_t cost_of(unsigned flags) {
  if ((flags & wetness::anywhere) == 0) return (flags & wetness::unsettled) != 0 ? 3 : 0;
  return static_cast<std::uint8_t>(5 + std::popcount(flags & (wetness::anywhere - 1)));
}

}  // namespace

void Balancer::note_move(double seconds, bool carried_out) {
  move_seconds_ = ranks_->largest(seconds);
  figures_.rebalances += carried_out ? 1 : 0;
}

std::optional<Partition> Balancer::check(std::int64_t steps, const Partition& partition, const TileLayout& layout,
                                         const std::vector<std::uint8_t>& wetness, std::size_t halo_bytes) {
  next_check_ = steps + steps_between_checks;
  const auto for_own_costs = [&](const auto& visit) {
    for (int slot = 0; slot < layout.slot_count(); ++slot) {
      if (layout.roles()[slot] != Role::ghost) visit(layout.tile_in(slot), cost_of(wetness[slot]));
    }
  };
  struct Load {
    double work, seconds, halo_bytes;
  };
  Load own{0, std::exchange(stepping_seconds_, 0), static_cast<double>(halo_bytes)};
  for_own_costs([&](int /*tile*/, int cost) { own.work += cost; });
  Load most{};
  double mean = 0;
  for (const Load& load : ranks_->gather(own)) {
    most = {std::max(most.work, load.work), std::max(most.seconds, load.seconds),
            std::max(most.halo_bytes, load.halo_bytes)};
    mean += load.work / ranks_->size;
  }
  if (most.seconds > 0) {
    busiest_work_ += most.work;
    mean_work_ += mean;
    figures_.halo_bytes = std::max(figures_.halo_bytes, static_cast<std::int64_t>(most.halo_bytes));
  }
  // No partition is better than to within one tile.
  if (most.work <= 1.02 * mean + cost_of(wetness::everywhere)) return std::nullopt;
  lost_seconds_ += most.seconds * (1 - mean / most.work);
  if (lost_seconds_ < move_seconds_) return std::nullopt;
  lost_seconds_ = 0;

  std::vector<std::uint8_t> costs(layout.census().numbers());
  for_own_costs([&](int tile, std::uint8_t cost) { costs[tile] = cost; });
  ranks_->merge(costs);
  return partition.rebalanced(costs);
}

SharingFigures Balancer::figures() const {
  SharingFigures figures = figures_;
  figures.imbalance = mean_work_ > 0 ? busiest_work_ / mean_work_ : 1;
  rusage usage{};
  const double kibibytes = getrusage(RUSAGE_SELF, &usage) == 0 ? static_cast<double>(usage.ru_maxrss) : 0;
  figures.peak_memory_bytes = static_cast<std::int64_t>(ranks_->largest(1024 * kibibytes));
  return figures;
}

}  // namespace spate
