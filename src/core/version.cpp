#include "spate/version.hpp"

namespace spate {

std::string version() { return SPATE_VERSION; }

}  // namespace spate
