// From a culvert's keys to its barrel, and to the cells at its two ends.
#include "core/line_index.hpp"
#include "core/text.hpp"
#include "mesh/places.hpp"
#include "processes/structures/culverts.hpp"

namespace spate {
namespace {

constexpr Range barrel_sizes{0, 30, true};
constexpr std::array invert_keys{"invert_in", "invert_out"};
constexpr std::array end_names{"inlet", "outlet"};

const StructureKind& culvert_kind() {
  static const StructureKind kind{
      "culvert",
      {{"diameter", barrel_sizes},
       {"width", barrel_sizes, true, "span"},
       {"height", barrel_sizes, true, "rise"},
       {"barrels", {1, 1000}, false},
       {invert_keys[0], range::elevation, true, "inlet_invert us_invert invert_us upstream_invert invert_1 invert1"},
       {invert_keys[1], range::elevation, true, "outlet_invert ds_invert invert_ds downstream_invert invert_2 invert2"},
       {"manning", {0, 1, true}, false, "manning_n"},
       {"blockage", {0, 1}, false}},
      {"shape", "inlet", "flap", "inverts"}};
  return kind;
}

/// From such as "10.0, 9.8", "[10.0, 9.8]", "10,0; 9,8" or GDAL's "(2:10,9.8)".
void take_inverts(Structure& culvert) {
  std::string text = culvert.word("inverts");
  if (text.empty()) return;
  text.erase(0, text.find(':') + 1);
  if (text.find(';') != std::string::npos) std::ranges::replace(text, ',', '.');
  std::ranges::replace_if(
      text, [](char letter) { return std::string_view("[](){},;").find(letter) != std::string::npos; }, ' ');
  text = trim(text);
  const std::size_t gap = std::min(text.find(' '), text.size());
  const std::array levels{parse_number(text.substr(0, gap)), parse_number(trim(text.substr(gap)))};
  for (const int end : {0, 1}) {
    if (!range::elevation.holds(levels[end].value_or(NAN)))
      refuse(culvert.origin,
             "its inverts, '{:.40}', are not two levels. Write the inlet's and the outlet's, as in 10.0, 9.8.",
             culvert.word("inverts"));
    culvert.values.numbers.try_emplace(invert_keys[end], levels[end].value_or(NAN));
  }
}

bool is_box(const Structure& culvert) {
  const std::string shape = culvert.word("shape");
  if (shape.empty()) return !culvert.has("diameter") && (culvert.has("width") || culvert.has("height"));
  if (is_one_of(shape, "round pipe circle")) return false;
  return is_one_of(shape, "rectangular rectangle") ||
         choose(culvert.origin + ", shape", shape, {"circular", "box"}) == 1;
}

/// With all but its drop.
Barrel barrel_of(const Structure& culvert) {
  const bool box = is_box(culvert);
  for (const char* key : box ? std::vector{"diameter"} : std::vector{"width", "height"}) {
    if (culvert.has(key) && !culvert.is_from_layer)
      refuse(culvert.origin, "a {} culvert has no {}. Remove that key, or change the shape.", box ? "box" : "circular",
             key);
  }
  Words names;
  std::vector<CulvertInlet> inlets;
  for (const CulvertInlet& inlet : culvert_inlets) {
    if (inlet.is_box == box) names.emplace_back(inlets.emplace_back(inlet).name);
  }
  std::string inlet = culvert.word("inlet", "headwall");
  for (const auto& [other, own] : {std::pair{"mitred", "mitered"}, {"beveled", "bevelled"}, {" ", "_"}})
    replace_all(inlet, other, own);
  const double barrels = culvert.number("barrels", 1);
  if (barrels != std::floor(barrels)) refuse(culvert.origin, "it has {:g} barrels. Give a whole number.", barrels);
  return {inlets[choose(culvert.origin + ", inlet", inlet, names)],
          culvert.number(box ? "width" : "diameter"),
          culvert.number(box ? "height" : "diameter"),
          length(culvert.lines[0]),
          0,
          culvert.number("manning", 0.013),
          barrels * (1 - culvert.number("blockage", 0))};
}

bool has_flap(const Structure& culvert) {
  const std::string word = culvert.word("flap", "false");
  if (is_one_of(word, "1 1.0 y yes t") || is_one_of(word, "0 0.0 n no f")) return is_one_of(word, "1 1.0 y yes t");
  return choose(culvert.origin + ", flap", word, {"false", "true"}) == 1;
}

/// Finds the cells in front of a barrel's end.
class MouthFinder {
 public:
  explicit MouthFinder(Site& site) : bed_(*site.bed), grid_(site.domain.grid), walls_(grid_, site.walls) {}

  /// The cell that holds the end, or on coarse cells the first one further out that lies on its side of the culvert's
  /// middle and of any weir.
  [[nodiscard]] std::optional<Cell> first_cell(const CulvertPatch& end, Point other) const {
    for (int step = 0; step <= 12; ++step) {
      const std::optional<Cell> cell = grid_.cell_at(end.point + (step * grid_.cell_size / 4) * end.outwards);
      if (!cell || is_nodata(bed_.at(*cell))) return std::nullopt;
      if (is_on_side(*cell, end, other)) return cell;
    }
    return std::nullopt;
  }

  /// One small cell would be drawn down and starve the barrel, so there are all within a few of its widths that the
  /// water reaches below the soffit.
  void grow(CulvertPatch& end, Cell first, Point other, double span, double height) const {
    const double radius = std::max(2.5 * span, std::min(1.6 * grid_.cell_size, 8 * span));
    const double highest = std::max(end.invert + height, bed_.at(first) + height / 2);
    end.cells = {first};
    std::set<Cell> seen{first};
    for (std::size_t next = 0; next < end.cells.size(); ++next) {
      for (const Side side : all_sides) {
        const Cell cell = beyond({end.cells[next], side});
        const Point offset = grid_.centre(cell) - grid_.centre(first);
        if (length(offset) <= radius && dot(offset, end.outwards) > -0.49 * grid_.cell_size &&
            bed_.at(cell) < highest && seen.insert(cell).second && is_on_side(cell, end, other))
          end.cells.push_back(cell);
      }
    }
    std::ranges::stable_sort(end.cells, {}, [&](Cell cell) { return bed_.at(cell); });
  }

 private:
  [[nodiscard]] bool is_on_side(Cell cell, const CulvertPatch& end, Point other) const {
    const Point centre = grid_.centre(cell);
    return length(centre - end.point) < length(centre - other) && walls_.crossings(end.point, centre).size() % 2 == 0;
  }

  BlockCache& bed_;
  const Grid& grid_;
  LineIndex walls_;
};

void measure_patch(CulvertPatch& end, const Grid& grid) {
  Box extent;
  for (const Cell& cell : end.cells) extent.include({cross(end.outwards, grid.centre(cell) - end.point), 0});
  end.width = extent.size().x + grid.cell_size;
}

class CulvertPlacer {
 public:
  explicit CulvertPlacer(Site& site)
      : site_(site), finder_(site), buried_("culvert", site.warnings), perched_("culvert", site.warnings) {}

  std::optional<PlacedCulvert> place(Structure& source) {
    if (source.lines.size() > 1)
      refuse(source.origin,
             "it has {} lines that do not join. Draw one, from the inlet to the outlet; for a layer of culverts, use "
             "the key `file`.",
             source.lines.size());
    take_inverts(source);
    const Polyline& line = source.lines[0];
    PlacedCulvert culvert{.barrel = barrel_of(source), .has_flap = has_flap(source)};
    culvert.ends = {{{line.front(), -1 * station_at(line, 0).direction},
                     {line.back(), station_at(line, culvert.barrel.length).direction}}};
    for (const int index : {0, 1}) {
      CulvertPatch& end = culvert.ends[index];
      const Point other = culvert.ends[1 - index].point;
      const std::optional<Cell> first = finder_.first_cell(end, other);
      if (!first) {
        source.require_skipped(fmt::format("its {} at {} lies off the grid, on nodata or with no cell before it",
                                           end_names[index], in_words(end.point)),
                               site_.domain.grid, site_.warnings);
        return std::nullopt;
      }
      end.invert = source.number(invert_keys[index], site_.bed->at(*first));
      finder_.grow(end, *first, other, culvert.barrel.width * source.number("barrels", 1), culvert.barrel.height);
      measure_patch(end, site_.domain.grid);
      check_invert(source, index, end, culvert.barrel.height);
    }
    culvert.barrel.drop = culvert.ends[0].invert - culvert.ends[1].invert;
    culvert.rating = rating_of(culvert.barrel, site_.domain.gravity);
    return culvert;
  }

  void finish() const {
    buried_.finish("have an end under the ground");
    perched_.finish("have an end high above the ground");
  }

 private:
  void check_invert(const Structure& source, int index, const CulvertPatch& end, double height) {
    constexpr double other_datum = 30;  // m
    const double ground = site_.bed->at(end.cells.front());
    if (std::abs(end.invert - ground) > other_datum + height)
      refuse(source.origin,
             "its {}'s invert is at {:g} m, and the ground there at {:.2f} m. Give it in the DEM's datum, in metres, "
             "or leave it out.",
             end_names[index], end.invert, ground);
    if (ground >= end.invert + height)
      buried_.add(
          source,
          fmt::format(
              "the ground at its {}, {:.2f} m, is above its soffit at {:.2f} m. Water passes only once it stands above "
              "that ground. Draw the line from toe to toe, or cut the channel with [[terrain.edit]].",
              end_names[index], ground, end.invert + height));
    if (end.invert - ground > std::max(height / 2, 0.5) && !source.has(invert_keys[index]))
      perched_.add(source, fmt::format("its {} lies on a bank, so its invert is taken as {:.2f} m, though the ground "
                                       "beside it is at {:.2f} m. Draw the line from toe to toe, or give its inverts.",
                                       end_names[index], end.invert, ground));
  }

  Site& site_;
  MouthFinder finder_;
  SharedFault buried_, perched_;
};

/// The cell that holds a pixel's water, if that gets there below a level.
std::optional<Cell> holder_of(Subgrid& subgrid, Cell pixel, double level) {
  const std::shared_ptr<const PixelPatch> patch = subgrid.patch_at(subgrid.cell_over(pixel));
  return patch->reach(pixel) <= std::max(level, patch->height(pixel)) ? patch->owner(pixel) : std::nullopt;
}

/// Both ends may lie in one cell. It then stays with the end whose pixels it holds more of, and the other moves out.
void move_ends(PlacedCulvert& culvert, const Structure& source, Subgrid& subgrid) {
  const Grid& pixels = subgrid.pixels().grid;
  std::array<std::map<Cell, int>, 2> holders;
  for (const int index : {0, 1}) {
    const CulvertPatch& end = culvert.ends[index];
    for (const Cell& pixel : end.cells) {
      if (const std::optional<Cell> holder = holder_of(subgrid, pixel, end.invert + culvert.barrel.height))
        ++holders[index][*holder];
    }
  }
  for (const auto& [cell, count] : std::map(holders[0])) {
    if (holders[1].contains(cell)) holders[holders[1][cell] > count ? 0 : 1].erase(cell);
  }
  for (const int index : {0, 1}) {
    CulvertPatch& end = culvert.ends[index];
    for (int step = 0; holders[index].empty() && step <= 2 * subgrid.ratio(); ++step) {
      const std::optional<Cell> pixel = pixels.cell_at(end.point + (step * pixels.cell_size) * end.outwards);
      const std::optional<Cell> holder = pixel ? holder_of(subgrid, *pixel, -never) : std::nullopt;
      if (holder && !holders[1 - index].contains(*holder)) holders[index][*holder] = 1;
    }
    if (holders[index].empty())
      refuse(source.origin, "no cell of {:g} m is left for its {}. Lower terrain.cell_size.", subgrid.grid().cell_size,
             end_names[index]);
    end.cells.clear();
    for (const auto& [cell, count] : holders[index]) end.cells.push_back(cell);
    std::ranges::stable_sort(end.cells, {}, [&](Cell cell) { return subgrid.bed(cell); });
    measure_patch(end, subgrid.grid());
  }
}

}  // namespace

void Culverts::read(Table& root) {
  root.tables("culvert", culvert_kind().keys({}), [&](Table& table) {
    culvert_inputs.push_back(read_structure(table, culvert_kind(), culvert_inputs.size(), [&](StructureInput& input) {
      if (table.has("flap")) input.values.words["flap"] = table.flag("flap", false) ? "true" : "false";
      if (table.has("inverts"))
        input.values.words["inverts"] = fmt::format("{}", fmt::join(table.numbers("inverts"), " "));
    }));
  });
}

void Culverts::open_fields(Site& site) {
  for (const StructureInput& input : culvert_inputs)
    std::ranges::move(open_structures(input, culvert_kind(), site, culvert_notes), std::back_inserter(culvert_sources));
}

void Culverts::name_works(const Site& /*site*/, Waterworks& works) const {
  for (const Structure& source : culvert_sources)
    works.drains.push_back({source.lines.front().front(), source.lines.back().back()});
}

void Culverts::place(Site& site) {
  culvert_list.first = site.structure_count;
  if (culvert_sources.empty()) return;
  fetch_ground_along(site.domain, lines_of(culvert_sources));
  CulvertPlacer placer(site);
  std::vector<std::optional<PlacedCulvert>> placed(culvert_sources.size());
  std::vector<std::array<double, 2>> floors(placed.size());
  for (const std::size_t index : in_order_of_blocks(culvert_sources, site.domain.grid)) {
    std::optional<PlacedCulvert>& culvert = placed[index] = placer.place(culvert_sources[index]);
    if (culvert) floors[index] = {site.bed->at(culvert->ends[0].cells[0]), site.bed->at(culvert->ends[1].cells[0])};
  }
  placer.finish();
  for (std::size_t index = 0; index < placed.size(); ++index) {
    if (std::optional<PlacedCulvert>& culvert = placed[index]) {
      culvert_list.items.push_back({std::move(culvert_sources[index]), floors[index]});
      culverts.push_back(std::move(*culvert));
    }
  }
  culvert_sources.clear();
  site.structure_count += culverts.size();
  add_culvert_bypasses(site);
}

void Culverts::move_to_cells(Subgrid& subgrid, Site& cells) {
  fetch_ground_along(cells.domain, culvert_list.lines());
  for (std::size_t index = 0; index < culverts.size(); ++index)
    move_ends(culverts[index], culvert_list.items[index].source, subgrid);
  add_culvert_bypasses(cells);
}

}  // namespace spate
