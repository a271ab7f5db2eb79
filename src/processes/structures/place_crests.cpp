// From the keys of weirs and bridges to their faces.
#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "processes/dam/input.hpp"
#include "processes/structures/crests.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

const StructureKind& crest_kind(bool is_bridge) {
  const Attribute coefficient{"coefficient", weir_coefficients, false, "coefficien coeff"};
  static const StructureKind weir{"weir", {{"crest", range::elevation, true, "crest_level z"}, coefficient}, {}, true};
  static const StructureKind bridge{"bridge",
                                    {{"soffit", range::elevation, true, "low_chord"},
                                     {"deck", range::elevation, true, "high_chord"},
                                     {"pier_blockage", {0, 0.9}, false, "pier_block"},
                                     coefficient}};
  return is_bridge ? bridge : weir;
}

std::vector<WeirFailure> read_weir_failure(Table& table) {
  const auto failure =
      static_cast<Failure>(table.choice("failure", failure_names, table.has("breach") ? "breach" : "none"));
  WeirFailure weir{.is_whole = failure == Failure::instant};
  const std::string cause = table.one_of({"start", "trigger_level"}, false);
  if (cause == "trigger_level") weir.trigger_level = table.number(cause, range::elevation);
  if (cause == "start" || (cause.empty() && failure != Failure::none))
    weir.start = table.time("start", range::not_negative, 0);
  if (failure == Failure::breach || table.has("breach")) {
    table.table("breach", {"centre", "bottom_level", "bottom_width", "side_slope", "duration", "growth"},
                [&](Table& keys) {
                  if (keys.has("centre")) weir.centre = read_shape(keys, "centre", ShapeKind::point);
                  weir.bottom_level = keys.optional_number("bottom_level", range::elevation);
                  weir.breach = {.bottom_width = keys.number("bottom_width", {0, 1e6}),
                                 .side_slope = keys.number("side_slope", {0, 100}, 1),
                                 .duration = keys.time("duration", range::not_negative),
                                 .grows_as_sine = keys.choice("growth", {"linear", "sine"}, "linear") == 1};
                });
  }
  // Keys that the kind of failure leaves unused only warn, so that --set can switch it.
  if (failure != Failure::breach && table.has("breach"))
    table.warnings().add(table.origin("breach"), "it is not used, since the failure is not \"breach\".");
  if (failure == Failure::none && !cause.empty())
    table.warnings().add(table.origin(cause), "it is not used, since the weir does not fail.");
  if (weir.is_whole)
    weir = {.breach = {.bottom_width = wall_height},
            .start = weir.start,
            .trigger_level = weir.trigger_level,
            .is_whole = true};
  return failure == Failure::none ? std::vector<WeirFailure>() : std::vector{weir};
}

/// A level for each point, or for the two ends.
void read_crest_profile(Table& table, ShapeInput& line) {
  line.heights = table.numbers("crest");
  if (line.heights.size() == 2 && line.points.size() > 2) {
    const Series ends{{0, line.heights[0]}, {length(line.points), line.heights[1]}};
    line.heights.clear();
    for (const SeriesPoint& point : along_line(line.points, std::vector<double>(line.points.size())))
      line.heights.push_back(view(ends).at(point.time));
  }
  if (line.file || line.heights.size() != line.points.size())
    refuse(table.origin("crest"),
           "a list needs a line of coordinates, and a level for each of its points or for its two ends.");
}

Series crest_along(const Structure& source, std::size_t line, bool is_bridge) {
  const std::vector<double>& heights = source.heights[line];
  if (is_bridge || source.has("crest") || heights.empty()) {
    if (!is_bridge && !source.has("crest"))
      refuse(source.origin, "its crest is missing, and its line has no Z values. Give it a `crest`.");
    return constant_series(source.number(is_bridge ? "deck" : "crest"));
  }
  for (const double height : heights) {
    if (!range::elevation.holds(height) || height <= -999)
      refuse(source.origin, "its line has a Z value of {:g}, which is no level. Correct it, or give a `crest`.",
             height);
  }
  return along_line(source.lines[line], heights);
}

/// Returns whether any of it lies in the domain.
bool find_crest_faces(PlacedCrest& crest, const Structure& source, Site& site, BlockCache& pixels) {
  crest.faces.clear();
  for (std::size_t line = 0; line < source.lines.size(); ++line) {
    const CrestLine shape{source.lines[line], crest_along(source, line, crest.is_bridge),
                          crest.is_bridge ? std::optional(crest.soffit) : std::nullopt};
    for (PlacedFace& face : faces_under(shape, site, pixels)) crest.faces.emplace_back(face).line = line;
  }
  return !crest.faces.empty() || std::ranges::any_of(source.lines, [&](const Polyline& line) {
    return std::ranges::any_of(touched_cells(site.domain.grid, line),
                               [&](Cell cell) { return !is_nodata(site.bed->at(cell)); });
  });
}

void measure_crest(PlacedCrest& crest) {
  crest.lowest_top = crest.lowest_ground = never;
  crest.highest_top = -never;
  for (const PlacedFace& face : crest.faces) {
    crest.lowest_ground = std::min(crest.lowest_ground, face.ground);
    crest.lowest_top =
        std::min(crest.lowest_top,
                 crest.is_bridge || face.sills.shares[0] == 0 ? face.top : std::min(face.top, face.sills.heights[0]));
    crest.highest_top = std::max(crest.highest_top, face.top);
  }
}

/// A face holds one structure: a bridge, or else the highest weir. Where the crest lies in the ground there is none.
void share_faces(std::vector<PlacedCrest>& crests) {
  std::map<Face, const PlacedFace*> holders;
  for (const bool of_bridges : {false, true}) {
    for (const PlacedCrest& crest : crests) {
      for (std::size_t index = 0; index < crest.faces.size() && crest.is_bridge == of_bridges; ++index) {
        const PlacedFace& face = crest.faces[index];
        if (face.top <= face.foot) continue;
        const PlacedFace*& holder = holders[face.as_high()];
        if (holder == nullptr || of_bridges || face.top > holder->top) holder = &face;
      }
    }
  }
  std::vector<std::vector<PlacedFace>> kept(crests.size());
  for (std::size_t index = 0; index < crests.size(); ++index) {
    // A face without a wall stays for its share of the discharge, unless another needs it.
    std::ranges::copy_if(crests[index].faces, std::back_inserter(kept[index]), [&](const PlacedFace& face) {
      return holders.try_emplace(face.as_high(), &face).first->second == &face;
    });
  }
  for (std::size_t index = 0; index < crests.size(); ++index) crests[index].faces = std::move(kept[index]);
}

/// The face nearest to its point.
const PlacedFace& face_at_breach(const PlacedCrest& crest, const Structure& source, const Grid& grid, Point point) {
  if (crest.faces.empty())
    refuse(source.origin, "it has no face of its own to breach. Draw it over more cells, or lower terrain.cell_size.");
  return *std::ranges::min_element(crest.faces, {},
                                   [&](const PlacedFace& face) { return length(midpoint(grid, face.face) - point); });
}

void place_failure(PlacedCrest& crest, const Structure& source, Site& site) {
  const Grid& grid = site.domain.grid;
  for (WeirFailure& failure : crest.failures) {
    const Polyline& longest =
        *std::ranges::max_element(source.lines, {}, [](const Polyline& line) { return length(line); });
    const Point wanted = failure.centre ? read_one_point(*failure.centre, grid, site.warnings)
                                        : station_at(longest, length(longest) / 2).point;
    const PlacedFace& face = face_at_breach(crest, source, grid, wanted);
    const Projection place = project(source.lines[face.line], wanted);
    if (failure.centre && std::abs(place.left) > std::max(100.0, 3 * grid.cell_size))
      refuse(source.origin, "its breach's centre lies {:.0f} m from its line. Put it on the line.",
             std::abs(place.left));
    failure.line = face.line;
    failure.along = std::clamp(place.along, face.from - grid.cell_size, face.to + grid.cell_size);
    failure.point = station_at(source.lines[face.line], failure.along).point;
    failure.trigger_face = face.face;
    failure.breach.top = face.top;
    failure.breach.bottom = failure.is_whole ? crest.lowest_ground : face.ground;
    for (const PlacedFace& other : crest.faces) {
      if (other.line == face.line && std::abs(std::clamp(failure.along, other.from, std::max(other.from, other.to)) -
                                              failure.along) <= failure.breach.bottom_width / 2)
        failure.breach.bottom = std::min(failure.breach.bottom, other.ground);
    }
    failure.breach.bottom = failure.bottom_level.value_or(failure.breach.bottom);
    if (!failure.is_whole && failure.breach.bottom >= face.top)
      refuse(source.origin,
             "its breach's bottom, at {:.2f} m, is not below its crest at {:.2f} m. A weir's breach stops at the "
             "ground: for a levee "
             "that the DEM shows, use a [[dam]] with type = \"levee\" and in_dem = true.",
             failure.breach.bottom, face.top);
    if (!failure.is_whole && face.ground > failure.breach.bottom + (face.top - failure.breach.bottom) / 2)
      site.warnings.add(
          source.origin,
          "its breach stops at the ground, which is at {:.2f} m there. To breach a levee that the DEM shows, use a "
          "[[dam]] with type = \"levee\" and in_dem = true.",
          face.ground);
  }
}

void check_bridge(const PlacedCrest& crest, const Structure& source) {
  const auto is_open = [&](const PlacedFace& face) {
    return face.sills.shares[0] > 0 && face.sills.heights[0] < crest.soffit;
  };
  if (crest.faces.empty() || std::ranges::any_of(crest.faces, is_open)) return;
  refuse(source.origin,
         "its invert, the lowest ground under it, is at {:.2f} m, and so above its soffit at {:g} m. If the DEM shows "
         "the deck, cut "
         "the channel through it with [[terrain.edit]]; or lower terrain.cell_size, or correct the soffit.",
         crest.lowest_ground, crest.soffit);
}

}  // namespace

void Crests::read(Table& root) {
  for (const bool is_bridge : {false, true}) {
    const StructureKind& kind = crest_kind(is_bridge);
    std::size_t count = 0;
    root.tables(kind.name, kind.keys(is_bridge ? Words() : Words{"failure", "start", "trigger_level", "breach"}),
                [&](Table& table) {
                  Input input{.is_bridge = is_bridge};
                  input.structure = read_structure(table, kind, count++, [&](StructureInput& structure) {
                    if (table.has_list("crest")) read_crest_profile(table, structure.line);
                    if (!is_bridge && !structure.is_layer) input.failures = read_weir_failure(table);
                  });
                  crest_inputs.push_back(std::move(input));
                });
  }
}

void Crests::open_fields(Site& site) {
  constexpr double deck_coefficient = 1.44;  // of HEC-RAS
  for (const Input& input : crest_inputs) {
    const StructureKind& kind = crest_kind(input.is_bridge);
    for (Structure& source : open_structures(input.structure, kind, site, crest_notes[kind.name])) {
      PlacedCrest& crest = crests.emplace_back(PlacedCrest{.is_bridge = input.is_bridge, .failures = input.failures});
      crest.coefficient = source.number("coefficient", input.is_bridge ? deck_coefficient : broad_crest_coefficient);
      crest.pier_blockage = source.number("pier_blockage", 0);
      if (input.is_bridge && (crest.soffit = source.number("soffit")) >= source.number("deck"))
        refuse(
            source.origin,
            "its soffit, {:g} m, is not below its deck at {:g} m. The soffit is the underside, and the deck the top.",
            crest.soffit, source.number("deck"));
      crest_sources.push_back(std::move(source));
    }
  }
}

void Crests::name_works(const Site& /*site*/, Waterworks& works) const {
  for (std::size_t index = 0; index < crest_sources.size(); ++index) {
    if (crests[index].is_bridge) continue;
    for (const Polyline& line : crest_sources[index].lines) works.barriers.push_back({line});
  }
}

void Crests::place(Site& site) {
  fetch_ground_along(site.domain, lines_of(crest_sources));
  std::vector<bool> is_inside(crests.size());
  SharedFault small("weir", site.warnings);
  SharedFault buried("weir", site.warnings);
  for (const std::size_t index : in_order_of_blocks(crest_sources, site.domain.grid)) {
    PlacedCrest& crest = crests[index];
    const Structure& source = crest_sources[index];
    is_inside[index] = find_crest_faces(crest, source, site, *site.bed);
    measure_crest(crest);
    if (!is_inside[index]) {
      source.require_skipped("it lies off the grid, or on nodata", site.domain.grid, site.warnings);
    } else if (crest.faces.empty()) {
      small.add(source, "it parts no two cells, and so has no effect. Draw it longer, or lower terrain.cell_size.");
    } else if (crest.is_bridge) {
      check_bridge(crest, source);
    } else if (std::ranges::all_of(crest.faces, [](const PlacedFace& face) { return face.top <= face.foot; })) {
      const std::string text = fmt::format(
          "its crest, at up to {:g} m, is nowhere above the ground, which starts at {:.2f} m. Give it as a level in "
          "the DEM's datum, not as a height.",
          crest.highest_top, crest.lowest_ground);
      if (crest.highest_top < crest.lowest_ground - 10) refuse(source.origin, "{}", text);
      buried.add(source, text);
    }
  }
  small.finish("part no two cells");
  buried.finish("lie in the ground");
  std::vector<PlacedCrest> all = std::exchange(crests, {});
  share_faces(all);
  for (std::size_t index = 0; index < all.size(); ++index) {
    if (!is_inside[index]) continue;
    PlacedCrest& crest = crests.emplace_back(std::move(all[index]));
    ListedStructure& listed =
        crest_list.items.emplace_back(ListedStructure{std::move(crest_sources[index]), {NAN, NAN}});
    place_failure(crest, listed.source, site);
    if (!crest.is_bridge) site.walls.insert(site.walls.end(), listed.source.lines.begin(), listed.source.lines.end());
    for (const PlacedFace& face : crest.faces) {
      const std::array beds{site.bed->at(face.face.cell), site.bed->at(beyond(face.face))};
      listed.floors = {std::fmin(listed.floors[0], beds[0]), std::fmin(listed.floors[1], beds[1])};
    }
    for (double& floor : listed.floors) floor = is_nodata(floor) ? 0 : floor;
  }
  crest_sources.clear();
  site.structure_count += crests.size();
}

void Crests::mark_pixels(PixelMarks& marks) const {
  for (const PlacedCrest& crest : crests) {
    for (const PlacedFace& face : crest.faces) {
      if (!crest.is_bridge && face.top > face.foot)
        marks.crests[face.as_high()] = face.sills.shares[0] > 0 ? face.sills.heights[0] : face.top;
    }
  }
}

void Crests::move_to_cells(Subgrid& subgrid, Site& cells) {
  fetch_ground_along(cells.domain, crest_list.lines());
  BlockCache pixels(subgrid.pixels().grid, subgrid.pixels().bed);
  SharedFault small("structure", cells.warnings);
  for (std::size_t index = 0; index < crests.size(); ++index) {
    const Structure& source = crest_list.items[index].source;
    const bool had_faces = !crests[index].faces.empty();
    find_crest_faces(crests[index], source, cells, pixels);
    if (had_faces && crests[index].faces.empty())
      small.add(source, "it parts no two cells, so it only shapes the ground within them. Lower terrain.cell_size.");
  }
  small.finish("part no two cells");
  share_faces(crests);
  std::set<Face> faces;
  for (std::size_t index = 0; index < crests.size(); ++index) {
    for (const PlacedFace& face : crests[index].faces) {
      if (!crests[index].is_bridge && face.top > face.foot) faces.insert(face.as_high());
    }
    for (WeirFailure& failure : crests[index].failures)
      failure.trigger_face =
          face_at_breach(crests[index], crest_list.items[index].source, subgrid.grid(), failure.point).face;
  }
  subgrid.hand_over_crests(std::move(faces));
}

}  // namespace spate
