#include "solver/theory/arrays/arrays.h"

#include <absl/container/flat_hash_set.h>

#include "solver/theory/arrays/components.h"

namespace rulesmith {

namespace {

bool has_known_size(Sort sort) {
  if (sort.is(SortKind::Array))
    return has_known_size(sort.index()) && has_known_size(sort.element());
  return !sort.is(SortKind::Uninterpreted);
}

}  // namespace

/// The arrays of one sort under the present assignment.
class Arrays::Graph {
 public:
  Graph(TheoryContext& context, Egraph& egraph, const Members& members, std::vector<Value>& values)
      : context_(context),
        egraph_(egraph),
        members_(members),
        values_(values),
        sort_(context.terms.sort(egraph.term(members.arrays.front()))) {
    for (const NodeId array : members.arrays) {
      const size_t own = vertex_of(array);
      if (op(array) == Op::ConstArray) vertices_[own].constants.push_back(array);
      if (op(array) != Op::Store) continue;
      const NodeId below = argument(array, 0);
      const uint32_t index = number_of(argument(array, 1));
      const size_t other = vertex_of(below);
      vertices_[own].links.push_back({array, array, below, index, other});
      vertices_[other].links.push_back({array, below, array, index, own});
      writes_[index].push_back({own, other});
    }
    for (const NodeId read : members.reads) {
      const uint32_t index = number_of(argument(read, 1));
      reads_[index].push_back(read);
      vertices_[vertex_of(argument(read, 0))].reads.emplace_back(index, read);
    }
  }

  /// The arrays that a read reaches are a component of the graph without the writes at its index.
  /// Paths are searched only at an index where a component has two different elements.
  void spread_reads() {
    std::vector<Components::Mark> marks(vertices_.size(), Components::kUnmarked);
    for (size_t i = 0; i < vertices_.size(); ++i) {
      for (const NodeId constant : vertices_[i].constants)
        marks[i] = Components::merged(marks[i], mark_of(argument(constant, 0)));
    }
    context_.meter.tick(members_.arrays.size() + members_.reads.size());
    Components components(marks);
    components.for_each_label(writes_, [&](uint32_t index) {
      if (agree_at(index, components)) return;
      ++round_;
      for (const NodeId read : reads_[index]) spread(read, index);
    });
  }

  /// Arrays that writes connect have the same element wherever nothing was read.
  void assign_values() {
    ++round_;
    for (const bool constants_first : {true, false}) {
      for (const NodeId array : members_.arrays) {
        const bool is_constant = op(array) == Op::ConstArray;
        if (is_constant != constants_first || vertices_[vertex_of(array)].round == round_) continue;
        const Value usual =
            is_constant ? values_[argument(array, 0)] : Value::numbered(sort_.element(), 0);
        const std::vector<size_t> tree = flood(array, array, kNoIndex);
        for (const size_t number : tree) {
          for (const NodeId constant : vertices_[number].constants) {
            if (values_[argument(constant, 0)] != usual) reconcile(array, constant);
          }
        }
        assign_along(tree, usual);
      }
    }
    for (const NodeId array : members_.arrays) values_[array] = vertices_[vertex_of(array)].value;
  }

 private:
  static constexpr uint32_t kNoIndex = UINT32_MAX;

  /// A write, from either end.
  struct Link {
    NodeId write;
    NodeId near;
    NodeId far;
    uint32_t index;
    size_t target;
  };
  struct Vertex {
    std::vector<Link> links;
    std::vector<NodeId> constants;
    std::vector<std::pair<uint32_t, NodeId>> reads;  // Its own, each with its index.
    Value value;
    // Of the last flood that came here:
    uint64_t round = 0;
    NodeId origin = kNoNode;
    const Link* entered_by = nullptr;
  };

  Op op(NodeId node) const { return context_.terms.op(term(node)); }
  TermId term(NodeId node) const { return egraph_.term(node); }
  NodeId argument(NodeId node, size_t position) const { return egraph_.arguments(node)[position]; }

  size_t vertex_of(NodeId array) {
    const auto [found, is_new] = vertex_numbers_.try_emplace(egraph_.root(array), vertices_.size());
    if (is_new) vertices_.emplace_back();
    return found->second;
  }

  uint32_t number_of(NodeId index) {
    const auto [found, is_new] = index_numbers_.try_emplace(values_[index], index_numbers_.size());
    if (is_new) {
      writes_.emplace_back();
      reads_.emplace_back();
    }
    return found->second;
  }

  Components::Mark mark_of(NodeId element) {
    return element_marks_.try_emplace(values_[element], element_marks_.size()).first->second;
  }

  /// Whether the reads and constant arrays of each component agree. If so, notes a read that holds
  /// on each side of each write at `index`.
  bool agree_at(uint32_t index, const Components& components) {
    absl::flat_hash_map<size_t, NodeId> first_reads;  // By component.
    for (const NodeId read : reads_[index]) {
      const size_t component = components.find(vertex_of(argument(read, 0)));
      const NodeId first = first_reads.try_emplace(component, read).first->second;
      const Components::Mark mark = components.mark_of(component);
      if (values_[first] != values_[read]) return false;
      if (mark != Components::kUnmarked && mark != mark_of(read)) return false;
    }
    for (const Components::Edge& write : writes_[index]) {
      for (const size_t vertex : {write.from, write.to}) {
        const auto found = first_reads.find(components.find(vertex));
        if (found != first_reads.end()) reads_beside_writes_[{vertex, index}] = found->second;
      }
    }
    return true;
  }

  /// `tree` is what the last flood reached. Each array in it differs from the one before it at one
  /// index, so their values share nearly all their memory.
  void assign_along(std::span<const size_t> tree, const Value& usual) {
    const auto element_at = [&](size_t vertex, uint32_t index) -> const Value& {
      const auto found = reads_beside_writes_.find(std::pair(vertex, index));
      return found == reads_beside_writes_.end() ? usual : values_[found->second];
    };
    // The first array has what stands before the first write at an index, or else what was read.
    absl::flat_hash_set<uint32_t> known;
    std::vector<ArrayValue::Entry> entries;
    for (const size_t number : tree.subspan(1)) {
      const Link& link = *vertices_[number].entered_by;
      if (!known.insert(link.index).second) continue;
      entries.emplace_back(values_[argument(link.write, 1)],
                           element_at(vertex_of(link.near), link.index));
    }
    for (const size_t number : tree) {
      for (const auto& [index, read] : vertices_[number].reads) {
        if (known.insert(index).second)
          entries.emplace_back(values_[argument(read, 1)], values_[read]);
      }
    }
    vertices_[tree.front()].value = ArrayValue(sort_, usual, entries);
    for (const size_t number : tree.subspan(1)) {
      const Link& link = *vertices_[number].entered_by;
      const ArrayValue& before = vertices_[vertex_of(link.near)].value.array();
      vertices_[number].value =
          before.store(values_[argument(link.write, 1)], element_at(number, link.index));
    }
  }

  /// The vertices that `array` reaches without a write at `index`, breadth first for short lemmas.
  std::vector<size_t> flood(NodeId array, NodeId origin, uint32_t index) {
    std::vector<size_t> reached;
    const auto enter = [&](size_t number, const Link* link) {
      Vertex& vertex = vertices_[number];
      if (std::exchange(vertex.round, round_) == round_) return;
      vertex.origin = origin;
      vertex.entered_by = link;
      reached.push_back(number);
    };
    enter(vertex_of(array), nullptr);
    for (size_t next = 0; next < reached.size();) {
      for (const Link& link : vertices_[reached[next++]].links) {
        if (link.index != index) enter(link.target, &link);
      }
    }
    context_.meter.tick(reached.size());
    return reached;
  }

  void spread(NodeId read, uint32_t index) {
    const NodeId array = argument(read, 0);
    if (const Vertex& own = vertices_[vertex_of(array)]; own.round == round_) {
      if (values_[own.origin] == values_[read]) return;
      Lemma lemma = carry(own.origin, array, read);
      lemma.if_equal.emplace_back(term(argument(own.origin, 1)), term(argument(read, 1)));
      return context_.defer(std::move(lemma));
    }
    for (const size_t number : flood(array, read, index)) {
      for (const NodeId constant : vertices_[number].constants) {
        if (values_[argument(constant, 0)] != values_[read])
          context_.defer(carry(read, constant, argument(constant, 0)));
      }
    }
  }

  /// Appends why the last flood from `start` came to `end`, and returns the writes that it passed.
  std::vector<NodeId> trace(NodeId start, NodeId end, std::vector<Literal>& premises) {
    std::vector<NodeId> writes;
    while (const Link* link = vertices_[vertex_of(end)].entered_by) {
      egraph_.explain_equality(end, link->far, premises);
      writes.push_back(link->write);
      end = link->near;
    }
    egraph_.explain_equality(end, start, premises);
    return writes;
  }

  /// `read` is `element`, which stands in `array`, unless a write between them is at its index.
  Lemma carry(NodeId read, NodeId array, NodeId element) {
    Lemma lemma{Inference::ReadOverWrite, {}, {}, {{term(read), term(element)}}};
    for (const NodeId write : trace(argument(read, 0), array, lemma.premises)) {
      lemma.then_equal.emplace_back(term(argument(read, 1)), term(argument(write, 1)));
    }
    return lemma;
  }

  /// Constant arrays with different elements can be connected only if the writes between them cover
  /// every index. If there are so few indices, all are read. An uninterpreted sort may have any
  /// number, so nothing is said of it, and the model will not pass.
  void reconcile(NodeId first, NodeId second) {
    const Sort index = sort_.index();
    TermStore& terms = context_.terms;
    Lemma lemma{
        Inference::ConstantArrays, {}, {}, {{term(argument(first, 0)), term(argument(second, 0))}}};
    if (!has_known_size(index)) return;
    if (trace(first, second, lemma.premises).size() < index.cardinality())
      return context_.defer(std::move(lemma));
    for (uint64_t number = 0; number < index.cardinality(); ++number) {
      const TermId read =
          terms.make(Op::Select, {term(first), terms.constant(Value::numbered(index, number))});
      if (egraph_.find(read) == kNoNode)
        context_.defer({Inference::ConstantArrays, {}, {}, {{read, term(argument(first, 0))}}});
    }
  }

  TheoryContext& context_;
  Egraph& egraph_;
  const Members& members_;
  std::vector<Value>& values_;
  Sort sort_;
  std::vector<Vertex> vertices_;
  absl::flat_hash_map<NodeId, size_t> vertex_numbers_;
  std::map<Value, uint32_t> index_numbers_;
  // By the number of an index:
  std::vector<std::vector<Components::Edge>> writes_;
  std::vector<std::vector<NodeId>> reads_;
  absl::flat_hash_map<std::pair<size_t, uint32_t>, NodeId> reads_beside_writes_;  // By vertex too.
  std::map<Value, Components::Mark> element_marks_;
  uint64_t round_ = 0;
};

void Arrays::add(NodeId node) {
  const TermStore& terms = context_.terms;
  const auto sort_of = [&](NodeId other) { return terms.sort(egraph_.term(other)); };
  const auto members_of = [&](Sort sort) -> Members& {
    return by_sort_[{sort.array_depth(), sort.name(), sort.code()}];
  };
  if (egraph_.term(node) == kNoTerm) {
    if (sort_of(egraph_.arguments(node)[0]).is(SortKind::Array)) unwitnessed_.push_back(node);
    return;
  }
  if (terms.op(egraph_.term(node)) == Op::ConstArray)
    approximate_ |= !has_known_size(sort_of(node).index());
  if (sort_of(node).is(SortKind::Array)) members_of(sort_of(node)).arrays.push_back(node);
  if (terms.op(egraph_.term(node)) == Op::Select)
    members_of(sort_of(egraph_.arguments(node)[0])).reads.push_back(node);
}

void Arrays::check(std::vector<Value>& values) {
  witness_disequalities();
  for (const auto& [sort, members] : by_sort_) {
    if (context_.has_deferred()) return;
    Graph graph(context_, egraph_, members, values);
    graph.spread_reads();
    if (!context_.has_deferred()) graph.assign_values();
  }
}

void Arrays::witness_disequalities() {
  TermStore& terms = context_.terms;
  std::erase_if(unwitnessed_, [&](NodeId equality) {
    if (egraph_.is_true(equality)) return false;
    const TermId a = egraph_.term(egraph_.arguments(equality)[0]);
    const TermId b = egraph_.term(egraph_.arguments(equality)[1]);
    const TermId index =
        terms.variable("@differ" + std::to_string(equality), terms.sort(a).index());
    const std::array reads{terms.make(Op::Select, {a, index}), terms.make(Op::Select, {b, index})};
    context_.defer({Inference::Extensionality, {}, {{reads[0], reads[1]}}, {{a, b}}});
    return true;
  });
}

}  // namespace rulesmith
