#include "output/snapshots.hpp"

#include <hdf5_hl.h>

#include <cmath>

#include "output/hdf5.hpp"
#include "output/result_folder.hpp"
#include "output/summary.hpp"
#include "spate/version.hpp"

namespace spate {
namespace {

using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
using hdf5::Shape;

constexpr double year_2000 = 946'684'800;  // s since 1970

/// netCDF keeps things in the order that they were made.
constexpr unsigned in_creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

template <class Function>
void naming_file(const std::filesystem::path& path, const Function& function) {
  try {
    function();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("Could not write '{}': {}.", path.string(), error.what()));
  }
}

}  // namespace

class SnapshotFile::Writer {
 public:
  Writer(const std::filesystem::path& path, const Scenario& scenario, const Model& model, Solver& solver)
      : grid_(model.grid),
        solver_(&solver),
        stored_type_(model.numerics.precision == Precision::single ? H5T_IEEE_F32LE : H5T_IEEE_F64LE) {
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_link_creation_order(creation, in_creation_order));
    check(H5Pset_attr_creation_order(creation, in_creation_order));
    file_ = Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, H5P_DEFAULT));
    set_attribute(file_, "Conventions", "CF-1.8");
    set_attribute(file_, "title", scenario.title);
    set_attribute(file_, "source", "Spate " + version());
    set_attribute(file_, "format_version", result_format_version, H5T_STD_I32LE);

    time_ = add_axis("time", {}, "time", "seconds since " + format_date(scenario.start_date.value_or(year_2000)), "T");
    set_attribute(time_, "calendar", "proleptic_gregorian");
    std::vector<double> northings(grid_.rows);
    std::vector<double> eastings(grid_.columns);
    for (std::int64_t row = 0; row < grid_.rows; ++row) northings[row] = grid_.centre({0, row}).y;
    for (std::int64_t column = 0; column < grid_.columns; ++column) eastings[column] = grid_.centre({column, 0}).x;
    y_ = add_axis("y", northings, "projection_y_coordinate", "m", "Y");
    x_ = add_axis("x", eastings, "projection_x_coordinate", "m", "X");
    add_crs();

    write_field(add_field("bed", false, "bed elevation at t = 0", "m"), Quantity::bed, {});
    fields_.emplace_back(Quantity::depth, add_field("depth", true, "water depth", "m"));
    fields_.emplace_back(Quantity::discharge_x,
                         add_field("discharge_x", true, "eastward discharge per unit width", "m2 s-1"));
    fields_.emplace_back(Quantity::discharge_y,
                         add_field("discharge_y", true, "northward discharge per unit width", "m2 s-1"));
    if (model.solute)
      fields_.emplace_back(Quantity::concentration, add_field("concentration", true, "solute concentration", "1"));
  }

  void append() {
    const double time = solver_->status().time;
    if (count_ > 0 && time == last_time_) return;
    const Shape extent{count_ + 1, static_cast<hsize_t>(grid_.rows), static_cast<hsize_t>(grid_.columns)};
    for (const auto& [quantity, dataset] : fields_) {
      check(H5Dset_extent(dataset, extent.data()));
      write_field(dataset, quantity, {count_});
    }
    check(H5Dset_extent(time_, extent.data()));
    hdf5::write(time_, {count_}, {1}, &time);
    check(H5Fflush(file_, H5F_SCOPE_GLOBAL));
    last_time_ = time;
    ++count_;
  }

 private:
  static Handle dataset_properties() {
    Handle properties(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_attr_creation_order(properties, in_creation_order));
    check(H5Pset_obj_track_times(properties, false));  // so that equal runs give equal files
    return properties;
  }

  /// With no values, it grows.
  Handle add_axis(const char* name, const std::vector<double>& values, const char* standard_name,
                  const std::string& units, const char* axis) {
    const Handle properties = dataset_properties();
    const hsize_t chunk = 256;
    if (values.empty()) check(H5Pset_chunk(properties, 1, &chunk));
    const Handle space = hdf5::make_space({values.size()}, {values.empty() ? H5S_UNLIMITED : values.size()});
    Handle dataset(H5Dcreate2(file_, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, properties, H5P_DEFAULT));
    if (!values.empty()) hdf5::write(dataset, {0}, {values.size()}, values.data());
    check(H5DSset_scale(dataset, name));
    set_attribute(dataset, "standard_name", standard_name);
    set_attribute(dataset, "units", units);
    set_attribute(dataset, "axis", axis);
    return dataset;
  }

  void add_crs() {
    const Handle crs(
        H5Dcreate2(file_, "crs", H5T_STD_I32LE, hdf5::make_space({}), H5P_DEFAULT, dataset_properties(), H5P_DEFAULT));
    const int nothing = 0;
    check(H5Dwrite(crs, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, &nothing));
    set_attribute(crs, "GeoTransform",
                  fmt::format("{} {} 0 {} 0 {}", grid_.west, grid_.cell_size, grid_.north, -grid_.cell_size));
    if (grid_.crs.empty()) return;
    set_attribute(crs, "crs_wkt", grid_.crs);
    set_attribute(crs, "spatial_ref", grid_.crs);  // GDAL's older name
  }

  Handle add_field(const char* name, bool in_time, const char* long_name, const char* units) {
    const auto with_time = [&](hsize_t time, std::int64_t rows, std::int64_t columns) {
      const Shape shape{time, static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)};
      return Shape(shape.begin() + (in_time ? 0 : 1), shape.end());
    };
    const Shape chunk = with_time(1, std::min(block_size, grid_.rows), std::min(block_size, grid_.columns));
    const Handle properties = dataset_properties();
    const double nodata = NAN;
    check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
    check(H5Pset_shuffle(properties));
    check(H5Pset_deflate(properties, 1));
    check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &nodata));
    const Handle space =
        hdf5::make_space(with_time(0, grid_.rows, grid_.columns), with_time(H5S_UNLIMITED, grid_.rows, grid_.columns));
    Handle dataset(H5Dcreate2(file_, name, stored_type_, space, H5P_DEFAULT, properties, H5P_DEFAULT));
    unsigned dimension = 0;
    if (in_time) check(H5DSattach_scale(dataset, time_, dimension++));
    check(H5DSattach_scale(dataset, y_, dimension));
    check(H5DSattach_scale(dataset, x_, dimension + 1));
    set_attribute(dataset, "_FillValue", nodata, stored_type_);
    set_attribute(dataset, "long_name", long_name);
    set_attribute(dataset, "units", units);
    set_attribute(dataset, "grid_mapping", "crs");
    return dataset;
  }

  /// `leading` is the index in time, if the field has one.
  void write_field(hid_t dataset, Quantity quantity, const Shape& leading) {
    for (const Window& block : grid_.blocks()) {
      const std::vector<double> values = solver_->read(quantity, block);
      if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
      Shape start = leading;
      Shape count(leading.size(), 1);
      start.insert(start.end(), {static_cast<hsize_t>(block.row), static_cast<hsize_t>(block.column)});
      count.insert(count.end(), {static_cast<hsize_t>(block.height), static_cast<hsize_t>(block.width)});
      hdf5::write(dataset, start, count, values.data());
    }
  }

  Grid grid_;
  Solver* solver_;
  hid_t stored_type_;
  Handle file_, time_, y_, x_;
  std::vector<std::pair<Quantity, Handle>> fields_;
  hsize_t count_ = 0;
  double last_time_ = 0;
};

SnapshotFile::SnapshotFile(const std::filesystem::path& folder, const Scenario& scenario, const Model& model,
                           Solver& solver, Warnings& warnings)
    : path_(folder / result_file::snapshots) {
  hdf5::start();
  naming_file(path_, [&] { writer_ = std::make_unique<Writer>(path_, scenario, model, solver); });
  const std::filesystem::path link = folder / result_file::snapshots_link;
  std::error_code error;
  std::filesystem::create_symlink(result_file::snapshots, link, error);
  if (error) std::filesystem::create_hard_link(path_, link, error);
  if (error)
    warnings.add(link.string(),
                 "this disk cannot hold links. To open the snapshots in a GIS, copy snapshots.h5 to this name.");
}

SnapshotFile::~SnapshotFile() = default;

void SnapshotFile::append() {
  naming_file(path_, [&] { writer_->append(); });
}

std::string hdf5_version() { return hdf5::version(); }

}  // namespace spate
