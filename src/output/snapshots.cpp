#include "output/snapshots.hpp"

#include <hdf5_hl.h>

#include <cmath>

#include "output/grid_dataset.hpp"
#include "output/result_folder.hpp"
#include "output/summary.hpp"
#include "scenario/dates.hpp"
#include "spate/version.hpp"

namespace spate {
namespace {

using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
using hdf5::Shape;

constexpr double year_2000 = 946'684'800;  // s since 1970

struct SnapshotField {
  Quantity quantity;
  const char *name, *long_name, *units;
};

std::vector<SnapshotField> snapshot_fields(const Model& model) {
  std::vector<SnapshotField> fields{
      {Quantity::depth, "depth", "water depth", "m"},
      {Quantity::discharge_x, "discharge_x", "eastward discharge per unit width", "m2 s-1"},
      {Quantity::discharge_y, "discharge_y", "northward discharge per unit width", "m2 s-1"}};
  if (model.solute) fields.push_back({Quantity::concentration, "concentration", "solute concentration", "1"});
  if (model.adaptivity.levels > 0)
    fields.push_back({Quantity::refinement_level, "refinement_level", "level of refinement; 0 is the coarsest", "1"});
  return fields;
}

/// Space is handed out in order, so a chunk lands at what was the file's end.
Handle access_without_reserves() {
  Handle access = hdf5::file_access();
  check(H5Pset_meta_block_size(access, 0));
  check(H5Pset_small_data_block_size(access, 0));
  return access;
}

}  // namespace

class SnapshotFile::Writer {
 public:
  Writer(std::filesystem::path path, const Model& model, Solver& solver, int threads, const FileMark& mark)
      : ledger(path, mark),
        path_(std::move(path)),
        storage_{model.grid, model.numerics.precision, NAN, threads},
        solver_(&solver) {}

  void reopen(const Model& model) {
    file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDWR, access_without_reserves()));
    time_ = Handle(H5Dopen2(file_, "time", H5P_DEFAULT));
    for (const SnapshotField& field : snapshot_fields(model))
      fields_.emplace_back(field.quantity, H5Dopen2(file_, field.name, H5P_DEFAULT));
    count_ = hdf5::shape_of(time_).front();
    hdf5::read(time_, {count_ - 1}, {1}, &last_time_);
  }

  void create(const Scenario& scenario, const Model& model) {
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_link_creation_order(creation, hdf5::in_creation_order));
    check(H5Pset_attr_creation_order(creation, hdf5::in_creation_order));
    check(H5Pset_obj_track_times(creation, false));
    file_ = Handle(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, creation, access_without_reserves()));
    set_attribute(file_, "Conventions", "CF-1.8");
    set_attribute(file_, "title", scenario.title);
    set_attribute(file_, "source", "Spate " + version());
    set_attribute(file_, "format_version", result_format_version, H5T_STD_I32LE);

    time_ = add_axis("time", {}, "time", "seconds since " + format_date(scenario.start_date.value_or(year_2000)), "T");
    set_attribute(time_, "calendar", "proleptic_gregorian");
    std::vector<double> northings(storage_.grid.rows);
    std::vector<double> eastings(storage_.grid.columns);
    for (std::int64_t row = 0; row < storage_.grid.rows; ++row) northings[row] = storage_.grid.centre({0, row}).y;
    for (std::int64_t column = 0; column < storage_.grid.columns; ++column)
      eastings[column] = storage_.grid.centre({column, 0}).x;
    y_ = add_axis("y", northings, "projection_y_coordinate", "m", "Y");
    x_ = add_axis("x", eastings, "projection_x_coordinate", "m", "X");
    add_crs();

    write_field(add_field({Quantity::bed, "bed", "bed elevation at t = 0", "m"}, false), Quantity::bed, {});
    for (const SnapshotField& field : snapshot_fields(model))
      fields_.emplace_back(field.quantity, add_field(field, true));
  }

  void append() {
    const double time = solver_->status().time;
    if (count_ > 0 && time == last_time_) return;
    const Shape extent{count_ + 1, static_cast<hsize_t>(storage_.grid.rows),
                       static_cast<hsize_t>(storage_.grid.columns)};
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

  FileLedger ledger;

 private:
  /// With no values, it grows.
  Handle add_axis(const char* name, const std::vector<double>& values, const char* standard_name,
                  const std::string& units, const char* axis) {
    const Handle properties = hdf5::dataset_properties();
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
    const Handle crs(H5Dcreate2(file_, "crs", H5T_STD_I32LE, hdf5::make_space({}), H5P_DEFAULT,
                                hdf5::dataset_properties(), H5P_DEFAULT));
    const int nothing = 0;
    check(H5Dwrite(crs, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, &nothing));
    set_attribute(crs, "GeoTransform",
                  fmt::format("{} {} 0 {} 0 {}", storage_.grid.west, storage_.grid.cell_size, storage_.grid.north,
                              -storage_.grid.cell_size));
    if (storage_.grid.crs.empty()) return;
    set_attribute(crs, "crs_wkt", storage_.grid.crs);
    set_attribute(crs, "spatial_ref", storage_.grid.crs);  // GDAL's older name
  }

  Handle add_field(const SnapshotField& field, bool in_time) {
    Handle dataset = storage_.create(file_, field.name, in_time);
    unsigned dimension = 0;
    if (in_time) check(H5DSattach_scale(dataset, time_, dimension++));
    check(H5DSattach_scale(dataset, y_, dimension));
    check(H5DSattach_scale(dataset, x_, dimension + 1));
    set_attribute(dataset, "_FillValue", storage_.fill, storage_.type());
    set_attribute(dataset, "long_name", field.long_name);
    set_attribute(dataset, "units", field.units);
    set_attribute(dataset, "grid_mapping", "crs");
    return dataset;
  }

  /// `leading` is the index in time, if the field has one.
  void write_field(hid_t dataset, Quantity quantity, const Shape& leading) {
    const RawFile raw(path_, RawFile::reading);
    // HDF5 takes ever longer to tell where a chunk is, so it is looked for. One that is elsewhere just stays loose.
    const auto settle = [&](const Bytes& chunk, const std::function<void()>& write) {
      hsize_t end = 0;
      check(H5Fget_filesize(file_, &end));
      write();
      if (end >= ledger.settled_end() && raw.read(end, chunk.size()) == chunk) ledger.settle(end, chunk);
    };
    storage_.write(
        dataset, leading, [&](const Window& block) { return solver_->read(quantity, block); }, settle);
  }

  std::filesystem::path path_;
  GridStorage storage_;
  Solver* solver_;

  Handle file_, time_, y_, x_;
  std::vector<std::pair<Quantity, Handle>> fields_;
  hsize_t count_ = 0;
  double last_time_ = 0;
};

SnapshotFile::SnapshotFile(const std::filesystem::path& folder, const Scenario& scenario, const Model& model,
                           Solver& solver, int threads, const FileMarks& marks, Warnings& warnings)
    : path_(folder / result_file::snapshots) {
  hdf5::naming_file("write", path_, [&] {
    writer_ = std::make_unique<Writer>(path_, model, solver, threads,
                                       marks.empty() ? FileMark{} : marks.at(result_file::snapshots));
    marks.empty() ? writer_->create(scenario, model) : writer_->reopen(model);
  });
  const std::filesystem::path link = folder / result_file::snapshots_link;
  std::error_code error;
  if (std::filesystem::exists(link, error)) return;
  std::filesystem::create_symlink(result_file::snapshots, link, error);
  if (error) std::filesystem::create_hard_link(path_, link, error);
  if (error)
    warnings.add(link.string(),
                 "this disk cannot hold links. To open the snapshots in a GIS, copy snapshots.h5 to this name.");
}

SnapshotFile::~SnapshotFile() = default;

void SnapshotFile::append() {
  hdf5::naming_file("write", path_, [&] { writer_->append(); });
}

void SnapshotFile::add_mark(FileMarks& marks) const { writer_->ledger.add_mark(marks); }

std::string hdf5_version() { return hdf5::version(); }

}  // namespace spate
