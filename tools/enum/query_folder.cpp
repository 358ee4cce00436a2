#include "tools/enum/query_folder.h"

#include <cerrno>
#include <cstring>
#include <fstream>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>
#include <unistd.h>

#include "enumerator/discover/report/rule_id.h"
#include "enumerator/prove/solvers/query.h"
#include "tools/common/output_file.h"

namespace rulesmith {
namespace {

[[noreturn]] void cannot_write(const std::filesystem::path& path, std::string_view cause) {
  throw OutputError(fmt::format("'{}' cannot be written: {}", path.string(), cause));
}

}  // namespace

QueryFolder::QueryFolder(const std::string& name) : folder_(name) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error) cannot_write(folder_, error.message());
  if (access(folder_.c_str(), W_OK | X_OK) != 0) cannot_write(folder_, std::strerror(errno));
}

void QueryFolder::write(TermStore terms, std::span<const Rule> rules) const {
  RuleIds ids(terms);
  absl::flat_hash_map<std::string, size_t> uses;  // Without some filters, rules share an id.
  for (const Rule& rule : rules) {
    std::string name = ids.id(rule.lhs, rule.rhs);
    const size_t use = ++uses[name];
    if (use > 1) name += fmt::format("-{}", use);
    const std::filesystem::path path = folder_ / (name + ".smt2");
    std::ofstream file(path);
    file << query_file(terms, make_claim(terms, {rule.lhs, rule.rhs}),
                       rule.status == Status::Proved ? "unsat" : "unknown");
    file.close();
    if (!file) cannot_write(path, std::strerror(errno));
  }
}

}  // namespace rulesmith
