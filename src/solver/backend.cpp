#include "solver/backend.hpp"

#include <cstdlib>
#include <filesystem>

#include <fmt/format.h>

#include "cpu/cpu_device.hpp"
#include "cuda/gpu.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

/// The first of the variables that is set to some GPUs; or null.
const char* gpus_named_by(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    const std::string_view value = std::getenv(name) != nullptr ? std::getenv(name) : "";
    const bool is_count = std::string_view(name).ends_with("_NODE");
    if (!value.empty() && value != "-1" && value != "NoDevFiles" && !(is_count && value == "0")) return name;
  }
  return nullptr;
}

/// Sets `problem` if there is none.
std::optional<int> open_a_gpu(const Ranks& ranks, int device, std::string& problem) {
  gpu::Inventory gpus = gpu::take_inventory();
  problem = gpus.problem;
  const auto count = static_cast<int>(gpus.usable.size());
  if (device >= count && count > 0)
    problem = fmt::format("there is no GPU {}: this process sees {}, counted from 0", device, count);
  const int wanted = device >= 0 ? device : ranks.size > 1 && count > 0 ? ranks.local_rank % count : -1;
  for (const gpu::Card& card : gpus.usable) {
    if (wanted >= 0 && card.ordinal != wanted) continue;
    const std::string obstacle = gpu::try_to_open(card.ordinal);
    if (obstacle.empty()) return card.ordinal;
    problem = fmt::format("{} cannot run this build: {}", card.description, obstacle);
  }
  return std::nullopt;
}

/// For "auto", when it finds no usable GPU. Returns a warning if the machine seems to have one.
std::string judge_fallback(const std::string& problem) {
  if (const char* variable = gpus_named_by({"SLURM_STEP_GPUS", "SLURM_JOB_GPUS", "SLURM_GPUS_ON_NODE"}))
    throw InputError(
        fmt::format("This job was given GPUs ({} is set), but {}. Build with CUDA, in a version that the node's driver "
                    "takes; or add --backend cpu.",
                    variable, problem));
  std::error_code error;
  const bool is_hidden =
      std::getenv("CUDA_VISIBLE_DEVICES") != nullptr && gpus_named_by({"CUDA_VISIBLE_DEVICES"}) == nullptr;
  const bool is_there = gpus_named_by({"CUDA_VISIBLE_DEVICES"}) != nullptr || !gpu::take_inventory().usable.empty() ||
                        std::filesystem::exists("/dev/nvidiactl", error);
  return is_there && !is_hidden
             ? fmt::format("THE GPU IS NOT USED, and the CPU is far slower: {}. Mend that, or add --backend cpu.",
                           problem)
             : "";
}

}  // namespace

Backend cpu_backend(int threads, const cpu::InstructionSet& instructions) {
  const int count = threads > 0 ? threads : cpu::default_threads();
  return {"cpu", count, [=] { return cpu::make_device<float>(count, instructions); },
          [=] { return cpu::make_device<double>(count, instructions); }};
}

Backend cuda_backend() { return choose_backend("cuda", 0); }

Backend choose_own_backend(const std::string& name, int threads, const Ranks& ranks, int device) {
  if (name != "cpu" && name != "cuda" && name != "auto")
    throw InputError(fmt::format("There is no back end '{}'. Use auto, cpu or cuda.", name));
  if (name == "cpu" && device >= 0)
    throw InputError("--device names a GPU, and --backend cpu uses none. Leave out one of the two.");
  const bool shares_cores = threads == 0 && std::getenv("OMP_NUM_THREADS") == nullptr;
  Backend backend = cpu_backend(shares_cores ? std::max(cpu::default_threads() / ranks.core_sharers, 1) : threads);
  std::string problem;
  if (const std::optional<int> ordinal = name == "cpu" ? std::nullopt : open_a_gpu(ranks, device, problem))
    return {.name = "cuda",
            .threads = backend.threads,
            .make_single = [=] { return gpu::make_device<float>(*ordinal); },
            .make_double = [=] { return gpu::make_device<double>(*ordinal); }};
  if (name == "cuda" || device >= 0)
    throw InputError(fmt::format("{} needs a usable GPU, but {}. Use --backend cpu, or auto.",
                                 device >= 0 ? "--device" : "--backend cuda", problem));
  if (name == "auto") backend.warning = judge_fallback(problem);
  backend.memory_sharers = ranks.local_size;
  return backend;
}

Backend choose_backend(const std::string& name, int threads, Ranks& ranks, int device) {
  Backend backend = choose_own_backend(name, threads, ranks, device);
  backend.ranks = &ranks;
  const std::int64_t with_gpu = ranks.sum(backend.name == "cuda" ? 1 : 0);
  if (with_gpu > 0 && with_gpu < ranks.size) {
    throw InputError(fmt::format("Only {} of the {} ranks have a usable GPU. Give each one, or use --backend cpu.",
                                 with_gpu, ranks.size));
  }
  return backend;
}

}  // namespace spate
