// The default scheme on real mountains. The limits are in src/verify.
#include <cmath>

#include "io/gis/raster.hpp"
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
    const geo::Terrain terrain =
        geo::open_terrain({.dem = {{.path = source_folder / "data/valley_dem.tif"}}}, warnings);
    Model model;
    model.grid = terrain.grid;
    model.bed = terrain.bed;
    model.roughness = manning;
    model.depth = sampled_field(terrain.grid, depth);
    model.end_time = 600;
    expect_within_limits(released_water(backend(), model));
  }

  static double tall_column(Point at) { return std::hypot(at.x - 744'000, at.y - 4'046'500) < 400 ? 100 : 0; }
  static double film(Point /*at*/) { return 0.05; }
};
SPATE_ON_EACH_BACKEND(DefaultScheme);

TEST_P(DefaultScheme, ColumnOnMountains) { release_on_mountains(tall_column, 0.03); }
TEST_P(DefaultScheme, ColumnOnSmoothMountains) { release_on_mountains(tall_column, 0); }
TEST_P(DefaultScheme, FilmOnMountains) { release_on_mountains(film, 0.03); }
TEST_P(DefaultScheme, FilmOnSmoothMountains) { release_on_mountains(film, 0); }

}  // namespace
}  // namespace spate::test
