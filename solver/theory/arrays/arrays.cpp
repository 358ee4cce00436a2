#include "solver/theory/arrays/arrays.h"

#include <array>
#include <cassert>
#include <string>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/term/transform.h"
#include "solver/theory/arrays/components.h"

// Implements Arrays. Each check builds a Graph for each array sort, inner sorts first, so that the
// indices and elements have values by the time that the arrays over them are checked.

namespace rulesmith {

/// The graph of the arrays of one sort under the current assignment. Indices are compared by their
/// values, and each such value has a number.
class Arrays::Graph {
 public:
  Graph(TheoryContext& context, Egraph& egraph, const Members& members, std::vector<Value>& values)
      : context_(context),
        egraph_(egraph),
        members_(members),
        values_(values),
        sort_(context.terms.sort(egraph.term(members.arrays.front()))) {
    for (const NodeId array : members.arrays) {
      const size_t home = vertex_of(array);
      if (op(array) == Op::ConstArray) vertices_[home].constants.push_back(array);
      if (op(array) != Op::Store) continue;
      const NodeId below = argument(array, 0);
      const uint32_t index = index_number(argument(array, 1));
      const size_t other = vertex_of(below);
      vertices_[home].links.push_back({array, array, below, index, other});
      vertices_[other].links.push_back({array, below, array, index, home});
      writes_[index].push_back({home, other});
    }
    for (const NodeId read : members.reads) {
      const uint32_t index = index_number(argument(read, 1));
      reads_[index].push_back(read);
      vertices_[vertex_of(argument(read, 0))].reads.emplace_back(index, read);
    }
  }

  /// Defers a lemma for each read that disagrees with another read or with a constant array. The
  /// arrays that a read reaches are a component of the graph without the writes at its index. Paths
  /// are searched only at an index where some component has two different elements.
  void check_reads() {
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
      for (const NodeId read : reads_[index]) propagate_read(read, index);
    });
  }

  /// Gives each array a value, once the reads agree. Arrays that writes connect get the same
  /// default element, for the indices at which nothing was read. A constant array dictates that
  /// element, so the constant arrays are taken first.
  void assign_values() {
    ++round_;
    for (const bool constants_first : {true, false}) {
      for (const NodeId array : members_.arrays) {
        const bool is_constant = op(array) == Op::ConstArray;
        if (is_constant != constants_first || vertices_[vertex_of(array)].round == round_) continue;
        const Value default_element =
            is_constant ? values_[argument(array, 0)] : Value::numbered(sort_.element(), 0);
        const std::vector<size_t> tree = reach_from(array, array, kNoIndex);
        for (const size_t number : tree) {
          for (const NodeId constant : vertices_[number].constants) {
            if (values_[argument(constant, 0)] != default_element)
              relate_constant_arrays(array, constant);
          }
        }
        assign_along(tree, default_element);
      }
    }
    for (const NodeId array : members_.arrays) values_[array] = vertices_[vertex_of(array)].value;
  }

 private:
  static constexpr uint32_t kNoIndex = UINT32_MAX;

  /// A write as a directed edge. Each write has one in each direction.
  struct Link {
    NodeId write;
    NodeId from_array;
    NodeId to_array;
    uint32_t index;  // The number of the index that is written.
    size_t target;   // The vertex of `to_array`.
  };
  struct Vertex {
    std::vector<Link> links;
    std::vector<NodeId> constants;
    std::vector<std::pair<uint32_t, NodeId>> reads;  // Each with the number of its index.
    Value value;
    // The members below are set by the last call of `reach_from` that came here.
    uint64_t round = 0;
    NodeId origin = kNoNode;           // The read or the array for which the call was made.
    const Link* entered_by = nullptr;  // Null at the start of the search.
  };

  Op op(NodeId node) const { return context_.terms.op(term(node)); }
  TermId term(NodeId node) const { return egraph_.term(node); }
  NodeId argument(NodeId node, size_t position) const { return egraph_.arguments(node)[position]; }

  size_t vertex_of(NodeId array) {
    const auto [found, is_new] = vertex_numbers_.try_emplace(egraph_.root(array), vertices_.size());
    if (is_new) vertices_.emplace_back();
    return found->second;
  }

  uint32_t index_number(NodeId index) {
    const auto [found, is_new] = index_numbers_.try_emplace(values_[index], index_numbers_.size());
    if (is_new) {
      writes_.emplace_back();
      reads_.emplace_back();
    }
    return found->second;
  }

  /// A number for the value of `element`.
  Components::Mark mark_of(NodeId element) {
    return element_marks_.try_emplace(values_[element], element_marks_.size()).first->second;
  }

  /// Whether, in each component, the reads at `index` and the constant arrays agree. If they do,
  /// records for both ends of each write at `index` a read that holds there, if there is one.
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

  /// Gives values to the vertices `tree`, which the last call of `reach_from` returned. Each
  /// differs from its parent at one index, so their values share nearly all their memory.
  void assign_along(std::span<const size_t> tree, const Value& default_element) {
    const auto element_at = [&](size_t vertex, uint32_t index) -> const Value& {
      const auto found = reads_beside_writes_.find(std::pair(vertex, index));
      return found == reads_beside_writes_.end() ? default_element : values_[found->second];
    };

    // At an index that is written, the root has the element from the near side of the first such
    // write. At any other index, it has what any array of the tree was read to have.
    absl::flat_hash_set<uint32_t> known;
    std::vector<ArrayValue::Entry> entries;
    for (const size_t number : tree.subspan(1)) {
      const Link& link = *vertices_[number].entered_by;
      if (!known.insert(link.index).second) continue;
      entries.emplace_back(values_[argument(link.write, 1)],
                           element_at(vertex_of(link.from_array), link.index));
    }
    for (const size_t number : tree) {
      for (const auto& [index, read] : vertices_[number].reads) {
        if (known.insert(index).second)
          entries.emplace_back(values_[argument(read, 1)], values_[read]);
      }
    }
    vertices_[tree.front()].value = ArrayValue(sort_, default_element, entries);
    for (const size_t number : tree.subspan(1)) {
      const Link& link = *vertices_[number].entered_by;
      const ArrayValue& before = vertices_[vertex_of(link.from_array)].value.array();
      vertices_[number].value =
          before.store(values_[argument(link.write, 1)], element_at(number, link.index));
    }
  }

  /// The vertices that `array` reaches without passing a write at `index`, except those that were
  /// visited in this round already. The search is breadth first, because short paths give short
  /// lemmas.
  std::vector<size_t> reach_from(NodeId array, NodeId origin, uint32_t index) {
    std::vector<size_t> reached;
    const auto enter = [&](size_t number, const Link* link) {
      Vertex& vertex = vertices_[number];
      if (vertex.round == round_) return;
      vertex.round = round_;
      vertex.origin = origin;
      vertex.entered_by = link;
      reached.push_back(number);
    };
    enter(vertex_of(array), nullptr);
    // NOLINTNEXTLINE(modernize-loop-convert): `reached` grows during the loop.
    for (size_t next = 0; next < reached.size(); ++next) {
      for (const Link& link : vertices_[reached[next]].links) {
        if (link.index != index) enter(link.target, &link);
      }
    }
    context_.meter.tick(reached.size());
    return reached;
  }

  /// If an earlier read has reached the array of `read`, compares the two reads. Otherwise carries
  /// `read` to every array that it reaches, and compares it with the constant arrays there.
  void propagate_read(NodeId read, uint32_t index) {
    const NodeId array = argument(read, 0);
    if (const Vertex& home = vertices_[vertex_of(array)]; home.round == round_) {
      if (values_[home.origin] == values_[read]) return;
      Lemma lemma = read_over_write(home.origin, array, read);
      lemma.if_equal.emplace_back(term(argument(home.origin, 1)), term(argument(read, 1)));
      context_.defer(std::move(lemma));
      return;
    }
    for (const size_t number : reach_from(array, read, index)) {
      for (const NodeId constant : vertices_[number].constants) {
        if (values_[argument(constant, 0)] != values_[read])
          context_.defer(read_over_write(read, constant, argument(constant, 0)));
      }
    }
  }

  /// Follows the path that `reach_from` found from `start` to `end`. Appends the literals that
  /// imply the equalities of arrays along the path, and returns the writes on it.
  std::vector<NodeId> explain_path(NodeId start, NodeId end, std::vector<Literal>& premises) {
    std::vector<NodeId> writes;
    while (const Link* link = vertices_[vertex_of(end)].entered_by) {
      egraph_.explain_equality(end, link->to_array, premises);
      writes.push_back(link->write);
      end = link->from_array;
    }
    egraph_.explain_equality(end, start, premises);
    return writes;
  }

  /// The lemma that `read` equals `element`, unless a write on the path to `array` is at the index
  /// of `read`. `element` is what `array` holds at that index.
  Lemma read_over_write(NodeId read, NodeId array, NodeId element) {
    Lemma lemma{Inference::ReadOverWrite, {}, {}, {{term(read), term(element)}}};
    for (const NodeId write : explain_path(argument(read, 0), array, lemma.premises)) {
      lemma.then_equal.emplace_back(term(argument(read, 1)), term(argument(write, 1)));
    }
    return lemma;
  }

  /// Handles two constant arrays with different elements that writes connect. This is possible only
  /// if the writes between them cover every index. With fewer writes than indices, the lemma is
  /// that the elements are equal. Otherwise the index sort is small, and `first` is read at every
  /// index. An uninterpreted index sort may have any size, so no lemma is made: see
  /// `is_approximate`.
  void relate_constant_arrays(NodeId first, NodeId second) {
    const Sort index = sort_.index();
    TermStore& terms = context_.terms;
    Lemma lemma{
        Inference::ConstantArrays, {}, {}, {{term(argument(first, 0)), term(argument(second, 0))}}};
    if (!index.has_known_size()) return;
    if (explain_path(first, second, lemma.premises).size() < index.cardinality()) {
      context_.defer(std::move(lemma));
      return;
    }
    for (uint64_t number = 0; number < index.cardinality(); ++number) {
      const TermId read =
          terms.make(Op::Select, {term(first), spelt_out(terms, Value::numbered(index, number))});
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
  std::vector<std::vector<Components::Edge>> writes_;  // By the number of the index.
  std::vector<std::vector<NodeId>> reads_;             // By the number of the index.
  /// For a vertex at an end of a write, and the number of the index written: a read that holds
  /// there.
  absl::flat_hash_map<std::pair<size_t, uint32_t>, NodeId> reads_beside_writes_;
  std::map<Value, Components::Mark> element_marks_;
  uint64_t round_ = 0;
};

void Arrays::add(NodeId node) {
  const TermStore& terms = context_.terms;
  const auto sort_of = [&](NodeId other) { return terms.sort(egraph_.term(other)); };
  const auto members_of = [&](Sort sort) -> Members& {
    return by_sort_[{sort.depth(), sort.name(), sort.code()}];
  };
  if (egraph_.term(node) == kNoTerm) {  // The node is an equality.
    if (sort_of(egraph_.arguments(node)[0]).is(SortKind::Array)) without_witness_.push_back(node);
    return;
  }
  if (terms.op(egraph_.term(node)) == Op::ConstArray)
    approximate_ |= !sort_of(node).index().has_known_size();
  if (sort_of(node).is(SortKind::Array)) members_of(sort_of(node)).arrays.push_back(node);
  if (terms.op(egraph_.term(node)) == Op::Select)
    members_of(sort_of(egraph_.arguments(node)[0])).reads.push_back(node);
}

void Arrays::check(uint32_t depth, std::vector<Value>& values) {
  assert(values.size() >= egraph_.size());
  witness_disequalities();
  for (const auto& [sort, members] : by_sort_) {
    if (std::get<0>(sort) != depth) continue;
    if (context_.has_deferred()) return;
    Graph graph(context_, egraph_, members, values);
    graph.check_reads();
    if (!context_.has_deferred()) graph.assign_values();
  }
}

/// Extensionality: for each equality a = b of arrays that is not true, makes a fresh index k and
/// the lemma that a[k] = b[k] implies a = b. Each equality needs this only once.
void Arrays::witness_disequalities() {
  TermStore& terms = context_.terms;
  std::erase_if(without_witness_, [&](NodeId equality) {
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
