#include "solver/rewriter/rewriter.h"

#include <utility>
#include <vector>

#include "solver/rewriter/ext/ext_rewriter.h"
#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/trace/derivation.h"
#include "solver/rewriter/user_rules.h"
#include "solver/term/traversal.h"

// The rewriters that rewriter.h offers. The work of `std` is done by the Normaliser, and that of
// `ext` in ext/.

namespace rulesmith {
namespace {

class NoneRewriter final : public Rewriter {
 public:
  TermId rewrite(TermId term) override { return term; }
};

/// Hands each subterm to the Normaliser, from the leaves up, and remembers the results.
class StdRewriter final : public Rewriter {
 public:
  explicit StdRewriter(TermStore& terms) : terms_(terms), normaliser_(terms) {}

  TermId rewrite(TermId root) override {
    if (normal_forms_.size() < terms_.size()) normal_forms_.resize(2 * terms_.size(), kNoTerm);
    const auto is_done = [&](TermId term) { return normal_forms_[index(term)] != kNoTerm; };
    walk_up(terms_, root, is_done, [&](TermId term) {
      // This may resize `normal_forms_`.
      const TermId result = rewrite_at_root(term);
      normal_forms_[index(term)] = result;
    });
    return normal_forms_[index(root)];
  }

  Traits traits() const override { return {.ignores_operand_order = true}; }

  void report_to(const StepListeners& listeners) override {
    normaliser_.reporter().set_listeners(listeners);
  }

  void explain(TermId term, const Tracer& tracer) override {
    Derivation derivation(terms_);
    StdRewriter fresh(terms_);
    fresh.report_to({.tracer = derivation.recorder()});
    const TermId normal = fresh.rewrite(term);
    // Each step of depth 0 is on the path, since `std` takes none of that depth on the side.
    derivation.link(term, normal, /*first=*/0, /*depth=*/0);
    derivation.replay(term, tracer);
  }

 private:
  /// The arguments of `term` have their normal forms already.
  TermId rewrite_at_root(TermId term) {
    const Operator head = terms_.head(term);
    TermList arguments;
    for (const TermId argument : terms_.arguments(term)) {
      arguments.push_back(normal_forms_[index(argument)]);
    }
    const TermId body = normaliser_.unfold(head, arguments);
    if (body != kNoTerm) return rewrite(body);
    return arguments.empty() ? term : normaliser_.make(head, arguments);
  }

  TermStore& terms_;
  Normaliser normaliser_;
  std::vector<TermId> normal_forms_;  // By the id of the term, or kNoTerm.
};

class ExplainingRewriter final : public Rewriter {
 public:
  ExplainingRewriter(std::unique_ptr<Rewriter> base, Tracer tracer)
      : base_(std::move(base)), tracer_(std::move(tracer)) {}

  TermId rewrite(TermId term) override {
    // Rewriting goes first, so that its steps are counted even if the run is cut off while
    // printing.
    TermId result = kNoTerm;
    try {
      result = base_->rewrite(term);
    } catch (const RewriteLoop&) {
      base_->explain(term, tracer_);  // Shows the way into the loop.
      throw;
    }
    base_->explain(term, tracer_);
    return result;
  }
  Traits traits() const override { return base_->traits(); }
  void report_to(const StepListeners& listeners) override { base_->report_to(listeners); }
  void explain(TermId term, const Tracer& tracer) override { base_->explain(term, tracer); }

 private:
  std::unique_ptr<Rewriter> base_;
  Tracer tracer_;
};

}  // namespace

std::unique_ptr<Rewriter> make_none_rewriter(TermStore& /*terms*/) {
  return std::make_unique<NoneRewriter>();
}

std::unique_ptr<Rewriter> make_std_rewriter(TermStore& terms) {
  return std::make_unique<StdRewriter>(terms);
}

std::unique_ptr<Rewriter> make_ext_rewriter(TermStore& terms) {
  return std::make_unique<ext::ExtRewriter>(terms, Groups::all());
}

RewriterFactory ext_rewriter_with(Groups groups) {
  if (groups.empty()) return make_std_rewriter;
  return [groups](TermStore& terms) { return std::make_unique<ext::ExtRewriter>(terms, groups); };
}

RewriterFactory with_counts(RewriterFactory base, std::shared_ptr<StepCounts> counts) {
  return [base = std::move(base), counts = std::move(counts)](TermStore& terms) {
    std::unique_ptr<Rewriter> rewriter = base(terms);
    rewriter->report_to({.counts = counts});
    return rewriter;
  };
}

RewriterFactory with_explanations(RewriterFactory base, Tracer tracer) {
  return [base = std::move(base), tracer = std::move(tracer)](TermStore& terms) {
    return std::make_unique<ExplainingRewriter>(base(terms), tracer);
  };
}

}  // namespace rulesmith
