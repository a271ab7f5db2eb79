#include "io/rain/rain_spans.hpp"

#include <cmath>
#include <map>
#include <set>

namespace spate::geo {
namespace {

class RainScheduler {
 public:
  RainScheduler(const TimeFacts& facts, RainKind kind, const RainRequest& request, const std::string& name,
                Warnings& warnings)
      : facts_(facts), kind_(kind), request_(request), name_(name), warnings_(&warnings) {}

  RainSchedule schedule(std::vector<LayerTime> layers) {
    const bool has_spans = keep_spans(layers);
    sort_by_time(layers);
    const bool of_totals = kind_ == RainKind::cumulative;
    refuse_idle_key("reset", request_.reset && (has_spans || !of_totals));
    refuse_idle_key("stamp", request_.stamp && (has_spans || of_totals));
    refuse_idle_key("interval", request_.interval && (has_spans || of_totals) && request_.times != RainTimes::order);
    if (!has_spans && of_totals) span_totals();
    if (!has_spans && !of_totals) span_intervals();
    write_recipes();
    count_from_start();
    warn_of_gaps();
    return std::move(result_);
  }

 private:
  /// The layers of one time.
  struct Entry {
    double from, time;
    std::optional<double> origin;
    std::vector<std::size_t> layers;
  };

  static constexpr double jitter = 0.1;  ///< of an interval, by which a radar's clock may waver

  [[nodiscard]] std::string when(double time) const {
    return facts_.dated ? format_date(time) : fmt::format("{:g} s", time);
  }

  void refuse_idle_key(const char* key, bool is_idle) const {
    if (is_idle)
      refuse(request_.origin(), "`{}` has no effect on '{}', with its kind and its own times. Remove it.", key, name_);
  }

  /// Whether the layers' own spans hold. Totals need theirs only if they show from when they count.
  bool keep_spans(std::vector<LayerTime>& layers) const {
    std::set<double> starts;
    std::set<double> ends;
    std::size_t spanning = 0;
    for (const LayerTime& layer : layers) {
      if (!layer.from || layer.from == layer.time) continue;
      starts.insert(*layer.from);
      ends.insert(*layer.time);
      ++spanning;
    }
    const bool counts_on = starts.size() < ends.size() || ends.size() == 1;
    if (spanning == 0 || (kind_ == RainKind::cumulative && !counts_on)) {
      for (LayerTime& layer : layers) layer.from.reset();
      return false;
    }
    for (LayerTime& layer : layers) {
      if (!layer.from && layer.origin != layer.time)
        refuse(request_.origin(),
               "in '{}', some maps say which span they cover, but that of {} does not. Use files of one kind.", name_,
               when(*layer.time));
      layer.from = layer.from.value_or(*layer.time);
    }
    return true;
  }

  /// Of several spans with one end, as a forecast gives them, the shortest is kept.
  void sort_by_time(const std::vector<LayerTime>& layers) {
    std::map<double, Entry> by_time;
    for (std::size_t index = 0; index < layers.size(); ++index) {
      const LayerTime& layer = layers[index];
      if (layer.from == layer.time) continue;
      const Entry own{layer.from.value_or(*layer.time), *layer.time, layer.origin, {}};
      Entry& entry = by_time.try_emplace(own.time, own).first->second;
      if (own.from > entry.from) entry = own;
      if (own.from == entry.from) entry.layers.push_back(index);
    }
    for (auto& [time, entry] : by_time) entries_.push_back(std::move(entry));
  }

  void span_totals() {
    result_.totals_are_assumed = true;
    result_.starts_from_first = !request_.reset && !entries_.front().origin;
    const double first = entries_.front().time;
    for (Entry& entry : entries_) {
      entry.from = request_.reset ? (std::ceil(entry.time / *request_.reset) - 1) * *request_.reset
                                  : entry.origin.value_or(first);
    }
    // A file often starts with the whole total of the day before.
    if (request_.reset && entries_.size() > 1 && first == entries_[1].from &&
        entries_[1].time - first < *request_.reset)
      entries_.erase(entries_.begin());
    result_.how = ", as totals";
  }

  [[nodiscard]] std::vector<double> spacings() const {
    std::vector<double> gaps;
    for (std::size_t index = 1; index < entries_.size(); ++index)
      gaps.push_back(entries_[index].time - entries_[index - 1].time);
    if (gaps.empty())
      refuse(request_.origin(),
             R"('{}' has one time only, and does not say how long its rain lasts. Set such as interval = "1 h".)",
             name_);
    return gaps;
  }

  /// A radar's lost scan is bridged. Otherwise a longer gap may be lost maps, dry ones that were left out, or one map
  /// of a longer time.
  void require_even(std::vector<double> gaps) const {
    const std::size_t longest = std::ranges::max_element(gaps) - gaps.begin();
    const double most = gaps[longest];
    std::ranges::sort(gaps);
    const double usual = gaps[(gaps.size() - 1) / 2];
    if (most <= (1 + 2 * jitter) * usual) return;
    const std::string gap = fmt::format("the maps of '{}' are mostly {:g} s apart, but {:g} s after {}", name_, usual,
                                        most, when(entries_[longest].time));
    if (kind_ == RainKind::rate && most <= (3 + jitter) * usual)
      return warnings_->add(request_.origin(), "{}. The maps beside such a gap bridge it.", gap);
    refuse(
        request_.origin(),
        R"({}. Set interval = {:g} if no rain falls in such a gap, or interval = "auto" if each map lasts up to its neighbour.)",
        gap, usual);
  }

  [[nodiscard]] RainStamp choose_stamp(double length) const {
    if (request_.stamp) return *request_.stamp;
    if (kind_ == RainKind::rate && facts_.are_instants) return RainStamp::middle;
    if (facts_.end_their_spans) return RainStamp::end;
    if (kind_ != RainKind::rate || length > 3600 * (1 + jitter)) {
      refuse(
          request_.origin(),
          R"('{}' does not say whether a map's rain falls before its time or after it. Set stamp = "end", "start" or "middle".)",
          name_);
    }
    warnings_->add(
        request_.origin(),
        R"('{}' does not say when a map's rate holds, so its time is taken as the middle. Set stamp = "end", "start" or "middle".)",
        name_);
    return RainStamp::middle;
  }

  void span_intervals() {
    const double fixed = request_.interval.value_or(0);
    const std::vector<double> gaps = fixed > 0 && entries_.size() == 1 ? std::vector{fixed} : spacings();
    if (!request_.interval) require_even(gaps);
    const RainStamp stamp = choose_stamp(fixed > 0 ? fixed : std::ranges::min(gaps));
    const double before = stamp == RainStamp::end ? 1 : stamp == RainStamp::start ? 0 : 0.5;
    const auto length = [&](std::size_t gap) {
      const double spacing = gaps[std::min(gap, gaps.size() - 1)];
      return fixed > 0 && std::abs(spacing - fixed) > jitter * fixed ? fixed : spacing;
    };
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      Entry& entry = entries_[index];
      entry.from = entry.time - before * length(index > 0 ? index - 1 : 0);
      entry.time += (1 - before) * length(index);
    }
    result_.how = fmt::format(", each the {} of its span", stamp == RainStamp::end     ? "end"
                                                           : stamp == RainStamp::start ? "start"
                                                                                       : "middle");
  }

  /// Spans with one start are totals, of which each adds to the one before.
  void write_recipes() {
    const auto term = [&](const Entry& entry, double sign) {
      return RainTerm{entry.layers, sign * (kind_ == RainKind::rate ? (entry.time - entry.from) / 3600 : 1)};
    };
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      const Entry& entry = entries_[index];
      const Entry* last = index > 0 ? &entries_[index - 1] : nullptr;
      if (last != nullptr && last->from == entry.from) {
        result_.recipes.push_back({{last->time, entry.time}, term(entry, 1), term(*last, -1)});
      } else if (last != nullptr && entry.from < last->time - 1e-6) {
        refuse(request_.origin(),
               "in '{}', the rain from {} to {} overlaps that up to {}, and would fall twice. Keep maps that follow "
               "one another.",
               name_, when(entry.from), when(entry.time), when(last->time));
      } else if (entry.time > entry.from) {
        // Some files end a span a second before the next.
        const bool joins = last != nullptr && entry.from - last->time <= 0.01 * (entry.time - entry.from);
        const Entry joined{joins ? last->time : entry.from, entry.time, {}, entry.layers};
        result_.recipes.push_back({{joined.from, joined.time}, term(joined, 1), std::nullopt});
      }
    }
    if (result_.recipes.empty())
      refuse(request_.origin(),
             R"('{}' holds one total, and none to count from. Set kind = "depth", with its interval.)", name_);
  }

  void count_from_start() {
    const double first = result_.recipes.front().span.from;
    const double last = result_.recipes.back().span.to;
    if (facts_.dated) result_.start_date = request_.start_date.value_or(std::floor(first));
    const double start = result_.start_date.value_or(0);
    if (facts_.dated && !request_.start_date)
      warnings_->add(request_.origin(), "time.start is not given, so t = 0 is the start of the first map, {} UTC.",
                     when(start));
    if (first >= start + request_.end_time || last <= start) {
      refuse(request_.origin(),
             "the maps of '{}', from {} to {}, lie outside the run, which starts at {}. Set time.start, or check the "
             "year.",
             name_, when(first), when(last), when(start));
    }
    for (RainRecipe& recipe : result_.recipes) recipe.span = {recipe.span.from - start, recipe.span.to - start};
  }

  void warn_of_gaps() const {
    double lost = 0;
    std::optional<double> first;
    for (std::size_t index = 1; index < result_.recipes.size(); ++index) {
      const double from = std::max(result_.recipes[index - 1].span.to, 0.0);
      const double to = std::min(result_.recipes[index].span.from, request_.end_time);
      if (to <= from) continue;
      lost += to - from;
      first = first.value_or(from);
    }
    if (first)
      warnings_->add(request_.origin(), "'{}' has no map for {:g} s of the run, first after {}. No rain falls then.",
                     name_, lost, when(*first + result_.start_date.value_or(0)));
  }

  const TimeFacts& facts_;
  RainKind kind_;
  const RainRequest& request_;
  const std::string& name_;
  Warnings* warnings_;
  std::vector<Entry> entries_;
  RainSchedule result_;
};

}  // namespace

RainSchedule schedule_rain(std::vector<LayerTime> layers, const TimeFacts& facts, RainKind kind,
                           const RainRequest& request, const std::string& name, Warnings& warnings) {
  return RainScheduler(facts, kind, request, name, warnings).schedule(std::move(layers));
}

}  // namespace spate::geo
