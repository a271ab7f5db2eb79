// Moves tiles from one partition to another.
#pragma once

#include <utility>

#include "mesh/fields.hpp"
#include "solver/uniform/subdomain.hpp"

namespace spate {

/// Whoever holds a tile afterwards, as its own or as a ghost, gets it from whoever owned it before.
template <class Scalar>
class Migration {
 public:
  Migration(Ranks& ranks, Subdomain<Scalar>& from, Subdomain<Scalar>& to) : ranks_(&ranks), from_(&from), to_(&to) {
    for (int slot = wall_slot + 1; slot < from.layout.slot_count(); ++slot) {
      if (from.layout.roles()[slot] == Role::ghost) continue;
      const int tile = from.layout.tile_in(slot);
      leaving_[to.partition.owner(tile)].push_back(slot);
      for (const auto& [reader, cells] : to.partition.readers(tile)) leaving_[reader].push_back(slot);
    }
    for (int slot = wall_slot + 1; slot < to.layout.slot_count(); ++slot)
      arriving_[from.partition.owner(to.layout.tile_in(slot))].push_back(slot);
    // The wall stays too.
    kept_from_ = std::exchange(leaving_[ranks.rank], {});
    kept_to_ = std::exchange(arriving_[ranks.rank], {});
    kept_from_.push_back(wall_slot);
    kept_to_.push_back(wall_slot);
  }

  /// Field by field, so that a rank needs little more memory than the larger of its two subdomains.
  void move_fields(const Domain& domain) {
    for_fields_of(
        domain,
        [&](const FieldSpec& spec, Scalar* old, Scalar*& field) {
          field = to_->arrays.template zeros<Scalar>(to_->view.tiles.copy_offset(spec.copies()));
          move(old, field, tile_cells, spec.copies());
          from_->arrays.release(old);
        },
        from_->view, to_->view);
    move(from_->view.activity.wetness, to_->view.activity.wetness, 1, 2);
    move(from_->view.activity.speed_squared, to_->view.activity.speed_squared, 1, 1);

    // The totals do not move, and are summed anew.
    std::vector<Totals> states(to_->layout.slot_count(), Totals::untouched);
    to_->arrays.write(to_->view.activity.totals_state, states);
    move(from_->view.activity.totals_state, to_->view.activity.totals_state, 1, 1);
    states = to_->arrays.read(to_->view.activity.totals_state, states.size());
    std::ranges::replace(states, Totals::fresh, Totals::stale);
    to_->arrays.write(to_->view.activity.totals_state, states);
  }

 private:
  template <class Value>
  void move(const Value* from, Value* to, std::size_t width, int copies) {
    for (int copy = 0; copy < copies; ++copy) {
      move_copy(from + copy * width * from_->layout.slot_count(), to + copy * width * to_->layout.slot_count(), width);
    }
  }

  /// Tiles are packed on the device. Only those that leave the rank pass through the host.
  template <class Value>
  void move_copy(const Value* from, Value* to, std::size_t width) {
    DeviceMemory& memory = to_->arrays.memory();
    const std::size_t bytes = width * sizeof(Value);
    std::map<int, std::vector<std::byte>> outgoing;
    std::map<int, std::vector<std::byte>> incoming;
    std::vector<Message> sent;
    std::vector<Message> received;
    for (const auto& [peer, slots] : leaving_) {
      sent.push_back(message_of(peer, outgoing[peer] = std::vector<std::byte>(slots.size() * bytes)));
      for_batches(slots, bytes, [&, rank = peer](const SlotList& list, std::size_t done) {
        memory.gather(packed_, from, list);
        memory.copy_out(&outgoing[rank][done * bytes], packed_, list.count * bytes);
      });
    }
    for (const auto& [peer, slots] : arriving_)
      received.push_back(message_of(peer, incoming[peer] = std::vector<std::byte>(slots.size() * bytes)));
    ranks_->exchange(sent, received);
    for (const auto& [peer, slots] : arriving_) {
      for_batches(slots, bytes, [&, rank = peer](const SlotList& list, std::size_t done) {
        memory.copy_in(packed_, &incoming[rank][done * bytes], list.count * bytes);
        memory.scatter(to, packed_, list);
      });
    }
    for_batches(kept_from_, bytes, [&](const SlotList& list, std::size_t done) {
      memory.gather(packed_, from, list);
      memory.scatter(to, packed_, {on_device(kept_to_) + done, list.count, bytes});
    });
  }

  const int* on_device(const std::vector<int>& slots) {
    const int*& list = lists_[&slots];
    if (list == nullptr) list = scratch_.copy_of(slots);
    return list;
  }

  /// Calls `visit(a batch, the slots before it)`.
  template <class Visit>
  void for_batches(const std::vector<int>& slots, std::size_t bytes, const Visit& visit) {
    for (std::size_t done = 0; done < slots.size(); done += batch)
      visit(SlotList{on_device(slots) + done, std::min(batch, slots.size() - done), bytes}, done);
  }

  static constexpr std::size_t batch = 2048;

  Ranks* ranks_;
  Subdomain<Scalar>* from_;
  Subdomain<Scalar>* to_;
  std::map<int, std::vector<int>> leaving_, arriving_;  ///< slots, by the other rank
  std::vector<int> kept_from_, kept_to_;
  DeviceArrays scratch_{to_->arrays.memory(), to_->layout};
  std::map<const std::vector<int>*, const int*> lists_;
  Scalar* packed_ = scratch_.template zeros<Scalar>(
      std::min<std::size_t>(batch, std::max(from_->layout.slot_count(), to_->layout.slot_count())) * tile_cells);
};

}  // namespace spate
