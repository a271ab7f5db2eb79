// From the engine's callbacks, which come without the GIL, to an object in Python.
#pragma once

#include <nanobind/nanobind.h>

#include <optional>

#include "cli/progress.hpp"

namespace spate::python {

namespace nb = nanobind;

/// A message may quote bytes that are not UTF-8, or be cut within a letter.
inline nb::str text_of(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// What Python raises, on Ctrl-C or in a callback, never passes through the engine: it asks the run to stop, and is
/// raised once the checkpoint is written. Made and destroyed with the GIL.
class Listener {
 public:
  explicit Listener(nb::object target)
      : target_(std::move(target)), display_([this](const Progress& progress, const std::string& figures) {
          call([&] { target_.attr("progress")(nb::cast(progress, nb::rv_policy::copy), text_of(figures)); });
        }) {}

  void tell(const char* method, const std::string& text) {
    call([&] { target_.attr(method)(text_of(text)); });
  }

  void show(const Progress& progress) { display_.show(progress); }

  /// Seldom, since a busy thread is slow to hand over the GIL.
  bool wants_stop() {
    if (!raised_ && since_asked_.seconds() > 0.05) {
      call([&] { target_.attr("poll")(); });
      since_asked_ = Stopwatch();
    }
    return raised_.has_value();
  }

  /// For both RunOptions and SimulationOptions.
  template <class Options>
  void attend(Options& options) {
    options.on_warning = [this](const std::string& text) { tell("warn", text); };
    options.on_spin_up = [this] {
      if (wants_stop()) throw GivenUp();
    };
  }

  /// Does the work without the GIL. The engine's own error says more than a callback's, but never hides a Ctrl-C.
  void during(const std::function<void()>& work) {
    try {
      const nb::gil_scoped_release released;
      work();
    } catch (const GivenUp&) {
      raise_kept();
    } catch (...) {
      if (raised_ && !raised_->matches(PyExc_Exception)) raise_kept();
      throw;
    }
    raise_kept();
  }

 private:
  struct GivenUp : std::exception {};

  void call(const std::function<void()>& python) {
    const nb::gil_scoped_acquire acquired;
    try {
      if (PyErr_CheckSignals() != 0) nb::raise_python_error();
    } catch (nb::python_error& error) {
      keep(std::move(error));
    }
    try {
      python();
    } catch (nb::python_error& error) {
      keep(std::move(error));
    }
  }

  void keep(nb::python_error&& error) {
    if (!raised_ || (raised_->matches(PyExc_Exception) && !error.matches(PyExc_Exception)))
      raised_.emplace(std::move(error));
  }

  void raise_kept() {
    if (!raised_) return;
    raised_->restore();
    nb::raise_python_error();
  }

  nb::object target_;
  cli::ProgressDisplay display_;
  std::optional<nb::python_error> raised_;
  Stopwatch since_asked_;
};

}  // namespace spate::python
