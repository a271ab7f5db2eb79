#include "output/series_files.hpp"

#include <fmt/format.h>

#include "output/result_folder.hpp"
#include "physics/hazard.hpp"

namespace spate {

SeriesFiles::Table::Table(const std::filesystem::path& path, const FileMarks& marks, std::string_view header)
    : file(path, !marks.empty()), ledger(path, marks.empty() ? FileMark{} : marks.at(path.filename())) {
  if (marks.empty()) write(header);
}

void SeriesFiles::Table::write(std::string_view text) {
  file.write(text);
  ledger.settle(ledger.settled_end(), std::as_bytes(std::span(text)));
}

SeriesFiles::SeriesFiles(const std::filesystem::path& folder, const Model& model, double initial_volume,
                         const FileMarks& marks)
    : model_(&model),
      initial_volume_(initial_volume),
      gauges_(folder / result_file::gauges, marks,
              fmt::format("time_s,gauge,depth_m,level_m,velocity_x_m_s,velocity_y_m_s,total_depth_m{}\n",
                          model.solute ? ",concentration" : "")),
      sections_(folder / result_file::sections, marks, "time_s,section,discharge_m3_s,volume_m3\n"),
      dams_(folder / result_file::dams, marks, "time_s,dam,discharge_m3_s,volume_m3\n"),
      mass_balance_(folder / result_file::mass_balance, marks,
                    "time_s,volume_m3,inflow_m3,outflow_m3,relative_error\n") {}

void SeriesFiles::append(const Sample& sample) {
  for (std::size_t index = 0; index < sample.gauges.size(); ++index) {
    const CellSample& cell = sample.gauges[index];
    const double inverse_depth = inverse_wet_depth(cell.depth, model_->numerics.dry_depth);
    const double velocity_x = cell.discharge_x * inverse_depth + 0.0;  // adding zero turns -0 into 0
    const double velocity_y = cell.discharge_y * inverse_depth + 0.0;
    const double total_depth =
        sqrt(total_depth_squared(cell.depth, square(velocity_x) + square(velocity_y), 2 / model_->gravity));
    gauges_.write(fmt::format("{:.12g},{},{:.9g},{:.12g},{:.9g},{:.9g},{:.9g}", sample.time,
                              csv_text(model_->gauges[index].name), cell.depth, cell.bed + cell.depth, velocity_x,
                              velocity_y, total_depth));
    gauges_.write(model_->solute ? fmt::format(",{:.9g}\n", cell.depth > 0 ? cell.concentration : 0) : "\n");
  }
  for (std::size_t index = 0; index < sample.sections.size(); ++index) {
    const SectionSample& section = sample.sections[index];
    const bool of_dam = index >= model_->sections.size();
    const Section& line = of_dam ? model_->outflows[index - model_->sections.size()] : model_->sections[index];
    (of_dam ? dams_ : sections_)
        .write(fmt::format("{:.12g},{},{:.9g},{}\n", sample.time, csv_text(line.name), section.discharge + 0.0,
                           section.volume));
  }
  const Balance& water = sample.water;
  mass_balance_.write(fmt::format("{:.12g},{},{},{},{:.3e}\n", sample.time, water.stored, water.inflow, water.outflow,
                                  relative_error(initial_volume_, water)));
}

void SeriesFiles::flush() {
  for (Table* table : {&gauges_, &sections_, &dams_, &mass_balance_}) table->file.flush();
}

void SeriesFiles::add_marks(FileMarks& marks) {
  flush();
  for (const Table* table : {&gauges_, &sections_, &dams_, &mass_balance_}) table->ledger.add_mark(marks);
}

}  // namespace spate
