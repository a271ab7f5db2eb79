// Makes several ranks look like one solver. The root sends each call as an order, and the others carry it out with it.
#include <algorithm>
#include <exception>

#include "solver/solver_part.hpp"

namespace spate {
namespace {

struct Order {
  enum Kind : std::int64_t { advance, sample, read, pack, block_states, records, breakdown, sharing, quit };
  Kind kind;
  double stop_time = 0, pause_time = 0, row_interval = 0;
  std::int64_t count = 0;  ///< of steps, or of the blocks that follow
  FieldNumber field{};
  Window block{};
  Packing packing{};
};

/// First the blocks' sizes, and then their bytes.
void send_packed(SolverPart& part, const Order& order, Ranks& ranks) {
  std::vector<Window> blocks(order.count);
  ranks.exchange({}, {message_of(Ranks::root, blocks)});
  std::vector<Bytes> packed = part.read_packed(order.field, blocks, order.packing);
  std::vector<std::size_t> sizes(packed.size());
  std::ranges::transform(packed, sizes.begin(), &Bytes::size);
  std::vector<Message> messages{message_of(Ranks::root, sizes)};
  for (Bytes& bytes : packed) messages.push_back(message_of(Ranks::root, bytes));
  ranks.exchange(messages, {});
}

class RootSolver final : public Solver {
 public:
  RootSolver(std::unique_ptr<SolverPart> part, const Backend& backend)
      : part_(std::move(part)), ranks_(backend.ranks), threads_(backend.threads) {}

  /// After an error the others may be anywhere, and Ranks::fail ends them.
  ~RootSolver() override {
    if (std::uncaught_exceptions() > 0) return;
    try {
      order_all({Order::quit});
    } catch (const std::exception& error) {
      ranks_->fail(1, error.what());
    }
  }

  SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps, double row_interval) override {
    order_all({Order::advance, stop_time, pause_time, row_interval, most_steps});
    part_->advance(stop_time, pause_time, most_steps, row_interval);
    stop_wanted_ = ranks_->sum(0) > 0;
    return status();
  }

  [[nodiscard]] SolverStatus status() const override {
    SolverStatus status = part_->status();
    status.stop_wanted = stop_wanted_;
    return status;
  }

  std::vector<Sample> take_samples() override { return part_->take_samples(); }
  std::vector<BlockState> block_states() override { return order_all({Order::block_states}).block_states(); }
  Sample sample() override { return order_all({Order::sample}).sample(); }
  Records records() override { return order_all({Order::records}).records(); }
  Breakdown breakdown() override { return order_all({Order::breakdown}).breakdown(); }
  SharingFigures sharing() override { return order_all({Order::sharing}).sharing(); }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    return collect({&kind_of(quantity) - quantity_kinds.data(), false}, block);
  }
  std::vector<double> read_saved(std::size_t index, const Window& block) override {
    return collect({static_cast<std::int64_t>(index), true}, block);
  }

  std::vector<Bytes> read_packed(FieldNumber field, std::span<const Window> blocks, const Packing& packing) override {
    constexpr int several = -1;
    const Partition& partition = part_->partition();
    std::map<int, std::vector<Window>> by_owner;
    std::map<int, std::vector<std::size_t>> places;
    for (std::size_t place = 0; place < blocks.size(); ++place) {
      std::optional<int> owner;
      partition.census().for_tiles(blocks[place], [&](int tile) {
        owner = owner.value_or(partition.owner(tile)) == partition.owner(tile) ? partition.owner(tile) : several;
      });
      by_owner[owner.value_or(Ranks::root)].push_back(blocks[place]);
      places[owner.value_or(Ranks::root)].push_back(place);
    }
    std::vector<Bytes> packed(blocks.size());
    const auto take = [&](int owner, std::vector<Bytes> own) {
      for (std::size_t index = 0; index < own.size(); ++index) packed[places[owner][index]] = std::move(own[index]);
    };
    take(several,
         pack_blocks([&](const Window& block) { return collect(field, block); }, by_owner[several], packing, threads_));
    for (auto& [rank, own] : by_owner) {
      Order order{
          .kind = Order::pack, .count = static_cast<std::int64_t>(own.size()), .field = field, .packing = packing};
      if (rank > Ranks::root) ranks_->exchange({{rank, &order, sizeof order}, message_of(rank, own)}, {});
    }
    take(Ranks::root, part_->read_packed(field, by_owner[Ranks::root], packing));
    for (const auto& [rank, own] : by_owner) {
      if (rank > Ranks::root) take(rank, receive_packed(rank, own.size()));
    }
    return packed;
  }

  [[nodiscard]] std::int64_t domain_cells() const override { return part_->domain_cells(); }
  [[nodiscard]] std::string device_description() const override { return part_->device_description(); }

 private:
  SolverPart& order_all(Order order) {
    std::vector<Message> orders;
    for (int rank = 1; rank < ranks_->size; ++rank) orders.push_back({rank, &order, sizeof order});
    ranks_->exchange(orders, {});
    return *part_;
  }

  std::vector<Bytes> receive_packed(int rank, std::size_t count) {
    std::vector<std::size_t> sizes(count);
    ranks_->exchange({}, {message_of(rank, sizes)});
    std::vector<Bytes> packed(sizes.begin(), sizes.end());
    std::vector<Message> messages(count);
    std::ranges::transform(packed, messages.begin(), [&](Bytes& bytes) { return message_of(rank, bytes); });
    ranks_->exchange({}, messages);
    return packed;
  }

  /// Asks only the ranks that own a tile of the block.
  std::vector<double> collect(FieldNumber field, const Window& block) {
    Order order{.kind = Order::read, .field = field, .block = block};
    const Partition& partition = part_->partition();
    std::map<int, std::vector<double>> answers;
    partition.census().for_tiles(block, [&](int tile) {
      if (partition.owner(tile) != Ranks::root) answers[partition.owner(tile)].resize(block.size());
    });
    std::vector<Message> orders;
    std::vector<Message> received;
    for (auto& [rank, answer] : answers) {
      orders.push_back({rank, &order, sizeof order});
      received.push_back(message_of(rank, answer));
    }
    ranks_->exchange(orders, {});
    std::vector<double> values = part_->read_numbered(field, block);
    ranks_->exchange({}, received);
    partition.census().for_tiles(block, [&](int tile) {
      if (partition.owner(tile) == Ranks::root) return;
      const Window cells = partition.census().window(tile);
      for (std::int64_t row = cells.row; row < cells.row + cells.height; ++row) {
        const std::size_t first = block.index({cells.column, row});
        std::copy_n(&answers[partition.owner(tile)][first], cells.width, &values[first]);
      }
    });
    return values;
  }

  std::unique_ptr<SolverPart> part_;
  Ranks* ranks_;
  int threads_;
  bool stop_wanted_ = false;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved) {
  std::unique_ptr<SolverPart> part = make_part(model, backend, saved.get());
  if (backend.ranks->size == 1) return part;
  return std::make_unique<RootSolver>(std::move(part), backend);
}

void assist(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved,
            const std::function<bool()>& wants_stop) {
  Ranks& ranks = *backend.ranks;
  const std::unique_ptr<SolverPart> part = make_part(model, backend, saved.get());
  saved.reset();  // closes its file
  while (true) {
    Order order{};
    ranks.exchange({}, {{Ranks::root, &order, sizeof order}});
    switch (order.kind) {
      case Order::advance:
        part->advance(order.stop_time, order.pause_time, order.count, order.row_interval);
        ranks.sum(wants_stop && wants_stop() ? 1 : 0);
        break;
      case Order::pack:
        send_packed(*part, order, ranks);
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
