#include "tools/common/progress_bar.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

// The line is erased and coloured with ANSI escape sequences.

namespace rulesmith {
namespace {

constexpr const char* kClearLine = "\r\x1b[K";

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool has_terminal() { return isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"; }

size_t terminal_columns() {
  winsize window{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
}

/// Extrapolates the time that is left. Below 2% the estimate would be noise, so there is none.
std::string estimate(double fraction, double seconds_so_far) {
  if (fraction < 0.02) return "";
  const double left = seconds_so_far * (1 - fraction) / fraction;
  if (left < 90) return fmt::format(", about {:.0f} s left", std::max(left, 1.0));
  return fmt::format(", about {:.0f} min left", left / 60);
}

}  // namespace

std::string progress_line(uint32_t size, double fraction, double seconds_so_far, size_t columns,
                          bool colour) {
  constexpr size_t kCells = 24;
  fraction = std::clamp(fraction, 0.0, 0.99);
  const std::string label = size == Progress::kNoSize ? "rules " : fmt::format("size {} ", size);
  const std::string figures =
      fmt::format("{:2.0f}%{}", 100 * fraction, estimate(fraction, seconds_so_far));
  // A line that wraps could not be erased, so a narrow terminal gets no bar. The 3 is for the two
  // brackets and the blank.
  if (label.size() + kCells + figures.size() + 3 >= columns)
    return (label + figures).substr(0, columns - 1);
  const auto filled = static_cast<size_t>(std::lround(fraction * kCells));
  return fmt::format("{}[{}{}{}{}] {}", label, colour ? "\x1b[32m" : "", std::string(filled, '='),
                     colour ? "\x1b[0m" : "", std::string(kCells - filled, ' '), figures);
}

ProgressBar::ProgressBar(const Progress& progress) : progress_(progress) {
  if (has_terminal()) {
    painter_ = std::jthread([this](const std::stop_token& stop) { redraw_until(stop); });
  }
}

ProgressBar::~ProgressBar() {
  painter_ = {};  // Stops and joins the thread.
  erase();
}

void ProgressBar::hidden_during(absl::FunctionRef<void()> print) {
  const std::scoped_lock lock(terminal_);
  erase();
  print();
}

void ProgressBar::redraw_until(const std::stop_token& stop) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kRedrawInterval(100);
  const bool colour = environment("NO_COLOR").empty();
  uint32_t size = 0;
  Clock::time_point size_began = Clock::now();
  std::unique_lock lock(terminal_);
  while (!wake_.wait_for(lock, stop, kRedrawInterval, [&] { return stop.stop_requested(); })) {
    if (size != progress_.size) size_began = Clock::now();
    size = progress_.size;
    const std::chrono::duration<double> so_far = Clock::now() - size_began;
    const double fraction = progress_.done / std::max<double>(progress_.expected, 1);
    const std::string line =
        kClearLine + progress_line(size, fraction, so_far.count(), terminal_columns(), colour);
    std::fputs(line.c_str(), stderr);
    shown_ = true;
  }
}

void ProgressBar::erase_any() {
  if (has_terminal()) std::fputs(kClearLine, stderr);
}

void ProgressBar::erase() {
  if (shown_) std::fputs(kClearLine, stderr);
  shown_ = false;
}

}  // namespace rulesmith
