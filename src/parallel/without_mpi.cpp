#include "parallel/launcher.hpp"
#include "parallel/ranks.hpp"

namespace spate {

// NOLINTNEXTLINE(performance-unnecessary-value-param): a build with MPI keeps it.
std::unique_ptr<Ranks> join_ranks(std::function<void(const std::string&)> /*print_error*/) {
  require_all_reached(find_launch(), 1,
                      "This program was built without MPI: build it with -DSPATE_MPI=ON, or start one process.");
  return std::make_unique<Ranks>();
}

std::string mpi_version() { return ""; }

}  // namespace spate
