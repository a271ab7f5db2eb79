#include "study/members.hpp"

#include "core/text.hpp"

namespace spate {
namespace {

constexpr std::size_t most_members = 10'000;

std::vector<std::string> split_values(std::string_view text, const Origin& origin) {
  std::vector<std::string> values(1);
  int brackets = 0;
  char quote = 0;
  for (const char letter : text) {
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if (letter == '"' || (letter == '\'' && (brackets > 0 || trim(values.back()).empty()))) {
      quote = letter;
    } else if (letter == ',' && brackets == 0) {
      values.emplace_back();
      continue;
    } else {
      brackets += letter == '[' || letter == '{' ? 1 : letter == ']' || letter == '}' ? -1 : 0;
    }
    values.back() += letter;
  }
  if (brackets != 0 || quote != 0) refuse(origin, "a bracket or quote is not closed. Close it.");
  for (auto value = values.begin(); value != values.end(); ++value) {
    *value = std::string(trim(*value));
    if (value->empty()) refuse(origin, "a value is empty. Write KEY=V1,V2,... with one comma between two values.");
    if (std::find(values.begin(), value, *value) != value)
      refuse(origin, "'{}' is given twice. Give each value once, and write decimals with a point.", *value);
  }
  return values;
}

}  // namespace

std::string member_name(std::size_t index) { return fmt::format("member-{:04}", index); }

Members combine(const std::vector<std::string>& variations) {
  Members members{{}, {Member{}}};
  for (const std::string& variation : variations) {
    const Origin origin = "--vary " + variation.substr(0, 80);
    const std::size_t equals = variation.find('=');
    const std::string key(trim(std::string_view(variation).substr(0, equals)));
    if (equals == std::string::npos || key.empty())
      refuse(origin, "a key or its values are missing. Write KEY=V1,V2,..., as in friction.coefficient=0.03,0.05.");
    if (std::ranges::find(members.keys, key) != members.keys.end())
      refuse(origin, "this key is varied twice. Give all its values in one --vary.");
    members.keys.push_back(key);

    const std::vector<std::string> values = split_values(std::string_view(variation).substr(equals + 1), origin);
    if (members.list.size() * values.size() > most_members)
      refuse(origin, "this makes more than {} members. Vary fewer values.", most_members);
    std::vector<Member> longer;
    for (const Member& member : members.list) {
      for (const std::string& value : values) {
        longer.push_back({member_name(longer.size()), member.values, member.settings});
        longer.back().values.push_back(value);
        longer.back().settings.push_back(fmt::format("{}={}", key, value));
      }
    }
    members.list = std::move(longer);
  }
  for (Member& member : members.list) member.label = fmt::format("{}", fmt::join(member.settings, ", "));
  return members;
}

}  // namespace spate
