#include "output/checkpoint.hpp"

#include <nlohmann/json.hpp>

#include "output/digest.hpp"
#include "output/grid_dataset.hpp"
#include "solver/planes.hpp"
#include "spate/version.hpp"

namespace spate {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Setting, value, given)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Fingerprint, settings, digests)

namespace {

/// HDF5 leaves this much free at the start. It holds the checksum, so a damaged file is never handed to HDF5.
constexpr std::size_t header_bytes = 512;
constexpr std::string_view header_start = "Spate checkpoint, format ";

std::string header_for(const std::filesystem::path& path) {
  std::string header = fmt::format("{}{}\nSHA-256 from byte {} on: {}\n", header_start, checkpoint_format_version,
                                   header_bytes, digest_of_file(path, header_bytes));
  header.resize(header_bytes);
  return header;
}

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
List read_list(hid_t file, const std::string& name) {
  const hdf5::Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  List values(hdf5::shape_of(dataset).front(), {});
  if (!values.empty())
    hdf5::check(H5Dread(dataset, type_of<typename List::value_type>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

void write_content(hid_t file, const RunHistory& history, const Model& model, Solver& solver, int threads) {
  nlohmann::json run{{"spate_version", version()},
                     {"inputs", history.inputs},
                     {"time", history.time},
                     {"initial_volume", history.initial_volume},
                     {"initial_solute", history.initial_solute},
                     {"loop_seconds", history.loop_seconds},
                     {"wall_seconds", history.wall_seconds}};
  for (const auto& [name, mark] : history.files) {
    run["files"][name] = {{"crc32", mark.checksum}, {"loose", mark.loose}};
    write_list(file, "loose_" + name, mark.loose_bytes);
  }
  for (const auto& [name, values] : solver.records()) {
    run["records"].push_back(name);
    write_list(file, "record_" + name, values);
  }
  write_list(file, "run", run.dump(1, ' ', false, nlohmann::json::error_handler_t::replace));

  const GridStorage storage{model.grid, model.numerics.precision, 0, threads};
  const std::vector<std::string> names = saved_plane_names(model);
  for (std::size_t index = 0; index < names.size(); ++index) {
    storage.write(storage.create(file, "plane_" + names[index], false), {},
                  [&](const Window& block) { return solver.read_plane(index, block); });
  }
}

void require_sound(const std::filesystem::path& path) {
  const std::string header = start_of_file(path, header_bytes);
  if (header.starts_with(header_start) &&
      std::strtol(&header[header_start.size()], nullptr, 10) > checkpoint_format_version)
    refuse(path.string(), "a newer Spate wrote this checkpoint. Update the program.");
  if (header != header_for(path)) {
    refuse(path.string(),
           "the checkpoint is damaged: it does not match its checksum. Put back a good copy, or delete it and start "
           "again with "
           "--overwrite instead of --resume.");
  }
}

hdf5::Handle open_for_reading(const std::filesystem::path& path) {
  return hdf5::Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
}

}  // namespace

void write_checkpoint(ResultFolder& folder, const RunHistory& history, const Model& model, Solver& solver,
                      int threads) {
  folder.write(result_file::checkpoint, [&](const std::filesystem::path& draft) {
    hdf5::naming_file("write", folder.path() / result_file::checkpoint, [&] {
      const hdf5::Handle creation(H5Pcreate(H5P_FILE_CREATE));
      hdf5::check(H5Pset_userblock(creation, header_bytes));
      const hdf5::Handle file(H5Fcreate(draft.c_str(), H5F_ACC_TRUNC, creation, hdf5::file_access()));
      write_content(file, history, model, solver, threads);
      hdf5::check(H5Fflush(file, H5F_SCOPE_GLOBAL));
    });
    const std::string header = header_for(draft);
    RawFile(draft, RawFile::writing).write(0, std::as_bytes(std::span(header)));
  });
}

RunHistory read_history(const std::filesystem::path& path) {
  require_sound(path);
  RunHistory history;
  hdf5::naming_file("read", path, [&] {
    const hdf5::Handle file = open_for_reading(path);
    const auto run = nlohmann::json::parse(read_list<std::string>(file, "run"));
    history = {run.at("inputs"),
               run.at("time"),
               run.at("initial_volume"),
               run.at("initial_solute"),
               run.at("loop_seconds"),
               run.at("wall_seconds"),
               {}};
    for (const auto& entry : run.at("files").items())
      history.files[entry.key()] = {entry.value().at("crc32"), entry.value().at("loose"),
                                    read_list<Bytes>(file, "loose_" + entry.key())};
  });
  return history;
}

std::unique_ptr<SavedState> open_saved_state(const std::filesystem::path& path) {
  auto state = std::make_unique<SavedState>();
  hdf5::naming_file("read", path, [&] {
    const auto file = std::make_shared<hdf5::Handle>(open_for_reading(path));
    const auto run = nlohmann::json::parse(read_list<std::string>(*file, "run"));
    for (const std::string name : run.at("records"))
      state->records[name] = read_list<std::vector<double>>(*file, "record_" + name);
    state->read_plane = [file, path](const std::string& name, const Window& block) {
      std::vector<double> values;
      hdf5::naming_file("read", path, [&] {
        values = read_window(hdf5::Handle(H5Dopen2(*file, ("plane_" + name).c_str(), H5P_DEFAULT)), {}, block);
      });
      return values;
    };
  });
  return state;
}

}  // namespace spate
