// The roughness by land-cover class.
#pragma once

#include <map>

#include "io/tables/csv.hpp"

namespace spate {

std::map<double, double> read_classes(const CsvTable& table);

}  // namespace spate
