// A curve of damage by depth.
#pragma once

#include "core/series.hpp"
#include "io/tables/csv.hpp"

namespace spate {

/// Depths in m take the place of a series' times, and the values are shares of a building's value. Refuses a curve that
/// falls.
Series checked_damage_curve(Series rows, const Origin& origin);

/// The shares may be in per cent, and the depths in the unit that their header names.
Series read_damage_curve(const CsvTable& table);

}  // namespace spate
