#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>

#include "enumerator/prove/claim.h"

// What `decide` can say of a claim.

namespace rulesmith {

/// What is known of whether any point meets a claim's condition. If none does, the claim holds
/// vacuously.
enum class ConditionStatus : uint8_t { Unknown, Satisfiable, Unsatisfiable };

/// How a claim was proved. Each is explained in its file under stages/.
enum class Method : uint8_t {
  NormalForms,
  EveryWidth,
  Lemmas,
  AllInputs,
  Solver,
  ShiftCases,
  ExternalSolver,
};

struct Proved {
  Method method;
  ConditionStatus condition = ConditionStatus::Unknown;
};

struct Refuted {
  /// It meets the condition, and the sides differ there.
  Point counterexample;
  /// If the counterexample's divisions by zero are `zero_division(*seed)`, so that it can serve as
  /// a sample point. Set only under `Strategy::wants_sample_points`, and even then a solver's model
  /// may need a quotient that no seed gives.
  std::optional<uint64_t> seed{};
  /// Under the same flag, if the sides are regular expressions: a word that only one accepts.
  std::optional<String> word{};
};

struct Undecided {
  /// How many points met the condition. The sides agreed on all of them.
  size_t points_passed = 0;
  ConditionStatus condition = ConditionStatus::Unknown;
};

using Verdict = std::variant<Undecided, Proved, Refuted>;

inline bool is_proved(const Verdict& verdict) { return std::holds_alternative<Proved>(verdict); }
inline bool is_refuted(const Verdict& verdict) { return std::holds_alternative<Refuted>(verdict); }
inline bool is_undecided(const Verdict& verdict) {
  return std::holds_alternative<Undecided>(verdict);
}

}  // namespace rulesmith
