// The default scheme against exact solutions and invariants. The limits are in src/verify.
#include <cmath>

#include "geo/raster.hpp"
#include "support/backends.hpp"
#include "support/files.hpp"
#include "verify/cases.hpp"

namespace spate::test {
namespace {

using namespace verify;

class DefaultScheme : public OnEachBackend {
 protected:
  static void release_on_mountains(const std::function<double(Point)>& depth, double manning) {
    Warnings warnings;
    const geo::Terrain terrain = geo::open_terrain({.dem = {.path = source_folder / "data/valley_dem.tif"}}, warnings);
    const Model model{.grid = terrain.grid,
                      .bed = terrain.bed,
                      .manning = manning,
                      .depth = sampled_field(terrain.grid, depth),
                      .end_time = 600};
    expect_within_limits(released_water(backend(), model));
  }

  static double tall_column(Point at) { return std::hypot(at.x - 744'000, at.y - 4'046'500) < 400 ? 100 : 0; }
  static double film(Point /*at*/) { return 0.05; }
};
SPATE_ON_EACH_BACKEND(DefaultScheme);

TEST_P(DefaultScheme, LakeAtRest) {
  for (const Precision precision : {Precision::single, Precision::twice}) {
    for (const double datum : {0, 3000}) expect_within_limits(lake_at_rest(backend(), datum, precision));
  }
}

TEST_P(DefaultScheme, Ritter) { expect_within_limits(ritter(backend())); }
TEST_P(DefaultScheme, Stoker) { expect_within_limits(stoker(backend())); }
TEST_P(DefaultScheme, SteepBumpB) { expect_within_limits(steep_bump(backend(), 'B')); }
TEST_P(DefaultScheme, SteepBumpC) { expect_within_limits(steep_bump(backend(), 'C')); }
TEST_P(DefaultScheme, SteepBumpD) { expect_within_limits(steep_bump(backend(), 'D')); }
TEST_P(DefaultScheme, SteepBumpE) { expect_within_limits(steep_bump(backend(), 'E')); }
TEST_P(DefaultScheme, SteepBumpOrder) { expect_within_limits(steep_bump_order(backend())); }
TEST_P(DefaultScheme, ThackerPlanar) { expect_within_limits(thacker_planar(backend(), Precision::single)); }
TEST_P(DefaultScheme, ThackerCurved) { expect_within_limits(thacker_curved(backend(), Precision::single)); }
TEST_P(DefaultScheme, ThackerCurvedInDouble) { expect_within_limits(thacker_curved(backend(), Precision::twice)); }
TEST_P(DefaultScheme, ThreeHumps) { expect_within_limits(three_humps(backend(), false, Precision::single)); }
TEST_P(DefaultScheme, ThreeHumpsWithABlob) { expect_within_limits(three_humps(backend(), true, Precision::single)); }
TEST_P(DefaultScheme, ThreeHumpsWithABlobInDouble) {
  expect_within_limits(three_humps(backend(), true, Precision::twice));
}
TEST_P(DefaultScheme, SheetOnAMildSlope) { expect_within_limits(uniform_sheet(backend(), 0.01)); }
TEST_P(DefaultScheme, SheetOnASteepSlope) { expect_within_limits(uniform_sheet(backend(), 0.2)); }
TEST_P(DefaultScheme, ColumnOnMountains) { release_on_mountains(tall_column, 0.03); }
TEST_P(DefaultScheme, ColumnOnSmoothMountains) { release_on_mountains(tall_column, 0); }
TEST_P(DefaultScheme, FilmOnMountains) { release_on_mountains(film, 0.03); }
TEST_P(DefaultScheme, FilmOnSmoothMountains) { release_on_mountains(film, 0); }

TEST_P(DefaultScheme, SoluteIsCarriedAtSecondOrder) {
  const auto error = [](int cells) {
    Model model = flat_model({0, 0}, cells, cells, 100.0 / cells);
    const auto blob = [](Point centre) {
      return [=](Point at) { return std::exp(-dot(at - centre, at - centre) / 100); };
    };
    model.numerics.precision = Precision::twice;
    model.depth = uniform_field(1);
    model.discharge_x = uniform_field(2);
    model.discharge_y = uniform_field(2);
    model.solute = true;
    model.concentration = sampled_field(model.grid, blob({45, 45}));
    Trial trial(model, backend());
    trial.run_to(3);  // the walls' waves do not reach the blob
    return l1_error(trial.read(Quantity::concentration), trial.at_centres(blob({51, 51})));
  };
  expect_within_limits({{"order", std::log2(error(100) / error(200)), 1.8, true}});
}

}  // namespace
}  // namespace spate::test
