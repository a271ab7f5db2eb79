// A process, such as a dam or rain, from its keys to its results. Its half on the device is in kernels/processes.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <utility>

#include "io/draw/chart.hpp"
#include "mesh/drainage/waterworks.hpp"
#include "mesh/record_store.hpp"
#include "mesh/site.hpp"
#include "mesh/subgrid/subgrid.hpp"
#include "processes/sample.hpp"

namespace spate {

/// A line whose flow is recorded.
struct Section {
  std::string name;
  std::vector<Face> faces;    ///< positive discharge leaves their cells through them
  std::vector<Face> entries;  ///< at the domain's edge: positive discharge enters their cells through them
  std::vector<std::pair<std::size_t, double>> bypasses;  ///< those that cross it, with the share of each that does

  [[nodiscard]] auto digested() const { return std::tie(name, faces, entries); }
};

/// What the processes ask of the solver. An adaptive grid keeps the changed, watched, fine and probed cells fine.
struct Claims {
  std::vector<Cell> changed;  ///< just before a step
  std::vector<Cell> woken;    ///< water may enter them with no wave to bring it
  bool wakes_all = false;
  bool wets_all = false;      ///< water may appear anywhere, so every cell needs its memory
  std::vector<Cell> watched;  ///< the plan of a step reads them, on every rank
  std::vector<Cell> fine;     ///< it acts on their faces within a step
  std::vector<Cell> sampled;  ///< as Sample::gauges
  /// By their kind, which is their order in a checkpoint. A new kind takes the next number.
  std::map<int, std::vector<Section>> lines;

  /// Calls `visit(face, group)`, where each line has a group of faces and then one of entries. Returns how many.
  int for_probed_faces(const std::function<void(Face, int)>& visit) const {
    int group = 0;
    for (const auto& [kind, of_kind] : lines) {
      for (const Section& line : of_kind) {
        for (const Face& face : line.faces) visit(face, group);
        for (const Face& face : line.entries) visit(face, group + 1);
        group += 2;
      }
    }
    return group;
  }
};

/// Puts on the device what an input holds from a time on, and returns the later time at which that changes. The steps
/// land on it, and wait for the host there.
using Supply = std::function<double(double time)>;

/// One rank's tiles, or one level's, while they are put on a device.
struct Loading {
  const Domain& domain;
  const Claims& claims;
  const Ranks& ranks;
  const TileLayout& layout;
  DeviceArrays& arrays;
  RecordStore& records;
  ProcessViews& views;
  int& sum_count;        ///< of a sample
  int& structure_count;  ///< likewise
  std::vector<Supply>& supplies;

  template <class View>
  void set(const View& view) const {
    static_cast<View&>(views) = view;
  }
  /// Returns the first.
  [[nodiscard]] int add_sums(int count) const { return std::exchange(sum_count, sum_count + count); }
  [[nodiscard]] int add_structures(int count) const { return std::exchange(structure_count, structure_count + count); }
};

/// A sample in the making.
struct Tally {
  struct Amount {
    double volume = 0, depth = 0;  ///< m3, and m summed over cells
  };

  const ProcessViews& views;
  const Clock& clock;
  const TileCensus& census;
  std::vector<double> sums;
  std::span<const StructureFigures> structures;
  std::map<int, std::vector<FluxRecord>> flows;  ///< through each claimed line's faces
  Amount water_in, water_out, solute_in, solute_out;
  double water_off_grid = 0, solute_off_grid = 0;
  std::vector<SectionSample> bypasses;  ///< in the order of the site's
  Sample sample;
};

/// For the picture of `spate check`.
struct Sketch {
  struct Marker {
    Point at;
    geo::Colour colour;
    int radius;  ///< in pixels
  };

  struct CloseUp {
    std::string title;
    Box box;
    std::array<draw::Chart, 2> charts;  ///< of heights by distance
  };

  const Grid& grid;
  std::vector<Marker> markers;
  std::vector<CloseUp> close_ups;
  Words legend;

  void mark(Cell cell, geo::Colour colour, int radius) { markers.push_back({grid.centre(cell), colour, radius}); }
  void mark(const std::vector<Face>& faces, geo::Colour colour, int radius) {
    for (const Face& face : faces) markers.push_back({midpoint(grid, face), colour, radius});
  }
};

/// A CSV file that grows as the run goes. Several processes may add rows to one.
struct SeriesTable {
  const char* file;
  std::string header;
  std::function<std::string(const Sample&)> rows;
  // If an earlier version wrote fewer columns, a resumed file keeps to them.
  std::string former_header;
  std::function<std::string(const Sample&)> former_rows;
  bool is_wanted = true;
};

/// A run at its end.
struct Outcome {
  const Domain& domain;
  Records records;
  Sample sample;
  std::function<std::vector<double>(Quantity, const Window&)> read;
  /// Of each line in a table that the run wrote, but for the first steps after the given times.
  std::function<std::vector<double>(const char* file, const char* column, const std::vector<double>& jumps)>
      peak_discharges;
  std::filesystem::path folder;
};

/// For a run that is to know when its flood is over, in s.
struct Timing {
  double last_event = 0;  ///< when the last failure that is known of is complete
  double last_rise = 0;   ///< of any series
  double scale = never;   ///< about as long as the quickest flood takes to pass
};

/// The calls are in the order of a run. A process overrides those that it needs.
class Process {
 public:
  static constexpr bool acts_on_coarse_levels = false;

  virtual void name_tables(Words& inputs, Words& outputs) const = 0;
  virtual void read(Table& root) = 0;

  /// Before the terrain is read in bulk.
  virtual void open_fields(Site& /*site*/) {}
  /// For the search for pits, and terrain.condition. The grid and the bed are known, but a process that comes after
  /// the rain in `Processes` may not have been placed yet.
  virtual void name_works(const Site& /*site*/, Waterworks& /*works*/) const {}
  virtual void place(Site& /*site*/) {}
  [[nodiscard]] virtual bool brings_water(const Site& /*site*/) const { return false; }

  // With sub-grid terrain a process is placed on the pixels, and then a copy of it moves to the cells.
  virtual void mark_pixels(PixelMarks& /*marks*/) const {}
  virtual void move_to_cells(Subgrid& /*subgrid*/, Site& /*cells*/) {}
  /// The pixels whose ground has changed by the time of the records, with their heights then.
  virtual void add_changed_ground(const Records& /*records*/, double /*time*/, double /*pixel_size*/,
                                  std::map<Cell, double>& /*heights*/) const {}

  virtual void describe(Words& /*lines*/) const {}
  virtual void add_series_read(std::vector<SeriesFacts>& /*series*/) const {}
  virtual void draw(Sketch& /*sketch*/) const {}
  /// What a resumed run must find unchanged, by a name for users.
  virtual void digest(std::map<std::string, std::string>& digests) const = 0;

  /// For a spin-up: from now on, all stays as it is at t = 0.
  virtual void hold_at_start() {}
  /// Before a run is resumed.
  virtual void go_on_from(const Records& /*records*/) {}
  /// Before the run there are no records.
  [[nodiscard]] virtual Timing timing(const Records& /*records*/) const { return {}; }

  /// Reads from the whole grid what `load` needs, once. The ranks may share that.
  virtual void survey(const Domain& /*domain*/, Ranks& /*ranks*/) {}
  virtual void claim(const Domain& domain, Claims& claims) const = 0;
  /// Again whenever tiles move between ranks.
  virtual void load(const Loading& loading) const = 0;

  virtual void add_to(Tally& /*tally*/) const {}
  virtual void add_series(const Domain& /*domain*/, std::vector<SeriesTable>& /*tables*/) const {}
  /// Its cell, if it made the time step collapse. `limited_by` is the clock's.
  [[nodiscard]] virtual std::optional<Cell> limiting_cell(int /*limited_by*/) const { return {}; }
  /// Corrects a block of a quantity as it is read.
  virtual void amend(Quantity /*quantity*/, const Window& /*block*/, const ProcessViews& /*views*/,
                     const DeviceArrays& /*arrays*/, std::vector<double>& /*values*/) const {}

  virtual void summarise(const Outcome& /*outcome*/, nlohmann::ordered_json& /*summary*/) const {}
  /// Of a run that has finished.
  virtual void warn(const Outcome& /*outcome*/, Warnings& /*warnings*/) const {}

 protected:
  ~Process() = default;
};

template <class... Each>
struct ProcessList : Each... {
  [[nodiscard]] std::vector<Process*> processes() { return {static_cast<Each*>(this)...}; }
  [[nodiscard]] std::vector<const Process*> processes() const { return {static_cast<const Each*>(this)...}; }

  void take_over_for_coarse_level(const ProcessList& finest) {
    ((Each::acts_on_coarse_levels ? void(static_cast<Each&>(*this) = finest) : void()), ...);
  }
};

}  // namespace spate
