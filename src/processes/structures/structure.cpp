#include "processes/structures/structure.hpp"

#include <numeric>

#include "core/lines.hpp"
#include "core/text.hpp"
#include "io/gis/features.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

/// Joins the lines that meet end to end, so that one side is the left of all.
void join_ends(Structure& structure) {
  using End = std::pair<double, double>;
  std::multimap<End, std::size_t> ends;
  std::vector<Polyline> pieces = std::exchange(structure.lines, {});
  std::vector<std::vector<double>> heights = std::exchange(structure.heights, {});
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    for (const Point end : {pieces[index].front(), pieces[index].back()}) ends.emplace(End{end.x, end.y}, index);
  }
  for (std::size_t first = 0; first < pieces.size(); ++first) {
    if (pieces[first].empty()) continue;
    Polyline& line = structure.lines.emplace_back(std::exchange(pieces[first], {}));
    std::vector<double>& own = structure.heights.emplace_back(std::move(heights[first]));
    for (int turns = 0; turns < 2;) {
      const auto [begin, end] = ends.equal_range({line.back().x, line.back().y});
      const auto next = std::find_if(begin, end, [&](const auto& entry) {
        return !pieces[entry.second].empty() && heights[entry.second].empty() == own.empty();
      });
      if (next == end) {
        std::ranges::reverse(line);
        std::ranges::reverse(own);
        ++turns;
        continue;
      }
      Polyline piece = std::exchange(pieces[next->second], {});
      std::vector<double>& more = heights[next->second];
      if (piece.front() != line.back()) {
        std::ranges::reverse(piece);
        std::ranges::reverse(more);
      }
      line.insert(line.end(), piece.begin(), piece.end());
      own.insert(own.end(), more.begin(), more.end());
    }
  }
}

void add_lines(Structure& structure, geo::Shapes shapes) {
  for (const std::vector<Polyline>& rings : shapes.area)
    shapes.lines.insert(shapes.lines.end(), rings.begin(), rings.end());
  shapes.heights.resize(shapes.lines.size());
  for (std::size_t index = 0; index < shapes.lines.size(); ++index) {
    if (!(length(shapes.lines[index]) > 0)) continue;
    const bool has_all = shapes.heights[index].size() == shapes.lines[index].size();
    structure.heights.push_back(has_all ? std::move(shapes.heights[index]) : std::vector<double>());
    structure.lines.push_back(std::move(shapes.lines[index]));
  }
}

geo::FeatureRequest request_for(const ShapeInput& source, const StructureKind& kind, std::size_t numbers) {
  geo::FeatureRequest request{source, {ShapeKind::line}};
  for (const Attribute& each : std::span(kind.numbers).first(numbers))
    request.fields.push_back({each.key, each.other_names, false, true, each.is_length});
  for (const std::string& word : kind.words) request.text_fields.push_back({word});
  if (kind.has_heights) {
    request.kinds.push_back(ShapeKind::area);
    request.height_field = 0;
  }
  return request;
}

/// All the lines of its key `line`.
Structure open_one(const StructureInput& input, const StructureKind& kind, Site& site) {
  Structure structure{kind.name, input.name, input.origin, {}, {}, input.values};
  const Grid& grid = site.domain.grid;
  if (input.line.file && kind.has_heights && !structure.has(kind.numbers[0].key)) {
    geo::FeatureRequest request = request_for(input.line, kind, 1);
    request.is_layer = false;
    geo::read_features(request, grid, site.warnings, [&](geo::Feature& feature) {
      for (std::size_t index = 0; index < feature.shapes.lines.size() && !std::isnan(feature.numbers[0]); ++index) {
        feature.shapes.heights.resize(feature.shapes.lines.size());
        feature.shapes.heights[index].assign(feature.shapes.lines[index].size(), feature.numbers[0]);
      }
      add_lines(structure, std::move(feature.shapes));
    });
  } else {
    geo::Shapes shapes = read_shapes(input.line, grid, site.warnings);
    shapes.heights = {input.line.heights};
    add_lines(structure, std::move(shapes));
  }
  if (structure.lines.empty()) refuse(input.origin, "the line has no length. Give it two different ends.");
  return structure;
}

/// Its name, on one line and unlike any other.
std::string name_for(const geo::Feature& feature, const StructureKind& kind, Site& site) {
  std::string name(trim(feature.name));
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter < ' '; }, ' ');
  if (name.empty()) name = fmt::format("{} {}", kind.name, feature.id);
  std::string unique = name;
  for (std::int64_t number = feature.id; !site.structure_names.insert(unique).second; ++number)
    unique = fmt::format("{} ({})", name, number);
  return unique;
}

std::vector<Structure> open_layer(const StructureInput& input, const StructureKind& kind, Site& site, Words& notes) {
  std::vector<Structure> structures;
  std::set<std::string> used;
  const std::string file = input.line.file.value_or(FileInput{}).path.filename().string();
  const auto take = [&](geo::Feature& feature) {
    Structure structure{kind.name, name_for(feature, kind, site), "", {}, {}, input.values, true, input.skips_outside};
    structure.origin = fmt::format("{}, '{}', feature {} ('{}')", input.line.origin, file, feature.id, structure.name);
    for (std::size_t index = 0; index < kind.numbers.size(); ++index) {
      const Attribute& each = kind.numbers[index];
      const double value = feature.numbers[index];
      // A shapefile has no empty numbers, and programs write zero for them.
      if (std::isnan(value) || (value == 0 && each.range.above_lowest && each.range.lowest == 0)) continue;
      if (!each.range.holds(value))
        refuse(structure.origin, "its {}, {:g}, is out of range. It must be {}{}.", each.key, value,
               each.range.in_words(), each.is_length ? ", in metres" : "");
      structure.values.numbers[each.key] = value;
      used.insert(each.key);
    }
    for (std::size_t index = 0; index < kind.words.size(); ++index) {
      if (feature.texts[index].empty()) continue;
      structure.values.words[kind.words[index]] = feature.texts[index];
      used.insert(kind.words[index]);
    }
    const bool is_placed = !feature.shapes.empty();
    add_lines(structure, std::move(feature.shapes));
    if (is_placed && structure.lines.empty())
      refuse(structure.origin, "its line has no length. Draw it, or remove it.");
    if (!is_placed)
      return structure.require_skipped("it has no place in the grid's CRS", site.domain.grid, site.warnings);
    structures.push_back(std::move(structure));
  };
  geo::read_features(request_for(input.line, kind, kind.numbers.size()), site.domain.grid, site.warnings, take);
  notes.push_back(fmt::format("  '{}' holds {} of them, and gives {}", file, structures.size(),
                              used.empty() ? "only their lines" : fmt::format("the fields {}", fmt::join(used, ", "))));
  return structures;
}

}  // namespace

Words StructureKind::keys(const Words& further) const {
  Words all{"name", "line", "file", "skip_outside"};
  for (const Attribute& each : numbers) all.emplace_back(each.key);
  for (const Words* list : {&words, &further}) all.insert(all.end(), list->begin(), list->end());
  return all;
}

double Structure::number(const std::string& key, std::optional<double> fallback) const {
  if (has(key)) return values.numbers.at(key);
  if (!fallback)
    refuse(origin, "its {} is missing. {}", key,
           is_from_layer
               ? fmt::format("Fill in a field '{}', or give that key beside `file` for all that lack it.", key)
               : "Add that key.");
  return *fallback;
}

std::string Structure::word(const std::string& key, const std::string& fallback) const {
  return values.words.contains(key) ? lower_case(trim(values.words.at(key))) : fallback;
}

void Structure::require_skipped(std::string_view fault, const Grid& grid, Warnings& warnings) const {
  if (!skips_outside)
    refuse(origin, "{}. {}{}", fault, extent_advice(grid),
           is_from_layer ? " To leave such features out, set skip_outside = true." : "");
  warnings.add(fmt::format("The {}s", kind), "those that lie outside the domain are left out, as skip_outside asks.");
}

StructureInput read_structure(Table& table, const StructureKind& kind, std::size_t earlier,
                              const std::function<void(StructureInput&)>& read_more) {
  StructureInput input{.is_layer = table.has("file"), .origin = table.origin()};
  if (!input.is_layer) {
    input.name = table.text("name", fmt::format("{} {}", kind.name, earlier + 1));
    if (input.name.empty() || input.name.find_first_of("\r\n") != std::string::npos)
      refuse(table.origin("name"), "the name is empty, or has several lines. Give one, or leave the key out.");
    input.origin += fmt::format(" ('{}')", input.name);
  }
  try {
    const std::string key = table.one_of({"line", "file"});
    input.line = read_shape(table, key, ShapeKind::line, true);
    if (input.is_layer && !input.line.file)
      refuse(table.origin(key), "this is not a path. Name a file, or use the key `line`.");
    if (!input.line.heights.empty() && input.line.heights.size() != input.line.points.size())
      refuse(table.origin(key), "only some of its points have a height. Give one to each, or to none.");
    if (input.is_layer) input.skips_outside = table.flag("skip_outside", false);
    if (read_more) read_more(input);
    for (const Attribute& each : kind.numbers) {
      const bool is_profile = kind.has_heights && &each == kind.numbers.data() && table.has_list(each.key);
      if (table.has(each.key) && !is_profile) input.values.numbers[each.key] = table.number(each.key, each.range);
    }
    for (const std::string& word : kind.words) {
      if (table.has(word) && !input.values.words.contains(word)) input.values.words[word] = table.text(word);
    }
  } catch (const InputError& error) {
    if (input.is_layer) throw;
    throw InputError(fmt::format("{} This is the {} '{}'.", error.what(), kind.name, input.name));
  }
  return input;
}

std::vector<Structure> open_structures(const StructureInput& input, const StructureKind& kind, Site& site,
                                       Words& notes) {
  if (!input.is_layer && !site.structure_names.insert(input.name).second)
    refuse(input.origin, "there is already a structure named '{}'. Give each its own name.", input.name);
  std::vector<Structure> structures =
      input.is_layer ? open_layer(input, kind, site, notes) : std::vector{open_one(input, kind, site)};
  for (Structure& structure : structures) {
    if (structure.lines.size() > 1) join_ends(structure);
  }
  return structures;
}

std::vector<Polyline> lines_of(const std::vector<Structure>& structures) {
  std::vector<Polyline> lines;
  for (const Structure& structure : structures)
    lines.insert(lines.end(), structure.lines.begin(), structure.lines.end());
  return lines;
}

std::vector<std::size_t> in_order_of_blocks(const std::vector<Structure>& structures, const Grid& grid) {
  std::vector<std::size_t> order(structures.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) {
    return grid.block_index(grid.cell_at(structures[index].lines[0][0]).value_or(Cell{}));
  });
  return order;
}

void SharedFault::add(const Structure& structure, const std::string& text) {
  if (++count_ <= most_named) warnings_->add(structure.origin, "{}", text);
}

void SharedFault::finish(std::string_view fault) const {
  if (count_ > most_named) warnings_->add(fmt::format("The {}s", kind_), "{} more {}.", count_ - most_named, fault);
}

}  // namespace spate
