#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include <absl/functional/function_ref.h>

#include "enumerator/runtime/progress.h"

namespace rulesmith {

/// A line that shows how much of a size is done and how long the rest may take.
std::string progress_line(uint32_t size, double fraction, double seconds_so_far, size_t columns,
                          bool colour);

/// Keeps that line on standard error while it lives, if standard error is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(const Progress& progress);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Takes the line away while `print` writes to the terminal.
  void hidden_during(absl::FunctionRef<void()> print);
  /// For a run that is cut off, whose bar cannot erase itself.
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
