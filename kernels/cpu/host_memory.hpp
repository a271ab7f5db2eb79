// How much memory this process may still take.
#pragma once

#include <cstddef>

namespace spate::cpu {

/// The least of what the machine has available, what the process's control groups (a Slurm job, a container) allow,
/// and its address-space limit.
std::size_t available_host_bytes();

}  // namespace spate::cpu
