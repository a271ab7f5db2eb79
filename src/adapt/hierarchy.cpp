#include "adapt/hierarchy.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include "adapt/verdicts.hpp"
#include "solver/planes.hpp"
#include "solver/read_sample.hpp"

namespace spate {
namespace {

/// Cell by cell where that is cheap, and otherwise so that the kernels get whole tiles.
int block_for(const Model& model) {
  constexpr std::size_t small_grid = 20'000;
  return model.adaptivity.block > 0                ? model.adaptivity.block
         : model.grid.whole().size() <= small_grid ? 1
                                                   : tile_size / 2;
}

}  // namespace

template <class Scalar>
Hierarchy<Scalar>::Hierarchy(const Model& model, Device<Scalar>& device, Share<Scalar>& finest)
    : model_(&model),
      device_(&device),
      finest_(&finest),
      block_(block_for(model)),
      steps_between_regrids_(block_),
      forced_(model.grid, model.adaptivity.levels, block_),
      refinement_(forced_),
      on_device_(forced_.levels.size()),
      times_(forced_.levels.size()),
      always_active_(finest.arrays.read(finest.data.always_active, finest.layout.slot_count())) {
  for (int level = 1; level <= coarsest(); ++level) {
    coarse_.push_back(std::make_unique<CoarseLevel<Scalar>>(
        model, level, share(level - 1), level > 1 ? coarse_.back()->relief : nullptr, device, forced_));
  }
  force_features(model, forced_);
}

template <class Scalar>
void Hierarchy<Scalar>::start(const Records* saved) {
  for (int level = 1; level <= coarsest(); ++level) {
    std::vector<std::uint8_t>& flags = refinement_.levels[level].split.flags;
    std::ranges::fill(flags, 1);
    if (saved != nullptr)
      std::ranges::transform(saved->at("split_" + std::to_string(level)), flags.begin(),
                             [](double flag) { return flag != 0; });
  }
  upload_lists();
  if (saved == nullptr) {
    regrid();
    return;
  }
  std::ranges::fill(times_, clock().time);
  if (saved->contains("level_times")) {
    times_ = saved->at("level_times");
    const std::vector<double>& owed = saved->at("seam_records");
    if (owed.size() * sizeof(double) != seam_records_.size * sizeof(TapRecord))
      throw std::logic_error("Saved records do not fit the model.");
    finest_->arrays.write(reinterpret_cast<double*>(seam_records_.items), owed);
  }
  for_saved_planes([&](const std::string& name, const DeviceArrays& arrays, Scalar* plane,
                       const std::vector<int>& slots) {
    arrays.fill_slots(plane, slots, tile_cells, std::vector<Scalar>(saved->at(name).begin(), saved->at(name).end()));
  });
}

template <class Scalar>
void Hierarchy<Scalar>::run_steps(const Goal& goal) {
  for (Clock now = clock(); !now.failed;) {
    // The grid changes between two steps, at step numbers that no pause has a say in.
    const std::int64_t regrid_at = (now.steps / steps_between_regrids_ + 1) * steps_between_regrids_;
    const Goal part{goal.stop_time, goal.pause_time, std::min(goal.step_limit, regrid_at)};
    device_->plan(finest_->data, part);
    for (now = clock(); now.under_way;) now = step(now, part);
    if (now.steps < regrid_at) return;
    regrid();
  }
}

template <class Scalar>
int Hierarchy<Scalar>::period(int level) const {
  // With smaller blocks, a level's working copies may draw on several coarser ones.
  return block_ < tile_size / 2 ? 1 : std::min(1 << level, steps_between_regrids_);
}

/// A coarse level steps last, once the finer ones have covered its span. All catch up at a stop.
template <class Scalar>
Clock Hierarchy<Scalar>::step(const Clock& planned, const Goal& goal) {
  state_is_spread_ = maxima_are_folded_ = false;
  int last = coarsest();
  while (planned.next_time < goal.stop_time && (planned.steps + 1) % period(last) != 0) --last;

  device_->add_sources(finest_->data);
  for (int level = 1; level <= coarsest(); ++level) {
    LevelWork<Scalar> work = work_for(Transfer::follow, level);
    work.pace = {times_[level], period(level), level > last && lists_.levels[level].has_leaves};
    device_->transfer(work);
    device_->add_sources(share(level).data);
  }
  for (int level = 1; level <= last; ++level) transfer(Transfer::average, level, on_device_[level].averaged);
  for (int level = std::min(last + 1, coarsest()); level > 0; --level)
    transfer(Transfer::spread, level, on_device_[level].spread);
  for (int level = 0; level <= last; ++level) device_->step_level(share(level).data);
  for (int level = 1; level <= last; ++level) {
    LevelWork<Scalar> work = work_for(Transfer::mend_seams, level);
    work.seams = on_device_[level].seams.items;
    work.count = on_device_[level].seams.size;
    device_->transfer(work);
  }

  device_->plan(finest_->data, goal);
  const Clock next = clock();
  if (next.steps == planned.steps) return next;  // it broke down, and the old copies stand
  std::fill_n(times_.begin(), last + 1, next.time);
  for (int level = last + 1; level <= coarsest(); ++level)
    share(level).data.sat_out_odd_steps = !share(level).data.sat_out_odd_steps;
  return next;
}

template <class Scalar>
LevelWork<Scalar> Hierarchy<Scalar>::work_for(Transfer transfer, int level) {
  const int finer = transfer == Transfer::fold_maxima ? 0 : level - 1;
  LevelWork<Scalar> work{.transfer = transfer,
                         .fine = share(finer).data,
                         .coarse = share(level).data,
                         .across = 1,
                         .down = 1,
                         .count = 1,
                         .relief = coarse_[level - 1]->relief,
                         .threshold = Scalar(model_->adaptivity.threshold),
                         .weight = detail_weight(level),
                         .datum_gap = Scalar(share(level).layout.datum() - share(finer).layout.datum())};
  for (int between = finer + 1; between <= level; ++between) {
    work.across *= refinement_.levels[between].across;
    work.down *= refinement_.levels[between].down;
  }
  return work;
}

template <class Scalar>
void Hierarchy<Scalar>::transfer(Transfer transfer, int level, const DeviceList<Piece>& pieces) {
  LevelWork<Scalar> work = work_for(transfer, level);
  work.pieces = pieces.items;
  work.count = pieces.size;
  work.verdicts = transfer == Transfer::judge ? verdicts_.reserve(finest_->arrays, pieces.size) : nullptr;
  device_->transfer(work);
}

template <class Scalar>
template <class Wanted>
void Hierarchy<Scalar>::transfer_blocks(Transfer kind, int level, const Wanted& wanted) {
  const BlockFlags& blocks = refinement_.levels[level].split;
  std::vector<Piece> pieces;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    if (wanted(block)) add_piece(pieces, share(level).layout, blocks.window(block));
  }
  pieces_.assign(finest_->arrays, pieces);
  transfer(kind, level, pieces_);
}

template <class Scalar>
Refinement Hierarchy<Scalar>::judge() {
  for (int level = 1; level <= coarsest(); ++level)
    transfer_blocks(Transfer::average, level,
                    [&](std::size_t block) { return refinement_.levels[level].split.flags[block] != 0; });
  for (int level = coarsest(); level > 0; --level) transfer(Transfer::spread, level, on_device_[level].spread);

  Refinement next = forced_;
  float largest_concentration = 0;
  for (int level = 1; level <= coarsest(); ++level) {
    transfer_blocks(Transfer::judge, level, [&](std::size_t block) { return refinement_.block_exists(level, block); });
    const std::vector<Piece> pieces = finest_->arrays.read(pieces_.items, pieces_.size);
    const std::vector<Verdict> verdicts = finest_->arrays.read(verdicts_.items, pieces_.size);
    for (const Verdict& verdict : verdicts)
      largest_concentration = std::max(largest_concentration, verdict.concentration);
    follow_verdicts(pieces, verdicts, share(level).layout, steps_between_regrids_ >> level,
                    model_->adaptivity.threshold * largest_concentration, next.levels[level].split);
  }
  next.grade();
  return next;
}

template <class Scalar>
void Hierarchy<Scalar>::regrid() {
  Refinement next = judge();
  const auto change_at = [&](int level, std::size_t block) {
    return next.levels[level].split.flags[block] - refinement_.levels[level].split.flags[block];
  };
  // With smaller blocks, a tile of the finest level may start or stop being computed under a leaf that stays.
  const auto settles = [&](int level, std::size_t block) {
    return block_ < tile_size / 2 || next.is_leaf(level, block) != (lists_.levels[level].leaves[block] != 0);
  };
  for (int level = 1; level <= coarsest(); ++level) {
    transfer_blocks(Transfer::fold_maxima, level, [&](std::size_t block) {
      return lists_.levels[level].leaves[block] != 0 && settles(level, block);
    });
    transfer_blocks(Transfer::coarsen, level, [&](std::size_t block) { return change_at(level, block) < 0; });
    transfer_blocks(Transfer::clear_maxima, level,
                    [&](std::size_t block) { return next.is_leaf(level, block) && settles(level, block); });
  }
  for (int level = coarsest(); level > 0; --level)
    transfer_blocks(Transfer::refine, level, [&](std::size_t block) { return change_at(level, block) > 0; });
  refinement_ = std::move(next);
  upload_lists();
}

template <class Scalar>
void Hierarchy<Scalar>::upload_lists() {
  std::vector<const TileLayout*> layouts;
  for (int level = 0; level <= coarsest(); ++level) layouts.push_back(&share(level).layout);
  lists_ = list_work(refinement_, layouts);
  DeviceArrays& arrays = finest_->arrays;
  seam_records_.reserve(arrays, lists_.seam_records);  // zero once every level has stepped
  for (int level = 0; level <= coarsest(); ++level) {
    LevelLists& lists = lists_.levels[level];
    OnDevice& copies = on_device_[level];
    StepData<Scalar>& data = share(level).data;
    copies.averaged.assign(arrays, lists.averaged);
    copies.spread.assign(arrays, lists.spread);
    copies.seams.assign(arrays, lists.seams);
    arrays.write(data.tiles.roles, lists.roles);
    arrays.write(data.totals_stale, std::vector<std::uint8_t>(lists.roles.size(), 1));
    const int shift = std::countr_zero(static_cast<unsigned>(block_)) + (level == 0 ? 1 : 0);
    data.leaves = {copies.leaves.assign(arrays, lists.leaves), refinement_.levels[std::max(level, 1)].split.columns(),
                   shift};

    if (level == 0) {  // nothing tells a tile at a seam when the water beyond it starts to move
      std::vector<std::uint8_t> active = always_active_;
      for (const auto& [slot, tap] : lists.taps) active[slot] = 1;
      data.always_active = active_with_seams_.assign(arrays, active);
    }
    lists.taps.insert(lists.taps.end(), share(level).taps.begin(), share(level).taps.end());
    std::vector<int> first(lists.roles.size() + 1);
    for (const auto& [slot, tap] : lists.taps) ++first[slot];
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<Tap> taps(lists.taps.size());
    for (const auto& [slot, tap] : lists.taps) taps[--first[slot]] = tap;
    data.taps = {copies.taps.assign(arrays, taps), copies.first_taps.assign(arrays, first)};
    data.tap_count = static_cast<int>(taps.size());
    data.seam_records = seam_records_.items;
  }
}

template <class Scalar>
double Hierarchy<Scalar>::true_share(int level) {
  if (level == 0) return 1;
  const LevelWork<Scalar> under = work_for(Transfer::fold_maxima, level);
  return under.across * under.down * model_->grid.cell_area() / share(level).layout.grid().cell_area();
}

template <class Scalar>
void Hierarchy<Scalar>::add_owed(Sample& sample) {
  if (!some_wait()) return;
  const std::vector<TapRecord> records = finest_->arrays.read(seam_records_.items, seam_records_.size);
  for (int level = 1; level <= coarsest(); ++level) {
    const Owed owed = owed_across(lists_.levels[level].seams, records);
    sample.water.stored += true_share(level - 1) * owed.water;
    sample.solute.stored += true_share(level - 1) * owed.solute;
  }
}

template <class Scalar>
void Hierarchy<Scalar>::complete(Sample& sample) {
  add_owed(sample);
  for (int level = 1; level <= coarsest(); ++level) {
    device_->sample(share(level).data, share(level).request);
    const Sample part = read_sample(share(level).request, share(level).arrays, Clock{}, alone());
    sample.water.stored += true_share(level) * part.water.stored;
    sample.solute.stored += true_share(level) * part.solute.stored;
    for (std::size_t index = 0; index < sample.gauges.size(); ++index) {
      if (refinement_.leaf_level(model_->gauges[index].cell) != level) continue;
      const CellSample& leaf = part.gauges[index];
      CellSample& gauge = sample.gauges[index];
      gauge = {gauge.bed, leaf.depth + (leaf.bed - gauge.bed), leaf.discharge_x, leaf.discharge_y, leaf.concentration};
    }
  }
}

template <class Scalar>
void Hierarchy<Scalar>::prepare_to_read(Quantity quantity) {
  const bool is_map = quantity >= Quantity::max_total_depth && quantity != Quantity::refinement_level;
  if (std::exchange(is_map ? maxima_are_folded_ : state_is_spread_, true)) return;
  for (int level = coarsest(); level > 0; --level) {
    transfer_blocks(is_map ? Transfer::fold_maxima : Transfer::spread, level, [&](std::size_t block) {
      return is_map ? lists_.levels[level].leaves[block] != 0 : refinement_.levels[level].split.flags[block] == 0;
    });
  }
}

template <class Scalar>
void Hierarchy<Scalar>::put_in_levels(const Window& block, std::vector<double>& values) const {
  for (std::size_t index = 0; index < values.size(); ++index) {
    if (!std::isnan(values[index])) values[index] = coarsest() - refinement_.leaf_level(block.cell(index));
  }
}

template <class Scalar>
template <class Visit>
void Hierarchy<Scalar>::for_saved_planes(const Visit& visit) {
  const Clock now = clock();
  for (int level = 1; level <= coarsest(); ++level) {
    std::vector<int> slots;
    for (int slot = 0; slot < share(level).layout.slot_count(); ++slot) {
      if (lists_.levels[level].roles[slot] != Role::ghost) slots.push_back(slot);
    }
    for (const Plane<Scalar>& plane : planes_of(coarse_[level - 1]->model, share(level).data)) {
      if (plane.name != nullptr)
        visit("level_" + std::to_string(level) + "_" + plane.name, share(level).arrays,
              *plane.pointer +
                  copy_offset(share(level).data, plane.copies > 1 ? present_copy(share(level).data, now) : 0),
              slots);
    }
  }
}

template <class Scalar>
void Hierarchy<Scalar>::save(Records& records) {
  if (some_wait()) {
    records["level_times"] = times_;
    records["seam_records"] = finest_->arrays.read(reinterpret_cast<const double*>(seam_records_.items),
                                                   seam_records_.size * sizeof(TapRecord) / sizeof(double));
  }
  for (int level = 1; level <= coarsest(); ++level) {
    const std::vector<std::uint8_t>& flags = refinement_.levels[level].split.flags;
    records["split_" + std::to_string(level)].assign(flags.begin(), flags.end());
  }
  for_saved_planes(
      [&](const std::string& name, const DeviceArrays& arrays, const Scalar* plane, const std::vector<int>& slots) {
        const std::vector<Scalar> values = arrays.read_slots(plane, slots, tile_cells);
        records[name].assign(values.begin(), values.end());
      });
}

template class Hierarchy<float>;
template class Hierarchy<double>;

}  // namespace spate
