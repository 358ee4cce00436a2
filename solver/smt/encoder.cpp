#include "solver/smt/encoder.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <span>
#include <string>
#include <tuple>

#include <absl/container/inlined_vector.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"
#include "solver/theory/floats/conversions.h"

// Implements Encoder. Every term gets its bits, a node in the e-graph, or both. An equality of
// numbers or bit-vectors belongs to its own theory, and is also linked to the e-graph if both sides
// have nodes, so that congruence closure can use it.

namespace rulesmith {
namespace {

/// Whether the e-graph alone decides when terms of `sort` are equal.
bool is_opaque(Sort sort) { return !has_bits(sort) && !sort.is_numeric(); }

bool is_float_to_bits(Op op) { return op == Op::FpToUbv || op == Op::FpToSbv; }

/// Whether the solver needs congruence for this application. Of most, that is all that it knows.
bool needs_congruence(const TermStore& terms, TermId term) {
  const OpInfo& row = info(terms.op(term));
  const Terms arguments = terms.arguments(term);
  if (row.is(kOpenAtZero))
    return !terms.is_constant(arguments[1]) || terms.value(arguments[1]).number().is_zero();

  if (row.theory == Theory::Floats) {
    // An extremum of two constants would have been folded, unless its result is open.
    const auto is_constant = [&](TermId argument) { return terms.is_constant(argument); };
    if (is_extremum(row.op)) return std::ranges::all_of(arguments, is_constant);
    return is_float_to_bits(row.op) || FloatConversions::owns(terms, term);
  }
  if (row.op == Op::Pow2 || row.op == Op::Log2 || row.op == Op::IsPow2) return true;
  return row.op == Op::Call || row.op == Op::SeqNth || row.theory == Theory::Arrays ||
         row.theory == Theory::Regexes || row.theory == Theory::Datatypes ||
         row.theory == Theory::Sets;
}

/// Whether `term` gets all its meaning from a string operator. As on that, congruence would tie
/// together terms whose values the string solver has not yet made equal.
bool is_spelt(const TermStore& terms, TermId term) {
  return info(terms.op(term)).theory == Theory::Sequences && terms.op(term) != Op::SeqNth;
}

}  // namespace

Encoder::Encoder(TheoryContext& context, Egraph& egraph, Arithmetic& arithmetic, Arrays& arrays,
                 Compounds& compounds, const SolverOptions& options)
    : context_(context),
      terms_(context.terms),
      egraph_(egraph),
      arithmetic_(arithmetic),
      arrays_(arrays),
      compounds_(compounds),
      options_(options) {
  for (const bool truth : {false, true}) encode(terms_.constant(truth));
}

void Encoder::require(Terms formulas, Literal guard) {
  for (const TermId formula : formulas) {
    encode(formula);
    if (bit(formula) == kZero) {
      // One false formula makes the clauses of the others needless.
      cnf_.require(kZero, guard);
      return;
    }
  }
  for (const TermId formula : formulas) cnf_.require(bit(formula), guard);
}

Literal Encoder::literal(TermId formula) {
  encode(formula);
  return literal_of_encoded(formula);
}

Literal Encoder::literal_of_encoded(TermId formula) {
  const Literal result = cnf_.literal(bit(formula));
  if (context_.is_recording()) descriptions_.try_emplace(result, formula);
  return result;
}

Literal Encoder::equality(TermId a, TermId b) {
  encode(a);
  encode(b);
  const TermId atom = normaliser_.make(Op::Equal, {a, b});
  const Literal result = literal(atom);
  const bool is_taken_apart = constructor_of(terms_, a) && constructor_of(terms_, b);
  if (!is_opaque(terms_.sort(a)) || is_taken_apart) link(a, b, result);
  return result;
}

void Encoder::finish() {
  for (const TermId term : std::exchange(demanded_, {}))
    cnf_.require(circuits_.equal(circuit_of(term), bits(term)), Literal::constant(true));

  while (!facts_.empty() || !congruences_.empty() || compounds_.has_consequences()) {
    const Consequences entailed = compounds_.take_consequences();
    for (const TermId term : entailed.terms) encode(term);
    facts_.insert(facts_.end(), entailed.facts.begin(), entailed.facts.end());
    require(std::exchange(facts_, {}), Literal::constant(true));
    for (const auto& [a, b] : std::exchange(congruences_, {})) {
      std::vector<Literal> clause{equality(a, b)};
      for (size_t i = 0; i < terms_.arguments(a).size(); ++i)
        clause.push_back(~equality(terms_.argument(a, i), terms_.argument(b, i)));
      context_.add_clause(Inference::Ackermann, clause);
    }
  }

  if (!propositional_) link_equalities();
}

/// Links each equality in `unlinked_` whose sides the e-graph knows by now.
void Encoder::link_equalities() {
  const auto is_known = [&](TermId term) {
    return terms_.is_constant(term) || egraph_.find(term) != kNoNode;
  };
  const size_t first = egraph_size_at_scan_ == egraph_.size() ? scanned_count_ : 0;
  egraph_size_at_scan_ = egraph_.size();
  assert(first <= unlinked_.size());

  const auto linkable = std::stable_partition(
      unlinked_.begin() + static_cast<ptrdiff_t>(first), unlinked_.end(),
      [&](const auto& sides) { return !is_known(sides[0]) || !is_known(sides[1]); });
  for (const auto& [a, b, atom] : std::span(linkable, unlinked_.end()))
    link(a, b, literal_of_encoded(atom));
  unlinked_.erase(linkable, unlinked_.end());
  scanned_count_ = unlinked_.size();
}

/// Encodes the subterms of `root` that are new, arguments first.
void Encoder::encode(TermId root) {
  walk_up(
      terms_, root, [&](TermId term) { return is_encoded(term); },
      [&](TermId term) {
        context_.meter.tick();
        const Sort sort = terms_.sort(term);
        in_order_.push_back(term);
        if (should_postpone(term)) postponed_.insert(term);
        if (is_purified(terms_, term) || is_postponed(term) || is_spelt(terms_, term)) {
          encode_purified(term);
        } else if (needs_congruence(terms_, term)) {
          encode_application(term);
        } else {
          Bits result = encode_interpreted(term);
          encoded_.emplace(term, std::move(result));
          if (is_opaque(sort)) node(term);
        }
        propositional_ &= has_bits(sort);
        compounds_.add(term);
        // An if-then-else with bits is a multiplexer in the circuit, and needs no facts.
        if (terms_.op(term) != Op::Ite || !has_bits(sort))
          add_defining_facts(normaliser_, term, facts_);
      });
}

Bits Encoder::fresh_bits(Sort sort) {
  free_bits_ += sort.encoding_width();
  const Bits inputs = circuits_.inputs(sort);
  // These are gates, which have a value only if they are encoded.
  if (sort == Sort::rounding_mode()) {
    for (const Bit each : inputs) cnf_.literal(each);
  }
  return inputs;
}

/// The bits of a variable, a constant, or a term whose operator the circuit or arithmetic handles.
Bits Encoder::encode_interpreted(TermId term) {
  const Operator head = terms_.head(term);
  const Sort sort = terms_.sort(term);
  const Terms arguments = terms_.arguments(term);
  if (head.op == Op::Variable) variables_.push_back(term);
  approximate_ |= sort == Sort::string() || sort == Sort::regex();
  if (!has_bits(sort)) return {};

  // In normal form, the right side of a comparison of numbers is a constant.
  const auto limit = [&] { return terms_.value(arguments[1]).number(); };
  switch (head.op) {
    case Op::Variable:
    case Op::IntToBv: return fresh_bits(sort);
    case Op::Constant: return Circuits::constant(terms_.value(term));
    case Op::Equal: note_equality(term); return {encode_equality(arguments[0], arguments[1])};
    case Op::Distinct: return {encode_distinct(term)};
    case Op::Le: return {cnf_.bit(arithmetic_.at_most(arguments[0], {limit()}))};
    // x >= c is the negation of x <= c - delta, for an infinitesimal delta.
    case Op::Ge: return {~cnf_.bit(arithmetic_.at_most(arguments[0], {limit(), -1}))};
    case Op::BvAdd: return encode_sum(arguments);
    case Op::FpMin:
    case Op::FpMax: return float_circuit_of(term, open_signs(term));
    // The remaining operators are listed in Circuits::apply, which refuses those that have no
    // circuit.
    default: return circuit_of(term);
  }
}

Bits Encoder::circuit_of(TermId term) {
  if (info(terms_.op(term)).theory == Theory::Floats) return float_circuit_of(term);
  absl::InlinedVector<const Bits*, 3> inputs;
  for (const TermId argument : terms_.arguments(term)) inputs.push_back(&bits(argument));
  return circuits_.apply(terms_.head(term), inputs);
}

Bits Encoder::float_circuit_of(TermId term, const Bits& open) {
  absl::InlinedVector<FloatCircuits::Operand, kMaxFixedArity> operands;
  for (const TermId argument : terms_.arguments(term))
    operands.push_back({terms_.sort(argument), &bits(argument)});
  return floats_.apply(terms_.head(term), operands, open);
}

/// The signs of the two open results of `fp.min` or `fp.max` in the format of `extremum`. They come
/// from the applications to the two zeros, which then also put them into the model.
Bits Encoder::open_signs(TermId extremum) {
  const Float zero = Float::zero(terms_.sort(extremum).format());
  Bits signs;
  for (const Float& first : {zero, -zero}) {
    const TermId open =
        terms_.make(terms_.op(extremum), {terms_.constant(first), terms_.constant(-first)});
    encode(open);
    signs.push_back(bits(open).back());
  }
  return signs;
}

/// Adds the summands in the order in which they were made, so that a sum that grew from a shorter
/// one shares its adders. Constants come after those, and negated summands are subtracted at the
/// end.
Bits Encoder::encode_sum(Terms summands) {
  assert(!summands.empty());
  const auto is_negation = [&](TermId term) { return terms_.op(term) == Op::BvNeg; };
  TermList ordered(summands.begin(), summands.end());
  std::ranges::sort(ordered, {}, [&](TermId term) {
    return std::tuple(is_negation(term), terms_.is_constant(term), term);
  });

  absl::InlinedVector<const Bits*, 4> added;
  const auto subtracted =
      std::partition_point(ordered.begin() + 1, ordered.end(), std::not_fn(is_negation));
  for (const TermId term : std::span(ordered.begin(), subtracted)) added.push_back(&bits(term));
  Bits sum = circuits_.sum(added);
  for (const TermId term : std::span(subtracted, ordered.end()))
    sum = circuits_.subtract(sum, bits(terms_.argument(term, 0)));
  return sum;
}

Bit Encoder::encode_equality(TermId a, TermId b) {
  assert(terms_.sort(a) == terms_.sort(b));
  const Sort sort = terms_.sort(a);
  if (sort.is(SortKind::Float)) return floats_.identical(sort.format(), bits(a), bits(b));
  if (has_bits(sort)) return circuits_.equal(bits(a), bits(b));
  if (sort.is_numeric()) {
    // In normal form, `b` is a constant. The equality is "a <= b and not a < b".
    const Rational number = terms_.value(b).number();
    const Bit at_most = cnf_.bit(arithmetic_.at_most(a, {number}));
    return gates_.make_and(at_most, ~cnf_.bit(arithmetic_.at_most(a, {number, -1})));
  }

  const Literal result = context_.sat.new_variable();
  if (context_.is_recording()) descriptions_.try_emplace(result, terms_.make(Op::Equal, {a, b}));
  egraph_.add_equality(node(a), node(b), result);
  arrays_.add(egraph_.size() - 1);
  return cnf_.bit(result);
}

Bit Encoder::encode_distinct(TermId atom) {
  for (const TermId operand : terms_.arguments(atom)) node(operand);
  distinct_atoms_.push_back(atom);
  propositional_ = false;
  return cnf_.bit(context_.sat.new_variable());
}

bool Encoder::is_quadratic(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  return op == Op::BvUdiv || op == Op::BvUrem || op == Op::BvSdiv || op == Op::BvSrem ||
         op == Op::BvSmod || (op == Op::BvMul && !terms.is_constant(terms.argument(term, 0)));
}

/// The arguments of `term` must be encoded.
bool Encoder::should_postpone(TermId term) const {
  constexpr uint32_t kAutoLazyWidth = 32;
  if (!is_quadratic(terms_, term)) return false;
  const uint32_t width = terms_.sort(term).width();
  if (width >= kAlwaysLazyWidth || options_.bit_blasting == BitBlasting::Lazy) return true;
  if (width < kAutoLazyWidth || options_.bit_blasting == BitBlasting::Eager) return false;

  // A circuit with so few inputs can be simulated, but only if it is whole.
  if (free_bits_ < kAutoLazyWidth) return false;

  // Constant bits, such as those of an extension, make a circuit much smaller. Those of a dividend
  // do not.
  const Terms arguments = terms_.arguments(term);
  const Terms deciding = terms_.op(term) == Op::BvMul ? arguments : arguments.last(1);
  return std::ranges::all_of(deciding, [&](TermId argument) {
    const auto unknown = std::ranges::count_if(bits(argument), std::not_fn(&Bit::is_constant));
    return unknown > kAutoLazyWidth / 2;
  });
}

Simulation Encoder::simulation_of(Terms formulas) const {
  std::vector<Bit> roots;
  for (const TermId formula : formulas) {
    if (is_encoded(formula)) roots.push_back(bit(formula));
  }
  return Simulation(Cone(gates_, roots));
}

/// Encodes an extension term as if it were a variable.
void Encoder::encode_purified(TermId term) {
  const Sort sort = terms_.sort(term);
  encoded_.emplace(term, has_bits(sort) ? fresh_bits(sort) : Bits());
  if (is_opaque(sort)) node(term);
  approximate_ |= !sort.is(SortKind::BitVec);

  // The search must assign every bit that an extension will look at.
  for (const Bit each : bits(term)) cnf_.literal(each);
  if (sort == Sort::boolean()) literal_of_encoded(term);
  for (const TermId argument : terms_.arguments(term)) {
    for (const Bit each : bits(argument)) cnf_.literal(each);
  }
}

/// Gives an application a node in the e-graph, and bits if its sort has bits.
void Encoder::encode_application(TermId term) {
  const OpInfo& row = info(terms_.op(term));
  absl::InlinedVector<NodeId, 3> arguments;
  for (const TermId argument : terms_.arguments(term)) arguments.push_back(node(argument));

  // A division by the constant zero really is uninterpreted, like a call.
  const bool divides_by_zero = row.is(kOpenAtZero) && terms_.is_constant(terms_.argument(term, 1));
  const bool is_function = row.op == Op::Call || is_float_to_bits(row.op);
  const bool is_exact = is_function || row.theory == Theory::Arrays ||
                        row.theory == Theory::Datatypes || divides_by_zero || is_extremum(row.op);
  approximate_ |= !is_exact || terms_.sort(term) == Sort::string();

  Bits own = bits_of_application(term);
  encoded_.emplace(term, std::move(own));
  share(term, egraph_.add(term, arguments));
  if (is_function && propositional_) state_congruences(term);
}

/// The bits are free as far as the result is open.
Bits Encoder::bits_of_application(TermId term) {
  const Sort sort = terms_.sort(term);
  if (!has_bits(sort)) return {};
  if (is_extremum(terms_.op(term)))
    return padded_below(fresh_bits(Sort::boolean()), sort.encoding_width());
  const Bits open = fresh_bits(sort);
  return is_float_to_bits(terms_.op(term)) ? float_circuit_of(term, open) : open;
}

/// Ackermann's reduction. While it covers every function, the problem stays one for a SAT solver
/// alone. It pays on narrow functions, whose arguments are so often equal by accident that finding
/// the pairs one model at a time is slow. On wide ones, congruence closure is faster.
void Encoder::state_congruences(TermId application) {
  constexpr size_t kMostBitsCompared = 300;
  size_t width = bits(application).size();
  for (const TermId argument : terms_.arguments(application)) width += bits(argument).size();
  const Operator head = terms_.head(application);
  const Terms arguments = terms_.arguments(application);
  const Sort last = arguments.empty() ? Sort() : terms_.sort(arguments.back());
  std::vector<TermId>& earlier = calls_[{head.op, head.indices[0], last.code()}];
  propositional_ = options_.ackermann && has_bits(terms_.sort(application)) &&
                   earlier.size() * width <= kMostBitsCompared;
  if (propositional_) {
    for (const TermId other : earlier) congruences_.emplace_back(other, application);
  }
  earlier.push_back(application);
}

/// The e-graph's node for an encoded term. It is added as a leaf if there is none yet.
NodeId Encoder::node(TermId term) {
  NodeId found = egraph_.find(term);
  if (found == kNoNode) {
    found = egraph_.add(term);
    share(term, found);
  }
  return found;
}

/// Makes sure that the theory of a node's sort will have a value for it.
void Encoder::share(TermId term, NodeId node) {
  const Sort sort = terms_.sort(term);
  if (sort == Sort::boolean()) egraph_.attach(node, literal_of_encoded(term));
  if (sort.is_numeric()) arithmetic_.share(term);
  if (has_bits(sort) && !terms_.is_constant(term)) {
    for (const Bit each : bits(term)) cnf_.literal(each);
  }
  arrays_.add(node);
}

/// Tells the e-graph, once for each pair, that `literal` means `a` = `b`. Formulas need no link,
/// since `share` attaches their nodes to their literals.
void Encoder::link(TermId a, TermId b, Literal literal) {
  if (a == b || terms_.sort(a) == Sort::boolean()) return;
  const bool is_new = linked_.insert(std::minmax(a, b)).second;
  if (!is_new) return;

  const NodeId first = node(a);
  egraph_.add_equality(first, node(b), literal);
}

/// Queues an equality that the e-graph does not decide itself for `link_equalities`.
void Encoder::note_equality(TermId atom) {
  const auto [left, right] = normaliser_.sides_of(atom);
  if (!is_opaque(terms_.sort(left))) unlinked_.push_back({left, right, atom});
}

Value Encoder::value(TermId term) const {
  if (terms_.is_constant(term)) return terms_.value(term);
  const Bits& own = bits(term);
  if (terms_.sort(term) == Sort::boolean()) return cnf_.value(own.front());
  const auto is_true = [&](Bit bit) { return cnf_.value(bit); };
  return Value::of_encoding(terms_.sort(term), number_of(own, is_true));
}

TermId Encoder::describe(Literal literal) const {
  if (literal.is_constant()) return terms_.constant(!literal.negated());
  if (const TermId atom = arithmetic_.describe(literal.node()); atom != kNoTerm) {
    return literal.negated() ? terms_.make(Op::Not, {atom}) : atom;
  }
  if (const auto found = descriptions_.find(literal); found != descriptions_.end())
    return found->second;
  return terms_.make(Op::Not, {descriptions_.at(~literal)});
}

}  // namespace rulesmith
