// Many runs of one scenario in one folder, and what sums them up. It resumes, and spreads over ranks or an array's
// tasks.
#pragma once

#include "results/result_folder.hpp"
#include "study/members.hpp"
#include "study/sweep.hpp"

namespace spate {

struct Campaign {
  std::string noun;  ///< "sweep" or "study"
  Members members;
  FileNames sums;         ///< the files that sum it up
  FileNames other_kinds;  ///< a folder that holds one of these is another command's
  /// Once all members have finished, as a sum that lacked one would understate the hazard.
  std::function<void(ResultFolder&, Warnings&)> sum_up;
  /// If only some have. May be empty.
  std::function<void(ResultFolder&, Warnings&)> report_part;
};

SweepSummary run_campaign(const SweepOptions& options, Campaign campaign, Ranks& ranks);

}  // namespace spate
