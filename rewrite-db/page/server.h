#pragma once

#include <atomic>

#include <absl/functional/function_ref.h>

#include "rewrite-db/store/database.h"

namespace rulesmith::db {

struct ServerOptions {
  /// Zero takes any that is free. Without one, the usual port is tried first.
  std::optional<uint16_t> port;
  std::string author;
};

/// Serves the review page on loopback until `stop` is set, and tells `on_ready` its address. The
/// routes are in docs/rewrite-db.md. Throws std::runtime_error if the port is taken.
void serve(Database& database, const ServerOptions& options, const std::atomic<bool>& stop,
           absl::FunctionRef<void(const std::string& url)> on_ready);

}  // namespace rulesmith::db
