// Spate in a process that is not its own, such as Python's.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace spate::geo {

/// For libraries that came with Spate and serve nobody else: their data lie in `folder`, whatever the environment says.
/// Before any other call.
void use_carried_data(const std::filesystem::path& folder);

/// For a GDAL that others in the process use too. While this lives, GDAL has Spate's settings on this thread alone.
class GdalGuest {
 public:
  GdalGuest();
  GdalGuest(const GdalGuest&) = delete;
  GdalGuest& operator=(const GdalGuest&) = delete;
  ~GdalGuest();

  static bool is_on_this_thread();

 private:
  std::map<std::string, std::optional<std::string>> earlier_options_;
  bool refuses_fetches_ = false;
};

}  // namespace spate::geo
