#include "io/hdf5/snapshot_writer.hpp"

#include <hdf5_hl.h>

#include <cmath>

#include "core/dates.hpp"
#include "io/hdf5/grid_dataset.hpp"
#include "spate/version.hpp"

namespace spate {
namespace {

using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
using hdf5::Shape;
using Variable = SnapshotContent::Variable;

constexpr double year_2000 = 946'684'800;  // s since 1970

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
  Writer(std::filesystem::path path, SnapshotContent content, const FileMark& mark)
      : journal(path, mark),
        path_(std::move(path)),
        content_(std::move(content)),
        storage_{content_.grid, content_.precision, NAN} {}

  void reopen() {
    file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDWR, access_without_reserves()));
    time_ = Handle(H5Dopen2(file_, "time", H5P_DEFAULT));
    for (const Variable& field : content_.in_time)
      fields_.emplace_back(field.values, H5Dopen2(file_, field.name, H5P_DEFAULT));
    count_ = hdf5::shape_of(time_).front();
    hdf5::read(time_, {count_ - 1}, {1}, &last_time_);
  }

  void create() {
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_link_creation_order(creation, hdf5::in_creation_order));
    check(H5Pset_attr_creation_order(creation, hdf5::in_creation_order));
    check(H5Pset_obj_track_times(creation, false));
    file_ = Handle(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, creation, access_without_reserves()));
    set_attribute(file_, "Conventions", "CF-1.8");
    set_attribute(file_, "title", content_.title);
    set_attribute(file_, "source", "Spate " + version());
    set_attribute(file_, "format_version", content_.format_version, H5T_STD_I32LE);

    time_ = add_axis("time", {}, "time", "seconds since " + format_date(content_.start_date.value_or(year_2000)), "T");
    set_attribute(time_, "calendar", "proleptic_gregorian");
    std::vector<double> northings(storage_.grid.rows);
    std::vector<double> eastings(storage_.grid.columns);
    for (std::int64_t row = 0; row < storage_.grid.rows; ++row) northings[row] = storage_.grid.centre({0, row}).y;
    for (std::int64_t column = 0; column < storage_.grid.columns; ++column)
      eastings[column] = storage_.grid.centre({column, 0}).x;
    y_ = add_axis("y", northings, "projection_y_coordinate", "m", "Y");
    x_ = add_axis("x", eastings, "projection_x_coordinate", "m", "X");
    add_crs();

    write_field(add_field(content_.bed, false), content_.bed.values, {});
    for (const Variable& field : content_.in_time) fields_.emplace_back(field.values, add_field(field, true));
  }

  [[nodiscard]] Packing packing() const { return storage_.packing(); }

  void append(double time) {
    if (count_ > 0 && time == last_time_) return;
    const Shape extent{count_ + 1, static_cast<hsize_t>(storage_.grid.rows),
                       static_cast<hsize_t>(storage_.grid.columns)};
    for (const auto& [values, dataset] : fields_) {
      check(H5Dset_extent(dataset, extent.data()));
      write_field(dataset, values, {count_});
    }
    check(H5Dset_extent(time_, extent.data()));
    hdf5::write(time_, {count_}, {1}, &time);
    check(H5Fflush(file_, H5F_SCOPE_GLOBAL));
    last_time_ = time;
    ++count_;
  }

  FileJournal journal;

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

  Handle add_field(const Variable& field, bool in_time) {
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
  void write_field(hid_t dataset, const PackedField& values, const Shape& leading) {
    const RawFile raw(path_, RawFile::reading);
    // HDF5 takes ever longer to tell where a chunk is, so it is looked for. One that is elsewhere just stays loose.
    const auto settle = [&](const Bytes& chunk, const std::function<void()>& write) {
      hsize_t end = 0;
      check(H5Fget_filesize(file_, &end));
      write();
      if (end >= journal.settled_end() && raw.read(end, chunk.size()) == chunk) journal.settle(end, chunk);
    };
    storage_.write(dataset, leading, values, settle);
  }

  std::filesystem::path path_;
  SnapshotContent content_;
  GridStorage storage_;

  Handle file_, time_, y_, x_;
  std::vector<std::pair<PackedField, Handle>> fields_;
  hsize_t count_ = 0;
  double last_time_ = 0;
};

SnapshotFile::SnapshotFile(std::filesystem::path path, SnapshotContent content, const FileMarks& marks)
    : path_(std::move(path)) {
  hdf5::naming_file("write", path_, [&] {
    writer_ =
        std::make_unique<Writer>(path_, std::move(content), marks.empty() ? FileMark{} : marks.at(path_.filename()));
    marks.empty() ? writer_->create() : writer_->reopen();
  });
}

SnapshotFile::~SnapshotFile() = default;

void SnapshotFile::append(double time) {
  hdf5::naming_file("write", path_, [&] { writer_->append(time); });
}

Packing SnapshotFile::packing() const { return writer_->packing(); }

void SnapshotFile::add_mark(FileMarks& marks) const { writer_->journal.add_mark(marks); }

}  // namespace spate
