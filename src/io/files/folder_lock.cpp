#include "io/files/folder_lock.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <condition_variable>
#include <cstring>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "core/messages.hpp"
#include "io/files/digest.hpp"
#include "io/files/text_file.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto heartbeat_period = 5s;
/// Longer than NFS keeps a file's times in its cache, and shorter than Slurm holds back a requeued job.
constexpr auto longest_silence = 90s;
constexpr auto longest_creation = 3s;

/// When a process started, which tells it from a later one with its number. Empty if it has ended.
std::string birth_of(int process) {
  const std::string facts = read_if_there(fmt::format("/proc/{}/stat", process));
  std::istringstream after_name(facts.substr(facts.rfind(')') + 1));
  const std::vector<std::string> fields{std::istream_iterator<std::string>(after_name), {}};
  constexpr std::size_t start_time = 19;  // see proc(5)
  return fields.size() > start_time && fields[0] != "Z" ? fields[start_time] : "";
}

nlohmann::json describe_self(const fs::path& folder, bool has_flock) {
  std::array<char, 256> host{};
  struct stat facts {};
  if (gethostname(host.data(), host.size() - 1) != 0 || stat(folder.c_str(), &facts) != 0)
    throw std::system_error(errno, std::generic_category(), folder.string());
  std::error_code error;
  return {{"host", host.data()},
          {"boot", read_if_there("/proc/sys/kernel/random/boot_id")},
          {"namespace", fs::read_symlink("/proc/self/ns/pid", error).string()},
          {"process", getpid()},
          {"birth", birth_of(getpid())},
          {"folder", facts.st_ino},
          {"flock", has_flock},
          {"token", std::random_device()()}};
}

/// False if it exists.
bool create_anew(const fs::path& path, const std::string& text) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno == EEXIST) return false;
  if (descriptor < 0)
    refuse(path.parent_path().string(), "results cannot be written here ({}). Choose another --out.",
           std::strerror(errno));
  const bool written = write(descriptor, text.data(), text.size()) == std::ssize(text);
  if (close(descriptor) == 0 && written) return true;
  const int cause = errno;
  fs::remove(path);
  throw std::runtime_error(
      fmt::format("Could not write '{}': {}.", path.string(), cause != 0 ? std::strerror(cause) : "the disk is full"));
}

bool is_older_than(const fs::path& path, std::chrono::seconds age) {
  std::error_code error;
  const fs::file_time_type touched = fs::last_write_time(path, error);
  return !error && fs::file_time_type::clock::now() - touched > age;
}

}  // namespace

FolderLock::FolderLock(const fs::path& folder, IfBusy if_busy)
    : path_(folder / lock_file), folder_(folder, RawFile::reading) {
  while (const std::optional<std::string> owner = try_to_take()) {
    // A lock without a name is being made, or its maker was killed just then.
    if (if_busy == IfBusy::refuse && !owner->empty()) {
      refuse(folder.string(),
             "another run is writing into this folder ({}). Wait for it, or choose another --out. The lock of a run "
             "that was killed on another host lapses after {} s.",
             *owner, longest_silence.count());
    }
    std::this_thread::sleep_for(50ms);
  }
  heartbeat_ = std::jthread([path = path_](const std::stop_token& stop) {
    std::mutex unshared;
    std::unique_lock lock(unshared);
    while (!std::condition_variable_any().wait_for(lock, stop, heartbeat_period, [&] { return stop.stop_requested(); }))
      static_cast<void>(utimensat(AT_FDCWD, path.c_str(), nullptr, 0));  // if it fails, require_held finds out
  });
}

FolderLock::~FolderLock() {
  heartbeat_ = {};
  std::error_code ignored;
  if (read_if_there(path_) == own_) fs::remove(path_, ignored);
}

void FolderLock::require_held() const {
  if (read_if_there(path_) != own_)
    throw std::runtime_error(
        fmt::format("'{}' was removed or taken over by another run, so this one has stopped.", path_.string()));
}

std::optional<std::string> FolderLock::try_to_take() {
  const RawFile::Lock flock = folder_.try_lock();
  if (flock == RawFile::Lock::busy) return "it is locked";
  has_flock_ = flock == RawFile::Lock::taken;
  own_ = describe_self(path_.parent_path(), has_flock_).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) +
         "\n";
  if (create_anew(path_, own_)) return std::nullopt;

  const std::string owner = read_if_there(path_);
  const auto facts = nlohmann::json::parse(owner, nullptr, false);
  std::error_code error;
  if ((!owner.empty() && !facts.contains("token")) || fs::is_symlink(path_, error) || fs::is_directory(path_, error))
    refuse(path_.string(),
           "Spate needs this name, and did not write this file. Move it away, or choose another --out.");
  if (!is_abandoned(owner))
    return owner.empty() ? "" : fmt::format("process {} on {}", facts.value("process", 0), facts.value("host", ""));
  // Of all who find it abandoned, only one can make the file that is named after it.
  const fs::path claim = draft_of(path_.string() + "." + digest_of_text(owner).substr(0, 16));
  if (!create_anew(claim, own_)) {
    if (is_older_than(claim, longest_creation)) fs::remove(claim, error);
    return "";
  }
  if (read_if_there(path_) == owner) fs::rename(claim, path_);
  fs::remove(claim, error);
  return read_if_there(path_) == own_ ? std::nullopt : std::optional<std::string>("");
}

bool FolderLock::is_abandoned(const std::string& owner) const {
  if (owner.empty()) return is_older_than(path_, longest_creation);
  const auto other = nlohmann::json::parse(owner);
  const auto own = nlohmann::json::parse(own_);
  const auto same = [&](const char* key) { return other.value(key, nlohmann::json()) == own[key]; };
  if (same("boot") && !own["boot"].get<std::string>().empty()) {
    if (!same("folder") || (has_flock_ && same("flock"))) return true;  // a copy; or the system has freed its flock
    if (same("namespace")) return birth_of(other.value("process", 0)) != other.value("birth", "");
  }
  return is_older_than(path_, longest_silence);
}

}  // namespace spate
