#include "run/init/valley_line.hpp"

#include <numbers>

namespace spate {

std::vector<LineAcross> lines_across(BlockCache& bed, Point floor, Point downstream, const Span& span) {
  const double step = std::max(bed.grid().cell_size / 2, span.bridged / 10);
  std::vector<LineAcross> lines;
  for (int degrees = -span.most_degrees; degrees <= span.most_degrees; degrees += 3) {
    const double angle = degrees * std::numbers::pi / 180;
    const Point across = std::cos(angle) * to_left_of(downstream) + std::sin(angle) * downstream;
    LineAcross found{{}, 0, true};
    for (const double way : {-1, 1}) {
      double last_low = 0;
      double last_inside = 0;
      for (int count = 1; count * step <= std::min(last_low + span.bridged, span.longest); ++count) {
        const double ground = bed.at(floor + way * count * step * across);
        if (is_nodata(ground)) break;
        last_inside = count * step;
        if (ground >= span.level) continue;
        last_low = count * step;
        found.area += (span.level - ground) * step;
      }
      found.is_closed = found.is_closed && last_low + 2 * step < span.longest;
      found.line.push_back(floor + way * std::min(last_low + 2 * step, last_inside + step) * across);
    }
    lines.push_back(std::move(found));
  }
  return lines;
}

}  // namespace spate
