#include "solver/smt/script.h"

#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/smt/responses.h"
#include "solver/smt/session.h"

namespace rulesmith {

Script::Script(CommandStream& commands, const ScriptOptions& options, Respond respond)
    : commands_(commands),
      respond_(std::move(respond)),
      session_(std::make_unique<Session>(command_, options, outcome_)) {}

Script::~Script() = default;

bool Script::read() {
  assert(!is_unanswered_);
  std::optional<Source> next = has_ended_ ? std::nullopt : commands_.next();
  if (!next) return false;
  command_ = std::move(*next);
  is_unanswered_ = true;
  return true;
}

void Script::execute() {
  assert(is_unanswered_);
  try {
    response_ = session_->run();
  } catch (const LimitError& error) {
    response_ = error_response(error.one_line());
  } catch (const InputError& error) {
    ++outcome_.errors;
    response_ = error_response(error.one_line());
  }
}

void Script::answer() {
  assert(is_unanswered_);
  is_unanswered_ = false;
  has_ended_ = session_->has_ended();
  prints_success_ = session_->prints_success();
  if (!response_.empty()) respond_(response_);
}

/// A command may be huge, so only its first words are looked at.
void Script::decline(std::string_view reason, std::string_view message) {
  assert(is_unanswered_);
  is_unanswered_ = false;
  const std::vector<Place> words = first_words(command_, 3);
  if (words.empty()) return;
  const Place name = words[0];
  const Place argument = words.size() > 1 ? words[1] : "";

  if (name == "check-sat" || name == "check-sat-assuming") {
    respond_("unknown");
  } else if (name == "echo" && argument.starts_with('"')) {
    respond_(argument);
  } else if (name == "get-info" && argument == ":reason-unknown") {
    respond_(fmt::format("(:reason-unknown {})", reason));
  } else if (name.starts_with("get-") || name == "simplify") {
    respond_(error_response(message));
  } else {
    if (name == "set-option" && argument == ":print-success")
      prints_success_ = words.back() == "true";
    if (prints_success_) respond_("success");
    if (name == "reset") prints_success_ = false;
    has_ended_ = name == "exit";
  }
}

std::string Script::statistics() const { return session_->statistics(); }

}  // namespace rulesmith
