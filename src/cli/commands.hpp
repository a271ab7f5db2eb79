// What each command does once its arguments are parsed.
#pragma once

#include "run/prepare.hpp"
#include "study/sweep.hpp"

namespace spate::cli {

// These two return whether the work was stopped early.
bool run_command(RunOptions options, bool quiet, bool open, Ranks& ranks);
bool sweep_command(SweepOptions options, bool is_study, bool quiet, bool open, Ranks& ranks);

void report_command(const std::vector<std::string>& folders, const std::filesystem::path& page, bool open);

void info_command();

void init_command(const InitOptions& options);

void check_command(const CheckOptions& options);

}  // namespace spate::cli
