#include "io/hdf5/array_file.hpp"

#include "io/hdf5/grid_dataset.hpp"

namespace spate {
namespace {

template <class Value>
hid_t type_of() {
  return std::is_same_v<Value, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT8;
}

template <class List>
void write_list(hid_t file, const std::string& name, const List& values) {
  const hid_t type = type_of<typename List::value_type>();
  const hdf5::Handle dataset(H5Dcreate2(file, name.c_str(), type, hdf5::make_space({values.size()}), H5P_DEFAULT,
                                        hdf5::dataset_properties(), H5P_DEFAULT));
  if (!values.empty()) hdf5::check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

template <class List>
List read_list(hid_t file, const std::filesystem::path& path, const std::string& name) {
  List values;
  hdf5::naming_file("read", path, [&] {
    const hdf5::Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
    values.resize(hdf5::shape_of(dataset).front());
    if (!values.empty())
      hdf5::check(H5Dread(dataset, type_of<typename List::value_type>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  });
  return values;
}

}  // namespace

void write_arrays(const std::filesystem::path& draft, const std::filesystem::path& path, std::size_t free_bytes,
                  const NamedArrays& arrays, const Grid& grid, Precision precision) {
  hdf5::naming_file("write", path, [&] {
    const hdf5::Handle creation(H5Pcreate(H5P_FILE_CREATE));
    hdf5::check(H5Pset_userblock(creation, free_bytes));
    const hdf5::Handle file(H5Fcreate(draft.c_str(), H5F_ACC_TRUNC, creation, hdf5::file_access()));
    for (const auto& [name, values] : arrays.bytes) write_list(file, name, values);
    for (const auto& [name, values] : arrays.numbers) write_list(file, name, values);
    const GridStorage storage{grid, precision, 0};
    for (const auto& [name, field] : arrays.fields) storage.write(storage.create(file, name, false), {}, field);
    hdf5::check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  });
}

ArrayReader::ArrayReader(std::filesystem::path path) : path_(std::move(path)) {
  hdf5::naming_file("read", path_, [&] {
    file_ = std::make_shared<hdf5::Handle>(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
  });
}

bool ArrayReader::has(const std::string& name) const {
  htri_t found = 0;
  hdf5::naming_file("read", path_, [&] { hdf5::check(found = H5Lexists(*file_, name.c_str(), H5P_DEFAULT)); });
  return found > 0;
}

Bytes ArrayReader::bytes(const std::string& name) const { return read_list<Bytes>(*file_, path_, name); }

std::vector<double> ArrayReader::numbers(const std::string& name) const {
  return read_list<std::vector<double>>(*file_, path_, name);
}

Field ArrayReader::field(const std::string& name, std::optional<std::size_t> index) const {
  return [file = file_, path = path_, name,
          leading = hdf5::Shape(index ? 1 : 0, index.value_or(0))](const Window& window) {
    std::vector<double> values;
    hdf5::naming_file("read", path, [&] {
      values = read_window(hdf5::Handle(H5Dopen2(*file, name.c_str(), H5P_DEFAULT)), leading, window);
    });
    return values;
  };
}

}  // namespace spate
