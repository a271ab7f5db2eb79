#include "bench/wet_case.hpp"

#include <cmath>
#include <numbers>

namespace spate {

Model wet_case(std::int64_t cells) {
  const auto width = static_cast<double>(cells);
  const Point centre{width / 2, width / 2};
  constexpr double wave_number = 2 * std::numbers::pi / 128;
  Model model;
  model.grid = {cells, cells, 0, width, 1, ""};
  model.bed = sampled_field(model.grid,
                            [](Point at) { return 0.5 * std::sin(wave_number * at.x) * std::cos(wave_number * at.y); });
  model.level =
      sampled_field(model.grid, [=](Point at) { return dot(at - centre, at - centre) < square(200.0) ? 5 : 2; });
  model.roughness = 0.03;
  model.end_time = 10;
  model.numerics.still_water_rests = false;
  return model;
}

}  // namespace spate
