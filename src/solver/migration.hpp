// Moves tiles from one partition to another.
#pragma once

#include <utility>

#include "solver/planes.hpp"
#include "solver/share.hpp"

namespace spate {

/// Whoever holds a tile afterwards, as its own or as a ghost, gets it from whoever owned it before.
template <class Scalar>
class Migration {
 public:
  Migration(Ranks& ranks, Share<Scalar>& from, Share<Scalar>& to) : ranks_(&ranks), from_(&from), to_(&to) {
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

  /// Plane by plane, so that a rank needs little more memory than the larger of its two shares.
  void move_planes(const Model& model) {
    const std::vector<Plane<Scalar>> old_planes = planes_of(model, from_->data);
    const std::vector<Plane<Scalar>> new_planes = planes_of(model, to_->data);
    for (std::size_t index = 0; index < old_planes.size(); ++index) {
      const int copies = old_planes[index].copies;
      *new_planes[index].pointer = to_->arrays.template zeros<Scalar>(copy_offset(to_->data, copies));
      move(*old_planes[index].pointer, *new_planes[index].pointer, tile_cells, copies);
      from_->arrays.release(*old_planes[index].pointer);
    }
    move(from_->data.wetness, to_->data.wetness, 1, 2);
    move(from_->data.tile_speed_squared, to_->data.tile_speed_squared, 1, 1);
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
    std::vector<Parcel> sent;
    std::vector<Parcel> received;
    for (const auto& [peer, slots] : leaving_)
      sent.push_back(parcel(peer, outgoing[peer] = from_->arrays.read_slots(from, slots, width)));
    for (const auto& [peer, slots] : arriving_)
      received.push_back(parcel(peer, incoming[peer] = std::vector<Value>(slots.size() * width)));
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
  Share<Scalar>* from_;
  Share<Scalar>* to_;
  std::map<int, std::vector<int>> leaving_, arriving_;  ///< slots, by the other rank
  std::vector<int> kept_from_, kept_to_;
};

}  // namespace spate
