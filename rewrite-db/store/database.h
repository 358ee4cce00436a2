#pragma once

#include <span>

#include "rewrite-db/store/sqlite.h"

namespace rulesmith::db {

/// The scripts that lead from each version of the schema to the next, starting from an empty file.
std::span<const char* const> migrations();

/// A connection to a file of rules, at the newest version of the schema.
///
/// It keeps SQLite's rollback journal and not a write-ahead log. So at rest a database is one file,
/// which can be copied, committed or kept on a cluster's shared disk.
class Database : public Connection {
 public:
  enum class IfMissing : uint8_t { Create, Fail };

  /// Upgrades an older file, wholly or not at all. One that is newer, or another program's, is
  /// refused before SQLite can touch it. One that is cut short is refused too, and an empty one
  /// counts as missing. Throws DatabaseError.
  Database(const std::string& path, IfMissing if_missing,
           std::span<const char* const> scripts = migrations());
};

}  // namespace rulesmith::db
