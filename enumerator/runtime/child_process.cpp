#include "enumerator/runtime/child_process.h"

#include <cassert>
#include <cerrno>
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

// The child leads a process group of its own, so that one signal ends all that it has started. The
// parent's ends of the pipes never block, so that neither side can wait for the other forever.

namespace rulesmith {
namespace {

using namespace std::chrono_literals;

/// How long a child may take to exit after it has closed its output.
constexpr std::chrono::milliseconds kTimeToExit = 1000ms;

// The conventions of the shell for its exit code.
constexpr int kCannotRunCode = 126;
constexpr int kNotFoundCode = 127;
constexpr int kFirstSignalCode = 128;  // The number of the signal is added to it.

/// How the child has ended, or nothing if it still runs after `timeout`. Leaves the child unreaped,
/// so that its id still names its process group.
std::optional<siginfo_t> wait_for_exit(pid_t id, std::chrono::milliseconds timeout) {
  for (auto waited = 0ms;; waited += 1ms) {
    siginfo_t info{};
    const int status = waitid(P_PID, static_cast<id_t>(id), &info, WEXITED | WNOHANG | WNOWAIT);
    if (status == 0 && info.si_pid != 0) return info;
    if (waited >= timeout) return std::nullopt;
    std::this_thread::sleep_for(1ms);
  }
}

/// Waits for all children that `target` names, in the sense of waitpid.
void reap(pid_t target) {
  while (true) {
    const pid_t reaped = waitpid(target, nullptr, 0);
    if (reaped <= 0 && errno != EINTR) return;
  }
}

/// Runs in the child after the fork. `streams` become its standard streams.
[[noreturn]] void exec_shell(const char* command, const std::array<int, 3>& streams) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  restore_stack_limit();
  for (int number = 0; number < 3; ++number) dup2(streams[static_cast<size_t>(number)], number);
  execl("/bin/sh", "sh", "-c", command, nullptr);
  _exit(kNotFoundCode);
}

}  // namespace

ChildProcess::ChildProcess(const std::string& command) {
  std::array<int, 3> child_ends{-1, -1, -1};
  bool opened = true;
  for (const Stream stream : {kInput, kOutput, kErrors}) {
    std::array<int, 2> ends{-1, -1};
    if (opened) opened = pipe2(ends.data(), O_CLOEXEC) == 0;
    pipes_[stream] = ends[stream == kInput ? 1 : 0];
    child_ends[stream] = ends[stream == kInput ? 0 : 1];
  }

  // When the shell ends, its children pass to this process, and not to an init that may never reap
  // them.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  if (opened) id_ = fork();
  if (id_ == 0) exec_shell(command.c_str(), child_ends);

  const int error = errno;
  for (const Stream stream : {kInput, kOutput, kErrors}) {
    close(child_ends[stream]);
    if (id_ < 0) close_stream(stream);
  }
  if (id_ < 0) throw std::system_error(error, std::generic_category(), "cannot start a process");

  setpgid(id_, id_);  // The child does the same, but may not have run yet.
  for (const int end : pipes_) fcntl(end, F_SETFL, O_NONBLOCK);
}

ChildProcess::~ChildProcess() {
  assert(id_ > 0);
  for (const Stream stream : {kInput, kOutput, kErrors}) close_stream(stream);
  wait_for_exit(id_, 200ms);  // Time to write a log or a coverage file.
  kill(-id_, SIGKILL);
  kill(id_, SIGKILL);
  reap(id_);
  reap(-id_);
}

void ChildProcess::close_stream(Stream stream) {
  if (pipes_[stream] < 0) return;
  close(pipes_[stream]);
  pipes_[stream] = -1;
}

bool ChildProcess::exchange(std::string_view& input, std::string& output,
                            std::chrono::milliseconds timeout) {
  std::array<pollfd, 3> waiting{{{input.empty() ? -1 : pipes_[kInput], POLLOUT, 0},
                                 {pipes_[kOutput], POLLIN, 0},
                                 {pipes_[kErrors], POLLIN, 0}}};
  const int ready = poll(waiting.data(), waiting.size(), static_cast<int>(timeout.count()));
  if (ready == 0 && pipes_[kOutput] >= 0) {
    // A process that the child started may hold the pipe open after the child is gone. So the
    // output has also ended if the child has exited and has left nothing to read.
    if (!wait_for_exit(id_, 0ms)) return true;
    return poll(&waiting[kOutput], 1, 0) > 0;
  }

  if (waiting[kInput].revents != 0) write_some(input);
  if (waiting[kOutput].revents != 0) read_some(kOutput, output);
  if (waiting[kErrors].revents != 0) read_errors();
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

  // Takes the signal, if it is pending, before it is unblocked.
  const timespec no_wait{};
  sigtimedwait(&broken_pipe, nullptr, &no_wait);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void ChildProcess::read_some(Stream stream, std::string& text) {
  std::array<char, 65536> block;
  const ssize_t count = read(pipes_[stream], block.data(), block.size());
  if (count > 0) text.append(block.data(), static_cast<size_t>(count));
  const bool has_failed = count < 0 && errno != EAGAIN && errno != EINTR;
  if (count == 0 || has_failed) close_stream(stream);
}

void ChildProcess::read_errors() {
  constexpr size_t kErrorsKept = 1000;
  std::string text;
  read_some(kErrors, text);
  first_errors_ += text.substr(0, kErrorsKept - first_errors_.size());
  errors_ += text;
  if (errors_.size() > kErrorsKept) errors_.erase(0, errors_.size() - kErrorsKept);
}

bool ChildProcess::has_succeeded() const {
  const std::optional<siginfo_t> end = wait_for_exit(id_, 0ms);
  return end && end->si_code == CLD_EXITED && end->si_status == 0;
}

bool ChildProcess::has_crashed() const {
  const std::optional<siginfo_t> end = wait_for_exit(id_, kTimeToExit);
  if (!end) return false;
  const int signal =
      end->si_code == CLD_EXITED ? end->si_status - kFirstSignalCode : end->si_status;
  return signal > 0 && signal < SIGRTMIN && signal != SIGPIPE;
}

std::string ChildProcess::describe_exit() {
  const std::optional<siginfo_t> end = wait_for_exit(id_, kTimeToExit);
  if (pipes_[kErrors] >= 0) read_errors();
  if (!end) return "closed its output";
  if (end->si_code != CLD_EXITED)
    return fmt::format("was killed by signal {} ({})", end->si_status, strsignal(end->si_status));
  if (end->si_status == kNotFoundCode) return std::string(kNotFound);
  if (end->si_status == kCannotRunCode) return "could not be run";
  return fmt::format("exited with code {}", end->si_status);
}

}  // namespace rulesmith
