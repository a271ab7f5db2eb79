#include "solver/adaptive/hierarchy.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include "mesh/fields.hpp"
#include "solver/adaptive/verdicts.hpp"
#include "solver/uniform/read_sample.hpp"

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
Hierarchy<Scalar>::Hierarchy(const Model& model, const Claims& claims, AnyDevice<Scalar>& device,
                             Subdomain<Scalar>& finest)
    : model_(&model),
      claims_(&claims),
      device_(&device),
      finest_(&finest),
      block_(block_for(model)),
      steps_between_regrids_(block_),
      forced_(model.grid, model.adaptivity.levels, block_),
      refinement_(forced_),
      on_device_(forced_.levels.size()),
      times_(forced_.levels.size()),
      always_active_(finest.arrays.read(finest.view.activity.always_active, finest.layout.slot_count())) {
  for (int level = 1; level <= coarsest(); ++level) {
    coarse_.push_back(std::make_unique<CoarseLevel<Scalar>>(
        model, claims, level, subdomain(level - 1), level > 1 ? coarse_.back()->relief : nullptr, device, forced_));
  }
  force_features(model, claims, forced_);
  const PerTile<FluxProbe> probes = static_cast<const ProbeView&>(finest.view.processes).cells;
  if (probes.first == nullptr) return;
  const std::vector<int> first = finest.arrays.read(probes.first, finest.layout.slot_count() + 1);
  const std::vector<FluxProbe> items = finest.arrays.read(probes.items, first.back());
  for (int slot = 0; slot < finest.layout.slot_count(); ++slot) {
    for (int index = first[slot]; index < first[slot + 1]; ++index) own_probes_.emplace_back(slot, items[index]);
  }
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
    if (owed.size() * sizeof(double) != interface_records_.size * sizeof(FluxRecord))
      throw std::logic_error("Saved records do not fit the model.");
    finest_->arrays.write(reinterpret_cast<double*>(interface_records_.items), owed);
  }
  for_saved_fields([&](const std::string& name, const DeviceArrays& arrays, Scalar* field,
                       const std::vector<int>& slots) {
    if (!saved->contains(name)) return;  // the wave's arrival, in an early checkpoint
    arrays.fill_slots(field, slots, tile_cells, std::vector<Scalar>(saved->at(name).begin(), saved->at(name).end()));
  });
}

template <class Scalar>
Clock Hierarchy<Scalar>::run_steps(const Goal& goal) {
  Clock now = clock();
  while (!now.failed) {
    // The grid changes between two steps, at step numbers that no pause has a say in.
    const std::int64_t regrid_at = (now.steps / steps_between_regrids_ + 1) * steps_between_regrids_;
    const Goal part{goal.stop_time, goal.pause_time, std::min(goal.step_limit, regrid_at)};
    device_->plan(finest_->view, part);
    for (now = clock(); now.under_way;) now = step(now, part);
    if (now.steps < regrid_at) break;
    regrid();
  }
  return now;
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

  device_->add_sources(finest_->view);
  for (int level = 1; level <= coarsest(); ++level) {
    LevelWork<Scalar> work = work_for(Transfer::follow, level);
    work.pace = {times_[level], period(level), level > last && lists_.levels[level].has_leaves};
    device_->transfer(work);
    device_->add_sources(subdomain(level).view);
  }
  for (int level = 1; level <= last; ++level) transfer(Transfer::average, level, on_device_[level].averaged);
  for (int level = std::min(last + 1, coarsest()); level > 0; --level)
    transfer(Transfer::spread, level, on_device_[level].spread);
  for (int level = 0; level <= last; ++level) device_->step_level(subdomain(level).view);
  for (int level = 1; level <= last; ++level) {
    LevelWork<Scalar> work = work_for(Transfer::reflux, level);
    work.interfaces = on_device_[level].interfaces.items;
    work.count = on_device_[level].interfaces.size;
    device_->transfer(work);
  }

  device_->plan(finest_->view, goal);
  const Clock next = clock();
  if (next.steps == planned.steps) return next;  // it broke down, and the old copies stand
  std::fill_n(times_.begin(), last + 1, next.time);
  for (int level = last + 1; level <= coarsest(); ++level) coarse_[level - 1]->sat_out_odd_steps ^= true;
  return next;
}

template <class Scalar>
LevelWork<Scalar> Hierarchy<Scalar>::work_for(Transfer transfer, int level) {
  const int finer = transfer == Transfer::fold_maxima ? 0 : level - 1;
  LevelWork<Scalar> work{.transfer = transfer,
                         .fine = view_of(finer),
                         .coarse = view_of(level),
                         .across = 1,
                         .down = 1,
                         .count = 1,
                         .interface_records = interface_records_.items,
                         .relief = coarse_[level - 1]->relief,
                         .threshold = Scalar(model_->adaptivity.threshold),
                         .weight = detail_weight(level),
                         .datum_gap = Scalar(subdomain(level).layout.datum() - subdomain(finer).layout.datum())};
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
    if (wanted(block)) add_piece(pieces, subdomain(level).layout, blocks.window(block));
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
    follow_verdicts(pieces, verdicts, subdomain(level).layout, steps_between_regrids_ >> level,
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
  for (int level = 0; level <= coarsest(); ++level) layouts.push_back(&subdomain(level).layout);
  lists_ = list_work(refinement_, layouts);
  DeviceArrays& arrays = finest_->arrays;
  interface_records_.reserve(arrays, lists_.interface_records);  // zero once every level has stepped
  for (int level = 0; level <= coarsest(); ++level) {
    LevelLists& lists = lists_.levels[level];
    OnDevice& copies = on_device_[level];
    ModelView<Scalar>& view = subdomain(level).view;
    copies.averaged.assign(arrays, lists.averaged);
    copies.spread.assign(arrays, lists.spread);
    copies.interfaces.assign(arrays, lists.interfaces);
    arrays.write(view.tiles.roles, lists.roles);
    arrays.write(view.activity.totals_state, std::vector(lists.roles.size(), Totals::stale));
    const int shift = std::countr_zero(static_cast<unsigned>(block_)) + (level == 0 ? 1 : 0);
    subdomain(level).request.counted = {copies.leaves.assign(arrays, lists.leaves),
                                        refinement_.levels[std::max(level, 1)].split.columns(), shift};

    std::vector<std::pair<int, FluxProbe>> by_slot;
    by_slot.reserve(lists.probes.size());
    for (const auto& [face, record] : lists.probes)
      by_slot.emplace_back(subdomain(level).layout.slot_of(face.cell),
                           probe_on(face, interface_records_.items + record));
    if (level == 0) {  // nothing tells a tile at an interface when the water beyond it starts to move
      std::vector<std::uint8_t> active = always_active_;
      for (const auto& [slot, probe] : by_slot) active[slot] = 1;
      view.activity.always_active = active_with_interfaces_.assign(arrays, active);
      by_slot.insert(by_slot.end(), own_probes_.begin(), own_probes_.end());
    }
    std::vector<int> first(lists.roles.size() + 1);
    for (const auto& [slot, probe] : by_slot) ++first[slot];
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<FluxProbe> probes(by_slot.size());
    for (const auto& [slot, probe] : by_slot) probes[--first[slot]] = probe;
    static_cast<ProbeView&>(view.processes).cells = {copies.probes.assign(arrays, probes),
                                                     copies.first_probes.assign(arrays, first)};
    subdomain(level).mark_tiles_near_items();
  }
}

template <class Scalar>
double Hierarchy<Scalar>::true_share(int level) {
  if (level == 0) return 1;
  const LevelWork<Scalar> under = work_for(Transfer::fold_maxima, level);
  return under.across * under.down * model_->grid.cell_area() / subdomain(level).layout.grid().cell_area();
}

template <class Scalar>
void Hierarchy<Scalar>::add_owed(Sample& sample) {
  if (!some_wait()) return;
  const std::vector<FluxRecord> records = finest_->arrays.read(interface_records_.items, interface_records_.size);
  for (int level = 1; level <= coarsest(); ++level) {
    const Owed owed = owed_across(lists_.levels[level].interfaces, records);
    sample.water.stored += true_share(level - 1) * owed.water;
    sample.solute.stored += true_share(level - 1) * owed.solute;
  }
}

template <class Scalar>
void Hierarchy<Scalar>::complete(Sample& sample, const Clock& now) {
  add_owed(sample);
  for (int level = 1; level <= coarsest(); ++level) {
    const CoarseLevel<Scalar>& coarse = *coarse_[level - 1];
    const Sample part = read_sample(*device_, coarse.subdomain, view_of(level).present_copy(now), coarse.model,
                                    coarse.claims, now, alone());
    sample.water.stored += true_share(level) * part.water.stored;
    sample.solute.stored += true_share(level) * part.solute.stored;
    for (std::size_t index = 0; index < sample.gauges.size(); ++index) {
      if (refinement_.leaf_level(claims_->sampled[index]) != level) continue;
      const CellSample& leaf = part.gauges[index];
      CellSample& gauge = sample.gauges[index];
      gauge = {gauge.bed, leaf.depth + (leaf.bed - gauge.bed), leaf.discharge_x, leaf.discharge_y, leaf.concentration};
    }
  }
}

template <class Scalar>
void Hierarchy<Scalar>::prepare_to_read(bool is_map) {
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
void Hierarchy<Scalar>::for_saved_fields(const Visit& visit) {
  const Clock now = clock();
  for (int level = 1; level <= coarsest(); ++level) {
    std::vector<int> slots;
    for (int slot = 0; slot < subdomain(level).layout.slot_count(); ++slot) {
      if (lists_.levels[level].roles[slot] != Role::ghost) slots.push_back(slot);
    }
    for_fields_of(
        coarse_[level - 1]->model,
        [&](const FieldSpec& spec, Scalar* field) {
          if (spec.is(FieldSpec::saved))
            visit(fmt::format("level_{}_{}", level, spec.name), subdomain(level).arrays,
                  subdomain(level).present(spec, field, view_of(level).present_copy(now)), slots);
        },
        subdomain(level).view);
  }
}

template <class Scalar>
void Hierarchy<Scalar>::save(Records& records) {
  if (some_wait()) {
    records["level_times"] = times_;
    records["seam_records"] = finest_->arrays.read(reinterpret_cast<const double*>(interface_records_.items),
                                                   interface_records_.size * sizeof(FluxRecord) / sizeof(double));
  }
  for (int level = 1; level <= coarsest(); ++level) {
    const std::vector<std::uint8_t>& flags = refinement_.levels[level].split.flags;
    records["split_" + std::to_string(level)].assign(flags.begin(), flags.end());
  }
  for_saved_fields(
      [&](const std::string& name, const DeviceArrays& arrays, const Scalar* field, const std::vector<int>& slots) {
        const std::vector<Scalar> values = arrays.read_slots(field, slots, tile_cells);
        records[name].assign(values.begin(), values.end());
      });
}

template class Hierarchy<float>;
template class Hierarchy<double>;

}  // namespace spate
