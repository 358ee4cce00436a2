#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

// A thin wrapper around the parts of SQLite that the store needs: connections, prepared statements
// and transactions. Every method throws DatabaseError if SQLite fails.

namespace rulesmith::db {

/// A failure to read or write a database. The message names the file and the cause.
class DatabaseError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The cause that is given for a file that has lost its end, or that SQLite finds corrupt.
constexpr std::string_view kDamaged = "the file is damaged or cut short; it is left as it is";

/// An open SQLite file. Only one thread at a time may use it.
class Connection {
 public:
  /// Opens the file, and creates it if it does not exist.
  explicit Connection(std::string path);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  const std::string& path() const { return path_; }
  /// Runs one or more SQL statements that have no parameters.
  void execute(const char* script);
  /// Returns the first column of the first row of `query`, or 0 if that is NULL or there is no row.
  int64_t query_integer(std::string_view query);
  /// The row id that the latest INSERT assigned.
  int64_t last_inserted() const;
  /// How many rows the latest INSERT, UPDATE or DELETE changed.
  size_t rows_changed() const;
  /// Attaches a temporary copy of `other` under the schema name `other`, in place of any earlier
  /// copy. Using the copy holds no lock on the original file.
  void attach_copy(const Connection& other);
  /// Lets up to 256 MiB of `schema` stay in memory. The cache grows only as it fills.
  void enlarge_cache(std::string_view schema);

 private:
  friend class Statement;
  friend class Transaction;

  /// Throws DatabaseError unless SQLite's result `code` means success.
  void check(int code) const;
  void require_whole_pages();

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

/// A prepared statement. For example:
///
///     Statement(connection, "SELECT a FROM t WHERE b = ?").with(b).first(a);
///
/// Parameters and columns are integers, strings, or optionals of either, where an empty optional is
/// NULL. A NULL that is read into a plain integer or string gives 0 or "".
class Statement {
 public:
  Statement(Connection& connection, std::string_view sql);

  /// Restarts the statement, and binds `values` to its parameters in order.
  template <class... Values>
  Statement& with(const Values&... values) {
    reset();
    int position = 0;
    (bind(++position, values), ...);
    return *this;
  }

  /// Reads the next row into `columns`, or returns false if there is none. A column that is read as
  /// a string_view is valid until the next call.
  template <class... Columns>
  bool next(Columns&... columns) {
    if (!step()) return false;
    [[maybe_unused]] int position = 0;
    (read(position++, columns), ...);
    return true;
  }

  /// Reads one row as `next` does, and then resets the statement so that it holds no lock.
  template <class... Columns>
  bool first(Columns&... columns) {
    const bool found = next(columns...);
    reset();
    return found;
  }

  /// Runs a statement that returns no rows, with `values` as its parameters.
  template <class... Values>
  void run(const Values&... values) {
    with(values...).first();
  }

 private:
  void reset();
  bool step();
  bool is_null(int position) const;
  int64_t integer(int position) const;

  // SQLite numbers parameters from 1, but columns from 0.
  void bind_null(int position);
  void bind_integer(int position, int64_t value);
  void bind(int position, std::string_view text);
  void bind(int position, std::integral auto value) {
    bind_integer(position, static_cast<int64_t>(value));
  }
  template <class T>
  void bind(int position, const std::optional<T>& value) {
    if (value) {
      bind(position, *value);
    } else {
      bind_null(position);
    }
  }

  void read(int position, std::string_view& text) const;
  void read(int position, std::string& text) const;
  template <std::integral T>
  void read(int position, T& value) const {
    value = static_cast<T>(integer(position));
  }
  template <class T>
  void read(int position, std::optional<T>& value) const {
    if (is_null(position)) {
      value.reset();
    } else {
      read(position, value.emplace());
    }
  }

  Connection& connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

/// A transaction that is rolled back on destruction unless it has been committed. If the connection
/// is in a transaction already, this object does nothing and the outer transaction decides. The
/// constructor throws if the file has been truncated.
class Transaction {
 public:
  /// A writer takes the write lock at once. Two writers that both began with a read lock would
  /// deadlock, so SQLite would fail one of them without waiting.
  enum Mode : uint8_t { kRead, kWrite };

  Transaction(Connection& connection, Mode mode);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  /// When this returns for the outermost transaction, the changes are on the disk.
  void commit();

 private:
  void roll_back();

  Connection& connection_;
  bool is_open_;  // Whether this object began the transaction and has yet to end it.
};

}  // namespace rulesmith::db
