#pragma once

#include <string>

namespace spate {

/// Such as "0.1.0".
std::string version();

}  // namespace spate
