#include "solver/theory/strings/languages.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/eval/evaluator.h"
#include "solver/eval/regex_matching.h"

namespace rulesmith {
namespace {

Regex intersection(const Regex& a, const Regex& b) { return Regex::both(std::array{a, b}); }

/// The formula that `size` is one of `lengths`. It has a case for each interval of accepted lengths
/// before the periodic part, and for each interval of accepted remainders modulo the period.
TermId length_formula(Abstraction& base, Expression size, const Automaton::Lengths& lengths) {
  const auto known = std::ssize(lengths.accepted);
  const auto period = static_cast<int64_t>(lengths.period);
  TermList cases;
  // Adds a case for each maximal interval of accepted entries from `first` up to `end`. `number`
  // counts from `first`.
  const auto add_runs = [&](Expression number, int64_t first, int64_t end,
                            const Expression& within) {
    const auto is_in = [&](int64_t i) {
      return i >= first && i < end && lengths.accepted[static_cast<size_t>(i)];
    };
    for (int64_t i = first, start = 0; i < end; ++i) {
      if (!is_in(i - 1)) start = i;
      if (is_in(i) && !is_in(i + 1))
        cases.push_back(within && number >= start - first && number <= i - first);
    }
  };
  add_runs(size, 0, known - period, base(base.builder.boolean(true)));
  const Expression beyond = size >= known - period;
  if (period == 0) cases.push_back(beyond);
  const TermId phase =
      period > 1
          ? base.builder.make(Op::Mod, {size - (known - period), base.builder.integer(period)})
          : base.builder.integer(0);
  add_runs(base(phase), known - period, known, beyond);
  return base.builder.join(Op::Or, Sort::boolean(), cases);
}

}  // namespace

Expression code_at(ext::ExtRewriter& builder, TermId text, TermId position) {
  return {builder, builder.make(Op::StrToCode, {builder.make(Op::StrAt, {text, position})})};
}

void Languages::add(TermId atom) {
  const TermStore& terms = base_.terms;
  const Op op = terms.op(atom);
  const bool may_be_constraint = op == Op::StrInRe || op == Op::StrContains ||
                                 op == Op::StrPrefixOf || op == Op::StrSuffixOf || op == Op::Equal;
  if (!may_be_constraint) return;
  const bool text_is_first = op == Op::StrInRe || op == Op::StrContains;
  const TermId pattern = terms.argument(atom, text_is_first ? 1 : 0);
  const bool is_fixed = op == Op::StrInRe ? terms.is_ground(pattern) : terms.is_constant(pattern);
  if (!is_fixed) return;

  Regex language = op == Op::StrInRe ? evaluate(terms, pattern).regex()
                                     : Regex::word(terms.value(pattern).string());
  if (op == Op::StrContains || op == Op::StrPrefixOf)
    language = Regex::concat(language, Regex::all());
  if (op == Op::StrContains || op == Op::StrSuffixOf)
    language = Regex::concat(Regex::all(), language);
  numbers_.emplace(atom, constraints_.size());
  constraints_.push_back({atom, terms.argument(atom, text_is_first ? 0 : 1), std::move(language)});
  has_memberships_ |= op == Op::StrInRe;
}

/// The deterministic automaton, unless it is too large and the other kind can be explored further.
Automaton& Languages::automaton_of(const Regex& language) {
  std::unique_ptr<Automaton>& automaton = automata_[language];
  if (automaton) return *automaton;
  Meter& meter = base_.context.meter;
  automaton = std::make_unique<Automaton>(language, meter);
  const Automaton::Lengths& lengths = automaton->lengths();
  if (lengths.period > 0 || !automaton->is_too_large()) return *automaton;

  auto other = std::make_unique<Automaton>(language, meter, Automaton::Kind::Nondeterministic);
  if (other->lengths().period > 0 || other->lengths().accepted.size() > lengths.accepted.size())
    automaton = std::move(other);
  return *automaton;
}

/// The language of `constraint`, or its complement if the atom is false. Adds to `reason` why
/// `text`, which must be in the class of the constraint's string, is in that language.
Regex Languages::language_of(const Constraint& constraint, TermId text, Reason& reason) {
  const bool holds = base_.value(constraint.atom).boolean();
  reason.conditions.push_back(holds ? constraint.atom : base_.builder.negation(constraint.atom));
  forms_.explain(text, constraint.text, reason);
  return holds ? constraint.language : Regex::complement(constraint.language);
}

/// A language that `text` is in, by the constraints on its class. Adds to `reason` why it is.
Regex Languages::language_of(TermId text, Reason& reason) {
  if (base_.terms.is_constant(text)) return Regex::word(base_.terms.value(text).string());
  Regex language = Regex::all();
  const auto found = class_numbers_.find(forms_.class_of(text));
  if (found == class_numbers_.end() || !classes_[found->second].has_membership) return language;
  for (const Constraint* constraint : classes_[found->second].constraints)
    language = intersection(language, language_of(*constraint, text, reason));
  return language;
}

Regex Languages::language_of_parts(Terms parts, Reason& reason) {
  Regex language = Regex::word({});
  for (size_t i = parts.size(); i-- > 0;)
    language = Regex::concat(language_of(parts[i], reason), language);
  return language;
}

/// `reason` must imply that `text` is in `language`. Returns whether the language allows the
/// current length of `text`, and learns which lengths it allows if not.
bool Languages::check_length(TermId text, const Regex& language, const Reason& reason) {
  const Expression size = ext::length(base_.builder, text);
  const Automaton::Lengths& lengths = automaton_of(language).lengths();
  const bool allowed = lengths.allows(base_.number(size).numerator().to_unsigned<size_t>());
  if (!allowed) base_.learn(Inference::Language, reason, length_formula(base_, size, lengths));
  return allowed;
}

/// The constraints of a class are intersected one at a time, so that a lemma mentions few of them.
void Languages::check_lengths() {
  classes_.clear();
  class_numbers_.clear();
  if (!has_memberships_) return;
  for (const Constraint& constraint : constraints_) {
    const auto [found, is_new] =
        class_numbers_.try_emplace(forms_.class_of(constraint.text), classes_.size());
    if (is_new) classes_.push_back({constraint.text});
    Class& string_class = classes_[found->second];
    const bool is_membership = base_.terms.op(constraint.atom) == Op::StrInRe;
    string_class.constraints.insert(
        is_membership ? string_class.constraints.begin() : string_class.constraints.end(),
        &constraint);
    string_class.has_membership |= is_membership;
  }

  Cores cores;
  for (const Class& string_class : classes_) {
    if (!string_class.has_membership) continue;
    Reason reason;
    Regex language = Regex::all();
    const auto fits = [&](const Constraint* constraint) {
      Reason alone;
      const bool fits_alone = check_length(
          string_class.text, language_of(*constraint, string_class.text, alone), alone);
      language = intersection(language, language_of(*constraint, string_class.text, reason));
      return fits_alone && check_length(string_class.text, language, reason);
    };
    if (!std::ranges::all_of(string_class.constraints, fits)) continue;
    const TermId form = forms_.normal_form(string_class.text, reason);
    check_core(form, language, reason, cores);
  }

  // The two sides of a word equation must have a common word of the current length.
  for (const auto& [a, b] : forms_.equations()) {
    Reason reason;
    forms_.explain(a, b, reason);
    const Regex left = language_of_parts(base_.builder.operands(Op::StrConcat, a), reason);
    const Regex right = language_of_parts(base_.builder.operands(Op::StrConcat, b), reason);
    if (!reason.conditions.empty()) check_length(a, intersection(left, right), reason);
  }
}

/// `reason` must imply that `form` is in `language`. The constants at the ends of `form` are
/// removed by taking derivatives: "a" ++ x is in L exactly if x is in the derivative of L by 'a'.
/// So classes that differ only in those constants all constrain one core, whose length is then
/// checked.
void Languages::check_core(TermId form, Regex language, const Reason& reason, Cores& cores) {
  const TermStore& terms = base_.terms;
  TermList parts = base_.builder.operands(Op::StrConcat, form);
  if (terms.is_constant(parts.front())) {
    for (const char32_t next : terms.value(parts.front()).string())
      language = derivative(language, next);
    parts.erase(parts.begin());
  }
  if (!parts.empty() && terms.is_constant(parts.back())) {
    const String& suffix = terms.value(parts.back()).string();
    language = reversed(language);
    for (size_t i = suffix.size(); i-- > 0;) language = derivative(language, suffix[i]);
    language = reversed(language);
    parts.pop_back();
  }

  const TermId core = base_.builder.join(Op::StrConcat, Sort::string(), parts);
  const auto [found, is_new] = cores.try_emplace(core, Regex::all(), Reason());
  auto& [known, why] = found->second;
  if (is_new) known = language_of_parts(parts, why);
  known = intersection(known, language);
  why.add(reason);
  check_length(core, known, why);
}

/// The ranges of some accepted word that has the characters chosen so far. Free cells are treated
/// as independent, even if they are in one group.
std::optional<std::vector<size_t>> Languages::find_word(const Run& run) {
  std::vector<std::optional<char32_t>> pattern;
  pattern.reserve(run.groups.size());
  for (const Cells::Id group : run.groups) pattern.push_back(cells_.character(group));
  return run.automaton->find_word(pattern);
}

/// Chooses all characters of `run` at once. No other run may read its free groups, and it must read
/// each of them only once.
void Languages::choose_word(const Run& run) {
  const std::vector<size_t> ranges = find_word(run).value();
  for (size_t i = 0; i < ranges.size(); ++i) {
    if (cells_.character(run.groups[i])) continue;
    cells_.choose(run.groups[i], cells_.fresh_character(run.automaton->first(ranges[i]),
                                                        run.automaton->last(ranges[i])));
  }
}

/// Chooses a character for `group` that keeps all of `runs` feasible, if there is one. The widest
/// range is tried first, because it most likely has a character that no other group uses.
void Languages::choose_character(Cells::Id group, std::span<const Run* const> runs) {
  String range_starts;
  for (const Run* run : runs) {
    for (size_t range = 0; range < run->automaton->range_count(); ++range)
      range_starts += run->automaton->first(range);
  }
  range_starts += static_cast<char32_t>(kMaxCodePoint + 1);
  std::ranges::sort(range_starts);
  std::vector<std::pair<char32_t, char32_t>> ranges;
  for (size_t i = 1; i < range_starts.size(); ++i) {
    if (range_starts[i - 1] < range_starts[i])
      ranges.emplace_back(range_starts[i - 1], range_starts[i] - 1);
  }
  std::ranges::stable_sort(ranges, std::greater(),
                           [](const auto& range) { return range.second - range.first; });

  for (const auto& [first, last] : ranges) {
    cells_.choose(group, first);
    if (std::ranges::all_of(runs, [&](const Run* run) { return find_word(*run).has_value(); })) {
      cells_.choose(group, cells_.fresh_character(first, last));
      return;
    }
  }
}

void Languages::choose_characters() {
  std::vector<Run> runs;
  for (const Class& string_class : classes_) {
    if (!string_class.has_membership) continue;
    Reason unused;
    Run run{&automaton_of(language_of(string_class.text, unused)), {}};
    for (int64_t i = 0; i < cells_.length(string_class.text); ++i)
      run.groups.push_back(cells_.group({string_class.text, i}));
    if (find_word(run)) runs.push_back(std::move(run));
  }

  // The choice for a group must suit every run that reads a cell of the group.
  absl::flat_hash_map<Cells::Id, std::vector<const Run*>> readers;
  absl::flat_hash_map<Cells::Id, size_t> reads;  // Of free groups.
  for (const Run& run : runs) {
    for (const Cells::Id group : run.groups) {
      std::vector<const Run*>& of_group = readers[group];
      if (of_group.empty() || of_group.back() != &run) of_group.push_back(&run);
      if (!cells_.character(group)) ++reads[group];
    }
  }
  const auto is_independent = [&](Cells::Id group) { return reads[group] <= 1; };
  for (const Run& run : runs) {
    if (std::ranges::all_of(run.groups, is_independent)) choose_word(run);
    for (const Cells::Id group : run.groups) {
      if (!cells_.character(group)) choose_character(group, readers.at(group));
    }
  }
}

/// The formula that `code` is in one of the automaton's ranges that are marked in `ranges`.
TermId Languages::in_ranges(Automaton& automaton, TermId code, const std::vector<bool>& ranges) {
  assert(ranges.size() == automaton.range_count());
  TermList cases;
  for (size_t range = 0, start = 0; range < ranges.size(); ++range) {
    if (range == 0 || !ranges[range - 1]) start = range;
    const bool ends_interval = ranges[range] && (range + 1 == ranges.size() || !ranges[range + 1]);
    if (!ends_interval) continue;
    cases.push_back(base_(code) >= automaton.first(start) && base_(code) <= automaton.last(range));
  }
  return base_.builder.join(Op::Or, Sort::boolean(), cases);
}

/// A formula on the length and the character codes of `text` that holds if the automaton accepts
/// `text`. The converse holds too, as long as `text` is no longer than its current length.
TermId Languages::unfolded(Automaton& automaton, TermId text) {
  using State = Automaton::State;
  ext::ExtRewriter& builder = base_.builder;

  // Layer i has the states that i characters can reach.
  std::vector<std::map<State, TermId>> layers{{{Automaton::kStart, kNoTerm}}};
  for (int64_t i = 0; i < cells_.length(text); ++i) {
    std::map<State, TermId> next;
    for (const auto& [state, formula] : layers.back()) {
      for (size_t range = 0; range < automaton.range_count(); ++range) {
        for (const State target : automaton.next(state, range)) next.emplace(target, kNoTerm);
      }
    }
    layers.push_back(std::move(next));
  }

  // From the last layer back, each state gets the formula that it accepts the rest of `text`.
  for (size_t i = layers.size(); i-- > 0;) {
    const auto position = static_cast<int64_t>(i);
    for (auto& [state, formula] : layers[i]) {
      std::map<State, std::vector<bool>> edges;  // For each successor, the ranges that lead to it.
      const bool is_last_layer = i + 1 == layers.size();
      for (size_t range = 0; !is_last_layer && range < automaton.range_count(); ++range) {
        for (const State target : automaton.next(state, range)) {
          std::vector<bool>& ranges =
              edges.try_emplace(target, automaton.range_count()).first->second;
          ranges[range] = true;
        }
      }
      TermList cases;
      for (const auto& [target, ranges] : edges) {
        cases.push_back(builder.make(
            Op::And,
            {in_ranges(automaton, code_at(builder, text, builder.integer(position)), ranges),
             layers[i + 1].at(target)}));
      }
      const TermId takes_a_step =
          edges.empty() ? builder.boolean(true) : builder.join(Op::Or, Sort::boolean(), cases);
      const std::optional<bool> answer = automaton.constant_answer(state);
      formula = answer ? builder.boolean(*answer)
                       : builder.ite(ext::length(builder, text) <= position,
                                     builder.boolean(automaton.accepts(state)), takes_a_step);
    }
  }
  return layers[0].at(Automaton::kStart);
}

/// If the string has a fixed character that occurs in no word of the language, a small lemma says
/// so. Otherwise the automaton is unfolded.
void Languages::refine(TermId atom) {
  const Constraint& constraint = constraints_[numbers_.at(atom)];
  Reason reason;
  Automaton& automaton = automaton_of(language_of(constraint, constraint.text, reason));
  const std::vector<bool> used = automaton.used_ranges();
  const String text = cells_.value(constraint.text);
  for (size_t i = 0; i < text.size(); ++i) {
    const CellAddress place{constraint.text, static_cast<int64_t>(i)};
    if (used[automaton.range_of(text[i])] || !cells_.is_fixed(place)) continue;
    const TermId code = cells_.explain(place, reason).code;
    base_.learn(Inference::Language, reason, in_ranges(automaton, code, used));
    return;
  }
  base_.learn(Inference::Reduction, reason, unfolded(automaton, constraint.text));
}

}  // namespace rulesmith
