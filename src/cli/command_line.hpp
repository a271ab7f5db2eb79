// The command line: arguments in, exit status out.
#pragma once

#include <string>

namespace spate::cli {

inline constexpr const char* out_of_memory =
    "The machine ran out of memory. Raise terrain.cell_size, or use a smaller area.";

/// The value of --max-wall-time, in seconds. Throws InputError.
double parse_wall_time(const std::string& text);

/// For a process that does nothing else: it takes over the signals.
int run_command_line(int count, char** arguments);

}  // namespace spate::cli
