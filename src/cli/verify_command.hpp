// `spate verify`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace spate::cli {

struct VerifyOptions {
  std::vector<std::string> cases;
  std::string backend = "auto";
  int device = -1;
  int threads = 0;
  bool all = false, list = false;
  std::filesystem::path json;
};

/// Throws NumericalError, after running every case, if one has missed a limit.
void verify_command(const VerifyOptions& options);

}  // namespace spate::cli
