// The runs of a dam-break study, as settings on its scenario.
#pragma once

#include "processes/model.hpp"
#include "study/breach_samples.hpp"
#include "study/members.hpp"
#include "study/sweep.hpp"

namespace spate {

struct StudyPlan {
  Members members;
  StudyInput input;
  std::size_t dam = 0;
  std::string
      trigger;  ///< of the flood day's failure: "highest_level", "trigger_level" or "start"; empty with no flood
  std::vector<NamedPoint> places;
  std::vector<std::optional<std::size_t>> place_gauges;  ///< on the flood day
  std::vector<Member> variants;
  std::vector<BreachSample> samples;
};

inline std::string sample_name(std::size_t index) { return fmt::format("samples/sample-{:04}", index); }

/// Throws InputError.
StudyPlan plan_study(const SweepOptions& options, Warnings& warnings);

}  // namespace spate
