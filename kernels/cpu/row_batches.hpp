// The CPU's cursor on a ring of rows, and its way of running a stage's passes: each along the whole row.
#pragma once

#include "cpu/patch.hpp"

namespace spate::cpu {
// Unnamed, so that whatever is instantiated with these types stays within one instruction set's build.
namespace {

template <Number Value>
struct RowCursor {
  using Real = Value;
  using Scalar = ScalarOf<Real>;
  Scalar* north;
  Scalar* centre;
  Scalar* south;
  std::ptrdiff_t column;
  std::int64_t cell = 0;
  std::ptrdiff_t ordinal = 0;  ///< among the row's batches

  [[nodiscard]] SPATE_HOST_DEVICE Scalar* address(int field, int dx, int dy) const {
    return (dy < 0 ? north : dy > 0 ? south : centre) + column + (field * RowRing<Scalar>::width + dx);
  }
  [[nodiscard]] SPATE_HOST_DEVICE Real get(int field, int dx = 0, int dy = 0) const {
    return load<Real>(address(field, dx, dy));
  }
  SPATE_HOST_DEVICE void set(int field, Real value, int dx = 0, int dy = 0) const {
    store(address(field, dx, dy), value);
  }
};

/// See step/passes.hpp.
template <class Real>
struct RowBatches {
  using At = RowCursor<Real>;
  static constexpr int most = (patch_tiles + 1) * tile_size / NumberTraits<Real>::lanes;

  struct List {
    struct Entry {
      std::ptrdiff_t column, ordinal;
      std::int64_t cell;
    };
    Entry entries[most];
    std::ptrdiff_t count = 0;

    SPATE_HOST_DEVICE void add(std::ptrdiff_t column, std::int64_t cell) {
      entries[count] = {column, count, cell};
      ++count;
    }
  };

  template <class Value>
  struct Held {
    Value values[most];
    SPATE_HOST_DEVICE const Value& operator()(const At& at) const { return values[at.ordinal]; }
  };

  At row;
  List* list;

  template <class Function>
  SPATE_HOST_DEVICE void each(const Function& function) const {
    const std::ptrdiff_t count = list->count;
    for (std::ptrdiff_t index = 0; index < count; ++index) {
      const auto& entry = list->entries[index];
      function(At{row.north, row.centre, row.south, entry.column, entry.cell, entry.ordinal});
    }
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE auto map(const Function& function) const {
    Held<decltype(function(row))> held;
    each([&](const At& at) SPATE_INLINE { held.values[at.ordinal] = function(at); });
    return held;
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE bool keep_if(const Function& function) const {
    std::ptrdiff_t kept = 0;
    each([&](const At& at) SPATE_INLINE {
      if (function(at)) list->entries[kept++] = {at.column, at.ordinal, at.cell};
    });
    list->count = kept;
    return kept > 0;
  }
};

}  // namespace
}  // namespace spate::cpu
