#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

#include <absl/functional/function_ref.h>

#include "rewrite-db/store/database.h"

// The HTTP server behind `rewrite-db serve`.

namespace rulesmith::db {

struct ServerOptions {
  /// Zero means any free port. If this is not set, the default port is tried, and then any free
  /// port.
  std::optional<uint16_t> port;
  /// The name under which decisions are recorded.
  std::string author;
};

/// Serves the review page on the loopback interface until `stop` is set. Calls `on_ready` with the
/// page's address once the port is bound. The routes are in docs/rewrite-db.md. Throws
/// std::runtime_error if the port is taken.
void serve(Database& database, const ServerOptions& options, const std::atomic<bool>& stop,
           absl::FunctionRef<void(const std::string& url)> on_ready);

}  // namespace rulesmith::db
