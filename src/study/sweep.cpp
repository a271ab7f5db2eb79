#include "study/sweep.hpp"

#include "report/report.hpp"
#include "study/campaign.hpp"
#include "study/envelope.hpp"

namespace spate {

SweepSummary run_sweep(const SweepOptions& options, Ranks& ranks) {
  const Members members = combine(options.variations);
  const auto sum_up = [&](ResultFolder& folder, Warnings& warnings) {
    std::vector<std::filesystem::path> folders;
    for (const Member& member : members.list) folders.push_back(folder.path() / member.name);
    write_envelope(folder, folders);
    report::write_for_sweep(folder, warnings);
  };
  return run_campaign(
      options, {"sweep", members, names_of_sweep, {result_file::sunny_day}, sum_up, report::write_for_sweep}, ranks);
}

}  // namespace spate
