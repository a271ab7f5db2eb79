// The cases of `spate verify`, and the command itself.
#include "support/backends.hpp"
#include "support/files.hpp"
#include "verify/cases.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Catalogue : public testing::TestWithParam<std::tuple<std::size_t, std::string>> {};

TEST_P(Catalogue, HoldsItsLimits) {
  const auto& [index, backend] = GetParam();
  if (backend == "cuda" && gpu::take_inventory().usable.empty()) GTEST_SKIP() << gpu::take_inventory().problem;
  if (verify::catalogue()[index].known_to_miss) GTEST_SKIP() << "a known miss: see VerifyCommand";
  if (verify::catalogue()[index].left_out_of_tests) GTEST_SKIP() << "left to spate verify --all";
  expect_within_limits(verify::catalogue()[index].run(choose_backend(backend, 0)));
}

INSTANTIATE_TEST_SUITE_P(Each, Catalogue,
                         testing::Combine(testing::Range(std::size_t{0}, verify::catalogue().size()),
                                          testing::Values("cpu", "cuda")),
                         [](const auto& test) {
                           return verify::catalogue()[std::get<0>(test.param)].name + "_" + std::get<1>(test.param);
                         });

using VerifyCommand = InFolder;

TEST_F(VerifyCommand, PrintsEachFigureBesideItsLimitAndThePublishedOne) {
  const Outcome outcome = spate({"verify", "stoker", "ritter", "--json", "v.json"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output, testing::ContainsRegex("RMSE of the depth, m +0.1[0-9]* +<= 0.147 +0.147\n"));
  EXPECT_EQ(nlohmann::json::parse(read_file(path("v.json")))["cases"]["ritter"]["checks"][0]["profile"].size(), 200U);
  EXPECT_THAT(spate({"verify", "--list"}).output, HasSubstr("(slow)"));
  const Outcome unknown = spate({"verify", "riter"});
  EXPECT_EQ(unknown.status, 2);
  EXPECT_THAT(unknown.errors, HasSubstr("Did you mean 'ritter'"));
}

TEST_F(VerifyCommand, ItsStatusAndItsTextFollowTheChecks) {
  const Outcome outcome = spate({"verify", "slope_other_grids", "--json", "v.json"});
  const nlohmann::json checks =
      nlohmann::json::parse(read_file(path("v.json")))["cases"]["slope_other_grids"]["checks"];
  bool all_pass = true;
  for (const nlohmann::json& check : checks) {
    EXPECT_EQ(check["passes"], check["value"] <= check["limit"]);
    all_pass = all_pass && check["passes"];
  }
  EXPECT_EQ(outcome.status, all_pass ? 0 : 3);
  EXPECT_EQ(outcome.output.find("MISSED") == std::string::npos, all_pass);
  EXPECT_LT(checks[0]["value"], checks[1]["value"]) << "the error falls with the cell size";
  EXPECT_LT(checks[2]["value"], checks[3]["value"]);
}

TEST(Trials, ANumberThatIsLostIsNotTakenForNodata) {
  Model model = verify::flat_model({0, 0}, 4, 4, 1);
  model.depth = uniform_field(1);
  model.solute = true;
  model.concentration = uniform_field(INFINITY);
  EXPECT_THROW(static_cast<void>(verify::Trial(model, cpu_backend()).read(quantity::concentration)), NumericalError);
}

}  // namespace
}  // namespace spate::test
