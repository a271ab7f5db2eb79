// The keys of [rain] and [infiltration].
#pragma once

#include "io/rain/rain_maps.hpp"
#include "scenario/table.hpp"

namespace spate {

struct RainInput {
  Series rain_input;  ///< mm/h
  std::optional<geo::RainFiles> rain_files;
  bool gaps_are_dry = false;
  std::optional<FieldInput> infiltration_input;  ///< mm/h: a constant loss, or with the next two a conductivity
  std::optional<FieldInput> suction_input, deficit_input;
  std::optional<FieldInput> curve_number_input;
};

RainInput read_rain_input(Table& root);

}  // namespace spate
