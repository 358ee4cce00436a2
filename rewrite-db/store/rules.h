#pragma once

#include <array>
#include <span>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "rewrite-db/store/database.h"

namespace rulesmith::db {

/// A request that cannot be met, such as for a rule that is not there. Nothing has changed.
class Refusal : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

enum class State : uint8_t { New, Accepted, Rejected, Implemented };
constexpr std::array<std::string_view, 4> kStateNames{"new", "accepted", "rejected", "implemented"};
constexpr std::string_view name_of(State state) { return kStateNames[static_cast<size_t>(state)]; }
/// Throws Refusal.
State state_named(std::string_view name);

constexpr std::string_view kProved = "proved";
constexpr std::string_view kTested = "tested";
constexpr std::string_view kRefuted = "refuted";

/// What a rule's text refers to, as the JSON arrays of the reports.
struct Signature {
  int64_t number = 0;
  std::string variables;
  std::string definitions;

  bool has_definitions() const { return definitions != "[]"; }
};

/// What a rule would do to some problems.
struct Score {
  int64_t matches = 0;
  int64_t files = 0;
  int64_t saved = 0;
};

struct StoredRule {
  int64_t number = 0;
  std::string id;
  std::shared_ptr<const Signature> signature;
  /// In the direction that was chosen for it.
  std::string lhs;
  std::string rhs;
  bool flipped = false;
  /// These three are of the rule as it was found.
  int64_t size = 0;
  int64_t demands = 0;
  int64_t reduction = 0;
  std::string status;
  std::string refutation;  // A JSON object, or empty. Its sides are as they were found.
  std::string widths;      // A JSON object, or empty.
  /// It outlasts a spell as `implemented`.
  State decision = State::New;
  bool implemented = false;
  std::string note;
  /// None unless the last ranking took the rule in this direction.
  std::optional<Score> score;
  absl::InlinedVector<int64_t, 2> runs;  // Those that reported it.

  State state() const { return implemented ? State::Implemented : decision; }
  void flip() {
    lhs.swap(rhs);
    flipped = !flipped;
    score.reset();
  }
};

/// Whatever is set must hold.
struct RuleFilter {
  std::optional<State> state{};
  /// Unlike the state, it takes no notice of `implemented`.
  std::optional<State> decision{};
  std::optional<std::string> status{};
  std::optional<int64_t> size{};
  std::optional<int64_t> run{};
  std::optional<int64_t> not_in_run{};
  /// A part of the id, of a side or of the note.
  std::optional<std::string> text{};
};

/// In the order in which they were found.
std::vector<StoredRule> read_rules(Database& database, const RuleFilter& filter = {});

/// Those that are accepted and not refuted, whether implemented or not.
std::vector<StoredRule> read_accepted(Database& database);
/// The ids of the rules that are accepted, rejected or refuted.
std::vector<std::string> read_settled_ids(Database& database);

/// The rules whose ids begin with `prefixes`, each once. Throws Refusal unless each names one rule.
std::vector<StoredRule> find_rules(Database& database, std::span<const std::string> prefixes);

/// The files of the last ranking.
std::vector<std::string> read_workload(Database& database);
/// Replaces the last ranking by the scores that `rules` have.
void write_ranking(Database& database, std::span<const std::string> files,
                   std::span<const StoredRule> rules);
/// Must be called whenever a rule changes its direction. That hides its score, which is of the
/// other direction, until the rule is flipped back.
void flip_score(Database& database, int64_t rule);

}  // namespace rulesmith::db
