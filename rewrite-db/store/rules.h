#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "rewrite-db/store/database.h"

// Rules as the database stores them, the queries that read them, and their scores from the last
// ranking. Changes to the review of a rule go through journal.h.

namespace rulesmith::db {

/// A request that cannot be met, such as for a rule that is not there. Nothing has changed.
class Refusal : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Where a rule stands in the review. A reviewer chooses among the first three. A rule is
/// `Implemented` if a run has found that the rewriter makes its two sides the same.
enum class State : uint8_t { New, Accepted, Rejected, Implemented };
constexpr std::array<std::string_view, 4> kStateNames{"new", "accepted", "rejected", "implemented"};
constexpr std::string_view name_of(State state) { return kStateNames[static_cast<size_t>(state)]; }
/// The inverse of `name_of`. Throws Refusal if no state has this name.
State state_named(std::string_view name);

// The values of a rule's status, which says what is known of its validity.
constexpr std::string_view kProved = "proved";
constexpr std::string_view kTested = "tested";
constexpr std::string_view kRefuted = "refuted";

/// The variables and defined functions that a rule's text refers to, as the JSON arrays of the
/// reports. Symbolic constants are among the variables.
struct Signature {
  int64_t number = 0;
  std::string variables;
  std::string definitions;

  bool has_definitions() const { return definitions != "[]"; }
};

/// What a rule would do to the workload, that is, to the SMT-LIB files of a ranking.
struct Score {
  int64_t matches = 0;     // The distinct subterms that the rule rewrites.
  int64_t files = 0;       // The files that have such a subterm.
  int64_t saved = 0;       // The net number of distinct subterms that the files would lose.
  std::string examples{};  // A JSON array of some matches, or empty.
};

/// What `rewrite-enum --improving` has found out about a rule.
struct Saving {
  /// How much cheaper the rule makes the rewriter's result. It is negative if the other direction
  /// is the one that saves, and zero if nothing is known.
  int64_t amount = 0;
  /// The rest is for the direction that saves. This is how seldom the rule matches, as the number
  /// of times that the chance is halved, times `kRarityScale`.
  int64_t rarity = 0;
  static constexpr double kRarityScale = 4;
  /// JSON arrays, or empty.
  std::string variants{};
  std::string sources{};
};

/// A row of the table `rules`, with the rule's signature, score and runs.
struct StoredRule {
  int64_t number = 0;  // Identifies the rule in this file only.
  std::string id;      // Identifies the rule in every file.
  std::shared_ptr<const Signature> signature;
  /// The sides as SMT-LIB text, in the direction that the reviewer has chosen.
  std::string lhs;
  std::string rhs;
  /// Whether that direction is the reverse of the one in which the rule was found.
  bool flipped = false;
  /// The formula under which the sides are equal, or empty if they always are.
  std::string condition;
  /// `size`, `demands` and `reduction` describe the rule as it was found, even if it is flipped.
  /// review/measures.h defines the last two.
  int64_t size = 0;
  int64_t demands = 0;
  int64_t reduction = 0;
  std::string status;      // kProved, kTested or kRefuted.
  std::string refutation;  // A JSON object, or empty. Its sides are as they were found.
  std::string widths;      // A JSON object, or empty.
  Saving saving;
  /// The reviewer's decision, which is never `Implemented`. It is kept while the rule is
  /// implemented, and becomes the state again if the rule regresses.
  State decision = State::New;
  bool implemented = false;
  std::string note;
  /// Empty unless the last ranking scored the rule in its present direction.
  std::optional<Score> score;
  absl::InlinedVector<int64_t, 2> runs;  // The runs that reported the rule.

  State state() const { return implemented ? State::Implemented : decision; }
  /// Swaps the sides of this copy. The database does not change.
  void flip() {
    lhs.swap(rhs);
    flipped = !flipped;
    saving.amount = -saving.amount;
    score.reset();
  }
};

/// Selects the rules that meet every condition that is set.
struct RuleFilter {
  std::optional<State> state{};
  /// Compared with the reviewer's decision, whether or not the rule is implemented.
  std::optional<State> decision{};
  std::optional<std::string> status{};
  std::optional<int64_t> size{};
  std::optional<int64_t> run{};
  std::optional<int64_t> not_in_run{};
  /// A substring of the id, of a side, of the condition or of the note.
  std::optional<std::string> text{};
};

/// The rules that pass `filter`, in the order in which they were found.
std::vector<StoredRule> read_rules(Database& database, const RuleFilter& filter = {});

/// The rules that are accepted and not refuted, whether implemented or not.
std::vector<StoredRule> read_accepted(Database& database);
/// The ids of the rules that are accepted, rejected or refuted.
std::vector<std::string> read_settled_ids(Database& database);

/// The rules whose ids begin with `prefixes`, in that order and without repeats. A prefix may be
/// written as in an export, after `rule-`. Throws Refusal unless each matches exactly one rule.
std::vector<StoredRule> find_rules(Database& database, std::span<const std::string> prefixes);

/// The files of the last ranking.
std::vector<std::string> read_workload(Database& database);
/// The `--rewriter` of the last ranking, or empty if it had none.
std::string read_ranking_rewriter(Database& database);
/// Replaces the last ranking by the scores that `rules` have.
void write_ranking(Database& database, std::span<const std::string> files,
                   std::string_view rewriter, std::span<const StoredRule> rules);
/// Must be called whenever a stored rule changes its direction. A score holds for one direction
/// only, so this hides the score, or shows it again if the rule is flipped back.
void toggle_score_hidden(Database& database, int64_t rule);

}  // namespace rulesmith::db
