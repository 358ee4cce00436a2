#include "solver/rewriter/rewriter.h"

#include "solver/rewriter/normaliser.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

class NoneRewriter final : public Rewriter {
 public:
  TermId rewrite(TermId term) override { return term; }
};

class StdRewriter final : public Rewriter {
 public:
  explicit StdRewriter(TermStore& terms) : terms_(terms), normaliser_(terms) {}

  TermId rewrite(TermId root) override {
    if (normal_forms_.size() < terms_.size()) normal_forms_.resize(2 * terms_.size(), kNoTerm);
    walk_up(
        terms_, root, [&](TermId term) { return normal_forms_[index(term)] != kNoTerm; },
        [&](TermId term) {
          const TermId result = rewrite_at_root(term);
          normal_forms_[index(term)] = result;
        });
    return normal_forms_[index(root)];
  }

  void trace_with(const Tracer& tracer) override { normaliser_.trace_with(tracer); }

 private:
  TermId rewrite_at_root(TermId term) {
    const Operator head = terms_.head(term);
    TermList arguments;
    for (const TermId argument : terms_.arguments(term)) {
      arguments.push_back(normal_forms_[index(argument)]);
    }
    if (const TermId body = unfold_call(terms_, head, arguments); body != kNoTerm)
      return rewrite(body);
    return arguments.empty() ? term : normaliser_.make(head, arguments);
  }

  TermStore& terms_;
  Normaliser normaliser_;
  std::vector<TermId> normal_forms_;
};

}  // namespace

std::unique_ptr<Rewriter> make_none_rewriter(TermStore& /*terms*/) {
  return std::make_unique<NoneRewriter>();
}

std::unique_ptr<Rewriter> make_std_rewriter(TermStore& terms) {
  return std::make_unique<StdRewriter>(terms);
}

}  // namespace rulesmith
