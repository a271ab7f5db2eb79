// A scenario from a file, or from a text that a program made.
#pragma once

#include "processes/model.hpp"

namespace spate {

/// The text, if there is one, takes the file's place.
inline Scenario read_file_or_text(const std::filesystem::path& file, const std::optional<std::string>& text,
                                  const Words& settings, Warnings& warnings, StudyKeys study = StudyKeys::skipped) {
  return text ? parse_scenario(*text, unsaved_scenario, settings, warnings, study)
              : read_scenario(file, settings, warnings, study);
}

}  // namespace spate
