// Makes several ranks look like one solver. The root sends each call as an order, and the others carry it out with it.
#include <algorithm>
#include <exception>

#include "mesh/fields.hpp"
#include "parallel/shares.hpp"
#include "solver/orders.hpp"

namespace spate {
namespace {

class RootSolver final : public Solver {
 public:
  RootSolver(std::unique_ptr<SolverPart> part, const Model& model, const Backend& backend)
      : part_(std::move(part)),
        ranks_(backend.ranks),
        threads_(backend.threads),
        pixels_(model.as_mapped().grid.whole()) {
    if (backend.name == "cpu" || model.subgrid) return;  // on the CPU, packing would only take its time from the steps
    for (const QuantityKind& kind : quantities_of(model)) {
      if (!kind.is_map && kind.name != quantity::bed) water_.push_back(&kind_of(kind.name) - quantity_kinds.data());
    }
  }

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
    if (held_ && std::ranges::all_of(held_->own, is_ready)) finish_reading();
    return status();
  }

  [[nodiscard]] SolverStatus status() const override {
    if (reads_held_) return held_->status;
    SolverStatus status = part_->status();
    status.stop_wanted = stop_wanted_;
    return status;
  }

  std::vector<Sample> take_samples() override { return part_->take_samples(); }
  std::vector<BlockState> block_states() override {
    return reads_held_ ? held_->states : order_all({Order::block_states}).block_states();
  }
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
    if (reads_held_) return in_order(held_->chunks.at(field.index), blocks);
    Chunks chunks;
    ByRank owned = by_owner(blocks);
    add_to(chunks, owned[several],
           pack_blocks(std::bind_front(&RootSolver::collect, this, field), owned[several], packing, threads_));
    order_each(owned, {.kind = Order::pack, .field = field, .packing = packing});
    add_to(chunks, owned[Ranks::root], part_->read_packed(field, owned[Ranks::root], packing));
    add_answers(chunks, owned);
    return in_order(chunks, blocks);
  }

  std::vector<Bytes> map_pixels(const PixelJob& job, PixelMapper& own) override {
    ByRank held;
    std::map<int, std::vector<std::vector<double>>> values;
    for (std::size_t index = 0; index < job.blocks.size(); ++index) {
      int rank = 0;
      while (overlap(band_of(pixels_, rank, ranks_->size), job.blocks[index]).size() == 0) ++rank;
      held[rank].push_back(job.blocks[index]);
      values[rank].push_back(job.cell_values[index]);
    }
    order_each(held, {.kind = Order::map_pixels, .task = job.task}, [&](int rank) {
      send_lists(*ranks_, rank, std::move(values[rank]));
      send_lists(*ranks_, rank, std::vector(1, job.changed_ground));
    });
    Chunks chunks;
    add_to(chunks, held[Ranks::root],
           own.run({job.task, held[Ranks::root], std::move(values[Ranks::root]), job.changed_ground}));
    add_answers(chunks, held);
    return in_order(chunks, job.blocks);
  }

  /// The host's thread drives every step here, so another packs the blocks. This one only stores them, later.
  void read_beside_steps(StatePart /*part*/, const std::function<void()>& read,
                         const std::optional<Packing>& packing) override {
    finish_reading();
    if (!packing || water_.empty()) return read();
    ByRank owned = by_owner(touched_blocks(*this, part_->partition().census().grid()));
    constexpr std::size_t most_bytes = std::size_t{4} << 30U;
    if (std::ranges::any_of(owned, [&](const auto& own) {
          return own.second.size() * water_.size() * block_size * block_size * sizeof(double) > most_bytes;
        }))
      return read();
    held_.emplace(Held{read, status(), block_states()});
    held_->at_root = owned[Ranks::root];
    held_->at_root.insert(held_->at_root.end(), owned[several].begin(), owned[several].end());
    for (const std::int64_t index : water_) {
      const FieldNumber field{index, false};
      order_each(owned, {.kind = Order::start_packing, .field = field, .packing = *packing});
      held_->own.push_back(
          pack_meanwhile(std::bind_front(&RootSolver::collect, this, field), held_->at_root, *packing));
    }
    held_->owned = std::move(owned);
  }

  void finish_reading() override {
    if (!held_) return;
    for (std::size_t place = 0; place < water_.size(); ++place) {
      Chunks& chunks = held_->chunks[water_[place]];
      Order order{Order::finish_packing};
      for (const auto& [rank, blocks] : held_->owned) {
        if (rank > Ranks::root) ranks_->exchange({{rank, &order, sizeof order}}, {});
      }
      add_to(chunks, held_->at_root, held_->own[place].get());
      add_answers(chunks, held_->owned);
    }
    reads_held_ = true;
    held_->read();
    reads_held_ = false;
    held_.reset();
  }

  [[nodiscard]] std::int64_t domain_cells() const override { return part_->domain_cells(); }
  [[nodiscard]] std::string device_description() const override { return part_->device_description(); }

 private:
  static constexpr int several = -1;
  using ByRank = std::map<int, std::vector<Window>>;
  using Chunks = std::map<Cell, Bytes>;  ///< by their blocks' corners

  /// A state that waits to be read.
  struct Held {
    std::function<void()> read;
    SolverStatus status;
    std::vector<BlockState> states;
    ByRank owned;
    std::vector<Window> at_root;
    std::vector<std::future<std::vector<Bytes>>> own;
    std::map<std::int64_t, Chunks> chunks;
  };

  static bool is_ready(const std::future<std::vector<Bytes>>& packed) {
    return packed.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }

  static void add_to(Chunks& chunks, const std::vector<Window>& blocks, std::vector<Bytes> packed) {
    for (std::size_t index = 0; index < blocks.size(); ++index)
      chunks[{blocks[index].column, blocks[index].row}] = std::move(packed[index]);
  }

  static std::vector<Bytes> in_order(Chunks& chunks, std::span<const Window> blocks) {
    std::vector<Bytes> packed(blocks.size());
    std::ranges::transform(blocks, packed.begin(), [&](const Window& block) {
      return std::move(chunks.at({block.column, block.row}));
    });
    return packed;
  }

  [[nodiscard]] ByRank by_owner(std::span<const Window> blocks) const {
    const Partition& partition = part_->partition();
    ByRank owned;
    for (const Window& block : blocks) {
      std::optional<int> owner;
      partition.census().for_tiles(block, [&](int tile) {
        owner = owner.value_or(partition.owner(tile)) == partition.owner(tile) ? partition.owner(tile) : several;
      });
      owned[owner.value_or(Ranks::root)].push_back(block);
    }
    return owned;
  }

  /// Each of the other ranks gets the order with its blocks.
  void order_each(const ByRank& blocks, Order order, const std::function<void(int)>& send_more = {}) {
    for (const auto& [rank, own] : blocks) {
      if (rank <= Ranks::root) continue;
      ranks_->exchange({{rank, &order, sizeof order}}, {});
      send_lists(*ranks_, rank, std::vector(1, own));
      if (send_more) send_more(rank);
    }
  }

  void add_answers(Chunks& chunks, const ByRank& blocks) {
    for (const auto& [rank, own] : blocks) {
      if (rank > Ranks::root) add_to(chunks, own, receive_lists<std::byte>(*ranks_, rank));
    }
  }

  SolverPart& order_all(Order order) {
    std::vector<Message> orders;
    for (int rank = 1; rank < ranks_->size; ++rank) orders.push_back({rank, &order, sizeof order});
    ranks_->exchange(orders, {});
    return *part_;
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
  Window pixels_;
  std::vector<std::int64_t> water_;  ///< the quantities of a snapshot, if they are packed beside the steps
  std::optional<Held> held_;
  bool reads_held_ = false, stop_wanted_ = false;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Model& model, const Backend& backend, std::unique_ptr<SavedState> saved) {
  std::unique_ptr<SolverPart> part = make_part(model, backend, saved.get());
  if (backend.ranks->size == 1) return part;
  return std::make_unique<RootSolver>(std::move(part), model, backend);
}

}  // namespace spate
