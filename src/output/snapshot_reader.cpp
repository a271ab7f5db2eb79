#include "output/snapshot_reader.hpp"

#include <memory>

#include "output/grid_dataset.hpp"

namespace spate {

StoredSnapshots open_snapshots(const std::filesystem::path& path) {
  StoredSnapshots snapshots;
  hdf5::naming_file("read", path, [&] {
    const hdf5::Handle file(
        H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));  // it stays open with its datasets
    const auto open = [&](const char* name) {
      return std::make_shared<hdf5::Handle>(H5Dopen2(file, name, H5P_DEFAULT));
    };
    const auto field = [path](const std::shared_ptr<hdf5::Handle>& dataset, const hdf5::Shape& leading) -> Field {
      return [=](const Window& window) {
        std::vector<double> values;
        hdf5::naming_file("read", path, [&] { values = read_window(*dataset, leading, window); });
        return values;
      };
    };
    const std::shared_ptr<hdf5::Handle> time = open("time");
    snapshots.times.resize(hdf5::shape_of(*time).front());
    hdf5::read(*time, {0}, {snapshots.times.size()}, snapshots.times.data());
    snapshots.bed = field(open("bed"), {});
    snapshots.depth = [field, depth = open("depth")](std::size_t index) { return field(depth, {index}); };
  });
  return snapshots;
}

}  // namespace spate
