#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <system_error>

namespace spate::cli {
namespace {

std::atomic<bool> signalled = false;

void set_handler(int number, void (*handler)(int), unsigned flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = static_cast<int>(SA_RESTART | flags);
  if (sigaction(number, &action, nullptr) != 0) throw std::system_error(errno, std::generic_category(), "sigaction");
}

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1})
    set_handler(
        number, [](int /*number*/) { signalled = true; }, number == SIGINT ? SA_RESETHAND : 0);
}

void survive_file_size_limit() { set_handler(SIGXFSZ, SIG_IGN, 0); }

bool stop_was_signalled() { return signalled; }

}  // namespace spate::cli
