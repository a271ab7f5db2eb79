// Telling the user what is wrong with the input, or doubtful.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "spate/error.hpp"

namespace spate {

/// Where a value came from, such as "valley.toml, line 12, dam.0.level".
using Origin = std::string;

/// The message gives the cause and then the mend.
template <class... Arguments>
[[noreturn]] void refuse(const Origin& origin, fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw InputError(origin + ": " + fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// Each is kept once.
class Warnings {
 public:
  template <class... Arguments>
  void add(const Origin& origin, fmt::format_string<Arguments...> message, Arguments&&... arguments) {
    std::string text = origin + ": " + fmt::format(message, std::forward<Arguments>(arguments)...);
    if (seen_.insert(text).second) texts_.push_back(std::move(text));
  }

  void add_all(const Warnings& others) {
    for (const std::string& text : others.texts_) {
      if (seen_.insert(text).second) texts_.push_back(text);
    }
  }
  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }

 private:
  std::vector<std::string> texts_;
  std::set<std::string> seen_;
};

}  // namespace spate
