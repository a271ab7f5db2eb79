#include "scenario/document.hpp"

#include <sstream>

#include "core/text.hpp"
#include "scenario/scenario.hpp"

namespace spate {
namespace {

/// The position just after the string or comment that starts here.
std::size_t skip_literal(std::string_view text, std::size_t start) {
  const char quote = text[start];
  if (quote == '#') return std::min(text.find('\n', start), text.size());
  const std::string triple(3, quote);
  const std::string_view closing = std::string_view(triple).substr(0, text.substr(start).starts_with(triple) ? 3 : 1);
  for (std::size_t at = start + closing.size(); at < text.size(); ++at) {
    if (closing.size() == 1 && text[at] == '\n') return at;
    if (text.substr(at).starts_with(closing))
      return closing.size() == 1 ? at + 1 : std::min(text.find_first_not_of(quote, at), text.size());
    if (quote == '"' && text[at] == '\\') ++at;
  }
  return text.size();
}

/// The parser recurses once for each bracket and each dot in a key, so these are counted first.
void require_shallow(std::string_view text, const Origin& origin) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'' || letter == '#') {
      at = skip_literal(text, at);
      continue;
    }
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') brackets = std::max(brackets - 1, 0);
    if (letter == '.') ++dots;
    if (letter == ',' || letter == '=' || letter == '\n') dots = 0;
    if (std::max(brackets, dots) > most_nesting) {
      refuse(fmt::format("{}, line {}", origin, 1 + std::count(text.begin(), text.begin() + at, '\n')),
             "brackets or dotted keys nest more than {} deep, the limit. Check that this is a scenario, and that its "
             "brackets close.",
             most_nesting);
    }
    ++at;
  }
}

std::string_view mend_for(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\u201C") || has("\u201D") || has("\u2018")) return "Use straight quotes, not curly ones.";
  if (has("\u00A0")) return "Replace the no-break space in this line with a plain one.";
  if (has("\\")) return "Write paths with forward slashes, or between single quotes.";
  if (has(",") && !has("[")) return "Write decimals with a point, and numbers without separators.";
  return "Write each setting once, as key = value, with text in quotes.";
}

toml::node& step_into(toml::node& parent, const std::string& key, bool is_list, const Origin& origin) {
  if (toml::table* table = parent.as_table()) {
    return is_list ? table->emplace<toml::array>(key).first->second : table->emplace<toml::table>(key).first->second;
  }
  toml::array* array = parent.as_array();
  if (array == nullptr) refuse(origin, "'{}' follows a key that holds a single value. Check the key.", key);
  const double index = parse_number(key).value_or(-1);
  if (index < 0 || index > static_cast<double>(array->size()) ||
      key.find_first_not_of("0123456789") != std::string::npos) {
    refuse(origin, "'{}' is not a place in this list of {}. Count from 0, as in dam.0.level.", key, array->size());
  }
  if (index == static_cast<double>(array->size())) array->emplace_back<toml::table>();
  return (*array)[static_cast<std::size_t>(index)];
}

void remove_key(toml::table& document, const std::string& dotted) {
  toml::node_view<toml::node> parent(document);
  std::istringstream parts(dotted);
  for (std::string part; std::getline(parts, part, '.');) {
    if (parts.eof() && parent.is_table()) parent.as_table()->erase(part);
    const double index = parse_number(part).value_or(-1);
    toml::array* list = parent.as_array();
    const bool is_place = list != nullptr && index >= 0 && index < static_cast<double>(list->size());
    if (parts.eof() && is_place) return void(list->erase(list->cbegin() + static_cast<std::ptrdiff_t>(index)));
    parent = is_place ? parent[static_cast<std::size_t>(index)] : parent[part];
  }
}

std::string format_value(const toml::node& node) {
  if (const auto* number = node.as_floating_point()) {
    const std::string digits = fmt::format("{}", number->get());
    // Beyond 2^53, TOML could not hold it as an integer.
    return digits.find_first_of(".en") == std::string::npos && std::abs(number->get()) > 1e15 ? digits + ".0" : digits;
  }
  std::vector<std::string> items;
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& item : *array) items.push_back(format_value(item));
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  std::ostringstream text;
  text << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return text.str();
}

void format_entry(const std::string& prefix, const std::string& key, const toml::node& node, std::string& text) {
  const auto has_header = [](const toml::node& entry) { return entry.is_table() || entry.is_array_of_tables(); };
  const auto format_table = [&](const std::string& header, const toml::table& table) {
    text += "\n" + header + "\n";
    for (const bool headers : {false, true}) {
      for (const auto& [name, entry] : table) {
        if (has_header(entry) == headers) format_entry(prefix + key + ".", std::string(name.str()), entry, text);
      }
    }
  };
  if (!has_header(node)) text += fmt::format("{} = {}\n", key, format_value(node));
  if (node.is_table()) format_table(fmt::format("[{}{}]", prefix, key), *node.as_table());
  if (!node.is_array_of_tables()) return;
  for (const toml::node& item : *node.as_array()) format_table(fmt::format("[[{}{}]]", prefix, key), *item.as_table());
}

void flatten_into(const std::string& key, const toml::node& node, std::map<std::string, std::string>& values) {
  const std::string prefix = key.empty() ? "" : key + ".";
  if (const toml::table* table = node.as_table()) {
    for (const auto& [name, entry] : *table) flatten_into(prefix + std::string(name.str()), entry, values);
  } else if (node.is_array_of_tables()) {
    for (std::size_t index = 0; index < node.as_array()->size(); ++index)
      flatten_into(prefix + std::to_string(index), (*node.as_array())[index], values);
  } else {
    values[key] = format_value(node);
  }
}

}  // namespace

std::string format_text(const std::string& text) { return format_value(toml::value<std::string>(text)); }

std::map<std::string, std::string> flatten_document(const toml::table& document) {
  std::map<std::string, std::string> values;
  flatten_into("", document, values);
  return values;
}

std::map<std::string, std::string> values_in(const std::string& as_run) {
  try {
    return flatten_document(parse_document(as_run, ""));
  } catch (const InputError&) {
    return {};
  }
}

std::string format_document(const toml::table& document, const std::vector<std::string>& order) {
  std::string text;
  for (const std::string& key : order) {
    if (const toml::node* node = document.get(key)) format_entry("", key, *node, text);
  }
  return text;
}

std::string terrain_in(const std::string& text, const std::filesystem::path& path, const Words& settings) {
  toml::table document = parse_document(text, path);
  for (const std::string& setting : settings) apply_setting(document, setting);
  return format_document(document, {"terrain"});
}

toml::table parse_document(const std::string& text, const std::filesystem::path& path) {
  require_shallow(text, path.string());
  try {
    return toml::parse(text, path.string());
  } catch (const toml::parse_error& error) {
    std::istringstream lines(text);
    std::string line;
    for (unsigned number = 0; number < error.source().begin.line; ++number) std::getline(lines, line);
    refuse(fmt::format("{}, line {}", path.string(), error.source().begin.line), "this is not valid TOML ({}). {}",
           error.description(), mend_for(line));
  }
}

void apply_setting(toml::table& document, const std::string& setting) {
  const Origin origin = "--set " + setting.substr(0, 80);
  const std::size_t equals = setting.find('=');
  if (setting.starts_with('!') && equals == std::string::npos) return remove_key(document, setting.substr(1));
  if (equals == std::string::npos || equals == 0)
    refuse(origin, "a key or its value is missing. Write KEY=VALUE, as in dam.0.level=98.");
  const std::string value(trim(std::string_view(setting).substr(equals + 1)));
  require_shallow(setting.substr(0, equals), origin);

  toml::table holder{{"value", value}};
  if (value.find_first_of("[{\"") == 0 || std::ranges::count(value, '.') <= most_nesting) {
    require_shallow(value, origin);
    try {
      toml::table parsed = toml::parse("value = " + value);
      if (parsed.size() == 1) holder = std::move(parsed);
    } catch (const toml::parse_error& error) {
      if (value.starts_with('[') || value.starts_with('{'))
        refuse(origin, "the value is not valid TOML ({}). Check its brackets and commas.", error.description());
    }
  }

  toml::node* parent = &document;
  toml::node* target = parent;
  std::string key;
  std::istringstream keys{std::string(trim(std::string_view(setting).substr(0, equals)))};
  for (std::string part; std::getline(keys, part, '.'); key = part) {
    // A key within a path, such as discharge.column, makes that the table's `file`.
    if (target->is_string() && parent->is_table()) {
      toml::table with_file{{"file", target->as_string()->get()}};
      target = &parent->as_table()->insert_or_assign(key, std::move(with_file)).first->second;
    }
    parent = target;
    target = &step_into(*parent, part, std::isdigit(keys.peek()) != 0, origin);
  }
  holder.get("value")->visit([&](auto& node) {
    if (toml::table* table = parent->as_table()) {
      table->insert_or_assign(key, std::move(node));
    } else {
      toml::array& array = *parent->as_array();
      array.replace(array.cbegin() + std::stol(key), std::move(node));
    }
  });
}

}  // namespace spate
