#include "run/init/register_dam.hpp"

#include "core/lines.hpp"
#include "core/round_numbers.hpp"
#include "core/text.hpp"
#include "mesh/places.hpp"
#include "processes/dam/reservoir.hpp"
#include "run/init/dam_search.hpp"
#include "run/init/scenario_text.hpp"

namespace spate {
namespace {

struct Draft {
  Polyline line;
  std::optional<Point> reservoir;
  double level, crest, height;
  std::optional<double> volume;
  bool is_level_pool = false;
  std::string_view level_source;
};

class Fitting {
 public:
  Fitting(const InitOptions& options, const Site& ground)
      : options_(options),
        ground_(ground),
        given_line_(points_of(options.dam)),
        point_(given_line_.empty() ? points_of(options.dam_at).front()
                                   : station_at(given_line_, length(given_line_) / 2).point),
        search_(*ground.bed, std::max(ground.pixel_size, ground.domain.grid.cell_size), point_, options.height,
                options.level) {}

  RegisterDam fit(Warnings& warnings) {
    const std::optional<FlatLake>& lake = search_.lake();
    if (!options_.level && !lake && !options_.height)
      refuse(
          flag(),
          "there is no dam near {} that the DEM shows by its flat lake. Check the point, or give --level or --height.",
          in_words(point_));
    for (const std::vector<int>& valley : search_.valleys()) {
      std::optional<RegisterDam> dam;
      if (options_.level) {
        dam = fit_in(valley, *options_.level, "of the reservoir");
      } else if (lake) {
        dam = fit_in(valley, std::round(100 * lake->level) / 100, "that of the lake in the DEM");
      }
      if (dam) return *dam;
      const std::optional<double> level = !options_.level && options_.height ? estimate_level(valley) : std::nullopt;
      if (level && (!lake || *level > lake->level))
        dam = fit_in(valley, *level, "an estimate from the height and the volume");
      if (dam && is_tall_enough(dam->facts)) {
        warnings.add(flag(), "{}, so the level of {:g} m is an estimate. Give --level if you know it.",
                     lake ? fmt::format("the lake in the DEM, at {:.1f} m, is too low to hold the volume", lake->level)
                          : "the DEM shows no flat lake",
                     dam->facts.input.level);
        return *dam;
      }
      if (!given_line_.empty()) break;
    }
    if (first_draft_ && first_draft_->volume) {
      // The DEM lacks a saddle dam, or some of the lake.
      const bool spills = first_error_.empty() || first_error_.find("spills") != std::string::npos;
      if ((spills && lake) || holds_a_quarter(*first_draft_)) {
        first_draft_->is_level_pool = true;
        if (const std::optional<RegisterDam> dam = tried(*first_draft_); dam && is_tall_enough(dam->facts)) {
          warnings.add(flag(),
                       "the DEM cannot hold this lake, so it is routed as a level pool, which errs on the high side.");
          return *dam;
        }
      }
    }
    if (!first_error_.empty())
      throw InputError(fmt::format("{}: no dam near {} fits these figures. For the likeliest: {}", flag(),
                                   in_words(point_), first_error_));
    refuse(
        flag(),
        "there is no dam near {}: within {:.0f} m of it no valley can be closed {}. Check the point, and that --lonlat "
        "has the longitude first; or draw the line with --dam.",
        in_words(point_), search_.radius(), options_.level ? "at that level" : "by a dam of that height");
  }

 private:
  [[nodiscard]] std::string flag() const { return given_line_.empty() ? "--dam-at" : "--dam"; }

  /// Or else it is some other hollow. A foundation is never as deep as the dam is high.
  static bool is_tall_enough(const DamFacts& dam) {
    return dam.input.crest - dam.bed > 0.5 * dam.input.height.value_or(0);
  }

  static double freeboard(double depth) { return std::max(in_tenths(0.03 * depth), 1.0); }

  [[nodiscard]] std::vector<DamLine> lines(const std::vector<int>& valley,
                                           const std::function<double(double)>& crest) const {
    if (given_line_.empty()) return search_.lines(valley, crest);
    const Relief near(*ground_.bed, box_around(given_line_, 3 * options_.height.value_or(0) + 4 * ground_.pixel_size),
                      100);
    return {{given_line_, {}, -never, near.size() > 0 ? std::ranges::min(near.heights) : 0, 0}};
  }

  [[nodiscard]] Draft draft_for(const DamLine& line, double level, std::string_view source) const {
    const double crest = std::max(level + freeboard(level - line.river), in_tenths(line.ground));
    std::optional<Point> reservoir = given_line_.empty() ? std::optional(line.upstream) : std::nullopt;
    if (!options_.reservoir.empty()) reservoir = points_of(options_.reservoir).front();
    return {line.line,
            reservoir,
            level,
            crest,
            options_.height.value_or(std::max(in_tenths(crest - line.river), 1.0)),
            options_.volume,
            options_.level_pool,
            source};
  }

  [[nodiscard]] std::string table_of(const Draft& draft) const {
    const std::string type = options_.type.empty() ? "embankment" : options_.type;
    std::string text = fmt::format("[[dam]]\nname = \"main\"\ntype = \"{}\"\nline = {}\n", type, toml_of(draft.line));
    if (draft.reservoir) text += fmt::format("reservoir = {}\n", toml_of(*draft.reservoir));
    text += commented(fmt::format("level = {:.10g}", draft.level), fmt::format("m, {}", draft.level_source));
    text += commented(fmt::format("crest = {:.10g}", draft.crest), "m, an estimate");
    text += commented(fmt::format("height = {:.10g}", draft.height), options_.height ? "m" : "m, from the DEM");
    text += draft.volume
                ? commented(fmt::format("volume = {:.10g}", *draft.volume), "m3; or storage = \"level_volume.csv\"")
                : commented("# volume = 1e6", "m3. Without it, the reservoir holds only what the DEM shows");
    text += commented(fmt::format("routing = \"{}\"", draft.is_level_pool ? "level_pool" : "dynamic"),
                      "\"dynamic\" or \"level_pool\"");
    if (options_.in_dem) text += "in_dem = true\n";
    text += commented("# inflow = \"flood.csv\"", "into the reservoir, with a [dam.spillway] and a trigger_level");
    if (type == "arch") return text + commented("failure = \"instant\"", "all of an arch fails at once");
    if (type == "gravity")
      return text + commented("failure = \"breach\"", "half of the monoliths, in 12 min; or set [dam.breach]");
    const bool is_drawn_down = draft.crest - draft.level > 0.1 * draft.height + 1;
    return text + "\n[dam.breach]\n" +
           commented(fmt::format("mode = \"{}\"", is_drawn_down ? "piping" : "overtopping"),
                     "\"overtopping\" or \"piping\"") +
           commented("method = \"froehlich_2008\"", "or give bottom_width, side_slope and duration");
  }

  /// Sets the dam up on the ground round it. Throws InputError.
  [[nodiscard]] RegisterDam built(const Draft& draft) const {
    Warnings ignored;
    const std::string table = table_of(draft);
    Scenario scenario = parse_scenario(scenario_text(options_, {.water = table}), options_.out, {}, ignored);
    Domain domain = ground_.domain;
    Site site{scenario, domain, ignored, ground_.bed};
    site.pixel_size = ground_.pixel_size;
    Dams& dams = scenario;
    for (DamInput& input : dams.dam_inputs) input.origin = input.breach.origin = "the dam";
    dams.place(site);
    const DamFacts& facts = dams.dam_facts.front();
    const Breach breach = dams.dams.empty() ? Breach{.bottom_width = never} : dams.dams.front().breach;
    return {
        table, facts,
        std::min(breach.bottom_width + breach.side_slope * (breach.top - breach.bottom), facts.measures.crest_length)};
  }

  [[nodiscard]] std::optional<RegisterDam> tried(const Draft& draft) const {
    try {
      return built(draft);
    } catch (const InputError&) {
      return {};
    }
  }

  [[nodiscard]] bool holds_a_quarter(Draft draft) const {
    draft.volume = draft.volume.value_or(0) / 4;
    draft.is_level_pool = false;
    return tried(draft).has_value();
  }

  /// A quick test, before the whole dam is built.
  [[nodiscard]] bool holds(const DamLine& line, double level) const {
    if (!given_line_.empty() || options_.level_pool) return true;
    const Grid& grid = ground_.domain.grid;
    DamSite site{.line = line.line, .faces = crossed_faces(grid, extended(line.line, grid.cell_size))};
    Barriers barriers;
    for (const Face& face : site.faces) {
      barriers.insert({face, reversed(face)});
      const double floor = std::max(ground_.bed->at(face.cell), ground_.bed->at(beyond(face)));
      if (!is_nodata(ground_.bed->at(face.cell) + ground_.bed->at(beyond(face))))
        site.crossings.push_back({face.cell, beyond(face), floor, 0});
    }
    if (site.crossings.empty()) return false;
    return site.deepest().floor >= level ||
           cells_under(level, site, true, barriers, *ground_.bed).contains(site.deepest().left);
  }

  /// Where the valley holds the volume, or else as high as the dam and the valley allow. If the DEM cannot have the
  /// true bed, that of a full valley is taken.
  [[nodiscard]] std::optional<double> estimate_level(const std::vector<int>& valley) const {
    const double height = options_.height.value_or(0);
    for (int tenths = 10; tenths >= 5; --tenths) {
      const auto crest = [&](double river) { return river + 0.1 * tenths * height; };
      std::vector<DamLine> found = lines(valley, crest);
      found.resize(std::min<std::size_t>(found.size(), 60));
      const auto line = std::ranges::find_if(
          found, [&](const DamLine& each) { return holds(each, crest(each.river) - freeboard(height)); });
      if (line == found.end()) continue;
      double low = line->river;
      double high = crest(line->river) - freeboard(height);
      bool has_bed = !search_.lake();
      for (int round = 0; round < 9 && !options_.level_pool; ++round) {
        const double level = round == 0 ? high : (low + high) / 2;
        Draft draft = draft_for(*line, level, "");
        draft.volume.reset();
        const std::optional<RegisterDam> dam = tried(draft);
        if (round == 0 && dam && dam->facts.volume < 0.7 * options_.volume.value_or(0)) has_bed = false;
        const auto capacity_of = [&](const DamFacts& facts) {
          return std::max(facts.volume, has_bed ? 0 : 0.55 * facts.lake_area * (level - facts.bed));
        };
        (dam && capacity_of(dam->facts) < options_.volume.value_or(never) ? low : high) = level;
        if (low == high) break;
      }
      return std::floor(10 * (options_.level_pool ? high : low)) / 10;
    }
    return {};
  }

  std::optional<RegisterDam> fit_in(const std::vector<int>& valley, double level, std::string_view source) {
    const double surface = std::max(level, search_.lake() ? search_.lake()->highest : -never);
    int tests = 0;
    int builds = 0;
    for (const DamLine& line : lines(valley, [&](double river) { return surface + freeboard(surface - river); })) {
      if (line.river >= level) continue;
      const Draft draft = draft_for(line, level, source);
      if (!first_draft_) first_draft_ = draft;
      if (++tests > 1200 || builds > 25) break;
      if (!holds(line, level + 0.01)) continue;
      ++builds;
      try {
        return built(draft);
      } catch (const InputError& error) {
        if (first_error_.empty()) {
          first_error_ = error.what();
          first_draft_ = draft;
        }
        if (std::string_view(error.what()).find("cannot hold") != std::string_view::npos) builds += 8;
      }
    }
    return {};
  }

  const InitOptions& options_;
  const Site& ground_;
  Polyline given_line_;
  Point point_;
  DamSearch search_;
  std::optional<Draft> first_draft_;
  std::string first_error_;
};

}  // namespace

RegisterDam fit_register_dam(const InitOptions& options, const Site& ground, Warnings& warnings) {
  return Fitting(options, ground).fit(warnings);
}

}  // namespace spate
