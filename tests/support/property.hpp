// Property-based tests with a fixed seed.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace spate::test {

/// Every trial draws from its generators' whole ranges.
template <class Property>
void check_property(int trials, const Property& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1959;
  parameters.maxSuccess = trials;
  parameters.disableShrinking = true;
  const rc::detail::TestResult result = rc::detail::checkProperty(
      rc::gen::resize(rc::kNominalSize, rc::detail::toProperty(property)), rc::detail::TestMetadata(), parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>())
      << message.str().substr(message.str().size() - std::min<std::size_t>(message.str().size(), 1500));
}

}  // namespace spate::test
