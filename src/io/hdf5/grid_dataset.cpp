#include "io/hdf5/grid_dataset.hpp"

namespace spate {
namespace {

constexpr int deflate_level = 1;

hdf5::Shape joined(hdf5::Shape leading, std::int64_t rows, std::int64_t columns) {
  leading.insert(leading.end(), {static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)});
  return leading;
}

}  // namespace

hdf5::Handle GridStorage::create(hid_t file, const std::string& name, bool in_time) const {
  const auto with_time = [&](hsize_t time, const Window& window) {
    return joined(hdf5::Shape(in_time ? 1 : 0, time), window.height, window.width);
  };
  const hdf5::Shape chunk = with_time(1, grid.block_at({0, 0}));
  const hdf5::Handle properties = hdf5::dataset_properties();
  hdf5::check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
  hdf5::check(H5Pset_shuffle(properties));
  hdf5::check(H5Pset_deflate(properties, deflate_level));
  hdf5::check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &fill));
  const hdf5::Handle space = hdf5::make_space(with_time(0, grid.whole()), with_time(H5S_UNLIMITED, grid.whole()));
  return hdf5::Handle(H5Dcreate2(file, name.c_str(), type(), space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

void GridStorage::write(hid_t dataset, const hdf5::Shape& leading, const PackedField& field,
                        const Around& around) const {
  for_packed_blocks(grid, field, packing(), [&](const Window& block, const Bytes& chunk) {
    if (chunk.empty()) return;
    const hdf5::Shape start = joined(leading, block.row, block.column);
    const auto write_chunk = [&] {
      hdf5::check(H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, start.data(), chunk.size(), chunk.data()));
    };
    around ? around(chunk, write_chunk) : write_chunk();
  });
}

std::vector<double> read_window(hid_t dataset, const hdf5::Shape& leading, const Window& window) {
  std::vector<double> values(window.size());
  hdf5::read(dataset, joined(leading, window.row, window.column),
             joined(hdf5::Shape(leading.size(), 1), window.height, window.width), values.data());
  return values;
}

}  // namespace spate
