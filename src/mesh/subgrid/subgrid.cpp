#include "mesh/subgrid/subgrid.hpp"

#include <bit>

namespace spate {
namespace {

constexpr std::size_t patch_bytes = 128U << 20U, summary_bytes = 256U << 20U;
constexpr int piece_margin = PixelPatch::margin + 1;

Grid coarser(Grid grid, int ratio) {
  grid.columns = (grid.columns + ratio - 1) / ratio;
  grid.rows = (grid.rows + ratio - 1) / ratio;
  grid.cell_size *= ratio;
  return grid;
}

/// The level of water that covers just those of the pixels that it can reach, or NaN.
double lake_level(const PixelPatch& patch, const std::vector<std::size_t>& owned, const std::vector<double>& depths) {
  const auto wet = std::ranges::find_if(owned, [&](std::size_t pixel) { return depths[pixel] > 0; });
  if (wet == owned.end()) return NAN;
  const double level = patch.heights()[*wet] + depths[*wet];
  constexpr double rounding = 1e-6;
  const auto fits = [&](std::size_t pixel) {
    return depths[pixel] > 0 ? std::abs(patch.heights()[pixel] + depths[pixel] - level) < rounding
                             : patch.reach(patch.pixels().cell(pixel)) > level - rounding;
  };
  return std::ranges::all_of(owned, fits) ? level : NAN;
}

Terraces<double> terraces_without_crests(const PixelPatch& patch, Face face) {
  const auto passes_in = [&](Cell cell) {
    const Window square = patch.pixels_of(cell);
    std::vector<double> heights(square.size());
    for (std::size_t index = 0; index < heights.size(); ++index) heights[index] = patch.height(square.cell(index));
    return [square, passes = patch.passes_over(cell, heights)](Cell pixel) { return passes[square.index(pixel)]; };
  };
  const auto before = passes_in(face.cell);
  const auto after = passes_in(beyond(face));
  return face_terraces(patch, face, [&](Face own) { return std::max(before(own.cell), after(beyond(own))); });
}

}  // namespace

Subgrid::Subgrid(Domain pixels, int ratio, PixelMarks marks)
    : pixels_(std::move(pixels)),
      ratio_(ratio),
      marks_(std::move(marks)),
      grid_(coarser(pixels_.grid, ratio)),
      piece_size_(std::clamp(std::bit_floor(512U / ratio), 8U, 64U)),
      patches_(patch_bytes / (28 * grown({0, 0, piece_size_, piece_size_}, piece_margin).size() * ratio * ratio)),
      summaries_(summary_bytes / (sizeof(Summary) * piece_size_ * piece_size_)) {}

Window Subgrid::cells_over(const Window& pixels) const {
  const Cell first = cell_over({pixels.column, pixels.row});
  const Cell last = cell_over({pixels.column + pixels.width - 1, pixels.row + pixels.height - 1});
  return hull({first.column, first.row, 1, 1}, {last.column, last.row, 1, 1});
}

Window Subgrid::cells_read_for(const Window& cells) const {
  const Window near = overlap(grown(cells, 2), grid_.whole());
  const Window pieces =
      hull(piece_at({near.column, near.row}), piece_at({near.column + near.width - 1, near.row + near.height - 1}));
  return overlap(grown(pieces, piece_margin), grid_.whole());
}

Window Subgrid::piece_at(Cell cell) const {
  return overlap(
      {cell.column / piece_size_ * piece_size_, cell.row / piece_size_ * piece_size_, piece_size_, piece_size_},
      grid_.whole());
}

std::vector<double> Subgrid::read_pixels(const Field& field, const Window& window) const {
  if (!field) return {};
  std::vector<double> values(window.size(), NAN);
  // Whole blocks, so that a pixel's value does not depend on the window.
  for (const Window& block : pixels_.grid.blocks_over(window)) {
    const std::vector<double> read = field(block);
    const Window part = overlap(block, window);
    for (Cell first{part.column, part.row}; first.row < part.row + part.height; ++first.row)
      std::copy_n(&read[block.index(first)], part.width, &values[window.index(first)]);
  }
  return values;
}

std::shared_ptr<const PixelPatch> Subgrid::patch_at(Cell cell) {
  const Window piece = piece_at(cell);
  return patches_.get({piece.column, piece.row}, [&] {
    const Window cells = grown(piece, piece_margin);
    return PixelPatch(cells, ratio_,
                      read_pixels(pixels_.bed, {cells.column * ratio_, cells.row * ratio_, cells.width * ratio_,
                                                cells.height * ratio_}),
                      marks_);
  });
}

std::vector<Subgrid::Summary> Subgrid::summarise(const Window& piece) {
  std::vector<Summary> summaries(piece.size());
  const std::shared_ptr<const PixelPatch> patch = patch_at({piece.column, piece.row});
  if (std::ranges::all_of(patch->heights(), is_nodata)) return summaries;
  const auto read = [&](const Field& field) { return read_pixels(field, patch->pixels()); };
  const std::vector<double> depths =
      read([&](const Window& block) { return spate::initial_depths(pixels_, block, pixels_.bed(block)); });
  const std::vector<double> roughness = read(pixels_.roughness_field);
  const std::vector<double> discharge_x = read(pixels_.discharge_x);
  const std::vector<double> discharge_y = read(pixels_.discharge_y);
  const std::vector<double> concentration = read(pixels_.concentration);
  const std::vector<double> infiltration = read(pixels_.infiltration);
  const std::vector<double> suction = read(pixels_.suction);
  const std::vector<double> curve_number = read(pixels_.curve_number);
  const double area = square(static_cast<double>(ratio_));
  std::vector<std::size_t> owned;
  for (std::size_t index = 0; index < summaries.size(); ++index) {
    const Cell cell = piece.cell(index);
    patch->list_owned(cell, owned);
    if (owned.empty()) continue;
    const auto of_owned = [&](const std::vector<double>& values) {
      std::vector<double> picked(values.empty() ? 0 : owned.size());
      for (std::size_t place = 0; place < picked.size(); ++place) picked[place] = values[owned[place]];
      return picked;
    };
    const auto total = [&](const std::vector<double>& values, const auto& weight) {
      double sum = 0;
      for (const std::size_t pixel : owned)
        sum += values.empty() || is_nodata(values[pixel]) ? 0 : values[pixel] * weight(pixel);
      return sum;
    };
    const auto if_wet = [&](std::size_t pixel) { return depths[pixel] > 0 ? 1 / area : 0; };
    const auto terraces_of = [&](Face face) {
      return crest_faces_.contains(face) ? terraces_without_crests(*patch, face)
                                         : face_terraces(*patch, face, [&](Face own) { return sill_at(*patch, own); });
    };
    Summary& summary = summaries[index];
    fit_cell(summary.shape, of_owned(patch->heights()), of_owned(roughness), ratio_);
    summary.shape.east = terraces_of({cell, Side::east});
    summary.shape.south = terraces_of({cell, Side::south});
    if (crest_faces_.contains({cell, Side::east})) summary.shape.east_slant = under_crest;
    if (crest_faces_.contains({cell, Side::south})) summary.shape.south_slant = under_crest;
    const auto evenly = [&](std::size_t /*pixel*/) { return 1 / static_cast<double>(owned.size()); };
    summary.infiltration = total(infiltration, evenly);
    summary.suction = total(suction, evenly);
    summary.curve_number = total(curve_number, evenly);
    summary.depth = total(depths, if_wet);
    if (summary.depth == 0) continue;
    summary.lake_level = lake_level(*patch, owned, depths);
    summary.discharge_x = total(discharge_x, if_wet);
    summary.discharge_y = total(discharge_y, if_wet);
    summary.concentration =
        total(concentration, [&](std::size_t pixel) { return depths[pixel] / (area * summary.depth); });
  }
  return summaries;
}

const Subgrid::Summary& Subgrid::at(Cell cell) {
  static const Summary outside;
  if (!last_piece_.contains(cell)) {
    if (!grid_.whole().contains(cell)) return outside;
    const Window piece = piece_at(cell);
    last_summaries_ = summaries_.get({piece.column, piece.row}, [&] { return summarise(piece); });
    last_piece_ = piece;
  }
  return (*last_summaries_)[last_piece_.index(cell)];
}

void Subgrid::hand_over_crests(std::set<Face> faces) {
  if (marks_.crests.empty()) return;
  crest_faces_ = std::move(faces);
  summaries_.clear();
  last_piece_ = {};
}

double Subgrid::sill(Face face) {
  if (is_nodata(bed(face.cell) + bed(beyond(face)))) return closed_height;
  const CellShape& shape = at(is_high(face.side) ? face.cell : beyond(face)).shape;
  return (column_step(face.side) != 0 ? shape.east : shape.south).heights[0];
}

Point Subgrid::lowest_point(Face face) {
  const std::shared_ptr<const PixelPatch> patch = patch_at(face.cell);
  std::pair<double, Cell> lowest{never, pixel_along(*patch, face, ratio_ / 2)};
  for (int along = 0; along < ratio_; ++along) {
    const Cell pixel = pixel_along(*patch, face, along);
    if (patch->pass(pixel) < lowest.first) lowest = {patch->pass(pixel), pixel};
  }
  return midpoint(pixels_.grid, {lowest.second, face.side});
}

std::vector<double> Subgrid::initial_depths(const Window& block, const std::vector<double>& bed, Precision precision) {
  std::vector<double> depths(block.size());
  for (std::size_t index = 0; index < depths.size(); ++index) {
    const Summary& cell = at(block.cell(index));
    depths[index] =
        is_nodata(cell.lake_level)
            ? cell.depth
            : wet_part(as_stored(cell.shape, NAN, NAN, 0, precision).ground.cell, cell.lake_level - bed[index]).depth;
  }
  return depths;
}

void move_to_cells(Domain& domain, const std::shared_ptr<Subgrid>& subgrid) {
  const auto replace = [&](Field& field, const auto& value) {
    if (!field) return;
    field = [subgrid, value](const Window& window) {
      std::vector<double> values(window.size());
      for (std::size_t index = 0; index < values.size(); ++index)
        values[index] = std::invoke(value, subgrid->at(window.cell(index)));
      return values;
    };
  };
  using Summary = Subgrid::Summary;
  domain.subgrid = subgrid;
  domain.grid = subgrid->grid();
  replace(domain.bed, [](const Summary& cell) { return bed_of(cell.shape); });
  replace(domain.level, &Summary::lake_level);
  replace(domain.depth, &Summary::depth);
  replace(domain.discharge_x, &Summary::discharge_x);
  replace(domain.discharge_y, &Summary::discharge_y);
  replace(domain.concentration, &Summary::concentration);
  replace(domain.infiltration, &Summary::infiltration);
  replace(domain.suction, &Summary::suction);
  replace(domain.curve_number, &Summary::curve_number);
  domain.optional_maps.insert(quantity::time_of_max_depth);  // for the arrival on the highest pixels
}

}  // namespace spate
