#pragma once

#include <cstdint>
#include <memory>

#include "solver/rewriter/rewrites.h"
#include "solver/rewriter/trace/trace.h"

namespace rulesmith {

class StepCounts;
struct Match;

/// Who wants to know of a rewriter's steps. Either may be empty.
struct StepListeners {
  Tracer tracer{};
  /// Unlike tracing, counting makes no terms, and so does not change the course of a run.
  std::shared_ptr<StepCounts> counts{};
};

/// Passes the steps of a built-in rewriter on to its listeners.
class StepReporter {
 public:
  /// While one of these lives, the steps that are reported are one level deeper.
  class Deeper {
   public:
    explicit Deeper(StepReporter& reporter) : reporter_(reporter) { ++reporter_.depth_; }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --reporter_.depth_; }

   private:
    StepReporter& reporter_;
  };

  StepReporter(TermStore& terms, StepListeners listeners)
      : terms_(terms), listeners_(std::move(listeners)) {}

  void set_listeners(StepListeners listeners) { listeners_ = std::move(listeners); }
  bool is_tracing() const { return static_cast<bool>(listeners_.tracer); }
  bool has_listeners() const { return listeners_.tracer || listeners_.counts; }
  uint32_t depth() const { return depth_; }

  /// Reports a step on `head` applied to `arguments`, unless its result is just that application.
  void report(Operator head, Terms arguments, Rewritten rewritten) {
    if (has_listeners()) tell_listeners(head, arguments, rewritten);
  }
  /// Reports that a built-in pattern rule is applied.
  void report(const Match& match);

 private:
  void tell_listeners(Operator head, Terms arguments, Rewritten rewritten);

  TermStore& terms_;
  StepListeners listeners_;
  uint32_t depth_ = 0;
};

}  // namespace rulesmith
