// A checksum of what a process has placed on the grid. Checkpoints store it, so what goes in must not change.
#pragma once

#include <tuple>

#include "core/faces.hpp"
#include "core/series.hpp"
#include "io/files/digest.hpp"

namespace spate {

/// A struct names its parts in `digested()`, as a tuple.
template <class Item>
void add_to_digest(Digest& digest, const Item& item) {
  const auto add = [&](const auto&... parts) { (add_to_digest(digest, parts), ...); };
  if constexpr (std::is_scalar_v<Item>) {
    digest.add({static_cast<double>(item)});
  } else if constexpr (std::is_same_v<Item, std::string>) {
    digest.add(std::vector<double>(item.begin(), item.end()));
  } else if constexpr (std::ranges::range<Item>) {
    add(std::size(item));
    for (const auto& each : item) add(each);
  } else if constexpr (requires { item.digested(); }) {
    std::apply(add, item.digested());
  } else {  // a cell, a face or a point of a series
    const auto& [first, second] = item;
    add(first, second);
  }
}

std::string digest_of(const auto& items) {
  Digest digest;
  add_to_digest(digest, items);
  return digest.text();
}

/// Starts the digests of what a run reads as it goes, one after another. A run with a later end has more of them.
inline constexpr std::string_view digests_in_turn = "in turn:";

inline bool digests_agree(const std::string& a, const std::string& b) {
  return a == b || (a.starts_with(digests_in_turn) && (a.starts_with(b) || b.starts_with(a)));
}

}  // namespace spate
