// The errors that Spate throws. Anything else that it throws derives from std::exception too.
#pragma once

#include <stdexcept>

namespace spate {

/// The scenario, a file that it names or an option is wrong. The message gives the place, the cause and the mend.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The simulation broke down. The message gives the time and the place; the results up to then are readable.
class NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace spate
