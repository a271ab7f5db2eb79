// A rank's halo: its strips, and their way to the other ranks.
#pragma once

#include "device/halo.hpp"
#include "parallel/tile_layout.hpp"

namespace spate {

/// The strips that a rank sends, or those that it receives, one after another in a buffer.
struct HaloPlan {
  struct Route {
    int peer;
    std::size_t offset, count;
  };

  std::vector<Strip> strips;
  std::vector<Route> routes;
  std::size_t size = 0;  ///< in values
};

inline HaloPlan plan_halo(const Partition& partition, const TileLayout& layout, int rank, std::size_t fields,
                          bool sends) {
  std::map<int, std::vector<Strip>> by_peer;
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    if (layout.roles()[slot] == Role::inner) continue;
    const int owner = partition.owner(layout.tile_in(slot));
    for (const auto& [reader, cells] : partition.readers(layout.tile_in(slot))) {
      const auto small = [](std::int64_t value) { return static_cast<std::uint8_t>(value); };
      if ((sends ? owner : reader) == rank)
        by_peer[sends ? reader : owner].push_back({slot, small(cells.column % tile_size), small(cells.row % tile_size),
                                                   small(cells.width), small(cells.height), 0});
    }
  }
  HaloPlan plan;
  for (const auto& [peer, strips] : by_peer) {
    const std::size_t start = plan.size;
    for (const Strip& strip : strips) {
      plan.strips.emplace_back(strip).offset = static_cast<std::int64_t>(plan.size);
      plan.size += 1 + fields * strip.width * strip.height;
    }
    plan.routes.push_back({peer, start, plan.size - start});
  }
  return plan;
}

template <class Scalar>
class RankHaloExchange final : public HaloExchange {
 public:
  RankHaloExchange(Ranks& ranks, const HaloPlan& out, const HaloPlan& in) : ranks_(&ranks), out_(&out), in_(&in) {}

  [[nodiscard]] bool reads_gpu_memory() const override { return ranks_->reads_gpu_memory; }
  void start(void* outbox, void* inbox) override { ranks_->start(messages(*out_, outbox), messages(*in_, inbox)); }
  void nudge() override { ranks_->nudge(); }
  void finish() override { ranks_->finish(); }
  unsigned largest(unsigned value) override { return static_cast<unsigned>(ranks_->largest(value)); }

 private:
  static std::vector<Message> messages(const HaloPlan& plan, void* buffer) {
    std::vector<Message> list;
    list.reserve(plan.routes.size());
    for (const HaloPlan::Route& route : plan.routes)
      list.push_back({route.peer, static_cast<Scalar*>(buffer) + route.offset, route.count * sizeof(Scalar)});
    return list;
  }

  Ranks* ranks_;
  const HaloPlan *out_, *in_;
};

}  // namespace spate
