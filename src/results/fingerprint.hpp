// What a run's results depend on, so that a resumed run can tell whether it is still the same one.
#pragma once

#include "processes/model.hpp"

namespace spate {

/// Files count by what was read from them, not by their names or bytes: a study may move, and a raster made of other
/// files cannot change unseen.
struct Fingerprint {
  std::map<std::string, Setting> settings;
  std::map<std::string, std::string> digests;  ///< by the part of the model
  /// As earlier versions made them, for a comparison with theirs. They are not stored.
  std::map<std::string, std::string> earlier_digests;
};

/// All ranks must make the call, and share the reading.
Fingerprint take_shared_fingerprint(const Scenario& scenario, const Model& model, Ranks& ranks);

/// With the earlier digests too, for which this rank reads every field whole.
Fingerprint take_fingerprint(const Scenario& scenario, const Model& model);

/// Whether only `take_fingerprint` gives something to compare these with.
bool are_earlier_digests(const std::map<std::string, std::string>& digests);

/// Whether a resumed run may have another value for the key.
bool may_change(const std::string& key);

/// In words; none if the run can go on.
std::vector<std::string> changes_between(const Fingerprint& before, const Fingerprint& now);

}  // namespace spate
