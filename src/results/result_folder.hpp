// A folder of results. Through it, Spate removes or replaces only files that it wrote itself, and that nobody has
// changed since.
#pragma once

#include <map>
#include <set>

#include "core/messages.hpp"
#include "io/files/folder_lock.hpp"
#include "results/result_names.hpp"

namespace spate {

class ResultFolder {
 public:
  /// No other process can take it while this lives. One that does not exist is taken when it is created.
  ResultFolder(std::filesystem::path path, Warnings& warnings, FolderLock::IfBusy if_busy = FolderLock::IfBusy::refuse);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool is_taken() const { return lock_.has_value(); }
  void create();

  [[nodiscard]] bool holds(const std::string& name) const;
  /// Whether it is there, and is not as Spate left it.
  bool is_foreign(const std::string& name);
  /// Refuses a foreign file, by name. A user's style is no obstacle: it is kept in place of Spate's.
  void require_replaceable(const FileNames& names);
  /// Refuses if one of the files is among the inputs.
  void require_no_input(const FileNames& names, const std::set<std::filesystem::path>& inputs) const;

  /// All but the foreign ones.
  void remove(const FileNames& names);
  /// The file appears whole, or not at all.
  void write(const std::string& name, const std::function<void(const std::filesystem::path& draft)>& make);
  void write_text(const std::string& name, std::string_view text);

  /// Between these two, a run writes into its growing files by itself. If it is killed there, they stay Spate's.
  void start_growing();
  void finish_growing();

 private:
  void take();
  void save() const;
  void clear_companions(const std::string& map);
  const std::string& digest_of(const std::string& name);

  std::filesystem::path path_;
  Warnings* warnings_;
  FolderLock::IfBusy if_busy_;
  std::optional<FolderLock> lock_;
  /// By name: its checksum, and while it is being replaced also the new one.
  std::map<std::string, std::set<std::string>> manifest_;
  std::map<std::string, std::pair<std::filesystem::file_time_type, std::string>> digests_;  ///< a cache
};

}  // namespace spate
