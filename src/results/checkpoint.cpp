#include "results/checkpoint.hpp"

#include <nlohmann/json.hpp>

#include "io/files/digest.hpp"
#include "io/hdf5/array_file.hpp"
#include "mesh/fields.hpp"
#include "solver/mapped_results.hpp"
#include "spate/version.hpp"

namespace spate {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Envelope, time, area, volume, stored)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Setting, value, given)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Fingerprint, settings, digests)

namespace {

/// HDF5 leaves this much free at the start. It holds the checksum, so a damaged file is never handed to HDF5.
constexpr std::size_t header_bytes = 512;
constexpr const char* field_prefix = "plane_";
constexpr std::string_view header_start = "Spate checkpoint, format ";

std::string header_for(const std::filesystem::path& path) {
  std::string header = fmt::format("{}{}\nSHA-256 from byte {} on: {}\n", header_start, checkpoint_format_version,
                                   header_bytes, digest_of_file(path, header_bytes));
  header.resize(header_bytes);
  return header;
}

NamedArrays content_of(const RunHistory& history, const Model& model, Solver& solver) {
  NamedArrays arrays;
  nlohmann::json run{{"spate_version", version()},
                     {"inputs", history.inputs},
                     {"time", history.time},
                     {"initial_volume", history.initial_volume},
                     {"initial_solute", history.initial_solute},
                     {"loop_seconds", history.loop_seconds},
                     {"wall_seconds", history.wall_seconds},
                     {"envelopes", history.envelopes},
                     {"has_settled", history.has_settled}};
  for (const auto& [name, mark] : history.files) {
    run["files"][name] = {{"crc32", mark.checksum}, {"loose", mark.loose}};
    arrays.bytes["loose_" + name] = mark.loose_bytes;
  }
  for (auto& [name, values] : solver.records()) {
    run["records"].push_back(name);
    arrays.numbers["record_" + name] = std::move(values);
  }
  for (const char letter : run.dump(1, ' ', false, nlohmann::json::error_handler_t::replace))
    arrays.bytes["run"].push_back(static_cast<std::byte>(letter));
  const std::vector<std::string> names = saved_field_names(model);
  for (std::size_t index = 0; index < names.size(); ++index)
    arrays.fields[field_prefix + names[index]] = packed_saved_field(solver, model.grid, index);
  return arrays;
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

nlohmann::json run_in(const ArrayReader& file) {
  const Bytes text = file.bytes("run");
  return nlohmann::json::parse(std::string_view(reinterpret_cast<const char*>(text.data()), text.size()));
}

}  // namespace

void write_checkpoint(ResultFolder& folder, const RunHistory& history, const Model& model, Solver& solver) {
  folder.write(result_file::checkpoint, [&](const std::filesystem::path& draft) {
    write_arrays(draft, folder.path() / result_file::checkpoint, header_bytes, content_of(history, model, solver),
                 model.grid, model.numerics.precision);
    const std::string header = header_for(draft);
    RawFile(draft, RawFile::writing).write(0, std::as_bytes(std::span(header)));
  });
}

RunHistory read_history(const std::filesystem::path& path) {
  require_sound(path);
  const ArrayReader file(path);
  const nlohmann::json run = run_in(file);
  RunHistory history{run.at("inputs"),         run.at("time"),         run.at("initial_volume"),
                     run.at("initial_solute"), run.at("loop_seconds"), run.at("wall_seconds")};
  history.envelopes = run.value("envelopes", history.envelopes);
  history.has_settled = run.value("has_settled", false);
  for (const auto& entry : run.at("files").items())
    history.files[entry.key()] = {entry.value().at("crc32"), entry.value().at("loose"),
                                  file.bytes("loose_" + entry.key())};
  return history;
}

std::unique_ptr<SavedState> open_saved_state(const std::filesystem::path& path) {
  const ArrayReader file(path);
  const nlohmann::json run = run_in(file);
  auto state = std::make_unique<SavedState>();
  for (const std::string name : run.at("records")) state->records[name] = file.numbers("record_" + name);
  state->read_saved = [file](const std::string& name, const Window& block) {
    return file.field(field_prefix + name)(block);
  };
  state->has_field = [file](const std::string& name) { return file.has(field_prefix + name); };
  return state;
}

}  // namespace spate
