// A rank's halo: its strips, and their way to the other ranks.
#pragma once

#include "solver/share.hpp"

namespace spate {

/// After the planes and the sources.
template <class Scalar>
void load_halo(Share<Scalar>& share) {
  const TileLayout& layout = share.layout;
  std::map<int, std::vector<Strip>> sent;
  std::map<int, std::vector<Strip>> received;
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    if (layout.roles()[slot] == Role::inner) continue;
    const int owner = share.partition.owner(layout.tile_in(slot));
    for (const auto& [reader, cells] : share.partition.readers(layout.tile_in(slot))) {
      const auto small = [](std::int64_t value) { return static_cast<std::uint8_t>(value); };
      const Strip strip{
          slot, small(cells.column % tile_size), small(cells.row % tile_size), small(cells.width), small(cells.height),
          0};
      if (owner == share.rank) sent[reader].push_back(strip);
      if (reader == share.rank) received[owner].push_back(strip);
    }
  }

  std::size_t planes = 0;
  for_halo_planes(share.data, StepNow<Scalar>{.pass = Pass::whole}, [&](const Scalar* /*plane*/) { ++planes; });
  const auto load = [&](const std::map<int, std::vector<Strip>>& by_peer, auto& routes) {
    std::vector<Strip> strips;
    std::size_t size = 0;
    for (const auto& [peer, of_peer] : by_peer) {
      const std::size_t start = size;
      for (const Strip& strip : of_peer) {
        strips.emplace_back(strip).offset = static_cast<std::int64_t>(size);
        size += 1 + planes * strip.width * strip.height;
      }
      routes.push_back({peer, start, size - start});
    }
    return Mailbox<Scalar>{share.arrays.copy_of(strips), static_cast<int>(strips.size()),
                           share.arrays.template zeros<Scalar>(size), size};
  };
  share.halo = {load(sent, share.routes_out), load(received, share.routes_in)};
}

template <class Scalar>
class RankCourier final : public Courier {
 public:
  RankCourier(Ranks& ranks, const Share<Scalar>& share) : ranks_(&ranks), share_(&share) {}

  [[nodiscard]] bool reads_gpu_memory() const override { return ranks_->reads_gpu_memory; }
  void start(void* outbox, void* inbox) override {
    ranks_->start(parcels(share_->routes_out, outbox), parcels(share_->routes_in, inbox));
  }
  void nudge() override { ranks_->nudge(); }
  void finish() override { ranks_->finish(); }
  unsigned largest(unsigned value) override { return static_cast<unsigned>(ranks_->largest(value)); }

 private:
  static std::vector<Parcel> parcels(const std::vector<typename Share<Scalar>::Route>& routes, void* box) {
    std::vector<Parcel> list;
    list.reserve(routes.size());
    for (const auto& route : routes)
      list.push_back({route.peer, static_cast<Scalar*>(box) + route.offset, route.count * sizeof(Scalar)});
    return list;
  }

  Ranks* ranks_;
  const Share<Scalar>* share_;
};

}  // namespace spate
