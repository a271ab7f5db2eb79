// The chapters that only a study has. `study` is its summary.
#pragma once

#include "report/chapters.hpp"

namespace spate::report {

Chapter scenarios_chapter(const Subject& subject, const Json& study);
Chapter increment_chapter(const Subject& subject, const Json& study);
/// `bands` has the three percentiles of each line.
Chapter uncertainty_chapter(const Subject& subject, const Json& study, const std::array<std::vector<Curve>, 3>& bands);

}  // namespace spate::report
