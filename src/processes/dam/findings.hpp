// What is doubtful about a dam that has been set up.
#pragma once

#include "processes/dam/structure.hpp"
#include "processes/dam/survey.hpp"

namespace spate {

/// `dam` is null if it is gone at t = 0.
void warn_of_set_up(const DamFacts& facts, const StandingDam* dam, const ValleySurvey& survey,
                    const DamSetting& setting);

}  // namespace spate
