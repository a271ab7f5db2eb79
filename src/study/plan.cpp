#include "study/plan.hpp"

#include "consequences/places.hpp"
#include "processes/dam/storage.hpp"
#include "results/result_names.hpp"
#include "run/scenario_source.hpp"

namespace spate {
namespace {

Words joined(Words first, const Words& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

class Planner {
 public:
  Planner(const SweepOptions& options, Warnings& warnings)
      : options_(options), warnings_(warnings), scenario_(read_with({}, StudyKeys::read)) {
    plan_.input = scenario_.study;
    plan_.dam = find_dam();
    std::set<Quantity> maps = scenario_.optional_maps;
    maps.insert(maps_for_consequences.begin(), maps_for_consequences.end());
    common_ = {fmt::format("output.maps=[\"{}\"]", fmt::join(maps, "\", \""))};
  }

  StudyPlan plan() && {
    const Words sunny = joined(common_, {without("trigger_level"), setting("start", 0)});
    plan_.members.list.push_back({result_file::sunny_day, {}, sunny, "the failure on a sunny day"});
    const Words flooded = plan_.input.flood.empty() ? Words() : add_flood_days();
    for (const Member& member :
         options_.variations.empty() ? std::vector<Member>() : combine(options_.variations).list) {
      plan_.variants.push_back({"variants/" + member.name, {}, joined(sunny, member.settings), member.label});
      plan_.members.list.push_back(plan_.variants.back());
    }
    add_samples(plan_.input.samples_flood_day ? flooded : sunny);
    return std::move(plan_);
  }

 private:
  [[nodiscard]] Scenario read_with(const Words& settings, StudyKeys keys) const {
    Warnings told_when_run;
    return read_file_or_text(options_.run.scenario, options_.run.scenario_text, joined(options_.run.settings, settings),
                             told_when_run, keys);
  }

  [[nodiscard]] const DamInput& dam() const { return scenario_.dam_inputs[plan_.dam]; }
  template <class Value>
  [[nodiscard]] std::string setting(std::string_view key, const Value& value) const {
    return fmt::format("dam.{}.{}={}", plan_.dam, key, value);
  }
  [[nodiscard]] std::string without(std::string_view key) const { return fmt::format("!dam.{}.{}", plan_.dam, key); }

  [[nodiscard]] std::size_t find_dam() const {
    const std::vector<DamInput>& dams = scenario_.dam_inputs;
    const std::string& name = scenario_.study.dam;
    const auto found = std::ranges::find_if(dams, [&](const DamInput& each) {
      return (name.empty() || each.name == name) && !each.is_levee() && each.failure != Failure::none;
    });
    if (found == dams.end())
      refuse(
          scenario_.path.string(),
          R"(a study is of a dam that fails, and there is none{}. Add a [[dam]] that is no levee, and whose failure is not "none".)",
          name.empty() ? "" : " named '" + name + "'");
    for (const DamInput& other : dams) {
      if (&other != &*found && other.start < never)
        warnings_.add(
            other.origin,
            R"(the study is of '{}', and '{}' fails in all its runs too. If it should not, give it a trigger_level, or failure = "none".)",
            found->name, other.name);
    }
    return found - dams.begin();
  }

  /// The natural flood is there before the failure's wave, which shows only between the gauges of the two days.
  Words gauges_at_places(const Model& model) {
    constexpr std::size_t most_gauges = 1000;
    Words settings;
    if (!scenario_.exposure || !scenario_.exposure->places) return settings;
    Warnings told_when_run;
    plan_.places = read_named_places(*scenario_.exposure->places, model.grid, told_when_run);
    BlockCache bed(model.grid, model.bed);
    std::set<std::string> names;
    for (const Gauge& gauge : model.gauges) names.insert(gauge.name);
    std::size_t count = model.gauges.size();
    std::size_t entry = 0;
    while (scenario_.settings.lower_bound(fmt::format("gauge.{}.", entry)) !=
           scenario_.settings.lower_bound(fmt::format("gauge.{}/", entry)))
      ++entry;
    for (const NamedPoint& place : plan_.places) {
      const bool gets_one = !is_nodata(bed.at(place.point)) && settings.size() < 2 * most_gauges;
      plan_.place_gauges.push_back(gets_one ? std::optional(count++) : std::nullopt);
      if (!gets_one) continue;
      std::string name = place.name;
      for (int number = 2; !names.insert(name).second; ++number) name = fmt::format("{} ({})", place.name, number);
      settings.insert(settings.end(), {fmt::format("gauge.{}.name={}", entry, format_text(name)),
                                       fmt::format("gauge.{}.point=[{}, {}]", entry, place.point.x, place.point.y)});
      ++entry;
    }
    return settings;
  }

  /// Returns the settings of the one with the failure.
  Words add_flood_days() {
    constexpr std::string_view flood_key = "study.flood";
    Words flooded = joined(common_, {without("inflow")});
    for (const auto& [key, value] : values_in(scenario_.as_run)) {
      if (key.starts_with(flood_key)) flooded.push_back(setting("inflow" + key.substr(flood_key.size()), value));
    }
    const Words standing{setting("failure", "none"), without("start"), without("trigger_level"), without("breach")};
    const Scenario intact = read_with(joined(flooded, standing), StudyKeys::skipped);
    Warnings told_when_run;
    const Model model = set_up(intact, told_when_run);
    const DamFacts& facts = model.as_mapped().dam_facts[plan_.dam];

    // The reservoir is routed here, so that no run has to wait for another.
    HighestLevel highest = route_flood(facts.input, facts.storage, facts.start_level, facts.measures.crest_length);
    if (highest.time == 0)
      highest.time = std::max(std::ranges::max(facts.input.inflow, {}, &SeriesPoint::value).time, 0.0);
    plan_.trigger = dam().trigger_level < never ? "trigger_level" : dam().start > 0 ? "start" : "highest_level";
    const double failure = plan_.trigger == "start" ? dam().start : std::round(highest.time);
    if (!dam().spillway.exists())
      warnings_.add(
          dam().origin,
          "dam '{}' has no spillway, so the whole flood must pass over its crest. Give it one, and its true crest.",
          dam().name);

    // The scenario's span and its warning count from the failure.
    if (!scenario_.ends_by_itself && plan_.trigger != "start")
      flooded.push_back(fmt::format("time.end={}", failure + scenario_.end_time));
    if (scenario_.exposure && scenario_.exposure->warning_time)
      flooded.push_back(fmt::format("exposure.warning={}", failure + *scenario_.exposure->warning_time));
    Words failing;
    if (plan_.trigger == "highest_level")
      failing = {setting("start", failure), setting("failure_level", std::round(1000 * highest.level) / 1000)};
    const Words gauged = joined(flooded, gauges_at_places(model.as_mapped()));
    plan_.members.list.push_back({result_file::flood_day, {}, joined(gauged, failing), "the failure in the flood"});
    plan_.members.list.push_back({result_file::flood_day_intact, {}, joined(gauged, standing), "the flood alone"});
    return joined(flooded, failing);
  }

  void add_samples(const Words& settings) {
    plan_.samples = draw_breaches(plan_.input.samples, plan_.input.seed);
    if (plan_.samples.empty()) return;
    if (dam().failure != Failure::breach ||
        (dam().type == DamType::arch && !dam().breach.method && !dam().breach.bottom_width))
      refuse(
          plan_.input.origin,
          R"(samples are breaches, and dam '{}' fails whole and at once. Set its failure to "breach", with a method or a size; or leave the samples out, and use --vary.)",
          dam().name);
    if (dam().type != DamType::embankment)
      warnings_.add(
          plan_.input.origin,
          "the samples have the scatter of embankments' breaches, as none is published for a dam of concrete.");
    for (std::size_t index = 0; index < plan_.samples.size(); ++index) {
      const auto [width, duration] = plan_.samples[index];
      const Words own{setting("breach.width_factor", width * dam().breach.width_factor),
                      setting("breach.duration_factor", duration * dam().breach.duration_factor),
                      "output.snapshot_interval=1e9"};
      plan_.members.list.push_back({sample_name(index),
                                    {},
                                    joined(settings, own),
                                    fmt::format("width times {:.2f}, time times {:.2f}", width, duration),
                                    Products::data});
    }
  }

  const SweepOptions& options_;
  Warnings& warnings_;
  Scenario scenario_;
  StudyPlan plan_;
  Words common_;
};

}  // namespace

StudyPlan plan_study(const SweepOptions& options, Warnings& warnings) { return Planner(options, warnings).plan(); }

}  // namespace spate
