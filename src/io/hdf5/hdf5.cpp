#include "io/hdf5/hdf5.hpp"

#include <fmt/format.h>

#include "io/hdf5/array_file.hpp"

namespace spate::hdf5 {
namespace {

struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

Handle select(hid_t dataset, const Shape& start, const Shape& count) {
  Handle space(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return space;
}

void write_attribute(hid_t object, const std::string& name, hid_t stored_type, hid_t given_type, const void* value) {
  const Handle attribute(H5Acreate2(object, name.c_str(), stored_type, make_space({}), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, given_type, value));
}

}  // namespace

void start() {
  // After a failed write, HDF5's own clean-up at exit can crash. It fails harmlessly if the library is already open.
  H5dont_atexit();
  check(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

void throw_last_error() {
  std::string cause = "HDF5 gives no reason";
  const auto take_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  if (H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, &cause) < 0) cause = "HDF5 failed";
  // The system's words, where there are any, lie among many details.
  constexpr std::string_view marker = "error message = '";
  if (const std::size_t start = cause.find(marker); start != std::string::npos) {
    cause = cause.substr(start + marker.size(), cause.find('\'', start + marker.size()) - start - marker.size());
  }
  throw Failure(cause);
}

Handle make_space(const Shape& shape, const Shape& most) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()), shape.data(),
                                                 most.empty() ? nullptr : most.data()));
}

void set_attribute(hid_t object, const std::string& name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, std::max<std::size_t>(text.size(), 1)));
  write_attribute(object, name, type, type, text.c_str());
}

void set_attribute(hid_t object, const std::string& name, double value, hid_t stored_type) {
  write_attribute(object, name, stored_type, H5T_NATIVE_DOUBLE, &value);
}

void write(hid_t dataset, const Shape& start, const Shape& count, const double* values) {
  check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, make_space(count), select(dataset, start, count), H5P_DEFAULT, values));
}

void read(hid_t dataset, const Shape& start, const Shape& count, double* values) {
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, make_space(count), select(dataset, start, count), H5P_DEFAULT, values));
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  Shape shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_file_locking(access, false, true));
  return access;
}

Handle dataset_properties() {
  Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_attr_creation_order(properties, in_creation_order));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

void naming_file(const char* action, const std::filesystem::path& path, const std::function<void()>& function) {
  try {
    start();
    function();
  } catch (const Failure& error) {
    throw std::runtime_error(fmt::format("Could not {} '{}': {}.", action, path.string(), error.what()));
  }
}

std::string version() { return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE); }

}  // namespace spate::hdf5
