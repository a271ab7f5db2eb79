// Makes several ranks look like one solver. The root sends each call as an order, and the others carry it out with it.
#include <algorithm>
#include <exception>

#include "solver/solver_part.hpp"

namespace spate {
namespace {

struct Order {
  enum Kind : std::int64_t { advance, sample, read, read_saved, records, breakdown, sharing, quit };
  Kind kind;
  double stop_time = 0, pause_time = 0;
  std::int64_t number = 0;  ///< of steps, of the quantity or of the field
  Window block{};
};

std::vector<double> read_own(SolverPart& part, const Order& order) {
  return order.kind == Order::read ? part.read(quantity_kinds[order.number].name, order.block)
                                   : part.read_saved(order.number, order.block);
}

class RootSolver final : public Solver {
 public:
  RootSolver(std::unique_ptr<SolverPart> part, Ranks& ranks) : part_(std::move(part)), ranks_(&ranks) {}

  /// After an error the others may be anywhere, and Ranks::fail ends them.
  ~RootSolver() override {
    if (std::uncaught_exceptions() > 0) return;
    try {
      order_all({Order::quit});
    } catch (const std::exception& error) {
      ranks_->fail(1, error.what());
    }
  }

  SolverStatus advance(double stop_time, double pause_time, std::int64_t most_steps) override {
    order_all({Order::advance, stop_time, pause_time, most_steps});
    part_->advance(stop_time, pause_time, most_steps);
    stop_wanted_ = ranks_->sum(0) > 0;
    return status();
  }

  [[nodiscard]] SolverStatus status() const override {
    SolverStatus status = part_->status();
    status.stop_wanted = stop_wanted_;
    return status;
  }

  Sample sample() override { return order_all({Order::sample}).sample(); }
  Records records() override { return order_all({Order::records}).records(); }
  Breakdown breakdown() override { return order_all({Order::breakdown}).breakdown(); }
  SharingFigures sharing() override { return order_all({Order::sharing}).sharing(); }

  std::vector<double> read(Quantity quantity, const Window& block) override {
    return collect({.kind = Order::read, .number = &kind_of(quantity) - quantity_kinds.data(), .block = block});
  }
  std::vector<double> read_saved(std::size_t index, const Window& block) override {
    return collect({.kind = Order::read_saved, .number = static_cast<std::int64_t>(index), .block = block});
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

  /// Asks only the ranks that own a tile of the block.
  std::vector<double> collect(Order order) {
    const Window& block = order.block;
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
    std::vector<double> values = read_own(*part_, order);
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
  bool stop_wanted_ = false;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved) {
  std::unique_ptr<SolverPart> part = make_part(model, backend, saved.get());
  if (backend.ranks->size == 1) return part;
  return std::make_unique<RootSolver>(std::move(part), *backend.ranks);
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
        part->advance(order.stop_time, order.pause_time, order.number);
        ranks.sum(wants_stop && wants_stop() ? 1 : 0);
        break;
      case Order::read:
      case Order::read_saved: {
        std::vector<double> values = read_own(*part, order);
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
