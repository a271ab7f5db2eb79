// Runs the scenarios in tests/verify/scenarios on others' data, which SPATE_VALIDATION_DATA points to.
#pragma once

#include "support/backends.hpp"
#include "support/files.hpp"

namespace spate::test {

class MeasuredCase : public InFolder, public testing::WithParamInterface<std::string> {
 protected:
  void SetUp() override {
    const std::optional<fs::path> data = validation_data("");
    if (!data) GTEST_SKIP() << "SPATE_VALIDATION_DATA is not set";
    if (GetParam() == "cuda" && gpu::take_inventory().usable.empty()) GTEST_SKIP() << gpu::take_inventory().problem;
    for (const fs::directory_entry& entry : fs::directory_iterator(*data))
      fs::create_symlink(entry.path(), path(entry.path().filename()));
  }

  nlohmann::json run_case(const std::string& scenario, std::vector<std::string> options = {}) {
    options.insert(options.end(), {"--backend", GetParam()});
    return run_well(read_file(source_folder / "tests/verify/scenarios" / scenario), options);
  }
};

}  // namespace spate::test
