// One process at a time owns a folder. On a cluster's disks flock may fail, or hold on one node only. So the lock is a
// file that names its owner, who touches it now and then.
#pragma once

#include <optional>
#include <thread>

#include "io/files/raw_file.hpp"

namespace spate {

inline constexpr const char* lock_file = "spate.lock";

class FolderLock {
 public:
  enum class IfBusy : std::uint8_t { refuse, wait };

  FolderLock(const std::filesystem::path& folder, IfBusy if_busy);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// A process on another host takes over from one that has stood still for too long.
  void require_held() const;

 private:
  /// Who holds it instead, if anyone does.
  std::optional<std::string> try_to_take();
  [[nodiscard]] bool is_abandoned(const std::string& owner) const;

  std::filesystem::path path_;
  RawFile folder_;
  bool has_flock_ = false;
  std::string own_;
  std::jthread heartbeat_;
};

}  // namespace spate
