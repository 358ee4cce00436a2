#include "solver/theory/strings/languages.h"

#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/eval/regex_matching.h"

namespace rulesmith {
namespace {

Regex both(const Regex& a, const Regex& b) { return Regex::both(std::array{a, b}); }

TermId has_one_of(Abstraction& base, Expression size, const Automaton::Lengths& lengths) {
  const auto known = std::ssize(lengths.accepted);
  const auto period = static_cast<int64_t>(lengths.period);
  TermList cases;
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
  add_runs(size, 0, known - period, base(base.x.boolean(true)));
  const Expression beyond = size >= known - period;
  if (period == 0) cases.push_back(beyond);
  const TermId phase = period > 1
                           ? base.x.make(Op::Mod, {size - (known - period), base.x.integer(period)})
                           : base.x.integer(0);
  add_runs(base(phase), known - period, known, beyond);
  return base.x.join(Op::Or, Sort::boolean(), cases);
}

}  // namespace

Expression code_at(ext::Extender& x, TermId text, TermId position) {
  return {x, x.make(Op::StrToCode, {x.make(Op::StrAt, {text, position})})};
}

void Languages::add(TermId atom) {
  const TermStore& terms = base_.terms;
  const Op op = terms.op(atom);
  if (op != Op::StrInRe && op != Op::StrContains && op != Op::StrPrefixOf &&
      op != Op::StrSuffixOf && op != Op::Equal)
    return;
  const bool text_is_first = op == Op::StrInRe || op == Op::StrContains;
  const TermId pattern = terms.argument(atom, text_is_first ? 1 : 0);
  if (op == Op::StrInRe ? !terms.is_ground(pattern) : !terms.is_constant(pattern)) return;
  Regex language = op == Op::StrInRe ? evaluate(terms, pattern).regex()
                                     : Regex::word(terms.value(pattern).string());
  if (op == Op::StrContains || op == Op::StrPrefixOf)
    language = Regex::concat(language, Regex::all());
  if (op == Op::StrContains || op == Op::StrSuffixOf)
    language = Regex::concat(Regex::all(), language);
  numbers_.emplace(atom, tests_.size());
  tests_.push_back({atom, terms.argument(atom, text_is_first ? 0 : 1), std::move(language)});
  has_memberships_ |= op == Op::StrInRe;
}

Automaton& Languages::automaton_of(const Regex& language) {
  std::unique_ptr<Automaton>& automaton = automata_[language];
  if (!automaton) automaton = std::make_unique<Automaton>(language, base_.context.meter);
  return *automaton;
}

Regex Languages::language_of(const Test& test, TermId text, Reason& reason) {
  const bool holds = base_.value(test.atom).boolean();
  reason.conditions.push_back(holds ? test.atom : base_.x.negation(test.atom));
  forms_.explain(text, test.text, reason);
  return holds ? test.language : Regex::complement(test.language);
}

Regex Languages::language_of(TermId text, Reason& reason) {
  if (base_.terms.is_constant(text)) return Regex::word(base_.terms.value(text).string());
  Regex language = Regex::all();
  const auto found = class_numbers_.find(forms_.class_of(text));
  if (found == class_numbers_.end() || !classes_[found->second].has_membership) return language;
  for (const Test* test : classes_[found->second].tests)
    language = both(language, language_of(*test, text, reason));
  return language;
}

Regex Languages::language_of_parts(Terms parts, Reason& reason) {
  Regex language = Regex::word({});
  for (size_t i = parts.size(); i-- > 0;)
    language = Regex::concat(language_of(parts[i], reason), language);
  return language;
}

bool Languages::check_length(TermId text, const Regex& language, const Reason& reason) {
  const Expression size = ext::length(base_.x, text);
  const Automaton::Lengths& lengths = automaton_of(language).lengths();
  const bool allowed = lengths.allows(base_.number(size).numerator().to_unsigned<size_t>());
  if (!allowed) base_.learn(Inference::Language, reason, has_one_of(base_, size, lengths));
  return allowed;
}

/// One test is added at a time, so that a lemma has only those that it needs.
void Languages::check_lengths() {
  classes_.clear();
  class_numbers_.clear();
  if (!has_memberships_) return;
  for (const Test& test : tests_) {
    const auto [found, is_new] =
        class_numbers_.try_emplace(forms_.class_of(test.text), classes_.size());
    if (is_new) classes_.push_back({test.text});
    Class& own = classes_[found->second];
    const bool is_membership = base_.terms.op(test.atom) == Op::StrInRe;
    own.tests.insert(is_membership ? own.tests.begin() : own.tests.end(), &test);
    own.has_membership |= is_membership;
  }
  Cores cores;
  for (const Class& own : classes_) {
    if (!own.has_membership) continue;
    Reason reason;
    Regex language = Regex::all();
    const auto fits = [&](const Test* test) {
      Reason alone;
      const bool fits_alone = check_length(own.text, language_of(*test, own.text, alone), alone);
      language = both(language, language_of(*test, own.text, reason));
      return fits_alone && check_length(own.text, language, reason);
    };
    if (!std::ranges::all_of(own.tests, fits)) continue;
    const TermId form = forms_.of(own.text, reason);
    check_core(form, language, reason, cores);
  }
  for (const auto& [a, b] : forms_.equations()) {
    Reason reason;
    forms_.explain(a, b, reason);
    const Regex left = language_of_parts(base_.x.operands(Op::StrConcat, a), reason);
    const Regex right = language_of_parts(base_.x.operands(Op::StrConcat, b), reason);
    if (!reason.conditions.empty()) check_length(a, both(left, right), reason);
  }
}

/// The constants at the ends of a normal form go into its language. That brings together the
/// classes that differ only there.
void Languages::check_core(TermId form, Regex language, const Reason& reason, Cores& cores) {
  const TermStore& terms = base_.terms;
  TermList parts = base_.x.operands(Op::StrConcat, form);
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
  const TermId core = base_.x.join(Op::StrConcat, Sort::string(), parts);
  const auto [found, is_new] = cores.try_emplace(core, Regex::all(), Reason());
  auto& [known, why] = found->second;
  if (is_new) known = language_of_parts(parts, why);
  known = both(known, language);
  why.add(reason);
  check_length(core, known, why);
}

bool Languages::is_feasible(const Run& run) {
  Automaton& automaton = *run.automaton;
  std::vector<Automaton::State> layer{Automaton::kStart};
  for (const Cells::Id group : run.groups) {
    const std::optional<char32_t> character = cells_.character(group);
    const size_t first = character ? automaton.range_of(*character) : 0;
    for (const Automaton::State state : std::exchange(layer, {})) {
      if (automaton.verdict(state) == true) return true;
      for (size_t range = first; range < (character ? first + 1 : automaton.range_count()); ++range)
        layer.push_back(automaton.next(state, range));
    }
    std::ranges::sort(layer);
    layer.erase(std::unique(layer.begin(), layer.end()), layer.end());
  }
  return std::ranges::any_of(layer,
                             [&](Automaton::State state) { return automaton.accepts(state); });
}

/// The widest range that keeps every run feasible leaves the most room for a character of its own.
void Languages::choose_character(Cells::Id group, std::span<const Run* const> runs) {
  String firsts;
  for (const Run* run : runs) {
    for (size_t range = 0; range < run->automaton->range_count(); ++range)
      firsts += run->automaton->first(range);
  }
  firsts += static_cast<char32_t>(kMaxCodePoint + 1);
  std::ranges::sort(firsts);
  std::vector<std::pair<char32_t, char32_t>> ranges;
  for (size_t i = 1; i < firsts.size(); ++i) {
    if (firsts[i - 1] < firsts[i]) ranges.emplace_back(firsts[i - 1], firsts[i] - 1);
  }
  std::ranges::stable_sort(ranges, std::greater(),
                           [](const auto& range) { return range.second - range.first; });
  for (const auto& [first, last] : ranges) {
    cells_.choose(group, first);
    if (std::ranges::all_of(runs, [&](const Run* run) { return is_feasible(*run); }))
      return cells_.choose(group, cells_.fresh_character(first, last));
  }
}

void Languages::choose_characters() {
  std::vector<Run> runs;
  for (const Class& own : classes_) {
    if (!own.has_membership) continue;
    Reason unused;
    Run run{&automaton_of(language_of(own.text, unused)), {}};
    for (int64_t i = 0; i < cells_.length(own.text); ++i)
      run.groups.push_back(cells_.group({own.text, i}));
    if (is_feasible(run)) runs.push_back(std::move(run));
  }
  absl::flat_hash_map<Cells::Id, std::vector<const Run*>> readers;
  for (const Run& run : runs) {
    for (const Cells::Id group : run.groups) {
      std::vector<const Run*>& own = readers[group];
      if (own.empty() || own.back() != &run) own.push_back(&run);
    }
  }
  for (const Run& run : runs) {
    for (const Cells::Id group : run.groups) {
      if (!cells_.character(group)) choose_character(group, readers.at(group));
    }
  }
}

TermId Languages::in_ranges(Automaton& automaton, TermId code, const std::vector<bool>& ranges) {
  TermList cases;
  for (size_t range = 0, start = 0; range < ranges.size(); ++range) {
    if (range == 0 || !ranges[range - 1]) start = range;
    if (ranges[range] && (range + 1 == ranges.size() || !ranges[range + 1]))
      cases.push_back(base_(code) >= automaton.first(start) &&
                      base_(code) <= automaton.last(range));
  }
  return base_.x.join(Op::Or, Sort::boolean(), cases);
}

/// That the automaton accepts `text`, unless that is longer than it is now.
TermId Languages::unfolded(Automaton& automaton, TermId text) {
  using State = Automaton::State;
  ext::Extender& x = base_.x;
  std::vector<std::map<State, TermId>> layers{{{Automaton::kStart, kNoTerm}}};
  for (int64_t i = 0; i < cells_.length(text); ++i) {
    std::map<State, TermId> next;
    for (const auto& [state, formula] : layers.back()) {
      for (size_t range = 0; range < automaton.range_count(); ++range)
        next.emplace(automaton.next(state, range), kNoTerm);
    }
    layers.push_back(std::move(next));
  }
  for (size_t i = layers.size(); i-- > 0;) {
    const auto position = static_cast<int64_t>(i);
    for (auto& [state, formula] : layers[i]) {
      std::map<State, std::vector<bool>> edges;
      for (size_t range = 0; range < automaton.range_count() && i + 1 < layers.size(); ++range)
        edges.try_emplace(automaton.next(state, range), automaton.range_count())
            .first->second[range] = true;
      TermList cases;
      for (const auto& [target, ranges] : edges)
        cases.push_back(
            x.make(Op::And, {in_ranges(automaton, code_at(x, text, x.integer(position)), ranges),
                             layers[i + 1].at(target)}));
      const TermId goes_on =
          edges.empty() ? x.boolean(true) : x.join(Op::Or, Sort::boolean(), cases);
      const std::optional<bool> verdict = automaton.verdict(state);
      formula = verdict ? x.boolean(*verdict)
                        : x.ite(ext::length(x, text) <= position,
                                x.boolean(automaton.accepts(state)), goes_on);
    }
  }
  return layers[0].at(Automaton::kStart);
}

void Languages::refine(TermId atom) {
  const Test& test = tests_[numbers_.at(atom)];
  Reason reason;
  Automaton& automaton = automaton_of(language_of(test, test.text, reason));
  const std::vector<bool> used = automaton.used_ranges();
  const String text = cells_.value(test.text);
  for (size_t i = 0; i < text.size(); ++i) {
    const CellAddress place{test.text, static_cast<int64_t>(i)};
    if (used[automaton.range_of(text[i])] || !cells_.is_fixed(place)) continue;
    const TermId code = cells_.explain(place, reason).code;
    return base_.learn(Inference::Language, reason, in_ranges(automaton, code, used));
  }
  base_.learn(Inference::Reduction, reason, unfolded(automaton, test.text));
}

}  // namespace rulesmith
