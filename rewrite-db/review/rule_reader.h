#pragma once

#include <cstdint>
#include <string_view>

#include <absl/container/node_hash_map.h>

#include "enumerator/discover/report/report.h"
#include "rewrite-db/store/rules.h"
#include "solver/syntax/term_parser.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith::db {

/// Turns stored rules back into terms. Its methods throw InputError if the text is damaged.
class RuleReader {
 public:
  explicit RuleReader(TermStore& terms) : terms_(terms) {}
  RuleReader(const RuleReader&) = delete;
  RuleReader& operator=(const RuleReader&) = delete;

  /// The rule in its present direction, with calls of defined functions kept. It has no `widths`,
  /// and counts as tested unless it is proved.
  Rule as_written(const StoredRule& rule);
  /// The same rule with all defined functions inlined.
  Rule unfolded(const StoredRule& rule);
  /// The unfolded rule as a pattern for matching, named by its id. Throws Refusal if a part is too
  /// large for a pattern.
  RewriteRule pattern(const StoredRule& rule);

 private:
  /// A parser that knows the variables and definitions of the rule's signature.
  TermParser& parser_for(const StoredRule& rule);
  /// Parses `text`, which belongs to `rule`. This replaces `source_`, so the document from the
  /// previous call must not be used afterwards.
  Document load(const StoredRule& rule, std::string_view text);

  TermStore& terms_;
  Source source_{"", ""};  // The text being read, to which all parsers refer.
  absl::node_hash_map<int64_t, TermParser> parsers_;  // By the number of the signature.
};

/// `rule` as a pattern for matching, named `id`. It must call no function. Throws Refusal if a part
/// is too large for a pattern.
RewriteRule as_pattern(const TermStore& terms, const std::string& id, const Rule& rule);

}  // namespace rulesmith::db
