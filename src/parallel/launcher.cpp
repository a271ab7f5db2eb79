#include "parallel/launcher.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>

#include "spate/error.hpp"

namespace spate {
namespace {

std::optional<long long> number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return std::nullopt;
  char* end = nullptr;
  const long long number = std::strtoll(text, &end, 10);
  return end != text && *end == '\0' ? std::optional(number) : std::nullopt;
}

/// The shell of `srun --pty` hands its step's variables on to each command, though the step's other tasks never start
/// that command. Unlike a task or its wrapper script, the command has a process group of its own.
bool is_typed_into_shell_of_srun() {
  return std::getenv("SLURM_PTY_PORT") != nullptr && isatty(STDIN_FILENO) == 1 &&
         number_in_environment("SLURM_TASK_PID").value_or(getpgrp()) != getpgrp();
}

}  // namespace

Launch find_launch() {
  Launch launch{false, 1};
  if (is_typed_into_shell_of_srun()) return launch;
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
    launch.offers_mpi = launch.offers_mpi || number_in_environment(name);
  // mpirun's word comes last, and counts: inside a job, srun has only started its helpers.
  for (const char* name : {"SLURM_STEP_NUM_TASKS", "PMI_SIZE", "OMPI_COMM_WORLD_SIZE"})
    launch.processes = static_cast<int>(number_in_environment(name).value_or(launch.processes));
  return launch;
}

void require_all_reached(const Launch& launch, int reached, const char* mend) {
  if (launch.processes > reached)
    throw InputError(fmt::format("The launcher started {} processes, but they cannot reach one another. {}",
                                 launch.processes, mend));
}

std::optional<double> seconds_left_in_job() {
  const std::optional<long long> end = number_in_environment("SLURM_JOB_END_TIME");
  return end ? std::optional(static_cast<double>(*end - std::time(nullptr))) : std::nullopt;
}

}  // namespace spate
