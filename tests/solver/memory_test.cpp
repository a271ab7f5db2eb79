#include <gmock/gmock.h>

#include "mesh/fields.hpp"
#include "solver/memory_check.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

TEST(Memory, OnTheCpuARunStartsIfTheGroundAndATenthOfAFloodFit) {
  Model model = verify::flat_model({0, 0}, 64, 64, 1);
  model.wet_share = 0;
  const double ground = sizeof(float) / static_cast<double>(bytes_per_cell(model));
  EXPECT_NEAR(least_memory_share(model, cpu_backend()), ground + 0.1 * (1 - ground), 1e-12);
  EXPECT_EQ(least_memory_share(model, Backend{.name = "cuda"}), 1);

  const auto warnings_for = [&](double share_of_memory) {
    const auto available = static_cast<double>(cpu_backend().make_single()->available_bytes());
    model.domain_cells = std::llround(share_of_memory * available / static_cast<double>(bytes_per_cell(model)));
    Warnings warnings;
    warn_of_memory(model, cpu_backend(), warnings);
    return warnings.texts();
  };
  EXPECT_THAT(warnings_for(0.3), testing::IsEmpty());
  EXPECT_THAT(warnings_for(2.5), testing::ElementsAre(testing::HasSubstr("enough for water on about")));

  model.wet_share = 0.95;
  EXPECT_EQ(least_memory_share(model, cpu_backend()), 1);
}

}  // namespace
}  // namespace spate::test
