#include "enumerator/targets/external_rewriter.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/runtime/child_process.h"
#include "enumerator/targets/batches.h"
#include "enumerator/targets/unknown_operators.h"
#include "solver/syntax/answers.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"
#include "solver/term/transform.h"

// Talks to an external rewriter over pipes. All questions of a batch are sent without waiting for
// answers, and the answers are paired with the questions by their order alone. So the checks here
// make sure that the program gives exactly one answer to each question.

namespace rulesmith {
namespace {

/// The longest wait for the program between two checks of the budget.
constexpr std::chrono::milliseconds kPollInterval{50};

/// A running copy of the program, and the state of the exchange with it.
struct Connection {
  explicit Connection(const std::string& command) : process(command) {}

  ChildProcess process;
  /// The output that has not been taken as an answer yet.
  std::string unread;
  /// The variables that the program has been told of. A grammar's variables have the same ids in
  /// every store.
  std::vector<TermId> declared;
  /// The sorts and functions that it has been told of.
  DeclaredSymbols signature;
  bool has_set_logic = false;
  /// Whether any of the program's answers was a refusal.
  bool has_refused = false;
  bool has_broken_down = false;
  /// The program's last answer, if that was a refusal.
  std::string last_refusal;
};

/// What the rewriters of one factory share. `mutex` guards `idle` and `variables`.
struct ConnectionPool {
  ExternalCommand command;
  const Budget& budget;
  std::mutex mutex{};
  std::vector<std::unique_ptr<Connection>> idle{};
  /// Every process is told of the variables in this order, since a normal form may depend on it.
  std::vector<TermId> variables{};
  UnknownOperators unknown{};
};

/// What a program did instead of answering.
struct Misconduct {
  Breakdown kind;
  std::string what;
  /// In a message, the words between `what` and the question.
  std::string_view link;
};

/// The failure of a process on one term.
struct FailureOnTerm : RewriterFailure {
  FailureOnTerm(const std::string& message, Breakdown how, TermId asked, TermId result)
      : RewriterFailure(message), kind(how), term(asked), breakdown(result) {}

  Breakdown kind;
  TermId term;
  /// The answer that stands for this failure.
  TermId breakdown;
};

class ExternalRewriter final : public Rewriter {
 public:
  ExternalRewriter(TermStore& terms, std::shared_ptr<ConnectionPool> pool)
      : terms_(terms), pool_(std::move(pool)) {}

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  /// A connection that fails or refuses a term does not return to the pool, so its process ends.
  void rewrite_all(std::span<TermId> batch) override {
    std::vector<Question> all;
    all.reserve(batch.size());
    for (TermId& term : batch) all.push_back({inline_definitions(terms_, term), &term});
    if (pool_->command.takes_one_batch) {
      ask_in_batches(pool_->command, all.size(), [&](size_t begin, size_t end, double seconds) {
        return ask_new_process(std::span(all).subspan(begin, end - begin), seconds);
      });
      return;
    }

    std::span<Question> open = refuse_unknown_operators(all);
    while (!open.empty()) {
      std::unique_ptr<Connection> connection = borrow_connection();
      const std::span<Question> unanswered = ask_or_survive(*connection, open);
      open = refuse_unknown_operators(unanswered);
      if (connection->has_refused || connection->has_broken_down) continue;
      const std::scoped_lock lock(pool_->mutex);
      pool_->idle.push_back(std::move(connection));
    }
  }

  Traits traits() const override {
    constexpr double kNanosecondsPerTerm = 50000;
    Traits traits = Traits::of_black_box(kNanosecondsPerTerm);
    traits.wants_batches = pool_->command.takes_one_batch;
    return traits;
  }

 private:
  struct Question {
    /// The term as it is sent, with defined functions unfolded.
    TermId term;
    /// The place in the caller's batch where the answer goes.
    TermId* answer;
  };

  /// Refuses the terms with an operator that the program is known to lack, and returns the
  /// remaining questions.
  std::span<Question> refuse_unknown_operators(std::span<Question> batch) {
    size_t kept = 0;
    for (const Question question : batch) {
      if (const auto refusal = pool_->unknown.refusal_of(terms_, question.term)) {
        *question.answer = make_refusal(terms_, question.term, *refusal);
      } else {
        batch[kept] = question;
        ++kept;
      }
    }
    return batch.first(kept);
  }

  std::unique_ptr<Connection> borrow_connection() const {
    const std::scoped_lock lock(pool_->mutex);
    if (pool_->idle.empty()) return std::make_unique<Connection>(pool_->command.line);
    std::unique_ptr<Connection> connection = std::move(pool_->idle.back());
    pool_->idle.pop_back();
    return connection;
  }

  /// Adds the variables in `more` that are new to the pool, and returns all of the pool's
  /// variables.
  std::vector<TermId> all_variables_with(Terms more) const {
    const std::scoped_lock lock(pool_->mutex);
    for (const TermId variable : more) {
      if (std::ranges::count(pool_->variables, variable) == 0) pool_->variables.push_back(variable);
    }
    return pool_->variables;
  }

  /// The questions, after the commands that the process still needs in order to understand them.
  std::string commands_for(Connection& connection, std::span<const Question> batch) {
    std::string text = connection.has_set_logic ? "" : "(set-logic ALL)\n";
    connection.has_set_logic = true;

    std::vector<TermId> asked(batch.size());
    std::ranges::transform(batch, asked.begin(), &Question::term);
    const size_t known = connection.declared.size();
    connection.declared = variables_of(terms_, asked);
    if (pool_->command.takes_one_batch) {
      std::ranges::sort(connection.declared);
    } else {
      connection.declared = all_variables_with(connection.declared);
    }
    const size_t commands_sent = connection.signature.commands().size();
    connection.signature.add(terms_, Terms(connection.declared).subspan(known));
    connection.signature.add(terms_, asked);
    text += connection.signature.script(commands_sent);
    for (const TermId variable : Terms(connection.declared).subspan(known)) {
      text += fmt::format("(declare-const {} {})\n", to_smtlib(terms_, variable),
                          terms_.sort(variable).name());
    }

    for (const TermId term : asked)
      text += fmt::format("(simplify {})\n", to_shared_smtlib(terms_, term));
    return text;
  }

  /// As AskBatch. A process that exits after a refusal is followed by another.
  std::optional<BatchFailure> ask_new_process(std::span<const Question> batch, double seconds) {
    std::vector<Question> questions(batch.begin(), batch.end());
    try {
      std::span<Question> open = refuse_unknown_operators(questions);
      while (!open.empty()) {
        Connection connection(pool_->command.line);
        open = refuse_unknown_operators(ask(connection, open, seconds));
      }
    } catch (const FailureOnTerm& failure) {
      if (batch.size() == 1) *batch.front().answer = failure.breakdown;
      return BatchFailure{failure.kind, failure.what()};
    }
    return std::nullopt;
  }

  /// As `ask`. If the command survives breakdowns, returns the questions that follow one.
  std::span<Question> ask_or_survive(Connection& connection, std::span<Question> batch) {
    try {
      return ask(connection, batch, pool_->command.seconds);
    } catch (const FailureOnTerm& failure) {
      if (!pool_->command.survives_breakdowns) throw;
      connection.has_broken_down = true;
      const auto failed = std::ranges::find(batch, failure.term, &Question::term);
      assert(failed != batch.end());
      *failed->answer = failure.breakdown;
      return {failed + 1, batch.end()};
    }
  }

  /// Writes and reads at the same time, so that neither side waits for a round trip.
  /// Returns the questions that are left because the child exited after a refusal. The child may be
  /// silent for `seconds` at a time.
  std::span<Question> ask(Connection& connection, std::span<Question> batch, double seconds) {
    constexpr size_t kLongestAnswer = size_t{1} << 24;
    assert(!batch.empty());
    const std::string text = commands_for(connection, batch);
    std::string_view unsent = text;
    double asked_at = pool_->budget.elapsed_seconds();
    TermId last_answered = kNoTerm;
    while (true) {
      pool_->budget.check();
      const bool is_alive = connection.process.exchange(unsent, connection.unread, kPollInterval);
      if (pool_->command.takes_one_batch && unsent.empty()) connection.process.close_input();
      if (!is_alive) connection.unread += '\n';  // This ends a last answer that has no line break.
      const size_t answered = read_answers(connection, batch, is_alive);
      if (answered > 0) {
        last_answered = batch[answered - 1].term;
        batch = batch.subspan(answered);
        asked_at = pool_->budget.elapsed_seconds();
      }
      if (batch.empty()) break;

      const TermId next = batch.front().term;
      if (!is_alive && connection.last_refusal.empty()) {
        fail(connection,
             {Breakdown::Crash, connection.process.describe_exit(), ", and gave no answer to"},
             next);
      }
      if (!is_alive) {
        require_no_crash(connection, last_answered);
        pool_->unknown.note_exit(terms_, last_answered, connection.last_refusal);
        return batch;
      }
      if (connection.unread.size() > kLongestAnswer)
        fail(connection, {Breakdown::Nonsense, "printed 16 MB without ending its answer", " to"},
             next);
      if (pool_->budget.elapsed_seconds() - asked_at > seconds) {
        const std::string what = fmt::format("hangs: in {} s it gave no answer", seconds);
        fail(connection, {Breakdown::Hang, what, " to"}, next,
             pool_->command.takes_one_batch
                 ? "--rewriter-timeout gives it longer"
                 : "it must flush its output after each answer, unless it is named with batch:; "
                   "--rewriter-timeout gives it longer");
      }
    }
    require_no_extra_answer(connection, last_answered);
    return {};
  }

  /// The child has ended right after refusing `term`. That is a fault only if it crashed.
  void require_no_crash(Connection& connection, TermId term) const {
    if (!connection.process.has_crashed()) return;
    const std::string what =
        fmt::format("{} after answering '{}'", connection.process.describe_exit(),
                    shortened(connection.last_refusal));
    fail(connection, {Breakdown::Crash, what, " to"}, term);
  }

  /// A refusal may have been meant for a declaration, which would pair each later answer with the
  /// wrong term. So a child that has refused is read to its end, where one answer too many shows.
  /// So is a child whose input has ended.
  void require_no_extra_answer(Connection& connection, TermId last) {
    constexpr double kMostSeconds = 1;
    const auto has_answer = [&] {
      std::string_view rest = connection.unread;
      return take_answer(rest).has_value();
    };
    if (connection.has_refused || pool_->command.takes_one_batch) {
      connection.process.close_input();
      const double deadline = pool_->budget.elapsed_seconds() + kMostSeconds;
      std::string_view nothing;
      bool is_alive = true;
      while (is_alive && !has_answer() && pool_->budget.elapsed_seconds() < deadline) {
        pool_->budget.check();
        is_alive = connection.process.exchange(nothing, connection.unread, kPollInterval);
      }
      if (!is_alive && !connection.last_refusal.empty()) require_no_crash(connection, last);
    }
    if (has_answer()) {
      fail(connection,
           {Breakdown::Nonsense, "printed more answers than it had questions",
            ", the last of which was"},
           last, connection.has_refused ? "it must accept set-logic and declare-const" : "");
    }
  }

  /// Takes the complete answers from the unread output, for the first questions of `batch`. Returns
  /// how many there were.
  size_t read_answers(Connection& connection, std::span<const Question> batch, bool is_alive) {
    const auto is_variable = [&](std::string_view word) {
      return std::ranges::any_of(connection.declared,
                                 [&](TermId variable) { return terms_.name(variable) == word; });
    };

    std::string_view rest = connection.unread;
    size_t count = 0;
    while (count < batch.size()) {
      std::optional<std::string_view> answer = take_answer(rest);
      if (!answer && !is_alive) {
        // A last error may quote a part of the question, and so leave a string open.
        const size_t error = rest.find("(error");
        if (error != std::string_view::npos) {
          answer = rest.substr(error);
          rest = std::string_view();
        }
      }
      if (!answer) break;
      // Some solvers acknowledge each command with this word.
      if (answer == "success" && !is_variable(*answer)) continue;
      *batch[count].answer = interpret(connection, *answer, batch[count].term);
      ++count;
    }
    connection.unread.erase(0, connection.unread.size() - rest.size());
    return count;
  }

  /// The term or the refusal that `answer` to `term` stands for.
  TermId interpret(Connection& connection, std::string_view answer, TermId term) {
    if (is_refusing_answer(answer, connection.declared, terms_)) {
      connection.has_refused = true;
      connection.last_refusal = answer;
      return make_refusal(terms_, term, answer);
    }

    connection.last_refusal.clear();
    pool_->unknown.note_answer(terms_, term);
    try {
      return read_answer(answer, terms_.sort(term), connection.declared, terms_,
                         connection.signature);
    } catch (const BadAnswer& fault) {
      const std::string what = fmt::format("answered '{}', {}", shortened(answer), fault.what());
      connection.unread.clear();
      fail(connection, {Breakdown::Nonsense, what, ", to"}, term,
           connection.has_refused ? "did it refuse set-logic or declare-const?" : "");
    }
  }

  /// Throws FailureOnTerm.
  [[noreturn]] void fail(const Connection& connection, const Misconduct& misconduct, TermId term,
                         std::string_view hint = {}) const {
    std::string message =
        fmt::format("the rewriter '{}' {}{} (simplify {})", pool_->command.line, misconduct.what,
                    misconduct.link, shortened(to_shared_smtlib(terms_, term)));
    const auto quote = [&](std::string_view label, std::string text) {
      std::ranges::replace(text, '\n', ' ');
      if (text.find_first_not_of(' ') != std::string::npos)
        message += fmt::format("\n  {}: {}", label, shortened(text));
    };
    quote("its last output", connection.unread);
    quote("its standard error", connection.process.errors());
    quote("hint", std::string(hint));
    throw FailureOnTerm(message, misconduct.kind, term,
                        make_breakdown(terms_, term, misconduct.kind, misconduct.what));
  }

  TermStore& terms_;
  std::shared_ptr<ConnectionPool> pool_;
};

}  // namespace

RewriterFactory external_rewriter(ExternalCommand command, const Budget& budget) {
  return [pool = std::make_shared<ConnectionPool>(std::move(command), budget)](TermStore& terms) {
    return std::make_unique<ExternalRewriter>(terms, pool);
  };
}

}  // namespace rulesmith
