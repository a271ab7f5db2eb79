#include "io/rain/raster_stack.hpp"

#include <cmath>

#include "core/text.hpp"

namespace spate::geo {

std::size_t choose_variable(const std::vector<StackVariable>& variables, const std::string& wanted,
                            const FileInput& file) {
  const auto is_all_rain = [](const StackVariable& variable) {
    const std::string text = lower_case(variable.name + " " + variable.description);
    const bool names_rain = has_word(text, "rain rainfall rainrate tp pr prcp apcp prate") ||
                            (text.find("precip") != std::string::npos && !has_word(text, "precipitable"));
    return names_rain && !has_word(text,
                                   "convective large stratiform snow frozen freezing error quality probability type "
                                   "flag categorical count cnt maximum minimum");
  };
  std::vector<std::string> names;
  std::vector<std::size_t> fitting;
  for (const StackVariable& variable : variables) {
    if (variable.name == wanted) return names.size();
    if (wanted.empty() ? variables.size() == 1 || is_all_rain(variable)
                       : lower_case(variable.name) == lower_case(wanted))
      fitting.push_back(names.size());
    names.push_back(variable.name);
  }
  if (fitting.size() == 1) return fitting[0];
  const std::string list = shortened(fmt::format("{}", fmt::join(names, ", ")), 600);
  if (!wanted.empty())
    refuse(file.origin, "'{}' has no variable '{}'. Name one of: {}.", file.path.string(), wanted, list);
  refuse(file.origin,
         R"(it is not clear which variable of '{}' is the rain (it has: {}). Name it, as in rate = {{ file = "{}", )"
         R"(variable = "{}" }}.)",
         file.path.string(), list, file.path.filename().string(), names[fitting.empty() ? 0 : fitting[0]]);
}

void Unpacking::apply(std::vector<double>& values, const std::vector<double>& missing) const {
  // A marker is often given with other digits than the float in the file.
  const auto is_among = [](double value, const std::vector<double>& markers) {
    return std::ranges::any_of(markers,
                               [&](double marker) { return std::abs(value - marker) <= 1e-7 * std::abs(marker); });
  };
  for (double& value : values) {
    const double scaled = value * scale + offset;
    const bool is_gap = !(std::abs(value) < 1e30) || !valid.holds(value) || is_among(value, fills) ||
                        is_among(value, missing) || is_among(scaled, missing);
    value = is_gap ? NAN : scaled;
  }
}

}  // namespace spate::geo
