// checkpoint.h5: all that a run needs to go on. docs/results.md gives the format.
#pragma once

#include "io/files/file_journal.hpp"
#include "results/fingerprint.hpp"
#include "results/result_folder.hpp"
#include "solver/settling.hpp"

namespace spate {

inline constexpr int checkpoint_format_version = 1;

/// What a run knows beside the solver's state.
struct RunHistory {
  Fingerprint inputs;
  double time = 0;  ///< simulated, s
  double initial_volume = 0, initial_solute = 0;
  double loop_seconds = 0, wall_seconds = 0;
  FileMarks files;
  std::vector<Envelope> envelopes;
  bool has_settled = false;  ///< it ended by itself
};

/// Replaces the file in one step.
void write_checkpoint(ResultFolder& folder, const RunHistory& history, const Model& model, Solver& solver);

/// Throws InputError if the file is damaged, or of a later format.
RunHistory read_history(const std::filesystem::path& path);

/// After read_history, by every rank. Fields are read as they are asked for.
std::unique_ptr<SavedState> open_saved_state(const std::filesystem::path& path);

}  // namespace spate
