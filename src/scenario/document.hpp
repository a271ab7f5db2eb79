// From a scenario file and command-line settings to a TOML tree.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <map>

#include "core/messages.hpp"

namespace spate {

inline constexpr int most_nesting = 16;

toml::table parse_document(const std::string& text, const std::filesystem::path& path);

/// Applies "key=value", where the key is dotted and counts arrays from 0. A value that is not TOML is text.
void apply_setting(toml::table& document, const std::string& setting);

/// As TOML, with the top-level keys in the given order and each number in its shortest exact form.
std::string format_document(const toml::table& document, const std::vector<std::string>& order);

/// Each value as TOML, by its dotted key.
std::map<std::string, std::string> flatten_document(const toml::table& document);

}  // namespace spate
