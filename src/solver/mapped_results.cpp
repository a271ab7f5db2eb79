#include "solver/mapped_results.hpp"

#include <cstring>

#include "mesh/fields.hpp"

namespace spate {

void MappedResults::catch_up() {
  const SolverStatus status = solver_->status();
  if (std::exchange(steps_, status.steps) == status.steps) return;
  cells_.clear();
  const Records records = solver_->records();
  for (const Process* process : model().processes())
    process->add_changed_ground(records, status.time, grid().cell_size, changed_ground_);
}

BlockCache& MappedResults::cells(std::string_view name) {
  if (const auto known = cells_.find(name); known != cells_.end()) return known->second;
  Field field = [solver = solver_, quantity = std::string(name)](const Window& block) {
    return solver->read(quantity, block);
  };
  if (std::ranges::none_of(quantity_kinds, [&](const QuantityKind& kind) { return kind.name == name; })) {
    const std::vector<std::string> saved = saved_field_names(*model_);
    field = std::bind_front(&Solver::read_saved, solver_, std::ranges::find(saved, name) - saved.begin());
  }
  return cells_.try_emplace(std::string(name), model_->grid, std::move(field)).first->second;
}

std::vector<Bytes> MappedResults::map_pixels(const PixelJob::Task& task, std::span<const Window> blocks) {
  catch_up();
  PixelJob job{task, {blocks.begin(), blocks.end()}};
  for (const auto& [pixel, height] : changed_ground_) job.changed_ground.push_back({pixel, height});
  for (const Window& block : blocks) {
    const Window near = mapper_.cells_for(block);
    std::vector<double>& values = job.cell_values.emplace_back();
    for (const std::string_view name : PixelMapper::sources(quantity_kinds[task.kind])) {
      BlockCache& source = cells(name);
      for (std::size_t index = 0; index < near.size(); ++index) values.push_back(source.at(near.cell(index)));
    }
  }
  return solver_->map_pixels(job, mapper_);
}

std::vector<double> MappedResults::read(Quantity quantity, const Window& block) {
  if (!model_->subgrid) return solver_->read(quantity, block);
  const Bytes bytes = map_pixels({&kind_of(quantity) - quantity_kinds.data()}, {&block, 1}).front();
  std::vector<double> values(block.size());
  std::memcpy(values.data(), bytes.data(), bytes.size());
  return values;
}

}  // namespace spate
