// The processes that share a run, with no MPI header in sight.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace spate {

/// Bytes to send to a rank, or room for bytes from it. Both sides know the size.
struct Message {
  int peer;
  void* data;
  std::size_t bytes;
};

template <class Value>
Message message_of(int peer, std::vector<Value>& values) {
  return {peer, values.data(), values.size() * sizeof(Value)};
}

/// This class is a process on its own. Every rank must make the calls that combine values, in the same order.
class Ranks {
 public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  static constexpr int root = 0;  ///< the rank that writes and prints

  int rank = 0, size = 1;
  int local_rank = 0, local_size = 1;  ///< on this node
  int core_sharers = 1;                ///< the ranks that may run on this one's cores, itself included
  bool reads_gpu_memory = false;

  [[nodiscard]] bool is_root() const { return rank == root; }

  virtual void add(std::span<std::int64_t> /*values*/) {}
  virtual void take_largest(std::span<double> /*values*/) {}
  /// Where one rank has a value and the others zero, all get that value to the bit.
  virtual void merge_bytes(std::span<std::byte> /*bytes*/) {}

  /// Messages between two ranks arrive in the order in which they were sent.
  virtual void start(const std::vector<Message>& /*sent*/, const std::vector<Message>& /*received*/) {}
  virtual void nudge() {}
  virtual void finish() {}

  /// Ends every rank with the status, and has one of them print the message. Returns only in a process on its own.
  virtual void fail(int /*status*/, const std::string& /*message*/) {}

  template <class Value>
  void merge(std::vector<Value>& values) {
    merge_bytes(std::as_writable_bytes(std::span(values)));
  }

  double largest(double value) {
    take_largest({&value, 1});
    return value;
  }

  std::int64_t sum(std::int64_t value) {
    add({&value, 1});
    return value;
  }

  /// Each rank's value, by rank.
  template <class Value>
  std::vector<Value> gather(const Value& own) {
    std::vector<Value> values(size);
    values[rank] = own;
    merge(values);
    return values;
  }

  void wait_for_all() { largest(0); }

  void exchange(const std::vector<Message>& sent, const std::vector<Message>& received) {
    start(sent, received);
    finish();
  }
};

inline Ranks& alone() {
  static Ranks ranks;
  return ranks;
}

/// The ranks that a launcher started this process among, or a process on its own; once in a program. `print_error`
/// gets the message of a rank that fails. Throws InputError if there are others and they cannot be reached.
std::unique_ptr<Ranks> join_ranks(std::function<void(const std::string&)> print_error);

/// The MPI library's name and version; empty in a build without it.
std::string mpi_version();

}  // namespace spate
