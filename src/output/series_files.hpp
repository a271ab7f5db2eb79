// The CSV files that grow as the run goes.
#pragma once

#include <optional>

#include "output/text_file.hpp"
#include "solver/solver.hpp"

namespace spate {

class SeriesFiles {
 public:
  SeriesFiles(const std::filesystem::path& folder, const Model& model, double initial_volume);
  void append(const Sample& sample);
  void flush();

 private:
  const Model* model_;
  double initial_volume_;
  TextFile gauges_, sections_, mass_balance_;
};

}  // namespace spate
