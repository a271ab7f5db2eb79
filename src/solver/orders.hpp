// What the root asks of the other ranks, and how blocks travel between them.
#pragma once

#include <future>

#include "solver/solver_part.hpp"

namespace spate {

struct Order {
  enum Kind : std::int64_t {
    advance,
    sample,
    read,
    pack,
    start_packing,   ///< beside the next steps
    finish_packing,  ///< the earliest that was started
    map_pixels,
    block_states,
    records,
    breakdown,
    sharing,
    quit
  };
  Kind kind;
  double stop_time = 0, pause_time = 0, row_interval = 0;
  std::int64_t count = 0;  ///< of steps
  FieldNumber field{};
  Window block{};
  Packing packing{};
  PixelJob::Task task{};
};

/// Lists whose lengths the other side does not know.
template <class Value>
void send_lists(Ranks& ranks, int peer, std::vector<std::vector<Value>> lists) {
  std::size_t count = lists.size();
  std::vector<std::size_t> sizes(count);
  std::ranges::transform(lists, sizes.begin(), &std::vector<Value>::size);
  std::vector<Message> messages{{peer, &count, sizeof count}, message_of(peer, sizes)};
  for (std::vector<Value>& list : lists) messages.push_back(message_of(peer, list));
  ranks.exchange(messages, {});
}

template <class Value>
std::vector<std::vector<Value>> receive_lists(Ranks& ranks, int peer) {
  std::size_t count = 0;
  ranks.exchange({}, {{peer, &count, sizeof count}});
  std::vector<std::size_t> sizes(count);
  ranks.exchange({}, {message_of(peer, sizes)});
  std::vector<std::vector<Value>> lists(sizes.begin(), sizes.end());
  std::vector<Message> messages(count);
  std::ranges::transform(lists, messages.begin(), [&](std::vector<Value>& list) { return message_of(peer, list); });
  ranks.exchange({}, messages);
  return lists;
}

/// Reads the blocks now, and packs them on another thread.
inline std::future<std::vector<Bytes>> pack_meanwhile(const Field& field, std::vector<Window> blocks,
                                                      const Packing& packing) {
  std::vector<std::vector<double>> values(blocks.size());
  std::ranges::transform(blocks, values.begin(), field);
  return std::async(std::launch::async, [values = std::move(values), blocks = std::move(blocks), packing]() mutable {
    std::size_t next = 0;
    return pack_blocks([&](const Window& /*block*/) { return std::move(values[next++]); }, blocks, packing, 1);
  });
}

}  // namespace spate
