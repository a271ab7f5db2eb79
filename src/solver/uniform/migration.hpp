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
  }

 private:
  template <class Value>
  void move(const Value* from, Value* to, std::size_t width, int copies) {
    for (int copy = 0; copy < copies; ++copy) {
      move_copy(from + copy * width * from_->layout.slot_count(), to + copy * width * to_->layout.slot_count(), width);
    }
  }

  template <class Value>
  void move_copy(const Value* from, Value* to, std::size_t width) {
    std::map<int, std::vector<Value>> outgoing;
    std::map<int, std::vector<Value>> incoming;
    std::vector<Message> sent;
    std::vector<Message> received;
    for (const auto& [peer, slots] : leaving_)
      sent.push_back(message_of(peer, outgoing[peer] = from_->arrays.read_slots(from, slots, width)));
    for (const auto& [peer, slots] : arriving_)
      received.push_back(message_of(peer, incoming[peer] = std::vector<Value>(slots.size() * width)));
    ranks_->exchange(sent, received);
    for (const auto& [peer, slots] : arriving_) to_->arrays.fill_slots(to, slots, width, incoming[peer]);

    constexpr std::size_t batch = 256;
    for (std::size_t done = 0; done < kept_from_.size(); done += batch) {
      const std::size_t count = std::min(batch, kept_from_.size() - done);
      to_->arrays.fill_slots(to, std::span(kept_to_).subspan(done, count), width,
                             from_->arrays.read_slots(from, std::span(kept_from_).subspan(done, count), width));
    }
  }

  Ranks* ranks_;
  Subdomain<Scalar>* from_;
  Subdomain<Scalar>* to_;
  std::map<int, std::vector<int>> leaving_, arriving_;  ///< slots, by the other rank
  std::vector<int> kept_from_, kept_to_;
};

}  // namespace spate
