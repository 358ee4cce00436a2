#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

// As much of SQLite as the store needs. Every method throws DatabaseError.

namespace rulesmith::db {

/// The message names the file and the cause.
class DatabaseError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The cause that is given for a file that has lost its end, or that SQLite finds corrupt.
constexpr std::string_view kDamaged = "the file is damaged or cut short; it is left as it is";

class Connection {
 public:
  /// Makes the file if there is none.
  explicit Connection(std::string path);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  const std::string& path() const { return path_; }
  void execute(const char* script);
  /// The first column of the first row.
  int64_t number(std::string_view query);
  int64_t last_inserted() const;
  size_t rows_changed() const;
  /// Makes a copy of `other` readable as the schema `other`, so that no lock on it is held.
  void attach_copy(const Connection& other);

 private:
  friend class Statement;
  friend class Transaction;

  void check(int code) const;
  void require_whole_pages();

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(Connection& connection, std::string_view sql);

  /// Starts afresh with these parameters.
  template <class... Values>
  Statement& with(const Values&... values) {
    reset();
    int position = 0;
    (bind(++position, values), ...);
    return *this;
  }

  /// Reads the next row into `columns`, if there is one. A string_view lasts until the next call.
  template <class... Columns>
  bool next(Columns&... columns) {
    if (!step()) return false;
    [[maybe_unused]] int position = 0;
    (read(position++, columns), ...);
    return true;
  }

  /// The first row for the parameters. No lock is left behind.
  template <class... Columns>
  bool first(Columns&... columns) {
    const bool found = next(columns...);
    reset();
    return found;
  }

  template <class... Values>
  void run(const Values&... values) {
    with(values...).first();
  }

 private:
  void reset();
  bool step();
  bool is_null(int position) const;
  int64_t integer(int position) const;

  void bind_null(int position);
  void bind_integer(int position, int64_t value);
  void bind(int position, std::string_view text);
  void bind(int position, std::integral auto value) {
    bind_integer(position, static_cast<int64_t>(value));
  }
  template <class T>
  void bind(int position, const std::optional<T>& value) {
    value ? bind(position, *value) : bind_null(position);
  }

  void read(int position, std::string_view& text) const;
  void read(int position, std::string& text) const;
  template <std::integral T>
  void read(int position, T& value) const {
    value = static_cast<T>(integer(position));
  }
  template <class T>
  void read(int position, std::optional<T>& value) const {
    is_null(position) ? value.reset() : read(position, value.emplace());
  }

  Connection& connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

/// What is not committed when it dies is taken back. Inside another, it does nothing. It does not
/// begin on a file that has been cut short.
class Transaction {
 public:
  /// A writer takes its lock at once: two that both began by reading could not wait for each other.
  enum Mode : uint8_t { kRead, kWrite };

  Transaction(Connection& connection, Mode mode);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  /// Once the outermost returns, the changes are on the disk.
  void commit();

 private:
  void roll_back();

  Connection& connection_;
  bool is_open_;
};

}  // namespace rulesmith::db
