#include "cli/verify_command.hpp"

#include <nlohmann/json.hpp>

#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "io/files/sealed_file.hpp"
#include "verify/cases.hpp"

namespace spate::cli {
namespace {

std::vector<verify::Case> chosen_cases(const VerifyOptions& options) {
  std::vector<verify::Case> cases;
  std::vector<std::string> names;
  for (const verify::Case& known : verify::catalogue()) {
    names.push_back(known.name);
    if (options.cases.empty() && (options.all || options.list || !known.slow)) cases.push_back(known);
  }
  for (const std::string& name : options.cases) {
    const auto found = std::ranges::find(names, lower_case(name));
    if (found == names.end()) {
      const std::optional<std::string> nearest = nearest_word(name, names);
      refuse("verify", "there is no case '{}'. {}`spate verify --list` names them all.", name,
             nearest ? fmt::format("Did you mean '{}'? ", *nearest) : "");
    }
    cases.push_back(verify::catalogue()[found - names.begin()]);
  }
  return cases;
}

verify::Checks run_case(const verify::Case& chosen, const Backend& backend) {
  try {
    return chosen.run(backend);
  } catch (const NumericalError& error) {
    return {{error.what(), std::nan(""), 0}};
  }
}

bool holds_figures(const std::string& text) {
  const auto json = nlohmann::ordered_json::parse(text, nullptr, false);
  return json.size() == 2 && json.contains("device") && json.contains("cases") && json.dump() + "\n" == text;
}

}  // namespace

void verify_command(const VerifyOptions& options) {
  const std::vector<verify::Case> cases = chosen_cases(options);
  if (options.list) {
    for (const verify::Case& chosen : cases)
      fmt::print("{:<41} {}{}\n", chosen.name, chosen.title,
                 chosen.known_to_miss ? " (slow; known to miss)"
                 : chosen.slow        ? " (slow)"
                                      : "");
    return;
  }
  if (!options.json.empty()) require_replaceable(options.json, holds_figures);
  const Backend backend = choose_backend(options.backend, options.threads, alone(), options.device);
  if (!backend.warning.empty()) fmt::print(stderr, "Warning: {}\n", backend.warning);
  const std::string device = backend.make_single()->description();
  fmt::print("Verifying on {}\n\n{:<62}{:>10}{:>14}{:>11}\n", device, "", "figure", "limit", "published");
  const Stopwatch stopwatch;
  nlohmann::ordered_json json{{"device", device}};
  std::vector<std::string> missed;
  for (const verify::Case& chosen : cases) {
    fmt::print("{}: {}\n", chosen.name, chosen.title);
    const Stopwatch running;
    nlohmann::ordered_json checks;
    for (const verify::Check& check : run_case(chosen, backend)) {
      fmt::print("  {:<60}{:>10.3g}{:>14}{:>11}{}\n", check.name, check.value,
                 fmt::format("{} {:.3g}", check.at_least ? ">=" : "<=", check.limit),
                 check.published ? fmt::format("{:.3g}", *check.published) : "", check.passes() ? "" : "  MISSED");
      if (!check.passes() && (missed.empty() || missed.back() != chosen.name)) missed.push_back(chosen.name);
      checks.push_back({{"name", check.name},
                        {"value", check.value},
                        {"limit", check.limit},
                        {"at_least", check.at_least},
                        {"passes", check.passes()},
                        {"published", check.published ? nlohmann::ordered_json(*check.published) : nullptr},
                        {"profile", check.profile}});
    }
    json["cases"][chosen.name] = {{"title", chosen.title}, {"seconds", running.seconds()}, {"checks", checks}};
    static_cast<void>(std::fflush(stdout));
  }
  if (!options.json.empty()) write_over_own(options.json, json.dump() + "\n", holds_figures);
  if (!missed.empty())
    throw NumericalError(
        fmt::format("{} of {} cases missed a limit: {}.", missed.size(), cases.size(), fmt::join(missed, ", ")));
  fmt::print("\nAll {} cases are within their limits ({:.0f} s).\n", cases.size(), stopwatch.seconds());
}

}  // namespace spate::cli
