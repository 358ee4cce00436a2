#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "rewrite-db/store/sqlite.h"

namespace rulesmith::db {

/// The SQL scripts in store/schema. Script i upgrades version i of the schema to version i + 1,
/// where version 0 is an empty file.
std::span<const char* const> migrations();

/// A connection to a file of rules, at the newest version of the schema.
///
/// The connection uses SQLite's rollback journal and not a write-ahead log. So at rest a database
/// is one file, which can be copied, committed or kept on a cluster's shared disk.
class Database : public Connection {
 public:
  enum class IfMissing : uint8_t { Create, Fail };

  /// Opens the file, and upgrades an older schema in one transaction. A file with a newer schema,
  /// or of another program, is refused before SQLite can modify it. A truncated file is refused
  /// too, and an empty file counts as missing. Throws DatabaseError.
  Database(const std::string& path, IfMissing if_missing,
           std::span<const char* const> scripts = migrations());
};

}  // namespace rulesmith::db
