// The members of a sweep: every combination of some keys' values.
#pragma once

#include <string>
#include <vector>

#include "run/run_on.hpp"

namespace spate {

struct Member {
  std::string name;                   ///< of its folder
  std::vector<std::string> values;    ///< by key
  std::vector<std::string> settings;  ///< "key=value"
  std::string label;                  ///< for people
  Products products = Products::all;
};

/// Such as "member-0007".
std::string member_name(std::size_t index);

struct Members {
  std::vector<std::string> keys;
  std::vector<Member> list;  ///< the last key changes fastest
};

/// Each variation is "key=value,value,...". A comma in brackets or quotes belongs to its value. Throws InputError.
Members combine(const std::vector<std::string>& variations);

}  // namespace spate
