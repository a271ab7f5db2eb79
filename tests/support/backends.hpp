// Tests that run on every back end that the machine has.
#pragma once

#include <gtest/gtest.h>

#include "cuda/gpu.hpp"
#include "verify/trial.hpp"

namespace spate::test {

class OnEachBackend : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (GetParam() == "cuda" && gpu::take_inventory().usable.empty()) GTEST_SKIP() << gpu::take_inventory().problem;
  }

  static Backend backend() { return choose_backend(GetParam(), 0); }
};

#define SPATE_ON_EACH_BACKEND(Suite) \
  INSTANTIATE_TEST_SUITE_P(On, Suite, testing::Values("cpu", "cuda"), [](const auto& test) { return test.param; })

/// Also prints each figure, for the record in docs/validation.md.
inline void expect_within_limits(const verify::Checks& checks) {
  EXPECT_FALSE(checks.empty());
  for (const verify::Check& check : checks) {
    std::cout << "  " << check.name << ": " << check.value << (check.at_least ? " (at least " : " (at most ")
              << check.limit << ")\n";
    EXPECT_TRUE(check.passes()) << check.name;
  }
}

}  // namespace spate::test
