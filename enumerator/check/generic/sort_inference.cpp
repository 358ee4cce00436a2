#include "enumerator/check/generic/sort_inference.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "enumerator/prove/widths/words.h"
#include "solver/formats/rare/rare.h"
#include "solver/term/sort_rules.h"

// Infers sorts by unification. All bit-vectors count as one sort here, since what their widths must
// satisfy is arithmetic, and is left to the generic claim.
//
// A proof for an uninterpreted sort is one for every sort, because a rule has no quantifier and so
// cannot say how many values there are.
//
// The letters of signatures are explained at OpInfo::signature.

namespace rulesmith {
namespace {

/// A union-find structure over what is known of sorts.
class SortClasses {
 public:
  using Class = size_t;
  enum class Shape : uint8_t { Any, Number, Fixed, Container };

  Class any() { return add({Shape::Any}); }
  Class number() { return add({Shape::Number}); }
  Class array(Class index, Class element) {
    return add({Shape::Container, Sort::array({}, {}), index, element});
  }
  /// `letter` is Q or U. The elements count as the index too.
  Class collection(char letter, Class element) {
    return add(
        {Shape::Container, letter == 'Q' ? Sort::sequence({}) : Sort::set({}), element, element});
  }
  Class of(Sort sort) {
    if (sort.is_collection())
      return collection(sort.is(SortKind::Seq) ? 'Q' : 'U', of(sort.element()));
    if (!sort.is(SortKind::Array))
      return add({Shape::Fixed, sort.is(SortKind::BitVec) ? word_sort() : sort});
    const Class index = of(sort.index());
    return array(index, of(sort.element()));
  }

  bool is_container(Class sort) const { return nodes_[find(sort)].shape == Shape::Container; }

  /// Returns false if the two have no sort in common.
  bool unify(Class a, Class b) {
    a = find(a);
    b = find(b);
    if (a == b) return true;
    if (nodes_[a].shape > nodes_[b].shape) std::swap(a, b);

    // `a` is the one that says less.
    const Node less = nodes_[a];
    const Node more = nodes_[b];
    if (!admits(less, more) || contains(b, a) || contains(a, b)) return false;
    if (less.shape == Shape::Container &&
        !(unify(less.index, more.index) && unify(less.element, more.element)))
      return false;
    nodes_[a].parent = b;
    return true;
  }

  /// Adds the classes in `sort` that are Int or Real, but not known to be which.
  void add_open_numbers(Class sort, std::vector<Class>& open) const {
    sort = find(sort);
    const Node& node = nodes_[sort];
    if (node.shape == Shape::Number && std::ranges::count(open, sort) == 0) open.push_back(sort);
    if (node.shape != Shape::Container) return;
    add_open_numbers(node.index, open);
    add_open_numbers(node.element, open);
  }

  /// The most general sort of a class. A number is Real if it is among `reals`, and else Int.
  Sort resolve(Class sort, const std::vector<Class>& reals) const {
    sort = find(sort);
    const Node& node = nodes_[sort];
    switch (node.shape) {
      case Shape::Any: return Sort::uninterpreted(fmt::format("|any sort {}|", sort));
      case Shape::Number:
        return std::ranges::count(reals, sort) > 0 ? Sort::real() : Sort::integer();
      case Shape::Fixed: return node.sort;
      case Shape::Container:
        if (node.sort.is_collection())
          return node.sort.with_arguments({resolve(node.element, reals)});
        return Sort::array(resolve(node.index, reals), resolve(node.element, reals));
    }
    std::abort();
  }

  std::string name(Class sort) const {
    const Node& node = nodes_[find(sort)];
    switch (node.shape) {
      case Shape::Any: return "?";
      case Shape::Number: return "Int or Real";
      case Shape::Fixed: return node.sort == word_sort() ? "?BitVec" : node.sort.name();
      case Shape::Container:
        if (node.sort.is_collection())
          return fmt::format("({} {})", node.sort.symbol(), name(node.element));
        return fmt::format("(Array {} {})", name(node.index), name(node.element));
    }
    std::abort();
  }

 private:
  struct Node {
    Shape shape;
    Sort sort{};  // The sort if it is Fixed, or some sort of its kind if it is a Container.
    Class index = 0;
    Class element = 0;
    std::optional<Class> parent{};
  };

  Class add(Node node) {
    nodes_.push_back(node);
    return nodes_.size() - 1;
  }

  Class find(Class sort) const {
    while (nodes_[sort].parent) sort = *nodes_[sort].parent;
    return sort;
  }

  static bool admits(const Node& less, const Node& more) {
    if (less.shape == Shape::Any) return true;
    if (less.shape == Shape::Number && more.shape == Shape::Fixed) return more.sort.is_numeric();
    return less.shape == more.shape && less.sort == more.sort;
  }

  /// Whether `part` is in the index or the element of `whole`.
  bool contains(Class whole, Class part) const {
    const Node& node = nodes_[find(whole)];
    if (node.shape != Shape::Container) return false;
    return std::ranges::any_of(std::array{node.index, node.element}, [&](Class inner) {
      return find(inner) == part || contains(inner, part);
    });
  }

  std::vector<Node> nodes_;
};

class SortInference {
 public:
  explicit SortInference(const ListCase& lists) : lists_(lists), rule_(lists.rule) {
    for (const Parameter& parameter : rule_.parameters)
      parameters_.push_back(class_of(parameter.sort));
  }

  InferredSorts run() && {
    const Class left = infer(rule_.lhs);
    if (rule_.condition) expect(*rule_.condition, classes_.of(Sort::boolean()));
    const Class right = infer(rule_.rhs);
    if (!classes_.unify(left, right) && conflict_.empty()) {
      conflict_ =
          fmt::format("the sorts of its sides never agree: the left is {} and the right is {}",
                      classes_.name(left), classes_.name(right));
    }
    if (!conflict_.empty()) return {std::move(conflict_), {}};
    return {"", choices()};
  }

 private:
  using Class = SortClasses::Class;

  Class class_of(const GradualSort& sort) {
    switch (sort.family) {
      case GradualSort::Family::Exact: return classes_.of(sort.sort);
      case GradualSort::Family::Any: return classes_.any();
      case GradualSort::Family::BitVec: return classes_.of(word_sort());
      case GradualSort::Family::Seq: return classes_.of(Sort::string());
      case GradualSort::Family::Float: return classes_.any();
      case GradualSort::Family::Sequence: return classes_.collection('Q', classes_.any());
      case GradualSort::Family::Set: return classes_.collection('U', classes_.any());
      case GradualSort::Family::Array: break;
    }
    const Class index = classes_.any();
    return classes_.array(index, classes_.any());
  }

  void expect(const Pattern& pattern, Class wanted) {
    const Class found = infer(pattern);
    if (classes_.unify(found, wanted) || !conflict_.empty()) return;
    conflict_ = fmt::format("two sorts never agree: {} is {} where {} is needed",
                            to_rare(rule_, pattern), classes_.name(found), classes_.name(wanted));
  }

  Class infer(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter: return parameters_[pattern.parameter];
      case Pattern::Kind::Constant: return classes_.of(pattern.value.sort());
      case Pattern::Kind::Bits:
        for (const Pattern& child : pattern.children) expect(child, classes_.of(Sort::integer()));
        return classes_.of(word_sort());
      case Pattern::Kind::Width:
        expect(pattern.children[0], classes_.of(word_sort()));
        return classes_.of(Sort::integer());
      case Pattern::Kind::Empty: return infer_empty(pattern);
      case Pattern::Kind::Application: break;
    }
    if (has_hidden_indices(pattern.op) && pattern.op != Op::Call) return infer_fixed(pattern);
    for (const Pattern& index : pattern.indices()) expect(index, classes_.of(Sort::integer()));
    return info(pattern.op).theory == Theory::Arrays ? infer_access(pattern)
                                                     : infer_by_signature(pattern);
  }

  Class infer_empty(const Pattern& empty) {
    const Class sort = infer(empty.children[0]);
    // `@seq.empty_of_type` is about strings, unless its argument is known to be a sequence.
    const bool is_set = empty.op == Op::SetUnion;
    const Class wanted = is_set || classes_.is_container(sort)
                             ? classes_.collection(is_set ? 'U' : 'Q', classes_.any())
                             : classes_.of(Sort::string());
    expect(empty.children[0], wanted);
    return wanted;
  }

  Class infer_fixed(const Pattern& pattern) {
    const std::vector<Sort> sorts = operand_sorts(pattern.fixed_head());
    for (size_t i = 0; i < sorts.size(); ++i) expect(pattern.children[i], classes_.of(sorts[i]));
    return classes_.of(result_sort(pattern.fixed_head(), sorts));
  }

  Class infer_access(const Pattern& access) {
    const Class index = classes_.any();
    const Class element = classes_.any();
    const Class array = classes_.array(index, element);
    expect(access.children[0], array);
    expect(access.children[1], index);
    if (access.op == Op::Select) return element;
    expect(access.children[2], element);
    return array;
  }

  Class infer_by_signature(const Pattern& pattern) {
    const OpInfo& row = info(pattern.op);
    const std::string_view letters = row.parameters();
    const Class shared = letters.ends_with('N') ? classes_.number() : classes_.any();
    const auto class_of_letter = [&](char letter) {
      if (letter == 'T' || letter == 'N' || letter == 'E') return shared;
      if (letter == 'Q' || letter == 'U') return classes_.collection(letter, shared);
      return classes_.of(fixed_sort(letter).value_or(word_sort()));
    };

    // An empty list has no say, unless it gives its sort to the identity of the operator.
    const std::span<const Pattern> arguments = pattern.arguments();
    const auto is_empty = [&](const Pattern& argument) { return lists_.is_empty_list(argument); };
    const bool is_identity = std::ranges::all_of(arguments, is_empty);
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (is_empty(arguments[i]) && !(is_identity && i == 0)) continue;
      const char letter = letters[std::min(i, letters.size() - 1)];
      // An Int is converted where a Real is wanted, and `to_real` takes a Real too.
      const bool takes_any_number = letter == 'R' || pattern.op == Op::ToReal;
      expect(arguments[i], takes_any_number ? classes_.number() : class_of_letter(letter));
    }
    return class_of_letter(row.signature.back());
  }

  std::vector<std::vector<Sort>> choices() const {
    constexpr size_t kMostOpenNumbers = 5;
    std::vector<Class> open;
    for (const Class parameter : parameters_) classes_.add_open_numbers(parameter, open);
    if (open.size() > kMostOpenNumbers) return {};

    std::vector<std::vector<Sort>> all(size_t{1} << open.size());
    for (size_t subset = 0; subset < all.size(); ++subset) {
      std::vector<Class> reals;
      for (size_t i = 0; i < open.size(); ++i) {
        if ((subset >> i & 1) != 0) reals.push_back(open[i]);
      }
      for (size_t i = 0; i < parameters_.size(); ++i) {
        const auto [family, exact] = rule_.parameters[i].sort;
        const bool is_exact = family == GradualSort::Family::Exact;
        all[subset].push_back(is_exact ? exact : classes_.resolve(parameters_[i], reals));
      }
    }
    return all;
  }

  const ListCase& lists_;
  const RewriteRule& rule_;
  SortClasses classes_;
  std::vector<Class> parameters_;
  std::string conflict_;  // The first one.
};

}  // namespace

InferredSorts infer_sorts(const ListCase& lists) {
  // No argument covers every format.
  bool computes_with_floats = false;
  const auto note = [&](const Pattern& part) {
    computes_with_floats |= info(part.op).theory == Theory::Floats || is_format_query(part.op);
  };
  lists.rule.for_each(note);
  return computes_with_floats ? InferredSorts{} : SortInference(lists).run();
}

}  // namespace rulesmith
