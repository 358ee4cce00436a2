#include "tests/support/process.h"

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace rulesmith::test {
namespace {

pid_t spawn(std::vector<std::string>& command, posix_spawn_file_actions_t& files) {
  std::vector<char*> words(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  pid_t id = 0;
  const int error =
      posix_spawnp(&id, command.front().c_str(), &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::runtime_error("cannot start " + command.front());
  return id;
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

TempFolder::TempFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "rulesmith-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  root_ = pattern;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TempFolder::write(const std::string& name, std::string_view bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

Process::Process(std::vector<std::string> command, std::string_view input) {
  posix_spawn_file_actions_t files{};
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, 0, folder_.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, 1, folder_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&files, 2, folder_.write("err", "").c_str(), O_WRONLY, 0);
  id_ = spawn(command, files);
}

std::vector<std::string> converse(std::vector<std::string> command,
                                  const std::vector<std::string>& questions) {
  constexpr int kPatienceMilliseconds = 20000;
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::runtime_error("no socket pair");
  posix_spawn_file_actions_t files{};
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], 0);
  posix_spawn_file_actions_adddup2(&files, ends[1], 1);
  const pid_t child = spawn(command, files);
  close(ends[1]);
  std::vector<std::string> answers;
  pollfd waiting{ends[0], POLLIN, 0};
  for (const std::string& question : questions) {
    ::send(ends[0], question.data(), question.size(), MSG_NOSIGNAL);
    std::string& line = answers.emplace_back();
    for (char byte = 0; poll(&waiting, 1, kPatienceMilliseconds) > 0 &&
                        read(ends[0], &byte, 1) == 1 && byte != '\n';)
      line += byte;
  }
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return answers;
}

void Process::send(int signal) const { kill(id_, signal); }

Outcome Process::wait() {
  int status = 0;
  rusage usage{};
  wait4(id_, &status, 0, &usage);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), output_so_far(),
          read_file(folder_.path("err")), static_cast<size_t>(usage.ru_maxrss) / 1024};
}

}  // namespace rulesmith::test
