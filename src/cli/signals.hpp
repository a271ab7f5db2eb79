// The signals that ask a run to stop.
#pragma once

namespace spate::cli {

/// From now on SIGTERM, SIGINT and SIGUSR1 only leave a note. A second SIGINT ends the program at once.
void catch_stop_signals();

/// A write beyond it then gives an error that names the file.
void survive_file_size_limit();

bool stop_was_signalled();

}  // namespace spate::cli
