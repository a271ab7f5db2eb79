// The keys of a [[dam]].
#pragma once

#include "scenario/scenario.hpp"

namespace spate {

inline constexpr Range weir_coefficients{0.1, 2.5};  // in SI units: the 2.6 and more of US units are refused

enum class BreachMethod : std::uint8_t {
  froehlich_2008,
  froehlich_1995,
  froehlich_2016,
  macdonald,
  von_thun,
  xu_zhang
};
inline const Words breach_method_names{"froehlich_2008", "froehlich_1995", "froehlich_2016",
                                       "macdonald",      "von_thun",       "xu_zhang"};
enum class Fill : std::uint8_t { earth, core, faced };
enum class Erodibility : std::uint8_t { high, medium, low };

struct BreachInput {
  bool piping = false, grows_as_sine = false;
  std::optional<BreachMethod> method;  ///< for what is left out; by default, the dam's type decides
  std::optional<ShapeInput> centre;
  std::optional<double> bottom_level, bottom_width, side_slope, duration, pipe_level, weir_coefficient;
  double width_factor = 1, duration_factor = 1;
  // The embankment, for the regressions that ask.
  Fill fill = Fill::earth;
  Erodibility erodibility = Erodibility::high;
  double crest_width = 10, face_slopes = 5.5;  ///< m, and the sum of the two slopes
  Origin origin;
};

struct SpillwayInput {
  double level = never, width = 0, coefficient = 0;
  Series rating;  ///< discharge by level

  [[nodiscard]] bool exists() const { return level < never; }
};

enum class DamType : std::uint8_t { embankment, levee, gravity, arch };
inline const Words dam_type_names{"embankment", "levee", "gravity", "arch"};
enum class Failure : std::uint8_t { instant, breach, none };
inline const Words failure_names{"instant", "breach", "none"};

struct DamInput {
  std::string name;
  ShapeInput line;
  DamType type = DamType::embankment;
  double level = 0, crest = 0;          ///< a levee has no level, nor a crest if the DEM gives that: they are NaN
  std::optional<ShapeInput> reservoir;  ///< of a levee, a point in its river
  std::optional<bool> in_dem;
  std::optional<double> height;
  std::optional<double> volume;  ///< at the level, also if the storage gives it
  Series storage;                ///< volume by level
  bool is_level_pool = false;
  Series inflow;
  SpillwayInput spillway;
  std::optional<double> concentration;
  Failure failure = Failure::instant;
  double start = never, trigger_level = never;
  std::optional<double> failure_level;  ///< that the regressions take
  BreachInput breach;
  Origin origin;

  /// It fills no pool.
  [[nodiscard]] bool is_levee() const { return type == DamType::levee; }
  /// The DEM need show neither its foot nor its lake's bed.
  [[nodiscard]] bool is_from_register() const { return height || volume; }
};

std::vector<DamInput> read_dams(Table& root);

}  // namespace spate
