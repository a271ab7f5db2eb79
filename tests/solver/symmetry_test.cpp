// The same problem, laid on the grid in another way, gives the same result.
#include <cmath>

#include "support/backends.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

/// Moves cells and faces onto another grid.
struct Layout {
  bool mirror_x = false, mirror_y = false, transpose = false;
  Cell margin{0, 0};  ///< of nodata, to the west and north

  [[nodiscard]] Grid grid(Grid from) const {
    if (transpose) std::swap(from.columns, from.rows);
    from.columns += margin.column;
    from.rows += margin.row;
    return from;
  }

  [[nodiscard]] Cell cell(Cell at, const Grid& from) const {
    if (mirror_x) at.column = from.columns - 1 - at.column;
    if (mirror_y) at.row = from.rows - 1 - at.row;
    if (transpose) std::swap(at.column, at.row);
    return {at.column + margin.column, at.row + margin.row};
  }

  [[nodiscard]] Side side(Side of) const {
    if (column_step(of) != 0 ? mirror_x : mirror_y) of = opposite(of);
    return transpose ? static_cast<Side>(static_cast<int>(of) ^ 2) : of;
  }

  [[nodiscard]] std::vector<double> values(const std::vector<double>& given, const Grid& from,
                                           double factor = 1) const {
    const Window whole = grid(from).whole();
    std::vector<double> moved(whole.size(), NAN);
    for (std::size_t index = 0; index < given.size(); ++index)
      moved[whole.index(cell(from.whole().cell(index), from))] = factor * given[index];
    return moved;
  }

  [[nodiscard]] std::pair<std::vector<double>, std::vector<double>> vectors(const std::vector<double>& east,
                                                                            const std::vector<double>& north,
                                                                            const Grid& from) const {
    // Rows run south, so transposing turns east into south.
    const double sign = transpose ? -1 : 1;
    std::pair moved{values(east, from, mirror_x ? -sign : sign), values(north, from, mirror_y ? -sign : sign)};
    if (transpose) std::swap(moved.first, moved.second);
    return moved;
  }

  [[nodiscard]] Model model(const Model& given) const {
    const Grid& from = given.grid;
    Model moved = given;
    moved.grid = grid(from);
    for (Field* field : {&moved.bed, &moved.level, &moved.roughness_field, &moved.concentration})
      *field = field_of(moved.grid, values((*field)(from.whole()), from));
    const auto [east, north] = vectors(given.discharge_x(from.whole()), given.discharge_y(from.whole()), from);
    moved.discharge_x = field_of(moved.grid, east);
    moved.discharge_y = field_of(moved.grid, north);
    for (OpenBoundary& boundary : moved.boundaries) {
      for (Face& face : boundary.faces) face = {cell(face.cell, from), side(face.side)};
    }
    return moved;
  }

  [[nodiscard]] Fields fields(Fields given, const Grid& from) const {
    const auto moved = vectors(given[quantity::discharge_x], given[quantity::discharge_y], from);
    for (auto& [quantity, field] : given) field = values(field, from);
    std::tie(given[quantity::discharge_x], given[quantity::discharge_y]) = moved;
    return given;
  }
};

class Symmetry : public OnEachBackend {
 protected:
  static void expect_same(const Layout& layout) {
    for (const Precision precision : {Precision::float64, Precision::float32}) {
      const Model closed = rough_model({.columns = 75, .rows = 37, .precision = precision, .solute = true});
      const auto compare = [&](const Model& model, int steps) {
        const Fields expected = layout.fields(run_and_read(model, backend(), steps), model.grid);
        EXPECT_EQ(largest_gap(run_and_read(layout.model(model), backend(), steps), expected), 0);
      };
      for (const Model& model : {closed, with_boundaries(closed)}) compare(model, 400);
      int index = 0;
      for (const Model& model : with_each_method(with_boundaries(closed))) {
        SCOPED_TRACE(index++);
        compare(model, 80);
      }
    }
  }
};
SPATE_ON_EACH_BACKEND(Symmetry);

TEST_P(Symmetry, MirroredEastToWest) { expect_same({.mirror_x = true}); }
TEST_P(Symmetry, MirroredNorthToSouth) { expect_same({.mirror_y = true}); }
TEST_P(Symmetry, Transposed) { expect_same({.transpose = true}); }
TEST_P(Symmetry, AcrossOtherTilesAndBlocks) { expect_same({.margin = {231, 250}}); }

}  // namespace
}  // namespace spate::test
