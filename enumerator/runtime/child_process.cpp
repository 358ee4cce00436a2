#include "enumerator/runtime/child_process.h"

#include <csignal>
#include <cstring>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "enumerator/runtime/machine.h"

namespace rulesmith {
namespace {

using namespace std::chrono_literals;

/// Leaves the child unreaped, so that its number still names its process group.
std::optional<siginfo_t> wait_for_exit(pid_t id, std::chrono::milliseconds patience) {
  for (auto waited = 0ms;; waited += 1ms) {
    siginfo_t info{};
    if (waitid(P_PID, static_cast<id_t>(id), &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        info.si_pid != 0)
      return info;
    if (waited >= patience) return std::nullopt;
    std::this_thread::sleep_for(1ms);
  }
}

[[noreturn]] void become(const char* command, const std::array<int, 3>& streams) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  restore_stack_limit();
  for (int number = 0; number < 3; ++number) dup2(streams[static_cast<size_t>(number)], number);
  execl("/bin/sh", "sh", "-c", command, nullptr);
  _exit(127);
}

}  // namespace

ChildProcess::ChildProcess(const std::string& command) {
  std::array<int, 3> theirs{-1, -1, -1};
  bool opened = true;
  for (const Stream stream : {kInput, kOutput, kErrors}) {
    std::array<int, 2> ends{-1, -1};
    opened = opened && pipe2(ends.data(), O_CLOEXEC) == 0;
    pipes_[stream] = ends[stream == kInput ? 1 : 0];
    theirs[stream] = ends[stream == kInput ? 0 : 1];
  }
  // What the shell starts then falls to us when it ends, and not to an init that may never reap it.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  if (opened) id_ = fork();
  if (id_ == 0) become(command.c_str(), theirs);
  const int error = errno;
  for (const Stream stream : {kInput, kOutput, kErrors}) {
    close(theirs[stream]);
    if (id_ < 0) close_stream(stream);
  }
  if (id_ < 0) throw std::system_error(error, std::generic_category(), "cannot start a process");
  setpgid(id_, id_);
  for (const int end : pipes_) fcntl(end, F_SETFL, O_NONBLOCK);
}

ChildProcess::~ChildProcess() {
  for (const Stream stream : {kInput, kOutput, kErrors}) close_stream(stream);
  wait_for_exit(id_, 200ms);  // Time to write a log or a coverage file.
  kill(-id_, SIGKILL);
  kill(id_, SIGKILL);
  for (const pid_t whom : {id_, -id_}) {
    while (waitpid(whom, nullptr, 0) > 0 || errno == EINTR) {
    }
  }
}

void ChildProcess::close_stream(Stream stream) {
  if (pipes_[stream] >= 0) close(std::exchange(pipes_[stream], -1));
}

bool ChildProcess::exchange(std::string_view& input, std::string& output,
                            std::chrono::milliseconds patience) {
  constexpr size_t kErrorsKept = 1000;
  std::array<pollfd, 3> waiting{{{input.empty() ? -1 : pipes_[kInput], POLLOUT, 0},
                                 {pipes_[kOutput], POLLIN, 0},
                                 {pipes_[kErrors], POLLIN, 0}}};
  // A process that it started may hold the pipe open after it is gone.
  if (poll(waiting.data(), waiting.size(), static_cast<int>(patience.count())) == 0 &&
      pipes_[kOutput] >= 0) {
    return !wait_for_exit(id_, 0ms) || poll(&waiting[kOutput], 1, 0) > 0;
  }
  if (waiting[kInput].revents != 0) write_some(input);
  if (waiting[kOutput].revents != 0) read_some(kOutput, output);
  if (waiting[kErrors].revents != 0) read_some(kErrors, errors_);
  if (errors_.size() > kErrorsKept) errors_.erase(0, errors_.size() - kErrorsKept);
  return pipes_[kOutput] >= 0;
}

/// Writing to a child that is gone raises SIGPIPE, which must not end this process.
void ChildProcess::write_some(std::string_view& input) {
  sigset_t broken_pipe;
  sigset_t before;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
  const ssize_t count = write(pipes_[kInput], input.data(), input.size());
  if (count > 0) input.remove_prefix(static_cast<size_t>(count));
  if (count < 0 && errno == EPIPE) close_stream(kInput);
  const timespec no_wait{};
  sigtimedwait(&broken_pipe, nullptr, &no_wait);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void ChildProcess::read_some(Stream stream, std::string& text) {
  std::array<char, 65536> block;
  const ssize_t count = read(pipes_[stream], block.data(), block.size());
  if (count > 0) text.append(block.data(), static_cast<size_t>(count));
  if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) close_stream(stream);
}

bool ChildProcess::has_crashed() const {
  const std::optional<siginfo_t> end = wait_for_exit(id_, 1000ms);
  if (!end) return false;
  // A shell exits with 128 plus the signal of its last command.
  const int signal = end->si_code == CLD_EXITED ? end->si_status - 128 : end->si_status;
  return signal > 0 && signal < SIGRTMIN && signal != SIGPIPE;
}

std::string ChildProcess::fate() {
  const std::optional<siginfo_t> end = wait_for_exit(id_, 1000ms);
  if (pipes_[kErrors] >= 0) read_some(kErrors, errors_);
  if (!end) return "closed its output";
  if (end->si_code != CLD_EXITED)
    return fmt::format("was killed by signal {} ({})", end->si_status, strsignal(end->si_status));
  // The shell's codes for a command that it cannot find or run.
  if (end->si_status == 126 || end->si_status == 127)
    return end->si_status == 127 ? "was not found" : "could not be run";
  return fmt::format("exited with code {}", end->si_status);
}

}  // namespace rulesmith
