// The benchmark's problem: a circular dam break into standing water on a wavy bed, wet everywhere.
#pragma once

#include "processes/model.hpp"

namespace spate {

/// `cells` by `cells` of 1 m, for 10 s.
Model wet_case(std::int64_t cells);

}  // namespace spate
