#include "enumerator/run/run_config.h"

#include "solver/syntax/sexpr.h"
#include "solver/syntax/sort_parser.h"

namespace rulesmith {

Groups RewriterConfig::groups() const {
  Groups groups;
  if (name.empty()) groups = default_groups;
  if (name == "ext") groups = Groups::all();

  for (const Group group : with) groups.set(group, true);
  for (const Group group : without) groups.set(group, false);
  return groups;
}

Sort parse_sort(const std::string& text, const std::string& flag) {
  const Source source(flag, text);
  const Document document(source);
  if (document.commands().size() != 1)
    source.fail(source.text(), "expected one sort", "as in " + flag + " '(_ BitVec 32)'");
  return SortParser(source).parse(document.commands().front());
}

}  // namespace rulesmith
