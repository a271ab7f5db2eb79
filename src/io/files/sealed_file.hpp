// Pages and pictures that lie outside a folder of results carry their own checksum. So Spate can tell its earlier one,
// which it may replace, from a file of the user's.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace spate {

std::string sealed_page(std::string page);
std::string sealed_png(std::string png);

// These also know the first release's, which have no checksum.
bool is_own_page(const std::string& page);
bool is_own_png(const std::string& png);

using OwnFileTest = std::function<bool(const std::string& content)>;

/// Refuses a path that holds anything but an empty file, a device or a file that passes the test.
void require_replaceable(const std::filesystem::path& path, const OwnFileTest& is_own);

/// After that check. The file appears whole, or not at all.
void write_over_own(const std::filesystem::path& path, std::string_view content, const OwnFileTest& is_own);

}  // namespace spate
