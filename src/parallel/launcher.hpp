// What mpirun, srun and Slurm say through the environment.
#pragma once

#include <optional>

namespace spate {

struct Launch {
  bool offers_mpi;  ///< without that, starting MPI would only be slow, or fail
  int processes;
};

Launch find_launch();

/// Throws InputError unless the launcher started as many processes as can reach one another. Otherwise each would run
/// the whole study, into the same folder.
void require_all_reached(const Launch& launch, int reached, const char* mend);

/// When Slurm will end the job, in seconds from now. Slurm says so from version 23.02.
std::optional<double> seconds_left_in_job();

}  // namespace spate
