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

// Each file states the answer that a solver should give: `unsat` if the rule is proved, and
// `unknown` if it is only tested.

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
  // With some filters off, several rules can have the same id.
  absl::flat_hash_map<std::string, size_t> count_by_id;
  for (const Rule& rule : rules) {
    std::string name = ids.id(rule.lhs, rule.rhs, rule.condition);
    size_t& count = count_by_id[name];
    ++count;
    if (count > 1) name += fmt::format("-{}", count);
    const std::filesystem::path path = folder_ / (name + ".smt2");
    std::ofstream file(path);
    file << query_file(terms, claim_of(terms, rule),
                       rule.status == Status::Proved ? "unsat" : "unknown");
    file.close();
    if (!file) cannot_write(path, std::strerror(errno));
  }
}

}  // namespace rulesmith
