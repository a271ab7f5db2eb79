// One table of a scenario. Values are checked as they are taken, and copied, defaults too, into the scenario as run.
#pragma once

#include <toml++/toml.h>

#include <functional>
#include <set>

#include "scenario/scenario.hpp"

namespace spate {

/// What the tables of one file share.
struct Reading {
  ScenarioBase* scenario;
  Warnings* warnings;
  std::set<std::string>* names;  ///< of the dams, gauges and sections so far, each after its kind
};

class Table {
 public:
  /// Refuses any key that is not among `keys`.
  Table(const Reading& reading, const toml::table& source, toml::table& as_run, std::string name, const Words& keys);

  [[nodiscard]] const Reading& reading() const { return reading_; }
  [[nodiscard]] ScenarioBase& scenario() const { return *reading_.scenario; }
  [[nodiscard]] Warnings& warnings() const { return *reading_.warnings; }
  [[nodiscard]] bool has(const std::string& key) const { return source_->contains(key); }
  [[nodiscard]] bool has_text(const std::string& key) const { return (*source_)[key].is_string(); }
  [[nodiscard]] bool has_table(const std::string& key) const { return (*source_)[key].is_table(); }
  /// Without taking the key: its text, the first text of its list, or the same of the key `file` in its table.
  [[nodiscard]] std::string first_path(const std::string& key) const;
  [[nodiscard]] bool has_zone(const std::string& key) const;
  [[nodiscard]] std::string full_name(const std::string& key) const;
  /// Of a key, or with none of the table itself.
  [[nodiscard]] Origin origin(const std::string& key = "") const;

  /// Which one of the keys is given, or "" if none is and that is allowed.
  [[nodiscard]] std::string one_of(const Words& keys, bool required = true) const;

  // Without a fallback, a key is required.
  double number(const std::string& key, Range range, std::optional<double> fallback = {});
  std::optional<double> optional_number(const std::string& key, Range range);
  double time(const std::string& key, Range range, std::optional<double> fallback = {});
  /// Takes the key if it is "auto".
  bool is_auto(const std::string& key);
  bool flag(const std::string& key, bool fallback);
  std::string text(const std::string& key, std::optional<std::string> fallback = {});
  Words texts(const std::string& key);
  std::vector<double> numbers(const std::string& key);
  /// Headers, or places counted from 1.
  Words columns(const std::string& key);
  /// The place of the key's text among the options.
  std::size_t choice(const std::string& key, const Words& options, std::optional<std::string> fallback = {});
  /// Seconds since 1970, UTC.
  double date(const std::string& key);
  Point point(const std::string& key);
  /// Rows of two numbers. With `thirds`, they may have three.
  std::vector<Point> pairs(const std::string& key, std::size_t least, std::string_view example,
                           std::vector<double>* thirds = nullptr);
  [[nodiscard]] bool has_list(const std::string& key) const { return (*source_)[key].is_array(); }
  [[nodiscard]] bool has_rows(const std::string& key) const { return (*source_)[key][0].is_array(); }
  FileInput file(const std::string& key);
  /// One, or a list.
  std::vector<FileInput> files(const std::string& key);

  /// Reads a table, which may be left out.
  void table(const std::string& key, const Words& keys, const std::function<void(Table&)>& read);
  /// Reads each table of a list.
  void tables(const std::string& key, const Words& keys, const std::function<void(Table&)>& read);

  /// Refuses any key that has not been taken: the other settings leave it without effect.
  void finish() const;

 private:
  /// A value alone counts as a list of one.
  toml::array take_list(const std::string& key);
  /// The name becomes the absolute one.
  FileInput resolve(const std::string& key, std::string& name);
  /// Null if the key is left out.
  const toml::node* take(const std::string& key, bool required);
  double checked(const std::string& key, double value, Range range);

  Reading reading_;
  const toml::table* source_;
  toml::table* as_run_;
  std::string name_;
  std::set<std::string> taken_;
};

/// The place of a word among the options, whatever its case.
std::size_t choose(const Origin& origin, const std::string& word, const Words& options);

}  // namespace spate
