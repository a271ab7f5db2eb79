// A model as it stands at t = 0, drawn over its shaded terrain.
#pragma once

#include <filesystem>

#include "processes/model.hpp"

namespace spate {

/// Returns its legend.
std::string draw_setup(const Model& model, const std::filesystem::path& path, Warnings& warnings);

}  // namespace spate
