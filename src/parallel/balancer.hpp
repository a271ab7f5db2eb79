// Decides when tiles should move between ranks. The results do not depend on it, so it may go by the wall clock.
#pragma once

#include <optional>

#include "core/stopwatch.hpp"
#include "parallel/tile_layout.hpp"
#include "spate/run.hpp"

namespace spate {

/// Every rank makes the same calls, and gets the same answers.
class Balancer {
 public:
  static constexpr std::int64_t steps_between_checks = 32;

  explicit Balancer(Ranks& ranks) : ranks_(&ranks) {}

  [[nodiscard]] bool is_due(std::int64_t steps) const { return steps >= next_check_; }
  void note_stepping(double seconds) { stepping_seconds_ += seconds; }
  void note_move(double seconds, bool carried_out);

  /// A better partition, once the time lost to waiting has outgrown that of the last move. `wetness` is by slot, and
  /// `halo_bytes` what this rank sends at each step.
  std::optional<Partition> check(std::int64_t steps, const Partition& partition, const TileLayout& layout,
                                 const std::vector<std::uint8_t>& wetness, std::size_t halo_bytes);

  [[nodiscard]] SharingFigures figures() const;

 private:
  Ranks* ranks_;
  std::int64_t next_check_ = 0;
  double stepping_seconds_ = 0, lost_seconds_ = 0, move_seconds_ = 0;
  double busiest_work_ = 0, mean_work_ = 0;  ///< summed over the checks
  SharingFigures figures_;
};

}  // namespace spate
