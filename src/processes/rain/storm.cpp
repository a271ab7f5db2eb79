#include "processes/rain/storm.hpp"

#include <cmath>
#include <numeric>

#include "core/units.hpp"
#include "mesh/places.hpp"
#include "parallel/shares.hpp"
#include "processes/feature_digest.hpp"

namespace spate {

Storm::Storm(geo::RainMaps maps, RainOverlay overlay, const Grid& grid, const Field& ground, double end_time,
             Ranks& ranks)
    : maps_(std::move(maps)), overlay_(std::move(overlay)), end_time_(end_time) {
  weigh_pixels(grid, ground, ranks);
  if (std::ranges::none_of(weights_, [](double weight) { return weight > 0; }))
    refuse(maps_.origin, "'{}' lies off the domain. Check its CRS, or set `crs`. {}", maps_.file, extent_advice(grid));
  std::vector<std::size_t> in_run;
  for (std::size_t map = 0; map < maps_.spans.size(); ++map) {
    if (maps_.spans[map].to > 0 && maps_.spans[map].from < end_time) in_run.push_back(map);
  }
  const auto first_of = [&](int rank) { return in_run.size() * rank / ranks.size; };
  for (std::size_t place = first_of(ranks.rank); place < first_of(ranks.rank + 1); ++place)
    spells_.push_back(measure(in_run[place], maps_.read(in_run[place])));
  spells_ = joined(ranks, spells_);
  std::ranges::copy_if(spells_, std::back_inserter(wet_), [](const Spell& spell) { return spell.peak > 0; });
}

int Storm::ratio_of(const Grid& grid) const {
  return static_cast<int>(std::lround(grid.cell_size / overlay_.grid.cell_size));
}

/// Block by block in one order, so that the ranks do not change its rounding.
void Storm::weigh_pixels(const Grid& grid, const Field& ground, Ranks& ranks) {
  const std::size_t all_ground = maps_.pixels.size();  // in place of a pixel
  std::vector<PixelShare> own;
  for (const Window& block : own_blocks(grid, ranks)) {
    const std::vector<double> areas = ground(block);
    std::map<std::size_t, double> sums;
    for (Cell corner{block.column, block.row}; corner.row < block.row + block.height; corner.row += tile_size) {
      for (corner.column = block.column; corner.column < block.column + block.width; corner.column += tile_size) {
        const Window tile{corner.column, corner.row, tile_size, tile_size};
        std::optional<TileClasses> classes;
        std::array<double, tile_cells> by_class{};
        for (std::size_t index = 0; index < tile.size(); ++index) {
          const Cell cell = tile.cell(index);
          if (!block.contains(cell) || !(areas[block.index(cell)] > 0)) continue;
          if (!classes)
            classes = overlay_.classes_of(
                {static_cast<int>(corner.column / tile_size), static_cast<int>(corner.row / tile_size)},
                ratio_of(grid));
          by_class[classes->of_cell[index]] += areas[block.index(cell)];
        }
        for (std::size_t kind = 0; classes && kind < classes->shares.size(); ++kind) {
          sums[all_ground] += by_class[kind];
          for (const PixelShare& part : classes->shares[kind]) sums[part.pixel] += by_class[kind] * part.share;
        }
      }
    }
    for (const auto& [pixel, area] : sums) own.push_back({pixel, area});
  }
  weights_.assign(all_ground + 1, 0);
  for (const PixelShare& part : joined(ranks, own)) weights_[part.pixel] += part.share;
  const double whole = weights_.back();
  weights_.pop_back();
  for (double& weight : weights_) weight /= whole;
}

Storm::Spell Storm::measure(std::size_t map, const std::vector<double>& rates) const {
  Spell spell{.map = map, .span = maps_.spans[map]};
  std::vector<double> used;
  for (std::size_t pixel = 0; pixel < weights_.size(); ++pixel) {
    if (weights_[pixel] == 0) continue;
    const double rate = is_nodata(rates[pixel]) ? 0 : rates[pixel];
    spell.unknown += is_nodata(rates[pixel]) ? weights_[pixel] : 0;
    spell.mean += weights_[pixel] * rate;
    spell.peak = std::max(spell.peak, rate);
    used.push_back(rate);
  }
  constexpr double impossible_rate = 5000;  // mm/h, twice the record for one minute
  if (spell.peak > impossible_rate) {
    refuse(maps_.origin,
           "'{}' has {:.6g} mm/h over the domain from t = {:g} s, which no rain reaches. Check its unit, {}; or if the "
           "number marks a gap, list it in `missing`.",
           maps_.file, spell.peak, spell.span.from, maps_.source.unit);
  }
  Digest digest;
  digest.add(used);
  digest.text().copy(spell.checksum.data(), spell.checksum.size());
  return spell;
}

void Storm::judge(bool gaps_are_dry, bool ends_by_itself, Warnings& warnings) const {
  const double outside = 1 - std::accumulate(weights_.begin(), weights_.end(), 0.0);
  double unknown = 0;
  double duration = 0;
  for (const Spell& spell : spells_) {
    const double span = std::min(spell.span.to, end_time_) - std::max(spell.span.from, 0.0);
    unknown += span * spell.unknown;
    duration += span;
  }
  unknown = duration > 0 ? unknown / duration : 0;
  const auto tell = [&](double share, std::string_view what) {
    if (gaps_are_dry || share < 1e-4) return;
    const std::string text = fmt::format("'{}' {} {:.3g} % of the domain", maps_.file, what, 100 * share);
    if (outside + unknown > 0.5 + 1e-9)
      refuse(maps_.origin, R"({}. Check its CRS and its nodata value; or if no rain falls there, set gaps = "dry".)",
             text);
    warnings.add(maps_.origin, "{}. No rain falls there.", text);
  };
  tell(outside, "leaves out");
  tell(unknown, "has no values, in the mean over its times, for");
  const geo::RainSpan whole{maps_.spans.front().from, maps_.spans.back().to};
  if (whole.from >= 1) warnings.add(maps_.origin, "the maps start at {:g} s. No rain falls until then.", whole.from);
  if (!wet_.empty() && wet_.back().span.to == whole.to && (ends_by_itself || whole.to < end_time_ * (1 - 1e-9)))
    warnings.add(maps_.origin, "the maps end at {:g} s, while it still rains. No rain falls after that.", whole.to);
  if (wet_.empty()) warnings.add(maps_.origin, "'{}' puts no rain on the domain within the run.", maps_.file);
  warn_of_values(warnings);
}

void Storm::warn_of_values(Warnings& warnings) const {
  for (const Spell& spell : wet_) {
    const double hours = (spell.span.to - spell.span.from) / 3600;
    if (spell.peak * hours <= 422 * std::pow(hours, 0.475)) continue;  // the envelope of Jennings (1950)
    warnings.add(maps_.origin,
                 "'{}' has {:.4g} mm in the {:g} s from t = {:g} s, more than the world's record. Check its unit, and "
                 "`missing`.",
                 maps_.file, spell.peak * hours, 3600 * hours, spell.span.from);
    break;
  }
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t index = 1; index < spells_.size(); ++index) {
    rises += spells_[index].mean > spells_[index - 1].mean * (1 + 1e-3) ? 1 : 0;
    falls += spells_[index].mean < spells_[index - 1].mean * (1 - 1e-3) ? 1 : 0;
  }
  if (maps_.may_be_totals && rises >= 3 && 5 * falls < rises)
    warnings.add(maps_.origin,
                 R"(the depths of '{}' hardly ever fall, as if they were totals. If so, set kind = "cumulative".)",
                 maps_.file);
}

Series Storm::as_series(double Spell::*rate) const {
  Series series{{std::min(maps_.spans.front().from, 0.0), 0}};
  for (const Spell& spell : wet_) {
    const double value = spell.*rate * millimetre_an_hour;
    series.insert(series.end(),
                  {{spell.span.from, 0}, {spell.span.from, value}, {spell.span.to, value}, {spell.span.to, 0}});
  }
  return series;
}

SeriesFacts Storm::facts() const {
  SeriesFacts facts{
      "rain.rate", maps_.file, maps_.source, Measure::rain, maps_.spans.front().from, maps_.spans.back().to, 0, 0, 0};
  for (const Spell& spell : wet_) {
    const double from = std::max(spell.span.from, 0.0);
    if (spell.peak > facts.peak) facts.peak_time = from;
    facts.peak = std::max(facts.peak, spell.peak);
    facts.total = facts.total.value_or(0) + spell.mean * (std::min(spell.span.to, end_time_) - from) / 3600;
  }
  return facts;
}

void Storm::digest(std::map<std::string, std::string>& digests) const {
  std::vector<double> places;  // to a thousandth of a pixel, which another PROJ keeps
  for (const Point corner : overlay_.grid.box().ring()) {
    const Point pixel = maps_.pixel_at(corner);
    for (const double along : {pixel.x, pixel.y})
      places.push_back(std::isfinite(along) ? std::round(1000 * along) + 0.0 : 0);
  }
  digests["place of the rain"] = digest_of(places);
  digests["times of the rain"] = digest_of(maps_.spans);
  std::string& values = digests["rain"] = digests_in_turn;
  for (const Spell& spell : spells_) values.append(spell.checksum.data(), spell.checksum.size());
}

const std::vector<double>& Storm::rates_of(const Spell& spell) const {
  if (kept_map_ == spell.map) return kept_rates_;
  std::vector<double> rates = maps_.read(spell.map);
  if (measure(spell.map, rates).checksum != spell.checksum)
    refuse(maps_.origin, "'{}' has changed during the run. Put it back, and go on with --resume.", maps_.file);
  for (std::size_t pixel = 0; pixel < rates.size(); ++pixel)
    rates[pixel] = weights_[pixel] > 0 && !is_nodata(rates[pixel]) ? rates[pixel] * millimetre_an_hour : 0;
  kept_map_ = spell.map;
  return kept_rates_ = std::move(rates);
}

RainMapView Storm::load(const Loading& loading) const {
  const TileLayout& layout = loading.layout;
  DeviceArrays& arrays = loading.arrays;
  std::vector<std::uint8_t> classes(cell_index(layout.slot_count(), 0, 0));
  std::vector<int> first_class{0, 0};  // the wall has none
  std::vector<std::size_t> first_share{0};
  std::vector<PixelShare> shares;
  for (int slot = wall_slot + 1; slot < layout.slot_count(); ++slot) {
    const TileClasses tile = overlay_.classes_of(layout.positions()[slot], ratio_of(layout.grid()));
    std::ranges::copy(tile.of_cell, classes.begin() + cell_index(slot, 0, 0));
    for (const std::vector<PixelShare>& of_class : tile.shares) {
      shares.insert(shares.end(), of_class.begin(), of_class.end());
      first_share.push_back(shares.size());
    }
    if (first_share.size() > std::numeric_limits<int>::max())
      refuse(maps_.origin, "the pixels of '{}' are too fine for a grid this large. Average them, or use more ranks.",
             maps_.file);
    first_class.push_back(static_cast<int>(first_share.size() - 1));
  }
  const RainMapView view{arrays.copy_of(classes), arrays.copy_of(first_class),
                         arrays.zeros<double>(first_share.size() - 1), arrays.zeros<std::uint8_t>(layout.slot_count())};
  loading.supplies.emplace_back([this, &arrays, view, first_class = std::move(first_class),
                                 first_share = std::move(first_share), shares = std::move(shares),
                                 shown = static_cast<const Spell*>(nullptr)](double time) mutable {
    const auto next = std::ranges::upper_bound(wet_, time, {}, [](const Spell& spell) { return spell.span.to; });
    const Spell* present = next != wet_.end() && next->span.from <= time ? &*next : nullptr;
    if (present != shown) {
      std::vector<double> rates(first_share.size() - 1);
      std::vector<std::uint8_t> rains_on(first_class.size() - 1);
      for (std::size_t slot = 0; present != nullptr && slot < rains_on.size(); ++slot) {
        const std::vector<double>& pixels = rates_of(*present);
        for (int kind = first_class[slot]; kind < first_class[slot + 1]; ++kind) {
          for (std::size_t part = first_share[kind]; part < first_share[kind + 1]; ++part)
            rates[kind] += shares[part].share * pixels[shares[part].pixel];
          rains_on[slot] |= rates[kind] > 0 ? 1U : 0U;
        }
      }
      arrays.write(view.rates, rates);
      arrays.write(view.rains_on, rains_on);
      shown = present;
    }
    return next == wet_.end() ? never : present != nullptr ? next->span.to : next->span.from;
  });
  return view;
}

}  // namespace spate
