#include "scenario/table.hpp"

#include <cmath>

#include "core/dates.hpp"
#include "core/text.hpp"
#include "core/units.hpp"

namespace spate {
namespace {

std::optional<double> signed_duration(std::string_view text) {
  const std::optional<double> seconds = parse_duration(text.substr(text.starts_with('-') ? 1 : 0));
  return seconds && text.starts_with('-') ? -*seconds : seconds;
}

std::optional<double> number_in(const toml::node& node) {
  if (const auto* whole = node.as_integer()) return static_cast<double>(whole->get());
  return node.value_exact<double>();
}

std::optional<Point> point_in(const toml::node& node) {
  const toml::array* pair = node.as_array();
  if (pair == nullptr || pair->size() != 2) return std::nullopt;
  const Point point{number_in((*pair)[0]).value_or(NAN), number_in((*pair)[1]).value_or(NAN)};
  return std::isfinite(point.x) && std::isfinite(point.y) ? std::optional(point) : std::nullopt;
}

std::string suggestion(std::string_view word, const Words& options) {
  const std::optional<std::string> nearest = nearest_word(word, options);
  return nearest ? fmt::format("Did you mean '{}'? ", *nearest) : "";
}

}  // namespace

std::size_t choose(const Origin& origin, const std::string& word, const Words& options) {
  const auto found = std::ranges::find(options, lower_case(trim(word)));
  if (found != options.end()) return found - options.begin();
  refuse(origin, "'{}' is not a choice here. {}Use one of: {}.", word, suggestion(word, options),
         fmt::join(options, ", "));
}

Table::Table(const Reading& reading, const toml::table& source, toml::table& as_run, std::string name,
             const Words& keys)
    : reading_(reading), source_(&source), as_run_(&as_run), name_(std::move(name)) {
  for (const auto& [key, value] : source) {
    if (std::ranges::find(keys, key.str()) != keys.end()) continue;
    refuse(origin(std::string(key.str())), "unknown key. {}The keys here are: {}.", suggestion(key.str(), keys),
           fmt::join(keys, ", "));
  }
}

std::string Table::full_name(const std::string& key) const {
  return name_ + (name_.empty() || key.empty() ? "" : ".") + key;
}

Origin Table::origin(const std::string& key) const {
  const toml::node* node = has(key) ? source_->get(key) : source_;
  const std::string file = reading_.scenario->path.string();
  if (file == unsaved_scenario && !full_name(key).empty()) return full_name(key);
  if (node->source().path && (node != source_ || !name_.empty()))
    return fmt::format("{}, line {}, {}", file, node->source().begin.line, full_name(key));
  return has(key) ? fmt::format("{}, --set {}", file, full_name(key)) : fmt::format("{}, {}", file, full_name(key));
}

std::string Table::one_of(const Words& keys, bool required) const {
  Words given;
  std::ranges::copy_if(keys, std::back_inserter(given), [&](const std::string& key) { return has(key); });
  if (given.size() > 1) refuse(origin(given[1]), "'{}' and '{}' are both given. Keep one.", given[0], given[1]);
  if (given.empty() && required) refuse(origin(), "a key is missing. Add one of: {}.", fmt::join(keys, ", "));
  return given.empty() ? "" : given[0];
}

const toml::node* Table::take(const std::string& key, bool required) {
  taken_.insert(key);
  const toml::node* node = source_->get(key);
  if (node == nullptr && required) refuse(origin(key), "this key is required, but missing. Add it.");
  return node;
}

double Table::checked(const std::string& key, double value, Range range) {
  if (!range.holds(value)) refuse(origin(key), "{:g} is out of range. It must be {}.", value, range.in_words());
  as_run_->insert_or_assign(key, value);
  return value;
}

double Table::number(const std::string& key, Range range, std::optional<double> fallback) {
  const toml::node* node = take(key, !fallback);
  const std::optional<double> value = node != nullptr ? number_in(*node) : fallback;
  if (!value) refuse(origin(key), "this is not a number. Write it without quotes or a unit.");
  return checked(key, *value, range);
}

std::optional<double> Table::optional_number(const std::string& key, Range range) {
  return has(key) ? std::optional(number(key, range)) : std::nullopt;
}

double Table::time(const std::string& key, Range range, std::optional<double> fallback) {
  const toml::node* node = take(key, !fallback);
  const std::optional<double> seconds = node == nullptr     ? fallback
                                        : node->is_string() ? signed_duration(trim(node->as_string()->get()))
                                                            : number_in(*node);
  if (!seconds)
    refuse(origin(key),
           R"(this is not a time. Write seconds, or text such as "90 min" or "1.5 h" (units: s, min, h, d).)");
  return checked(key, *seconds, range);
}

bool Table::is_auto(const std::string& key) {
  return lower_case(trim((*source_)[key].value_or(std::string()))) == "auto" && !text(key).empty();
}

bool Table::flag(const std::string& key, bool fallback) {
  const toml::node* node = take(key, false);
  const std::optional<bool> value = node != nullptr ? node->value_exact<bool>() : fallback;
  if (!value) refuse(origin(key), "this is neither true nor false. Write one of them, without quotes.");
  as_run_->insert_or_assign(key, *value);
  return *value;
}

std::string Table::text(const std::string& key, std::optional<std::string> fallback) {
  const toml::node* node = take(key, !fallback);
  std::optional<std::string> value = node != nullptr ? node->value_exact<std::string>() : std::move(fallback);
  if (!value) refuse(origin(key), "this is not text. Put it in quotes.");
  as_run_->insert_or_assign(key, *value);
  return *value;
}

toml::array Table::take_list(const std::string& key) {
  const toml::node* node = take(key, false);
  toml::array list;
  if (node != nullptr) node->visit([&](const auto& value) { list.push_back(value); });
  list.flatten();
  as_run_->insert_or_assign(key, list);
  return list;
}

std::vector<double> Table::numbers(const std::string& key) {
  std::vector<double> values;
  for (const toml::node& item : take_list(key)) {
    const std::optional<double> value = number_in(item);
    if (!value) refuse(origin(key), "this is not a list of numbers. Write it as [0, -999], without quotes.");
    values.push_back(*value);
  }
  return values;
}

Words Table::columns(const std::string& key) {
  Words names;
  for (const toml::node& item : take_list(key)) {
    if (!item.is_string() && !item.is_integer())
      refuse(origin(key), "this is not a column. Give its header in quotes, or its place, counted from 1.");
    names.push_back(item.is_string() ? item.as_string()->get() : std::to_string(item.as_integer()->get()));
  }
  if (names.size() == 1) as_run_->insert_or_assign(key, names[0]);
  return names;
}

Words Table::texts(const std::string& key) {
  Words words;
  for (const toml::node& item : take_list(key)) {
    if (!item.is_string()) refuse(origin(key), R"(this is not a list of texts. Write it as ["first", "second"].)");
    words.push_back(item.as_string()->get());
  }
  return words;
}

std::size_t Table::choice(const std::string& key, const Words& options, std::optional<std::string> fallback) {
  return choose(origin(key), text(key, std::move(fallback)), options);
}

double Table::date(const std::string& key) {
  const toml::node* node = take(key, true);
  std::optional<toml::date_time> moment = node->value_exact<toml::date_time>();
  if (const auto* day = node->as_date()) moment = toml::date_time(day->get());
  if (!moment) refuse(origin(key), "this is not a date. Write it without quotes, as 2000-01-31T12:00:00Z.");
  as_run_->insert_or_assign(key, *moment);
  const int minutes =
      60 * moment->time.hour + moment->time.minute - moment->offset.value_or(toml::time_offset{}).minutes;
  return seconds_of_day(moment->date.year, moment->date.month, moment->date.day).value_or(0) + 60.0 * minutes +
         moment->time.second;
}

std::string Table::first_path(const std::string& key) const {
  const auto node = has_table(key) ? (*source_)[key]["file"] : (*source_)[key];
  return (node.is_array() ? node[0] : node).value_or(std::string());
}

bool Table::has_zone(const std::string& key) const {
  return (*source_)[key].value_exact<toml::date_time>().value_or(toml::date_time{}).offset.has_value();
}

Point Table::point(const std::string& key) {
  const std::optional<Point> point = point_in(*take(key, true));
  if (!point) refuse(origin(key), "this is not a point. Write two numbers, as [x, y].");
  as_run_->insert_or_assign(key, toml::array{point->x, point->y});
  return *point;
}

std::vector<Point> Table::pairs(const std::string& key, std::size_t least, std::string_view example,
                                std::vector<double>* thirds) {
  const toml::array* rows = take(key, true)->as_array();
  if (rows == nullptr || rows->size() < least)
    refuse(origin(key), "this needs at least {} pairs of numbers. Write it as {}.", least, example);
  std::vector<Point> points;
  for (const toml::node& row : *rows) {
    toml::array pair = row.is_array() ? *row.as_array() : toml::array();
    if (thirds != nullptr && pair.size() == 3 && std::isfinite(number_in(pair[2]).value_or(NAN))) {
      thirds->push_back(number_in(pair[2]).value_or(NAN));
      pair.pop_back();
    }
    const std::optional<Point> point = point_in(pair);
    if (!point)
      refuse(origin(key), "entry {} is not a pair of numbers. Write the list as {}.", points.size() + 1, example);
    points.push_back(*point);
  }
  as_run_->insert_or_assign(key, *rows);
  return points;
}

FileInput Table::file(const std::string& key) {
  std::string name = text(key);
  FileInput input = resolve(key, name);
  as_run_->insert_or_assign(key, name);
  return input;
}

std::vector<FileInput> Table::files(const std::string& key) {
  if (!has_list(key)) return {file(key)};
  std::vector<FileInput> inputs;
  toml::array resolved;
  for (std::string name : texts(key)) {
    inputs.push_back(resolve(key, name));
    resolved.push_back(name);
  }
  if (inputs.empty()) refuse(origin(key), "the list is empty. Name a file.");
  as_run_->insert_or_assign(key, std::move(resolved));
  return inputs;
}

FileInput Table::resolve(const std::string& key, std::string& name) {
  if (name.find("://") != std::string::npos || name.starts_with("/vsi"))
    refuse(origin(key), "'{}' is an address, not a file on this machine. Download or unpack it, and name the copy.",
           name);
  if (name.empty()) refuse(origin(key), "the path is empty. Name a file.");
  if (std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; })) {
    refuse(origin(key),
           "a backslash in this path was read as a control character. Write paths with forward slashes, or between "
           "single quotes.");
  }
  FileInput input{.origin = origin(key)};
  if (name.starts_with("NETCDF:") && name.rfind(':') > 7) {
    input.variable = name.substr(name.rfind(':') + 1);
    name = name.substr(7, name.rfind(':') - 7);
    std::erase(name, '"');
  }
  constexpr std::string_view layer_mark = "|layername=";  // as QGIS writes it
  if (const std::size_t mark = name.find(layer_mark); mark != std::string::npos) {
    input.layer = name.substr(mark + layer_mark.size());
    name.resize(mark);
  }
  const std::filesystem::path folder = std::filesystem::absolute(reading_.scenario->path).parent_path();
  std::error_code error;
  if (!std::filesystem::exists(folder / name, error)) std::ranges::replace(name, '\\', '/');  // written on Windows
  input.path =
      std::filesystem::weakly_canonical((folder / name).parent_path(), error) / std::filesystem::path(name).filename();
  if (error) input.path = folder / name;
  if (!input.path.has_filename()) input.path = input.path.parent_path();
  std::filesystem::path archive = input.path;
  while (archive.has_relative_path() && !std::filesystem::exists(archive, error)) archive = archive.parent_path();
  if (!std::filesystem::is_directory(input.path, error))
    require_readable(is_one_of(extension_of(archive), ".zip .tar .tgz .gz") ? archive : input.path, input.origin);

  reading_.scenario->files.push_back(input);
  reading_.scenario->settings[full_name(key)] = {file_setting, true};
  name = input.path.string();
  if (!input.variable.empty()) name = fmt::format("NETCDF:\"{}\":{}", name, input.variable);
  if (!input.layer.empty()) name.append(layer_mark).append(input.layer);
  return input;
}

void Table::table(const std::string& key, const Words& keys, const std::function<void(Table&)>& read) {
  const toml::node* node = take(key, false);
  if (node != nullptr && !node->is_table())
    refuse(origin(key), "this must be one table. Start it with the line [{}].", full_name(key));
  const toml::table empty;
  toml::table as_run;
  Table child(reading_, node != nullptr ? *node->as_table() : empty, as_run, full_name(key), keys);
  read(child);
  child.finish();
  if (!as_run.empty()) as_run_->insert_or_assign(key, std::move(as_run));
}

void Table::tables(const std::string& key, const Words& keys, const std::function<void(Table&)>& read) {
  const toml::node* node = take(key, false);
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return;
  if (!node->is_array_of_tables())
    refuse(origin(key), "this must be a list of tables. Start each with the line [[{}]], in double brackets.",
           full_name(key));
  toml::array list;
  for (const toml::node& item : *node->as_array()) {
    toml::table as_run;
    Table child(reading_, *item.as_table(), as_run, fmt::format("{}.{}", full_name(key), list.size()), keys);
    read(child);
    child.finish();
    list.push_back(std::move(as_run));
  }
  as_run_->insert_or_assign(key, std::move(list));
}

void Table::finish() const {
  for (const auto& [key, value] : *source_) {
    const std::string name(key.str());
    if (!taken_.contains(name))
      refuse(origin(name), "this key has no effect with the other settings beside it. Remove it, or change them.");
  }
}

}  // namespace spate
