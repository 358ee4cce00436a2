#include "rewrite-db/store/sqlite.h"

#include <cassert>
#include <system_error>
#include <utility>

#include <fmt/core.h>
#include <sqlite3.h>

namespace rulesmith::db {
namespace {

/// How long to wait for a lock that another process holds.
constexpr int kLockTimeoutSeconds = 60;

/// Explains a result code of SQLite to the user.
std::string describe(sqlite3* handle, int code) {
  const int cause = sqlite3_system_errno(handle);
  switch (code) {
    case SQLITE_BUSY:
      return fmt::format("another process has kept it locked for {} s", kLockTimeoutSeconds);
    case SQLITE_FULL: return "the disk is full; nothing was changed";
    case SQLITE_READONLY: return "it, or its folder, cannot be written";
    case SQLITE_NOTADB:
    case SQLITE_CORRUPT: return std::string(kDamaged);
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
      if (cause == 0) break;
      return fmt::format("{}: {}", sqlite3_errmsg(handle), std::generic_category().message(cause));
    default: break;
  }
  return sqlite3_errmsg(handle);
}

}  // namespace

Connection::Connection(std::string path) : path_(std::move(path)), handle_(nullptr, sqlite3_close) {
  // The prefix keeps SQLite from giving `:memory:` and `file:...` their special meanings.
  const std::string literal = path_.starts_with('/') ? path_ : "./" + path_;
  sqlite3* opened = nullptr;
  const int code =
      sqlite3_open_v2(literal.c_str(), &opened,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(opened);
  check(code);
  sqlite3_busy_timeout(opened, kLockTimeoutSeconds * 1000);
}

void Connection::check(int code) const {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
  throw DatabaseError(fmt::format("{}: {}", path_, describe(handle_.get(), code)));
}

/// Throws if the file ends in the middle of a page. SQLite notices a missing page, but reads the
/// missing part of a page as zeros. The caller must be in a transaction, so that no other process
/// is writing and any journal that a crash left has been rolled back.
void Connection::require_whole_pages() {
  assert(sqlite3_get_autocommit(handle_.get()) == 0);
  const int64_t pages = query_integer("PRAGMA page_count");
  const int64_t page_size = query_integer("PRAGMA page_size");

  sqlite3_file* file = nullptr;
  check(sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_FILE_POINTER,
                             static_cast<void*>(&file)));
  sqlite3_int64 size = 0;
  check(file->pMethods->xFileSize(file, &size));

  if (size % page_size == 0 || size > pages * page_size) return;
  throw DatabaseError(
      fmt::format("{}: {}. It has {} of its {} bytes", path_, kDamaged, size, pages * page_size));
}

void Connection::execute(const char* script) {
  check(sqlite3_exec(handle_.get(), script, nullptr, nullptr, nullptr));
}

int64_t Connection::query_integer(std::string_view query) {
  int64_t result = 0;
  Statement(*this, query).first(result);
  return result;
}

int64_t Connection::last_inserted() const { return sqlite3_last_insert_rowid(handle_.get()); }

size_t Connection::rows_changed() const {
  return static_cast<size_t>(sqlite3_changes(handle_.get()));
}

void Connection::enlarge_cache(std::string_view schema) {
  constexpr int kKibibytes = 256 << 10;
  execute(fmt::format("PRAGMA {}.cache_size = -{}", schema, kKibibytes).c_str());
}

void Connection::attach_copy(const Connection& other) {
  // The call returns -1 if no schema of this name is attached.
  if (sqlite3_db_readonly(handle_.get(), "other") >= 0) execute("DETACH other");
  execute("ATTACH '' AS other");
  enlarge_cache("other");
  sqlite3_backup* copy = sqlite3_backup_init(handle_.get(), "other", other.handle_.get(), "main");
  if (copy == nullptr) {
    check(sqlite3_errcode(handle_.get()));
    return;
  }

  constexpr int kAllPages = -1;
  const int code = sqlite3_backup_step(copy, kAllPages);
  sqlite3_backup_finish(copy);
  other.check(code);
}

Statement::Statement(Connection& connection, std::string_view sql)
    : connection_(connection), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  connection.check(sqlite3_prepare_v2(connection.handle_.get(), sql.data(),
                                      static_cast<int>(sql.size()), &prepared, nullptr));
  handle_.reset(prepared);
}

void Statement::reset() { sqlite3_reset(handle_.get()); }

bool Statement::step() {
  const int code = sqlite3_step(handle_.get());
  connection_.check(code);
  return code == SQLITE_ROW;
}

void Statement::bind_null(int position) {
  connection_.check(sqlite3_bind_null(handle_.get(), position));
}

void Statement::bind_integer(int position, int64_t value) {
  connection_.check(sqlite3_bind_int64(handle_.get(), position, value));
}

void Statement::bind(int position, std::string_view text) {
  // An empty view may have a null pointer, which SQLite would bind as NULL.
  connection_.check(sqlite3_bind_text64(handle_.get(), position, text.empty() ? "" : text.data(),
                                        text.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

bool Statement::is_null(int position) const {
  return sqlite3_column_type(handle_.get(), position) == SQLITE_NULL;
}

int64_t Statement::integer(int position) const {
  return sqlite3_column_int64(handle_.get(), position);
}

void Statement::read(int position, std::string_view& text) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle_.get(), position));
  text = {bytes, static_cast<size_t>(sqlite3_column_bytes(handle_.get(), position))};
}

void Statement::read(int position, std::string& text) const {
  std::string_view view;
  read(position, view);
  text = view;
}

Transaction::Transaction(Connection& connection, Mode mode)
    : connection_(connection), is_open_(sqlite3_get_autocommit(connection.handle_.get()) != 0) {
  if (!is_open_) return;
  connection.execute(mode == kWrite ? "BEGIN IMMEDIATE" : "BEGIN");
  try {
    connection.require_whole_pages();
  } catch (const DatabaseError&) {
    roll_back();
    throw;
  }
}

Transaction::~Transaction() {
  if (is_open_) roll_back();
}

/// Ignores errors. If the rollback fails, SQLite's journal stays on the disk, and the next process
/// to open the file rolls it back.
void Transaction::roll_back() {
  sqlite3_exec(connection_.handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Transaction::commit() {
  if (is_open_) connection_.execute("COMMIT");
  is_open_ = false;
}

}  // namespace rulesmith::db
