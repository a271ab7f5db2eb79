// A stage is a chain of short passes over some cells:
//
//   auto held = cells.map(function);   keeps function(at) for each cursor; later passes read held(at)
//   cells.each(function);
//   cells.keep_if(function);           drops the cursors where it is false; false if none is left
//
// A GPU thread has one cell, and the chain becomes straight code on registers. The CPU runs each pass along a whole
// row: short loops let it overlap the slow roots and divisions of neighbouring batches.
#pragma once

#include "physics/number.hpp"

namespace spate {

template <class Place>
struct OneCell {
  using At = Place;
  At at;

  template <class Value>
  struct Held {
    Value value;
    SPATE_HOST_DEVICE const Value& operator()(const At& /*at*/) const { return value; }
  };

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE auto map(const Function& function) const {
    return Held<decltype(function(at))>{function(at)};
  }

  template <class Function>
  SPATE_HOST_DEVICE void each(const Function& function) const {
    function(at);
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE bool keep_if(const Function& function) const {
    return function(at);
  }
};

}  // namespace spate
