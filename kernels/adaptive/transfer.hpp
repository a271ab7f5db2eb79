// What passes between two levels of an adaptive grid. Each level is an ordinary grid of tiles, stepped by the ordinary
// kernels.
#pragma once

#include "adaptive/details.hpp"
#include "adaptive/maxima.hpp"
#include "adaptive/water.hpp"

namespace spate {

/// A level that waits reports no speed, so the last one stands. No step is then longer than its state allows.
template <class Scalar>
SPATE_HOST_DEVICE void follow(const LevelView<Scalar>& coarse, const Pace& pace) {
  Clock clock = *coarse.clock;
  if (pace.waits) coarse.clock->next_speed_bits = same_bits<unsigned>(clock.speed_squared);
  clock.time = pace.since;
  clock.stable_step = max(pace.period * clock.stable_step, clock.next_time - clock.time);
  *coarse.now = describe_pass(clock, coarse.tiles, coarse.constants, coarse.present_copy(clock), true);
}

/// Calls `visit(family)` for the piece's cells that are in the domain.
template <class Scalar, class Visit>
SPATE_HOST_DEVICE void for_piece(const Team auto& team, const LevelWork<Scalar>& work, int item, const Visit& visit) {
  const Piece piece = work.pieces[item];
  const Family<Scalar> first(work, piece);
  team.for_area(piece.width, piece.height, [&](int across, int down) SPATE_INLINE {
    const Family<Scalar> family = first.moved(across, down);
    if (work.coarse.bed[family.parent] < least_wall) visit(family);
  });
}

/// One item of the work.
template <class Scalar>
SPATE_HOST_DEVICE void transfer_item(const Team auto& team, const LevelWork<Scalar>& work, int item) {
  using Each = const Family<Scalar>&;
  switch (work.transfer) {
    case Transfer::average:
      return for_piece(team, work, item, [&](Each family) { average_children<false>(work, family); });
    case Transfer::coarsen:
      return for_piece(team, work, item, [&](Each family) { average_children<true>(work, family); });
    case Transfer::spread:
      return for_piece(team, work, item, [&](Each family) { spread_to_children<false>(work, family); });
    case Transfer::refine:
      return for_piece(team, work, item, [&](Each family) { spread_to_children<true>(work, family); });
    case Transfer::fold_maxima:
      return for_piece(team, work, item, [&](Each family) { fold_maxima(work, family); });
    case Transfer::clear_maxima:
      return for_piece(team, work, item, [&](Each family) { clear_maxima(work.coarse, family.parent); });
    case Transfer::reflux:
      return reflux(work, work.interfaces[item]);
    case Transfer::judge: {
      Verdict verdict{};
      for_piece(SoloTeam{}, work, item, [&](Each family) SPATE_INLINE { judge_cell(work, family, verdict); });
      work.verdicts[item] = verdict;
      return;
    }
    case Transfer::follow:
      return follow(work.coarse, work.pace);
  }
}

template <class Scalar>
struct TransferJob {
  LevelWork<Scalar> work;
  SPATE_HOST_DEVICE void operator()(const Team auto& team, int item) const { transfer_item(team, work, item); }
};

/// Whether each item is for one member of a team, not for all of it.
SPATE_HOST_DEVICE bool is_for_one(Transfer transfer) {
  return transfer == Transfer::judge || transfer == Transfer::reflux || transfer == Transfer::follow;
}

}  // namespace spate
