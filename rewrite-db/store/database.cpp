#include "rewrite-db/store/database.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

// Checks that a file is a Rulesmith database, and migrates its schema.

namespace rulesmith::db {
namespace {

constexpr int64_t kApplicationId = 0x52756c65;  // "Rule"

// The layout of the header of an SQLite file.
constexpr std::string_view kMagic = "SQLite format 3";
constexpr size_t kHeaderBytes = 100;
constexpr size_t kUserVersionOffset = 60;
constexpr size_t kApplicationIdOffset = 68;

[[noreturn]] void fail_to_open(const std::string& path, std::string_view cause) {
  throw DatabaseError(fmt::format("{}: {}", path, cause));
}

/// Throws unless the file is a Rulesmith database whose schema version is at most `newest`.
void require_supported(const std::string& path, int64_t application, int64_t version,
                       size_t newest) {
  if (application != kApplicationId || version < 1)
    fail_to_open(path, "this is not a Rulesmith database; it is left as it is");
  if (version > static_cast<int64_t>(newest)) {
    fail_to_open(path,
                 fmt::format("this database has version {} and needs a newer Rulesmith; this one "
                             "reads up to version {}",
                             version, newest));
  }
}

/// Returns `path` if SQLite may open it, and throws otherwise. The header is read without SQLite,
/// because merely opening a file lets SQLite replay its journal, and so modify a foreign file.
std::string checked_path(const std::string& path, Database::IfMissing if_missing, size_t newest) {
  namespace fs = std::filesystem;
  if (path == "-")
    fail_to_open(path, "a database must be a file, and not standard input or output");

  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::exists(status)) {
    if (if_missing == Database::IfMissing::Create) return path;
    fail_to_open(path, error.message() + "; a database is made by rewrite-enum --db FILE");
  }
  if (!fs::is_regular_file(status)) fail_to_open(path, "this is not a file");

  std::ifstream file(path, std::ios::binary);
  if (!file) fail_to_open(path, "it cannot be read");
  std::array<char, kHeaderBytes> header{};
  file.read(header.data(), header.size());
  if (file.gcount() == 0) return path;

  const auto big_endian_at = [&](size_t offset) {
    int64_t word = 0;
    for (const char byte : std::span(header).subspan(offset, 4))
      word = word << 8 | static_cast<unsigned char>(byte);
    return word;
  };
  const auto length = static_cast<size_t>(file.gcount());
  const bool is_sqlite = kMagic.starts_with({header.data(), std::min(length, kMagic.size())});
  if (is_sqlite && length < header.size()) fail_to_open(path, kDamaged);
  require_supported(path, is_sqlite ? big_endian_at(kApplicationIdOffset) : 0,
                    big_endian_at(kUserVersionOffset), newest);
  return path;
}

/// Returns the version of the file's schema, which is 0 for an empty file.
size_t version_of(Connection& connection, size_t newest) {
  const Transaction snapshot(connection, Transaction::kRead);
  if (connection.query_integer("SELECT count(*) FROM sqlite_schema") == 0) return 0;
  const int64_t version = connection.query_integer("PRAGMA user_version");
  require_supported(connection.path(), connection.query_integer("PRAGMA application_id"), version,
                    newest);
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
    : Connection(checked_path(path, if_missing, scripts.size())) {
  // The cache has 8 MiB and never spills. The changes of a large run thus stay in memory until they
  // are committed, so that only the commit locks readers out.
  execute(R"(PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = ON;
             PRAGMA cache_size = -8192; PRAGMA cache_spill = OFF)");

  const size_t version = version_of(*this, scripts.size());
  if (version == scripts.size()) return;
  if (version == 0 && if_missing == IfMissing::Fail)
    fail_to_open(path, "the file is empty; a database is made by rewrite-enum --db FILE");

  Transaction upgrade(*this, Transaction::kWrite);
  // The version is read again under the write lock, since another process may have upgraded the
  // file in the meantime.
  for (const char* script : scripts.subspan(version_of(*this, scripts.size()))) execute(script);
  execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId,
                      scripts.size())
              .c_str());
  upgrade.commit();
}

}  // namespace rulesmith::db
