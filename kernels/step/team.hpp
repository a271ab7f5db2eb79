// The threads that do one piece of work together: one on a CPU, or a block on a GPU.
#pragma once

#include "physics/number.hpp"

namespace spate {

template <class Members>
concept Team = requires(const Members team, int count, double (*term)(int), void (*visit)(int, int),
                        std::int64_t* sum) {
  { team.is_first() } -> std::same_as<bool>;          // for one member
  team.sync();                                        // all members' writes so far are seen by all
  team.for_each(count, term);                         // shares out the indices
  team.for_area(count, count, visit);                 // and the columns and rows
  { team.sum(count, term) } -> std::same_as<double>;  // in a fixed order, returned to every member
  { team.total(1.0) } -> std::same_as<double>;        // the same of one value from each member
  team.add(sum, 1);                                   // safe against the others that work at the same time
};

struct SoloTeam {
  [[nodiscard]] SPATE_HOST_DEVICE static bool is_first() { return true; }
  SPATE_HOST_DEVICE static void sync() {}
  [[nodiscard]] SPATE_HOST_DEVICE static double total(double value) { return value; }
  SPATE_HOST_DEVICE static void add(std::int64_t* sum, std::int64_t term) { *sum += term; }

  template <class Function>
  SPATE_HOST_DEVICE static void for_each(int count, const Function& function) {
    for (int index = 0; index < count; ++index) function(index);
  }

  template <class Function>
  SPATE_HOST_DEVICE static void for_area(int width, int height, const Function& function) {
    for (int row = 0; row < height; ++row) {
      for (int column = 0; column < width; ++column) function(column, row);
    }
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE static double sum(int count, const Function& function) {
    double parts[4] = {};  // independent chains of additions
    int index = 0;
    for (; index + 4 <= count; index += 4) {
      for (int part = 0; part < 4; ++part) parts[part] += function(index + part);
    }
    for (; index < count; ++index) parts[0] += function(index);
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
  }
};

}  // namespace spate
