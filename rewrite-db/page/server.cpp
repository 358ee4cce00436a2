#include "rewrite-db/page/server.h"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <filesystem>
#include <future>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <httplib.h>

#include "enumerator/check/finding.h"
#include "enumerator/runtime/json.h"
#include "rewrite-db/page/page.h"
#include "rewrite-db/report/export.h"
#include "rewrite-db/report/json.h"

// httplib handles requests on several threads, and one mutex gives them the database in turn. Other
// processes may change the file meanwhile, which the page finds out by asking for the revision.

namespace rulesmith::db {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
constexpr uint16_t kDefaultPort = 8737;
constexpr size_t kLargestRequest = size_t{64} << 20;
constexpr const char* kJson = "application/json";

/// The text of an answer, which is shared because it can have many megabytes.
struct Body {
  Body(std::string given = {}) : text(std::make_shared<std::string>(std::move(given))) {}
  std::shared_ptr<const std::string> text;
};

/// Sends `body` through a content provider. httplib would compress a plain body, which takes far
/// longer than sending it over loopback.
void send(Response& response, const Body& body, const char* type = kJson) {
  const auto provide = [text = body.text](size_t offset, size_t length, httplib::DataSink& sink) {
    return offset + length <= text->size() && sink.write(text->data() + offset, length);
  };
  response.set_content_provider(body.text->size(), type, provide);
}

void send_error(Response& response, int status, std::string_view message) {
  response.status = status;
  send(response, dump({{"error", message}}));
}

/// Guards against cross-site requests and DNS rebinding. Any web site can make a browser send a
/// request here, and a site whose name resolves to the loopback address can read the answer too.
/// But a site can forge neither the header Host nor Origin. Any port is allowed, since a tunnel
/// changes the port.
bool is_from_own_page(const Request& request) {
  const std::string host = request.get_header_value("Host");
  const size_t colon = std::min(host.find(':'), host.size());
  const std::string name = host.substr(0, colon);
  const bool is_loopback = name == kLoopback || name == "localhost";
  const bool has_numeric_port =
      host.find_first_not_of("0123456789", colon + 1) == std::string::npos;
  const bool is_same_origin =
      !request.has_header("Origin") || request.get_header_value("Origin") == "http://" + host;
  return is_loopback && has_numeric_port && is_same_origin;
}

/// Thrown for a request from the page of another database, which was served at this address
/// earlier.
class WrongFile : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <class T>
std::optional<T> member_of(const Json& object, const char* key) {
  return object.contains(key) ? std::optional(object[key].get<T>()) : std::nullopt;
}

std::optional<State> state_in(const Json& object) {
  const auto name = member_of<std::string>(object, "state");
  return name ? std::optional(state_named(*name)) : std::nullopt;
}

/// Reads how the rules of a request looked to the reviewer.
SeenRules seen_in(const Json& body) {
  SeenRules rules;
  if (!body.contains("seen")) return rules;
  for (const Json& seen : body["seen"].get_ref<const Json::array_t&>()) {
    const auto id = seen.at("id").get<std::string>();
    rules[id] = {.state = state_in(seen),
                 .status = member_of<std::string>(seen, "status"),
                 .flipped = member_of<bool>(seen, "flipped"),
                 .note = member_of<std::string>(seen, "note"),
                 .history = member_of<size_t>(seen, "history")};
  }
  return rules;
}

class ReviewServer {
 public:
  ReviewServer(Database& database, std::string author)
      : database_(database), author_(std::move(author)) {
    page({});  // Fills the cache before the browser asks.
    restrict_requests();
    http_.Get("/", [](const Request& /*request*/, Response& response) {
      send(response, live_page(), "text/html; charset=utf-8");
    });
    http_.Get("/api/v1/rules", handler(&ReviewServer::rules));
    http_.Get("/api/v1/report", handler(&ReviewServer::report));
    http_.Get("/api/v1/export", handler(&ReviewServer::exported));
    http_.Get("/api/v1/page", handler(&ReviewServer::page));
    http_.Get("/api/v1/revision", handler(&ReviewServer::revision));
    http_.Post("/api/v1/decisions", handler(&ReviewServer::post_decision));
    http_.Post("/api/v1/undo", handler(&ReviewServer::post_undo));
  }

  /// Binds the port as ServerOptions::port describes, and returns it.
  int bind(std::optional<uint16_t> wanted) {
    const uint16_t first = wanted.value_or(kDefaultPort);
    if (first != 0 && http_.bind_to_port(kLoopback, first)) return first;
    const int port = wanted.value_or(0) == 0 ? http_.bind_to_any_port(kLoopback) : -1;
    if (port > 0) return port;
    throw std::runtime_error(fmt::format(
        "cannot listen on {}:{}; --port 0 takes a port that is free", kLoopback, first));
  }

  void run_until(const std::atomic<bool>& stop) {
    constexpr std::chrono::milliseconds kPollInterval(50);
    const std::future<bool> listening =
        std::async(std::launch::async, [this] { return http_.listen_after_bind(); });
    while (listening.wait_for(kPollInterval) != std::future_status::ready) {
      if (stop) http_.stop();
    }
  }

 private:
  Body rules(const Request& request) {
    RuleFilter filter;
    if (request.has_param("state")) filter.state = state_named(request.get_param_value("state"));
    return rules_json(read_rules(database_, filter));
  }

  Body report(const Request& /*request*/) { return report_json(database_); }

  Body exported(const Request& request) {
    const std::string format = request.get_param_value("format");
    if (std::ranges::count(export_formats(), format) == 0)
      throw Refusal(fmt::format("'{}' is not a format of export", shortened(format)));
    const std::vector<std::string> ids{request.get_param_value("id")};
    Export result = export_rules(find_rules(database_, ids), format);
    if (result.written == 0) result.text.clear();
    return dump({{"text", result.text}, {"remarks", result.remarks}});
  }

  /// The data is cached until the revision changes, since making it takes half of the time that a
  /// large page needs to open.
  Body page(const Request& /*request*/) {
    const std::string now = current_revision();
    if (now != page_revision_) page_data_ = page_data(database_, file_id_, now);
    page_revision_ = now;
    return page_data_;
  }

  Body revision(const Request& /*request*/) { return dump({{"revision", current_revision()}}); }

  Body post_decision(const Request& request) {
    const Json body = body_of(request);
    const Decision decision{.ids = body.at("ids").get<std::vector<std::string>>(),
                            .state = state_in(body),
                            .flipped = member_of<bool>(body, "flipped"),
                            .note = member_of<std::string>(body, "note"),
                            .seen = seen_in(body)};
    return receipt_json(database_, decide(database_, author_, decision));
  }

  Body post_undo(const Request& request) {
    const Json body = body_of(request);
    const Undo undo_request{.change = body.at("change").get<Time>(),
                            .ids = member_of<std::vector<std::string>>(body, "ids"),
                            .seen = seen_in(body)};
    return receipt_json(database_, undo(database_, author_, undo_request));
  }

  /// Parses the body of a POST. Throws WrongFile if it is meant for another database.
  Json body_of(const Request& request) const {
    Json body = Json::parse(request.body);
    if (member_of<std::string>(body, "file").value_or(file_id_) != file_id_)
      throw WrongFile("the server now has another database. Start it on this page's again.");
    return body;
  }

  /// A string that changes with each commit and with a restart. `data_version` reflects the commits
  /// of other connections, and `total_changes` those of this one.
  std::string current_revision() {
    return fmt::format("{}-{}-{}", started_, database_.query_integer("PRAGMA data_version"),
                       database_.query_integer("SELECT total_changes()"));
  }

  void restrict_requests() {
    // The library's default would let a second server share the port and take half of the requests.
    http_.set_socket_options([](int socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    http_.set_tcp_nodelay(true);
    // One request for each connection. The body of a refused request is never read, and would
    // otherwise be taken for the next request.
    http_.set_keep_alive_max_count(1);
    http_.set_keep_alive_timeout(1);
    http_.set_payload_max_length(kLargestRequest);

    http_.set_default_headers({{"Cache-Control", "no-store"},
                               {"Content-Security-Policy", "frame-ancestors 'none'"},
                               {"Cross-Origin-Resource-Policy", "same-origin"},
                               {"X-Content-Type-Options", "nosniff"}});

    http_.set_pre_routing_handler([](const Request& request, Response& response) {
      if (!is_from_own_page(request)) {
        send_error(response, 403, "this server answers only its own page, on loopback");
        return httplib::Server::HandlerResponse::Handled;
      }
      if (request.method == "POST" &&
          !request.get_header_value("Content-Type").starts_with(kJson)) {
        send_error(response, 415, "the body must be application/json");
        return httplib::Server::HandlerResponse::Handled;
      }
      return httplib::Server::HandlerResponse::Unhandled;
    });
  }

  /// Wraps `route` so that it runs under the database's lock and its exceptions become HTTP errors.
  httplib::Server::Handler handler(Body (ReviewServer::*route)(const Request&)) {
    return [this, route](const Request& request, Response& response) {
      try {
        const std::scoped_lock lock(database_lock_);
        try {
          send(response, (this->*route)(request));
        } catch (const Conflict& conflict) {
          response.status = 409;
          send(response, conflict_json(database_, conflict));
        }
      } catch (const Json::exception& error) {
        send_error(response, 400, error.what());
      } catch (const Refusal& refusal) {
        send_error(response, 409, refusal.what());
      } catch (const WrongFile& error) {
        send_error(response, 412, error.what());
      } catch (const std::exception& error) {
        send_error(response, 500, error.what());
      }
    };
  }

  Database& database_;
  std::mutex database_lock_;
  std::string author_;
  /// Tells this database from other databases. Rule ids cannot, since they are the same in all.
  std::string file_id_ = stable_hash(std::filesystem::canonical(database_.path()).string());
  std::time_t started_ = std::time(nullptr);
  std::string page_revision_;
  Body page_data_;
  httplib::Server http_;
};

}  // namespace

void serve(Database& database, const ServerOptions& options, const std::atomic<bool>& stop,
           absl::FunctionRef<void(const std::string& url)> on_ready) {
  ReviewServer server(database, options.author);
  on_ready(fmt::format("http://{}:{}/", kLoopback, server.bind(options.port)));
  server.run_until(stop);
}

}  // namespace rulesmith::db
