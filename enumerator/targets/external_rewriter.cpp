#include "enumerator/targets/external_rewriter.h"

#include <algorithm>
#include <mutex>

#include <fmt/core.h>

#include "enumerator/runtime/child_process.h"
#include "enumerator/targets/unknown_operators.h"
#include "solver/syntax/answers.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// A process, and what it has been told.
struct Peer {
  explicit Peer(const std::string& command) : process(command) {}

  ChildProcess process;
  std::string unread;
  std::vector<TermId> declared;  // The variables of a grammar have the same ids in every store.
  bool greeted = false;
  bool has_refused = false;
  /// Its last answer, if that was a refusal.
  std::string last_refusal;
};

struct Peers {
  ExternalCommand command;
  const Budget& budget;
  std::mutex mutex{};
  std::vector<std::unique_ptr<Peer>> idle{};
  /// All are told of the variables in this order, since a normal form may depend on it.
  std::vector<TermId> variables{};
  UnknownOperators unknown{};
};

class ExternalRewriter final : public Rewriter {
 public:
  ExternalRewriter(TermStore& terms, std::shared_ptr<Peers> peers)
      : terms_(terms), peers_(std::move(peers)) {}

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  /// A peer that fails or refuses a term is not given back, and so ends at once.
  void rewrite_all(std::span<TermId> batch) override {
    std::vector<Question> all;
    all.reserve(batch.size());
    for (TermId& term : batch) all.push_back({inline_definitions(terms_, term), &term});
    for (std::span<Question> open = without_unknown(all); !open.empty();) {
      std::unique_ptr<Peer> peer = borrow();
      open = without_unknown(converse(*peer, open));
      if (peer->has_refused) continue;
      const std::scoped_lock lock(peers_->mutex);
      peers_->idle.push_back(std::move(peer));
    }
  }

  Traits traits() const override { return Traits::of_black_box(50000); }

 private:
  struct Question {
    TermId term;
    TermId* answer;
  };

  /// Refuses the terms with an operator that the program is known to lack, and returns the others.
  std::span<Question> without_unknown(std::span<Question> batch) {
    size_t kept = 0;
    for (const Question question : batch) {
      if (const auto refusal = peers_->unknown.refusal_of(terms_, question.term)) {
        *question.answer = make_refusal(terms_, question.term, *refusal);
      } else {
        batch[kept++] = question;
      }
    }
    return batch.first(kept);
  }

  std::unique_ptr<Peer> borrow() const {
    const std::scoped_lock lock(peers_->mutex);
    if (peers_->idle.empty()) return std::make_unique<Peer>(peers_->command.line);
    std::unique_ptr<Peer> peer = std::move(peers_->idle.back());
    peers_->idle.pop_back();
    return peer;
  }

  std::vector<TermId> all_variables_with(Terms more) const {
    const std::scoped_lock lock(peers_->mutex);
    for (const TermId variable : more) {
      if (std::ranges::count(peers_->variables, variable) == 0)
        peers_->variables.push_back(variable);
    }
    return peers_->variables;
  }

  std::string script(Peer& peer, std::span<const Question> batch) {
    std::string text = std::exchange(peer.greeted, true) ? "" : "(set-logic ALL)\n";
    std::vector<TermId> asked(batch.size());
    std::ranges::transform(batch, asked.begin(), &Question::term);
    const size_t known = peer.declared.size();
    peer.declared = all_variables_with(variables_of(terms_, asked));
    for (const TermId variable : Terms(peer.declared).subspan(known)) {
      text += fmt::format("(declare-const {} {})\n", to_smtlib(terms_, variable),
                          terms_.sort(variable).name());
    }
    for (const TermId term : asked)
      text += fmt::format("(simplify {})\n", to_shared_smtlib(terms_, term));
    return text;
  }

  /// Writes and reads at the same time, so the child never waits for us, nor we for a round trip.
  /// Returns the questions that are left because the child exited after a refusal.
  std::span<Question> converse(Peer& peer, std::span<Question> batch) {
    constexpr size_t kLongestAnswer = size_t{1} << 24;
    const std::string text = script(peer, batch);
    std::string_view unsent = text;
    double asked_at = peers_->budget.elapsed_seconds();
    TermId last_answered = kNoTerm;
    while (true) {
      peers_->budget.check();
      const bool alive = peer.process.exchange(unsent, peer.unread, std::chrono::milliseconds(50));
      if (!alive) peer.unread += '\n';
      if (const size_t answered = read_answers(peer, batch, alive); answered > 0) {
        last_answered = batch[answered - 1].term;
        batch = batch.subspan(answered);
        asked_at = peers_->budget.elapsed_seconds();
      }
      if (batch.empty()) break;
      const TermId next = batch.front().term;
      if (!alive && peer.last_refusal.empty())
        fail(peer, fmt::format("{}, and gave no answer to", peer.process.fate()), next);
      if (!alive) {
        require_no_crash(peer, last_answered);
        peers_->unknown.note_exit(terms_, last_answered, peer.last_refusal);
        return batch;
      }
      if (peer.unread.size() > kLongestAnswer)
        fail(peer, "printed 16 MB without ending its answer to", next);
      if (peers_->budget.elapsed_seconds() - asked_at > peers_->command.seconds) {
        fail(peer, fmt::format("hangs: in {} s it gave no answer to", peers_->command.seconds),
             next,
             "it must flush its output after each answer; --rewriter-timeout gives it longer");
      }
    }
    require_silence(peer, last_answered);
    return {};
  }

  /// The child has ended right after refusing `term`. That is a fault only if it crashed.
  void require_no_crash(Peer& peer, TermId term) const {
    if (!peer.process.has_crashed()) return;
    fail(peer,
         fmt::format("{} after answering '{}' to", peer.process.fate(),
                     shortened(peer.last_refusal)),
         term);
  }

  /// A refusal may have been meant for a declaration, which would pair each later answer with the
  /// wrong term. So a child that has refused is read to its end, where one answer too many shows.
  void require_silence(Peer& peer, TermId last) {
    constexpr double kMostSeconds = 1;
    const auto has_answer = [&] {
      std::string_view rest = peer.unread;
      return take_answer(rest).has_value();
    };
    if (peer.has_refused) {
      peer.process.close_input();
      const double deadline = peers_->budget.elapsed_seconds() + kMostSeconds;
      std::string_view nothing;
      bool alive = true;
      while (alive && !has_answer() && peers_->budget.elapsed_seconds() < deadline) {
        peers_->budget.check();
        alive = peer.process.exchange(nothing, peer.unread, std::chrono::milliseconds(50));
      }
      if (!alive && !peer.last_refusal.empty()) require_no_crash(peer, last);
    }
    if (has_answer()) {
      fail(peer, "printed more answers than it had questions, the last of which was", last,
           peer.has_refused ? "it must accept set-logic and declare-const" : "");
    }
  }

  size_t read_answers(Peer& peer, std::span<const Question> batch, bool alive) {
    const auto is_variable = [&](std::string_view word) {
      return std::ranges::any_of(peer.declared,
                                 [&](TermId variable) { return terms_.name(variable) == word; });
    };
    std::string_view rest = peer.unread;
    size_t count = 0;
    while (count < batch.size()) {
      std::optional<std::string_view> answer = take_answer(rest);
      // A last error may quote a part of the question, and so leave a string open.
      if (const size_t error = rest.find("(error"); !answer && !alive && error < rest.size())
        answer = std::exchange(rest, {}).substr(error);
      if (!answer) break;
      if (answer == "success" && !is_variable(*answer)) continue;
      *batch[count].answer = interpret(peer, *answer, batch[count].term);
      ++count;
    }
    peer.unread.erase(0, peer.unread.size() - rest.size());
    return count;
  }

  TermId interpret(Peer& peer, std::string_view answer, TermId term) {
    if (is_refusing_answer(answer, peer.declared, terms_)) {
      peer.has_refused = true;
      peer.last_refusal = answer;
      return make_refusal(terms_, term, answer);
    }
    peer.last_refusal.clear();
    peers_->unknown.note_answer(terms_, term);
    try {
      return read_answer(answer, terms_.sort(term), peer.declared, terms_);
    } catch (const BadAnswer& fault) {
      const std::string what =
          fmt::format("answered '{}', {}, to", shortened(answer), fault.what());
      peer.unread.clear();
      fail(peer, what, term, peer.has_refused ? "did it refuse set-logic or declare-const?" : "");
    }
  }

  [[noreturn]] void fail(const Peer& peer, std::string_view what, TermId term,
                         std::string_view hint = {}) const {
    std::string message = fmt::format("the rewriter '{}' {} (simplify {})", peers_->command.line,
                                      what, shortened(to_shared_smtlib(terms_, term)));
    const auto quote = [&](std::string_view label, std::string text) {
      std::ranges::replace(text, '\n', ' ');
      if (text.find_first_not_of(' ') != std::string::npos)
        message += fmt::format("\n  {}: {}", label, shortened(text));
    };
    quote("its last output", peer.unread);
    quote("its standard error", peer.process.errors());
    quote("hint", std::string(hint));
    throw RewriterFailure(message);
  }

  TermStore& terms_;
  std::shared_ptr<Peers> peers_;
};

}  // namespace

RewriterFactory external_rewriter(ExternalCommand command, const Budget& budget) {
  return [peers = std::make_shared<Peers>(std::move(command), budget)](TermStore& terms) {
    return std::make_unique<ExternalRewriter>(terms, peers);
  };
}

}  // namespace rulesmith
