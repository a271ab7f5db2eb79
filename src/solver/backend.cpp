#include "solver/backend.hpp"

#include <cstdlib>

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

Backend cuda_backend() { return choose_backend("cuda", 0); }

Backend choose_own_backend(const std::string& name, int threads, const Ranks& ranks) {
  if (name != "cpu" && name != "cuda" && name != "auto")
    throw InputError(fmt::format("There is no back end '{}'. Use auto, cpu or cuda.", name));
  const gpu::Inventory gpus =
      name == "cpu" ? gpu::Inventory{}
                    : gpu::take_inventory(ranks.size > 1 ? std::optional(ranks.local_rank) : std::nullopt);
  if (!gpus.usable.empty()) {
    const int ordinal = gpus.usable.front().ordinal;

    return {.name = "cuda",
            .make_single = [=] { return gpu::make_device<float>(ordinal); },
            .make_double = [=] { return gpu::make_device<double>(ordinal); }};
  }
  if (name == "cuda")
    throw InputError(
        fmt::format("--backend cuda needs a usable GPU, but {}. Use --backend cpu, or auto.", gpus.problem));
  const bool shares_cores = threads == 0 && std::getenv("OMP_NUM_THREADS") == nullptr;
  Backend backend = cpu_backend(shares_cores ? std::max(cpu::default_threads() / ranks.core_sharers, 1) : threads);
  backend.memory_sharers = ranks.local_size;
  return backend;
}

Backend choose_backend(const std::string& name, int threads, Ranks& ranks) {
  Backend backend = choose_own_backend(name, threads, ranks);
  backend.ranks = &ranks;
  const std::int64_t with_gpu = ranks.sum(backend.name == "cuda" ? 1 : 0);
  if (with_gpu > 0 && with_gpu < ranks.size) {
    throw InputError(fmt::format("Only {} of the {} ranks have a usable GPU. Give each one, or use --backend cpu.",
                                 with_gpu, ranks.size));
  }
  return backend;
}

}  // namespace spate
