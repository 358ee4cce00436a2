#include "solver/smt/script.h"

#include "solver/smt/responses.h"
#include "solver/smt/session.h"

namespace rulesmith {

ScriptOutcome run_script(CommandStream& commands, const ScriptOptions& options,
                         const std::function<void(std::string_view)>& respond) {
  ScriptOutcome outcome;
  Source source("", "");
  Session session(source, options, outcome, respond);
  while (!session.has_ended() && !(options.should_exit && options.should_exit())) {
    std::optional<Source> next = commands.next();
    if (!next) break;
    source = std::move(*next);
    try {
      session.run();
    } catch (const InputError& error) {
      ++outcome.errors;
      respond(error_response(error.one_line()));
    }
  }
  outcome.statistics = session.statistics();
  return outcome;
}

}  // namespace rulesmith
