// What a run's results depend on, so that a resumed run can tell whether it is still the same one.
#pragma once

#include "processes/model.hpp"

namespace spate {

/// Files count by what was read from them, not by their names or bytes: a study may move, and a raster made of other
/// files cannot change unseen.
struct Fingerprint {
  std::map<std::string, Setting> settings;
  std::map<std::string, std::string> digests;  ///< by the part of the model
};

Fingerprint take_fingerprint(const Scenario& scenario, const Model& model);

/// Whether a resumed run may have another value for the key.
bool may_change(const std::string& key);

/// In words; none if the run can go on.
std::vector<std::string> changes_between(const Fingerprint& before, const Fingerprint& now);

}  // namespace spate
