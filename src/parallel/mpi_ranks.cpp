// The only code that calls MPI. No call blocks, so that a rank can hear of another's failure while it waits.
#include <fmt/format.h>
#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "parallel/launcher.hpp"
#include "parallel/ranks.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

using namespace std::chrono_literals;

constexpr int parcel_tag = 1, alarm_tag = 2;
constexpr std::size_t most_bytes = std::size_t{1} << 30U;  // MPI counts in ints

struct Alarm {
  int status;
  std::array<char, 4000> message;
};

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  const bool described = MPI_Error_string(status, text.data(), &length) == MPI_SUCCESS;
  throw std::runtime_error(fmt::format("MPI failed: {}.", described ? text.data() : "it gives no reason"));
}

/// Only the user can tell. A library that calls itself CUDA-aware may use a transport that is not, and a trial of it
/// would crash the job.
bool mpi_reads_gpu_memory() {
  const char* setting = std::getenv("SPATE_HALO");
  const std::string wanted = setting != nullptr && *setting != '\0' ? setting : "staged";
  if (wanted != "direct" && wanted != "staged")
    throw InputError(fmt::format("SPATE_HALO is '{}'. Use staged or direct.", wanted));
  return wanted == "direct";
}

class MpiRanks final : public Ranks {
 public:
  explicit MpiRanks(std::function<void(const std::string&)> print_error) : print_error_(std::move(print_error)) {
    int provided = 0;
    check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided));
    check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
    check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    check_mpi(MPI_Comm_size(MPI_COMM_WORLD, &size));
    survey_node();
  }

  ~MpiRanks() override {
    try {
      wait_for_all();  // a rank may still fail
#ifdef MPICH
      // Over UCX's TCP, MPICH 4.0 hangs if one rank closes its connections while another still polls in the barrier.
      if (size > 1) std::this_thread::sleep_for(500ms);
#endif
      check_mpi(MPI_Finalize());
    } catch (const std::exception& error) {
      print_error_(error.what());
    }
  }

  void add(std::span<std::int64_t> values) override { combine(values, MPI_INT64_T, MPI_SUM); }
  void take_largest(std::span<double> values) override { combine(values, MPI_DOUBLE, MPI_MAX); }
  void merge_bytes(std::span<std::byte> bytes) override { combine(bytes, MPI_BYTE, MPI_BOR); }

  void start(const std::vector<Message>& sent, const std::vector<Message>& received) override {
    const auto post = [&](const Message& message, const auto& call) {
      for (std::size_t done = 0; done < message.bytes; done += most_bytes) {
        check_mpi(call(static_cast<std::byte*>(message.data) + done,
                       static_cast<int>(std::min(most_bytes, message.bytes - done)), MPI_BYTE, message.peer, parcel_tag,
                       MPI_COMM_WORLD, &requests_.emplace_back()));
      }
    };
    for (const Message& message : received) post(message, MPI_Irecv);
    for (const Message& message : sent) post(message, MPI_Isend);
  }

  void nudge() override {
    int done = 0;
    if (nudge_status_ == MPI_SUCCESS) nudge_status_ = test(done);
  }

  /// Spins at first, for speed, and then leaves the core to others.
  void finish() override {
    check_mpi(nudge_status_);
    const auto begun = std::chrono::steady_clock::now();
    int done = 0;
    for (check_mpi(test(done)); done == 0; check_mpi(test(done))) {
      const auto waited = std::chrono::steady_clock::now() - begun;
      if (waited < 20us) continue;
      if (is_root()) heed_alarm();
      if (waited < 50ms) {
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(200us);
      }
    }
    requests_.clear();
  }

  /// The root prints the first failure that it meets or hears of, so ranks that fail alike give one message.
  void fail(int status, const std::string& message) override {
    if (size == 1) return;
    if (is_root()) abort(status, message);
    const std::string located = fmt::format("{} (on rank {})", message, rank);
    Alarm alarm{status, {}};
    located.copy(alarm.message.data(), alarm.message.size() - 1);
    MPI_Request request = MPI_REQUEST_NULL;
    int result = MPI_Isend(&alarm, sizeof alarm, MPI_BYTE, root, alarm_tag, MPI_COMM_WORLD, &request);
    const auto patience = std::chrono::steady_clock::now() + 60s;  // the root may be stuck
    for (int done = 0; result == MPI_SUCCESS && std::chrono::steady_clock::now() < patience;
         std::this_thread::sleep_for(1ms))
      result = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it does not know MPI_Test
    abort(status, located);
  }

 private:
  void survey_node() {
    MPI_Comm node = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node));
    check_mpi(MPI_Comm_rank(node, &local_rank));
    check_mpi(MPI_Comm_size(node, &local_size));
    cpu_set_t own{};
    if (sched_getaffinity(0, sizeof own, &own) != 0) CPU_SET(0, &own);  // unknown, so taken as shared
    std::vector<cpu_set_t> all(local_size);
    check_mpi(MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, node));
    check_mpi(MPI_Comm_free(&node));
    core_sharers = static_cast<int>(std::ranges::count_if(all, [&](cpu_set_t other) {
      CPU_AND(&other, &other, &own);
      return CPU_COUNT(&other) > 0;
    }));
  }

  template <class Value>
  void combine(std::span<Value> values, MPI_Datatype type, MPI_Op operation) {
    constexpr std::size_t most = most_bytes / sizeof(Value);
    for (std::size_t done = 0; done < values.size(); done += most) {
      check_mpi(MPI_Iallreduce(MPI_IN_PLACE, &values[done], static_cast<int>(std::min(most, values.size() - done)),
                               type, operation, MPI_COMM_WORLD, &requests_.emplace_back()));
    }
    finish();
  }

  int test(int& done) {
    return MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
  }

  void heed_alarm() {
    int arrived = 0;
    MPI_Status envelope{};
    check_mpi(MPI_Iprobe(MPI_ANY_SOURCE, alarm_tag, MPI_COMM_WORLD, &arrived, &envelope));
    if (arrived == 0) return;
    Alarm alarm{};
    check_mpi(
        MPI_Recv(&alarm, sizeof alarm, MPI_BYTE, envelope.MPI_SOURCE, alarm_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE));
    abort(alarm.status, alarm.message.data());
  }

  [[noreturn]] void abort(int status, const std::string& message) {
    print_error_(message);
    std::this_thread::sleep_for(100ms);  // for the launcher to pass the message on
    static_cast<void>(MPI_Abort(MPI_COMM_WORLD, status));
    std::_Exit(status);
  }

  std::function<void(const std::string&)> print_error_;
  std::vector<MPI_Request> requests_;
  int nudge_status_ = MPI_SUCCESS;
};

}  // namespace

std::unique_ptr<Ranks> join_ranks(std::function<void(const std::string&)> print_error) {
  const Launch launch = find_launch();
  std::unique_ptr<Ranks> ranks =
      launch.offers_mpi ? std::make_unique<MpiRanks>(std::move(print_error)) : std::make_unique<Ranks>();
  try {
    require_all_reached(
        launch, ranks->size,
        "Use the mpirun of the MPI that this program was built with, or srun --mpi=pmix (pmi2 for MPICH).");
    if (launch.offers_mpi) ranks->reads_gpu_memory = mpi_reads_gpu_memory();
  } catch (const InputError& error) {
    ranks->fail(2, error.what());
    throw;
  }
  return ranks;
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  check_mpi(MPI_Get_library_version(text.data(), &length));
  const std::string all = text.data();
  return all.substr(0, all.find_first_of(",\n"));
}

}  // namespace spate
