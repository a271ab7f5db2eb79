// A report before it is set as a page or for print.
#pragma once

#include "report/chapters.hpp"
#include "report/map_content.hpp"
#include "results/result_folder.hpp"

namespace spate::report {

// With the maps, these keep a page under 10 MB.
inline constexpr std::size_t curve_points = 80'000, scenario_bytes = 400'000;

struct Draft {
  Document document;
  std::vector<MapContent> maps;
  std::size_t sheet_maps = 1;
  Presentation presentation;

  [[nodiscard]] std::string page() const;
  void write(ResultFolder& folder, Warnings& warnings) const;
};

Draft draft_of_study(const std::filesystem::path& folder, Warnings& warnings);

}  // namespace spate::report
