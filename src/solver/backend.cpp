#include "solver/backend.hpp"

#include <fmt/format.h>

#include "cpu/cpu_device.hpp"
#include "cuda/gpu.hpp"
#include "spate/error.hpp"

namespace spate {

Backend cpu_backend(int threads, const cpu::InstructionSet& instructions) {
  const int count = threads > 0 ? threads : cpu::default_threads();
  return {"cpu", count, [=] { return cpu::make_device<float>(count, instructions); },
          [=] { return cpu::make_device<double>(count, instructions); }};
}

Backend cuda_backend() {
  const gpu::Inventory inventory = gpu::take_inventory();
  if (inventory.usable.empty()) {
    throw InputError(
        fmt::format("--backend cuda needs a usable GPU, but {}. Use --backend cpu, or auto.", inventory.problem));
  }
  const int ordinal = inventory.usable.front().ordinal;
  return {"cuda", 1, [=] { return gpu::make_device<float>(ordinal); },
          [=] { return gpu::make_device<double>(ordinal); }};
}

Backend choose_backend(const std::string& name, int threads) {
  if (name == "cuda" || (name == "auto" && !gpu::take_inventory().usable.empty())) return cuda_backend();
  if (name == "cpu" || name == "auto") return cpu_backend(threads);
  throw InputError(fmt::format("There is no back end '{}'. Use auto, cpu or cuda.", name));
}

}  // namespace spate
