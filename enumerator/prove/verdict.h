#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "enumerator/prove/claim.h"

// What `decide` can say of a claim.

namespace rulesmith {

/// What is known of whether any point meets a claim's condition. If none does, the claim holds
/// vacuously.
enum class ConditionStatus : uint8_t { Unknown, Satisfiable, Unsatisfiable };

/// How a claim was proved. Each method is explained in its file under stages/.
enum class Method : uint8_t {
  NormalForms,
  // The arguments for every width, from cheap to costly. They are explained under widths/.
  RingForm,
  BitAutomaton,
  BitByBit,
  Integers,
  IntegersAndBits,

  Languages,
  WordEquations,
  IntegerCases,
  Lemmas,
  AllInputs,
  Solver,
  ShiftCases,
  ExternalSolver,
};

/// The method in words that can follow "by".
std::string_view describe(Method method);

struct Proved {
  Method method;
  ConditionStatus condition = ConditionStatus::Unknown;
};

struct Refuted {
  /// A point that meets the condition, and at which the sides differ.
  Point counterexample;
  /// A seed such that the counterexample's open results are `seeded_open_results(*seed)`,
  /// which lets the counterexample serve as a sample point. Set only under
  /// `Strategy::wants_sample_points`, and even then a solver's model may need a result that no
  /// seed gives.
  std::optional<uint64_t> seed{};
  /// A word that only one side accepts. Set only under `Strategy::wants_sample_points`, and if the
  /// sides are regular expressions.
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
