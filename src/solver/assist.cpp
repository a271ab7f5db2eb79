// The ranks that carry out the root's orders.
#include <deque>

#include "solver/orders.hpp"

namespace spate {

void assist(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved,
            const std::function<bool()>& wants_stop) {
  Ranks& ranks = *backend.ranks;
  const std::unique_ptr<SolverPart> part = make_part(model, backend, saved.get());
  saved.reset();  // closes its file
  PixelMapper mapper(model, backend.threads);
  std::deque<std::future<std::vector<Bytes>>> packings;
  const auto receive_blocks = [&] { return receive_lists<Window>(ranks, Ranks::root).front(); };
  while (true) {
    Order order{};
    ranks.exchange({}, {{Ranks::root, &order, sizeof order}});
    switch (order.kind) {
      case Order::advance:
        part->advance(order.stop_time, order.pause_time, order.count, order.row_interval);
        ranks.sum(wants_stop && wants_stop() ? 1 : 0);
        break;
      case Order::pack:
        send_lists(ranks, Ranks::root, part->read_packed(order.field, receive_blocks(), order.packing));
        break;
      case Order::start_packing:
        packings.push_back(pack_meanwhile(std::bind_front(&SolverPart::read_numbered, part.get(), order.field),
                                          receive_blocks(), order.packing));
        break;
      case Order::finish_packing:
        send_lists(ranks, Ranks::root, packings.front().get());
        packings.pop_front();
        break;
      case Order::map_pixels:
        send_lists(ranks, Ranks::root,
                   mapper.run({order.task, receive_blocks(), receive_lists<double>(ranks, Ranks::root),
                               receive_lists<PixelJob::ChangedPixel>(ranks, Ranks::root).front()}));
        break;
      case Order::block_states:
        part->block_states();
        break;
      case Order::read: {
        std::vector<double> values = part->read_numbered(order.field, order.block);
        ranks.exchange({message_of(Ranks::root, values)}, {});
        break;
      }
      case Order::sample:
        part->sample();
        break;
      case Order::records:
        part->records();
        break;
      case Order::breakdown:
        part->breakdown();
        break;
      case Order::sharing:
        part->sharing();
        break;
      case Order::quit:
        return;
    }
  }
}

}  // namespace spate
