#include "processes/structures/culverts.hpp"

#include <nlohmann/json.hpp>
#include <numeric>

#include "core/lines.hpp"
#include "processes/feature_digest.hpp"

namespace spate {
namespace {

std::string size_in_words(const Structure& source, const Barrel& barrel) {
  const double barrels = source.number("barrels", 1);
  return (barrels > 1 ? fmt::format("{:g} × ", barrels) : "") +
         (barrel.inlet.is_box ? fmt::format("box {:g} m wide and {:g} m high", barrel.width, barrel.height)
                              : fmt::format("pipe of {:g} m", barrel.height));
}

/// The culverts that are joined by the cells which they share, by the first of them.
std::map<int, std::vector<int>> groups_of(const std::map<Cell, std::vector<int>>& users, std::size_t count) {
  std::vector<int> leaders(count);
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto leader_of = [&](int index) {
    while (leaders[index] != index) index = leaders[index] = leaders[leaders[index]];
    return index;
  };
  for (const auto& [cell, members] : users) {
    for (const int member : members) {
      const int own = leader_of(member);
      const int other = leader_of(members.front());
      leaders[std::max(own, other)] = std::min(own, other);
    }
  }
  std::map<int, std::vector<int>> groups;
  for (int index = 0; index < static_cast<int>(count); ++index) groups[leader_of(index)].push_back(index);
  return groups;
}

}  // namespace

void Culverts::add_culvert_bypasses(Site& site) const {
  const Grid& grid = site.domain.grid;
  for (const PlacedCulvert& culvert : culverts) {
    const auto middle = [&](const CulvertPatch& end) {
      Point sum{0, 0};
      for (const Cell& cell : end.cells) sum = sum + (grid.centre(cell) - end.point);
      return end.point + (1 / static_cast<double>(end.cells.size())) * sum;
    };
    site.bypasses.push_back({middle(culvert.ends[0]), {middle(culvert.ends[1])}});
  }
}

void Culverts::describe(Words& lines) const {
  culvert_list.describe("culvert", lines, [&](std::size_t index) {
    const PlacedCulvert& culvert = culverts[index];
    const Structure& source = culvert_list.items[index].source;
    const double blockage = source.number("blockage", 0);
    return fmt::format(
        "{}, {}, {:.1f} m long, inverts at {:.2f} and {:.2f} m{}{}", size_in_words(source, culvert.barrel),
        culvert.barrel.inlet.name, culvert.barrel.length, culvert.ends[0].invert, culvert.ends[1].invert,
        blockage > 0 ? fmt::format(", {:g} % blocked", 100 * blockage) : "", culvert.has_flap ? ", with a flap" : "");
  });
  lines.insert(lines.end(), culvert_notes.begin(), culvert_notes.end());
}

void Culverts::draw(Sketch& sketch) const {
  if (!culverts.empty()) sketch.legend.emplace_back("culverts navy with white inlets");
  for (std::size_t index = 0; index < culverts.size(); ++index) {
    for (const Cell& cell : touched_cells(sketch.grid, culvert_list.items[index].source.lines[0]))
      sketch.mark(cell, geo::blue, 2);
    for (const CulvertPatch& end : culverts[index].ends) {
      for (const Cell& cell : end.cells) sketch.mark(cell, geo::blue, 4);
    }
    for (const Cell& cell : culverts[index].ends[0].cells) sketch.mark(cell, geo::white, 2);
  }
}

void Culverts::digest(std::map<std::string, std::string>& digests) const {
  if (!culverts.empty()) digests["culverts"] = digest_of(culverts);
}

void Culverts::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const PlacedCulvert& culvert : culverts) {
    for (const CulvertPatch& end : culvert.ends)
      claims.watched.insert(claims.watched.end(), end.cells.begin(), end.cells.end());
  }
}

void Culverts::load(const Loading& loading) const {
  if (culverts.empty()) return;
  DeviceArrays& arrays = loading.arrays;
  const auto count = static_cast<int>(culverts.size());
  std::map<Cell, std::vector<int>> users;
  std::vector<std::int64_t> indices;
  for (int index = 0; index < count; ++index) {
    for (const CulvertPatch& end : culverts[index].ends) {
      for (const Cell& cell : end.cells) {
        users[cell].push_back(index);
        indices.push_back(loading.layout.index_of(cell));
      }
    }
  }
  const std::int64_t* next_cell = arrays.copy_of(indices);
  std::vector<Culvert> list;
  std::vector<CulvertRating> ratings;
  std::vector<RecordStore::Item> items;
  for (const PlacedCulvert& culvert : culverts) {
    std::size_t sharers = 1;
    const auto load_end = [&](const CulvertPatch& end) {
      for (const Cell& cell : end.cells) sharers = std::max(sharers, users[cell].size());
      return CulvertEnd{{std::exchange(next_cell, next_cell + end.cells.size()), static_cast<int>(end.cells.size())},
                        end.invert - loading.layout.datum(),
                        end.outwards.x,
                        -end.outwards.y,
                        end.width};
    };
    items.push_back({list.size(), loading.ranks.is_root()});
    list.push_back({{load_end(culvert.ends[0]), load_end(culvert.ends[1])},
                    culvert.barrel.height,
                    culvert.barrel.area() * culvert.barrel.count,
                    1 / static_cast<double>(sharers),
                    culvert.has_flap});
    ratings.push_back(culvert.rating);
  }
  std::vector<int> members;
  std::vector<int> first_members{0};
  std::vector<int> slots;
  std::vector<int> first_slots{0};
  for (const auto& [leader, group] : groups_of(users, culverts.size())) {
    members.insert(members.end(), group.begin(), group.end());
    first_members.push_back(static_cast<int>(members.size()));
    std::set<int> own;
    for (const int member : group) {
      for (const CulvertPatch& end : culverts[member].ends) {
        for (const Cell& cell : end.cells) own.insert(loading.layout.slot_of(cell));
      }
    }
    slots.insert(slots.end(), own.begin(), own.end());
    first_slots.push_back(static_cast<int>(slots.size()));
  }
  loading.set(
      CulvertView{.culverts = arrays.copy_of(list),
                  .ratings = arrays.copy_of(ratings),
                  .culvert_records = loading.records.add<CulvertRecord>("culverts", culverts.size(), std::move(items)),
                  .culvert_count = count,
                  .members = arrays.copy_of(members),
                  .first_members = arrays.copy_of(first_members),
                  .slots = arrays.copy_of(slots),
                  .first_slots = arrays.copy_of(first_slots),
                  .convey_count = static_cast<int>(first_members.size()) - 1,
                  .first_figure = loading.add_structures(count),
                  .counts_culverts = loading.ranks.is_root()});
}

void Culverts::add_to(Tally& tally) const {
  culvert_list.add_to(tally);
  for (std::size_t index = 0; index < culverts.size(); ++index)
    tally.bypasses.push_back(tally.sample.structures[culvert_list.first + index].flow);
}

void Culverts::summarise(const Outcome& outcome, nlohmann::ordered_json& summary) const {
  culvert_list.summarise(outcome, summary, [&](std::size_t index, nlohmann::ordered_json& entry) {
    const PlacedCulvert& culvert = culverts[index];
    const Structure& source = culvert_list.items[index].source;
    entry.update({{"shape", culvert.barrel.inlet.is_box ? "box" : "circular"},
                  {"width_m", culvert.barrel.width},
                  {"height_m", culvert.barrel.height},
                  {"length_m", culvert.barrel.length},
                  {"barrels", static_cast<int>(source.number("barrels", 1))},
                  {"blockage", source.number("blockage", 0)},
                  {"inverts_m", {culvert.ends[0].invert, culvert.ends[1].invert}}});
  });
}

}  // namespace spate
