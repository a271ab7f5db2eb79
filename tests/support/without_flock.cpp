// Preloaded, it stands in for a cluster's disk on which flock fails.
#include <cerrno>

extern "C" int flock(int /*descriptor*/, int /*operation*/) {
  errno = ENOLCK;
  return -1;
}
