#include "rewrite-db/store/database.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <vector>

#include <fmt/core.h>

namespace rulesmith::db {
namespace {

constexpr int64_t kApplicationId = 0x52756c65;  // "Rule"
constexpr std::string_view kMagic = "SQLite format 3";

[[noreturn]] void refuse(const std::string& path, std::string_view cause) {
  throw DatabaseError(fmt::format("{}: {}", path, cause));
}

void require_ours(const std::string& path, int64_t application, int64_t version, size_t newest) {
  if (application != kApplicationId || version < 1)
    refuse(path, "this is not a Rulesmith database; it is left as it is");
  if (version > static_cast<int64_t>(newest)) {
    refuse(path, fmt::format("this database has version {} and needs a newer Rulesmith; this one "
                             "reads up to version {}",
                             version, newest));
  }
}

/// Reads the header itself, because merely opening a file lets SQLite replay its journal.
std::string vetted(const std::string& path, Database::IfMissing if_missing, size_t newest) {
  namespace fs = std::filesystem;
  if (path == "-") refuse(path, "a database must be a file, and not standard input or output");
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::exists(status)) {
    if (if_missing == Database::IfMissing::Create) return path;
    refuse(path, error.message() + "; a database is made by rewrite-enum --db FILE");
  }
  if (!fs::is_regular_file(status)) refuse(path, "this is not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse(path, "it cannot be read");
  std::array<char, 100> header{};
  file.read(header.data(), header.size());
  if (file.gcount() == 0) return path;
  const auto word_at = [&](size_t offset) {
    int64_t word = 0;
    for (const char byte : std::span(header).subspan(offset, 4))
      word = word << 8 | static_cast<unsigned char>(byte);
    return word;
  };
  const auto length = static_cast<size_t>(file.gcount());
  const bool is_sqlite = kMagic.starts_with({header.data(), std::min(length, kMagic.size())});
  if (is_sqlite && length < header.size()) refuse(path, kDamaged);
  require_ours(path, is_sqlite ? word_at(68) : 0, word_at(60), newest);
  return path;
}

size_t version_of(Connection& connection, size_t newest) {
  const Transaction snapshot(connection, Transaction::kRead);
  if (connection.number("SELECT count(*) FROM sqlite_schema") == 0) return 0;
  const int64_t version = connection.number("PRAGMA user_version");
  require_ours(connection.path(), connection.number("PRAGMA application_id"), version, newest);
  return static_cast<size_t>(version);
}

}  // namespace

std::span<const char* const> migrations() {
  static const std::vector<const char*> kScripts = [] {
    const std::initializer_list<std::pair<const char*, const char*>> files{
#include <embedded/schema.inc>
    };
    std::vector<const char*> scripts;
    for (const auto& [name, script] : files) scripts.push_back(script);
    return scripts;
  }();
  return kScripts;
}

Database::Database(const std::string& path, IfMissing if_missing,
                   std::span<const char* const> scripts)
    : Connection(vetted(path, if_missing, scripts.size())) {
  // A large run stays in memory until its commit, so that only the commit locks readers out.
  execute(R"(PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = ON;
             PRAGMA cache_size = -8192; PRAGMA cache_spill = OFF)");
  const size_t version = version_of(*this, scripts.size());
  if (version == scripts.size()) return;
  if (version == 0 && if_missing == IfMissing::Fail)
    refuse(path, "the file is empty; a database is made by rewrite-enum --db FILE");
  Transaction upgrade(*this, Transaction::kWrite);
  // Another process may have got there first.
  for (const char* script : scripts.subspan(version_of(*this, scripts.size()))) execute(script);
  execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId,
                      scripts.size())
              .c_str());
  upgrade.commit();
}

}  // namespace rulesmith::db
