// HDF5's C interface with every status checked and every handle closed.
#pragma once

#include <hdf5.h>

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace spate::hdf5 {

/// Keeps HDF5 from printing its errors.
void start();

[[noreturn]] void throw_last_error();

template <class Status>
Status check(Status status) {
  if (status < 0) throw_last_error();
  return status;
}

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  /// Writers flush, and check that, before they let go.
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_ = H5I_INVALID_HID;
};

using Shape = std::vector<hsize_t>;

/// With no dimensions, a scalar.
Handle make_space(const Shape& shape, const Shape& most = {});

void set_attribute(hid_t object, const std::string& name, const std::string& text);
void set_attribute(hid_t object, const std::string& name, double value, hid_t stored_type);

void write(hid_t dataset, const Shape& start, const Shape& count, const double* values);

void read(hid_t dataset, const Shape& start, const Shape& count, double* values);
Shape shape_of(hid_t dataset);

/// Without HDF5's own lock, which fails on disks that have no flock. The folder's lock stands in for it.
Handle file_access();

/// Of a new dataset, such that equal runs give equal files and netCDF can read them.
Handle dataset_properties();

/// netCDF keeps things in the order that they were made.
inline constexpr unsigned in_creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

/// Runs the function, and puts `action` ("read" or "write") and the file's name into any error of HDF5's.
void naming_file(const char* action, const std::filesystem::path& path, const std::function<void()>& function);

}  // namespace spate::hdf5
