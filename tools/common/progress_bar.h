#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>

#include <absl/functional/function_ref.h>

#include "enumerator/runtime/progress.h"

namespace rulesmith {

/// A line that shows which `fraction` of the terms of `size` is done, and estimates the time that
/// is left. It takes fewer than `columns` columns.
std::string progress_line(uint32_t size, double fraction, double seconds_so_far, size_t columns,
                          bool colour);

/// Shows a progress line on standard error during its lifetime, if standard error is a terminal. A
/// thread of its own redraws the line ten times a second.
class ProgressBar {
 public:
  explicit ProgressBar(const Progress& progress);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Erases the line, and keeps it away while `print` writes to the terminal.
  void hidden_during(absl::FunctionRef<void()> print);
  /// Erases the line of whichever bar exists. This is for a run that the watchdog cuts off, in
  /// which no destructor runs.
  static void erase_any();

 private:
  void redraw_until(const std::stop_token& stop);
  void erase();

  const Progress& progress_;
  std::mutex terminal_;
  std::condition_variable_any wake_;
  bool shown_ = false;
  std::jthread painter_;
};

}  // namespace rulesmith
