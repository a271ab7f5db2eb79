// Rain that varies in space, over one run. Its maps are read once to be checked and summed, and again as the run goes.
#pragma once

#include "io/rain/rain_maps.hpp"
#include "processes/process.hpp"
#include "processes/rain/overlay.hpp"

namespace spate {

class Storm {
 public:
  /// `ground` is each cell's area of ground, in cells. The cells are `ratio` of the overlay's wide. All ranks make the
  /// call, and share the reading.
  Storm(geo::RainMaps maps, RainOverlay overlay, const Grid& grid, const Field& ground, double end_time, Ranks& ranks);

  /// Refuses maps that cannot be meant for this run, and warns of doubtful ones.
  void judge(bool gaps_are_dry, bool ends_by_itself, Warnings& warnings) const;

  [[nodiscard]] const geo::RainMaps& maps() const { return maps_; }
  [[nodiscard]] const RainOverlay& overlay() const { return overlay_; }
  [[nodiscard]] double end_time() const { return end_time_; }

  // In m/s: the mean over the ground, and the rate of the wettest pixel.
  [[nodiscard]] Series mean() const { return as_series(&Spell::mean); }
  [[nodiscard]] Series heaviest() const { return as_series(&Spell::peak); }
  /// The start of the last map with any rain.
  [[nodiscard]] double last_onset() const { return wet_.empty() ? 0 : wet_.back().span.from; }

  [[nodiscard]] SeriesFacts facts() const;
  void digest(std::map<std::string, std::string>& digests) const;

  /// Puts the classes of the tiles on the device, and adds the supply of their rates. It must outlive that.
  [[nodiscard]] RainMapView load(const Loading& loading) const;

 private:
  /// One map within the run.
  struct Spell {
    std::size_t map;
    geo::RainSpan span;
    double mean, peak;  ///< mm/h
    double unknown;     ///< the share of the ground under pixels without a value
    std::array<char, 8> checksum;
  };

  void weigh_pixels(const Grid& grid, const Field& ground, Ranks& ranks);
  [[nodiscard]] int ratio_of(const Grid& grid) const;
  [[nodiscard]] Spell measure(std::size_t map, const std::vector<double>& rates) const;
  [[nodiscard]] Series as_series(double Spell::*rate) const;
  /// In m/s, and zero where there is no value. The last one is kept for the other levels of an adaptive grid.
  [[nodiscard]] const std::vector<double>& rates_of(const Spell& spell) const;
  void warn_of_values(Warnings& warnings) const;

  geo::RainMaps maps_;
  RainOverlay overlay_;
  double end_time_;
  std::vector<double> weights_;  ///< the share of the ground under each pixel
  std::vector<Spell> spells_, wet_;
  mutable std::optional<std::size_t> kept_map_;
  mutable std::vector<double> kept_rates_;
};

}  // namespace spate
