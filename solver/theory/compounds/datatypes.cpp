#include "solver/theory/compounds/datatypes.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "solver/term/transform.h"

namespace rulesmith {
namespace {

bool is_record(Sort datatype) { return constructors_of(datatype).size() == 1; }

/// The values of an enumeration are constants, which need no tags to differ.
bool is_enumeration(Sort datatype) {
  return datatype.cardinality() == constructors_of(datatype).size() &&
         std::ranges::all_of(constructors_of(datatype),
                             [](const Constructor& each) { return each.fields.empty(); });
}

}  // namespace

void Datatypes::add_value(TermId term) {
  const Sort sort = terms_.sort(term);
  layers_[sort.depth()].terms.push_back(term);
  const std::optional<DatatypeMember> member = constructor_of(terms_, term);
  if (!member) {
    if (sort.cardinality() < Sort::kMany) split(term);
    return;
  }

  // A rebuilt record always equals its original, so congruence gives these facts.
  if (rebuilt_records_.contains(term)) return;
  const TermList fields = fields_of(terms_, term);
  // The selectors are made as they are, since the rewriter would make each fact trivial.
  for (size_t i = 0; i < fields.size(); ++i)
    base_.state(base_.equal(terms_.make(member->selector(i), {term}), fields[i]));
  if (!is_record(sort) && !is_enumeration(sort)) base_.state(has_tag(term, member->constructor));
}

void Datatypes::add_application(TermId term) {
  const Operator head = terms_.head(term);
  if (head.op == Op::Construct) return;
  const TermId subject = terms_.argument(term, 0);
  split(subject);
  if (head.op == Op::Tester)
    base_.state(base_.equal(term, has_tag(subject, DatatypeMember::of(head).constructor)));
}

TermId Datatypes::has_tag(TermId term, uint32_t constructor) {
  const Sort tags = Sort::uninterpreted("|@ tag|");
  return base_.equal(base_.call_hidden("@tag", term, tags),
                     terms_.constant(Abstract{tags, constructor}));
}

/// The constructor of `member` on the fields of `term`.
TermId Datatypes::rebuilt(TermId term, DatatypeMember member) {
  TermList fields;
  for (size_t i = 0; i < member.declared().fields.size(); ++i)
    fields.push_back(terms_.make(member.selector(i), {term}));
  return terms_.make(member.as(Op::Construct), fields);
}

void Datatypes::split(TermId term) {
  const bool is_new = !constructor_of(terms_, term) && split_.insert(term).second;
  if (!is_new) return;
  const Sort sort = terms_.sort(term);
  if (is_record(sort)) {
    const TermId whole = rebuilt(term, {sort, 0});
    rebuilt_records_.insert(whole);
    base_.state(base_.equal(term, whole));
    return;
  }

  TermList cases;
  for (const uint32_t constructor : constructors_by_height(sort)) {
    const DatatypeMember member{sort, constructor};
    const TermId has_form = base_.equal(term, rebuilt(term, member));
    cases.push_back(member.declared().fields.empty() ? has_form : has_tag(term, constructor));
    if (cases.back() != has_form) base_.state(base_.make(Op::Implies, {cases.back(), has_form}));
  }
  base_.state(base_.normaliser.make(Op::Or, cases));
}

/// Gives values to the classes of one Layer, from the leaves up.
///
/// A class without a constructor is *free*. It gets a value only when no other class can get one,
/// and that value is not a part of any value so far. A later value has the last free value in it.
/// So a free class never shares its value with another class.
class Datatypes::Valuation {
 public:
  Valuation(CompoundContext& base, const Layer& layer, std::vector<Value>& values)
      : base_(base), terms_(base.terms), egraph_(base.egraph), layer_(layer), values_(values) {
    for (const TermId term : layer.terms) {
      const NodeId node = egraph_.find(term);
      const auto [found, is_new] = numbers_.try_emplace(egraph_.root(node), classes_.size());
      if (is_new) classes_.push_back({.sort = terms_.sort(term)});
      NodeId& maker = classes_[found->second].maker;
      if (terms_.is_constant(term) || (maker == kNoNode && terms_.op(term) == Op::Construct))
        maker = node;
    }
    for (Class& each : classes_) {
      if (each.maker == kNoNode) continue;
      for (const NodeId field : egraph_.arguments(each.maker)) {
        Class* inner = class_of(field);
        if (inner == nullptr) continue;
        inner->users.push_back(&each);
        ++each.waiting;
      }
    }
    base.search.meter.tick(layer.terms.size());
  }

  /// Fills in the values, or defers a lemma against each cycle that prevents that.
  void assign_values() {
    for (Class& each : classes_) {
      if (each.maker != kNoNode && each.waiting == 0 && !each.value)
        settle(each, constructed(each));
    }
    for (Class& each : classes_) {
      if (each.maker == kNoNode) settle(each, unused_value(each.sort));
    }
    for (Class& each : classes_) {
      if (!each.value) refute_cycle(each);
    }
    for (const TermId term : layer_.terms) {
      const NodeId node = egraph_.find(term);
      if (const std::optional<Value>& value = class_of(node)->value) values_[node] = *value;
    }
  }

  /// Where the sides of a false equality have one value, defers the lemma that equal fields give
  /// equal constructions. The search must then find a field that differs. `compared` has the
  /// pairs that have got that lemma.
  void check_disequalities(TermPairs& compared) {
    for (const NodeId equality : layer_.equalities) {
      const Class& a = *class_of(egraph_.arguments(equality)[0]);
      const Class& b = *class_of(egraph_.arguments(equality)[1]);
      if (&a == &b || a.value != b.value) continue;
      assert(a.maker != kNoNode && b.maker != kNoNode);
      const auto [first, second] = std::minmax({egraph_.term(a.maker), egraph_.term(b.maker)});
      const bool is_new = compared.emplace(first, second).second;
      if (!is_new) continue;

      Lemma lemma{.inference = Inference::Constructors, .then_equal = {{first, second}}};
      const TermList others = fields_of(terms_, second);
      for (const TermId field : fields_of(terms_, first))
        lemma.if_equal.emplace_back(field, others[lemma.if_equal.size()]);
      base_.search.defer(std::move(lemma));
    }
  }

 private:
  struct Class {
    Sort sort;
    /// A constant or an application of a constructor, or kNoNode if the class is free.
    NodeId maker = kNoNode;
    std::optional<Value> value{};
    /// The classes whose makers have a field in this class.
    std::vector<Class*> users{};
    /// How many fields of the maker have no value yet.
    size_t waiting = 0;
    /// The class from which a search for a cycle came here.
    const Class* visitor = nullptr;
  };

  /// Null unless `node` belongs to the layer.
  Class* class_of(NodeId node) {
    const auto found = numbers_.find(egraph_.root(node));
    return found == numbers_.end() ? nullptr : &classes_[found->second];
  }

  Value constructed(const Class& whole) {
    const TermId maker = egraph_.term(whole.maker);
    if (terms_.is_constant(maker)) return terms_.value(maker);
    std::vector<Value> fields;
    for (const NodeId field : egraph_.arguments(whole.maker)) {
      const Class* inner = class_of(field);
      fields.push_back(inner != nullptr ? inner->value.value() : values_[field]);
    }
    const uint32_t constructor = DatatypeMember::of(terms_.head(maker)).constructor;
    return Compound::constructed(whole.sort, constructor, std::move(fields));
  }

  /// Gives `first` its value, and then each class that was waiting only for such a one.
  void settle(Class& first, Value value) {
    first.value = std::move(value);
    std::vector<Class*> settled{&first};
    while (!settled.empty()) {
      const Class& done = *settled.back();
      settled.pop_back();
      unrecorded_.push_back(&done.value.value());
      for (Class* user : done.users) {
        --user->waiting;
        if (user->waiting > 0) continue;
        user->value = constructed(*user);
        settled.push_back(user);
      }
    }
  }

  Value unused_value(Sort sort) {
    while (!unrecorded_.empty()) {
      const Value& next = *unrecorded_.back();
      unrecorded_.pop_back();
      const bool is_new = next.kind() == SortKind::Datatype && used_.insert(next.hash()).second;
      if (!is_new) continue;
      for (const Value& part : next.compound().parts()) unrecorded_.push_back(&part);
    }
    for (uint64_t& number = next_numbers_[sort.code()];; ++number) {
      base_.search.meter.tick();
      Value value = Value::numbered(sort, number);
      if (!used_.contains(value.hash())) return value;
    }
  }

  /// A field of the maker of `whole` that has no value.
  NodeId unsettled_field(const Class& whole) {
    return *std::ranges::find_if(egraph_.arguments(whole.maker), [&](NodeId field) {
      const Class* inner = class_of(field);
      return inner != nullptr && !inner->value;
    });
  }

  /// Following fields without values leads into a cycle, and no value is a part of itself.
  void refute_cycle(Class& start) {
    Class* entry = &start;
    while (entry->visitor == nullptr) {
      entry->visitor = &start;
      entry = class_of(unsettled_field(*entry));
    }
    if (entry->visitor != &start) return;

    Lemma lemma{Inference::Acyclicity};
    const Class* each = entry;
    do {
      const NodeId field = unsettled_field(*each);
      each = class_of(field);
      egraph_.explain_equality(field, each->maker, lemma.premises);
    } while (each != entry);
    base_.search.defer(std::move(lemma));
  }

  CompoundContext& base_;
  TermStore& terms_;
  Egraph& egraph_;
  const Layer& layer_;
  std::vector<Value>& values_;
  std::vector<Class> classes_;
  absl::flat_hash_map<NodeId, size_t> numbers_;  // Of the classes, by their roots.
  /// The hashes of the values so far and of their parts, apart from those still `unrecorded_`.
  absl::flat_hash_set<uint64_t> used_;
  std::vector<const Value*> unrecorded_;
  absl::flat_hash_map<uint32_t, uint64_t> next_numbers_;  // By sort.
};

void Datatypes::collect_equalities() {
  const Egraph& egraph = base_.egraph;
  for (; scanned_ < egraph.size(); ++scanned_) {
    if (egraph.term(scanned_) != kNoTerm) continue;
    const Sort sort = terms_.sort(egraph.term(egraph.arguments(scanned_)[0]));
    if (sort.is(SortKind::Datatype)) layers_[sort.depth()].equalities.push_back(scanned_);
  }
}

void Datatypes::check(uint32_t depth, std::vector<Value>& values) {
  if (!layers_.contains(depth)) return;
  collect_equalities();
  Valuation valuation(base_, layers_.at(depth), values);
  valuation.assign_values();
  if (!base_.search.has_deferred()) valuation.check_disequalities(compared_);
}

}  // namespace rulesmith
