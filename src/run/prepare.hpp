// Getting a scenario ready: `spate init` and `spate check`.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/messages.hpp"

namespace spate {

struct InitOptions {
  std::filesystem::path dem;
  std::filesystem::path out = "scenario.toml";
  std::vector<double> dam;     ///< x1, y1, x2, y2, and so on
  std::vector<double> dam_at;  ///< x, y
  bool lonlat = false;         ///< all points are in degrees
  std::optional<double> level, height, volume;
  std::string type;
  bool level_pool = false;
  std::vector<double> reservoir;  ///< x, y
  bool in_dem = false;
  std::optional<double> cell_size;
  std::string vertical_unit;
};

/// Writes a commented scenario, once it is sure that it runs. Never replaces a file. Returns lines for people.
std::vector<std::string> init_scenario(const InitOptions& options, Warnings& warnings);

struct CheckOptions {
  std::filesystem::path scenario;
  std::vector<std::string> settings;
  std::filesystem::path picture;             ///< by default <scenario name>-setup.png, beside the scenario
  std::optional<std::string> scenario_text;  ///< as in RunOptions
};

/// Reads everything that a run would, and draws the set-up. Returns lines for people.
std::vector<std::string> check_scenario(const CheckOptions& options, Warnings& warnings);

}  // namespace spate
