#pragma once

#include <absl/container/node_hash_map.h>

#include "rewrite-db/store/rules.h"
#include "solver/syntax/term_parser.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith::db {

struct Sides {
  TermId lhs;
  TermId rhs;
};

/// Turns stored rules back into terms. Its methods throw InputError if the text is damaged.
class RuleReader {
 public:
  explicit RuleReader(TermStore& terms) : terms_(terms) {}
  RuleReader(const RuleReader&) = delete;
  RuleReader& operator=(const RuleReader&) = delete;

  Sides as_written(const StoredRule& rule);
  /// With no defined functions.
  Sides unfolded(const StoredRule& rule);
  /// For matching, and named by its id. Throws Refusal if it unfolds to a huge term.
  RewriteRule pattern(const StoredRule& rule);

 private:
  TermParser& parser_for(const StoredRule& rule);
  Document load(const StoredRule& rule, std::string_view text);

  TermStore& terms_;
  Source source_{"", ""};                             // Whatever is being read.
  absl::node_hash_map<int64_t, TermParser> parsers_;  // By signature.
};

}  // namespace rulesmith::db
