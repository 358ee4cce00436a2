#include <set>
#include <span>
#include <string>
#include <vector>

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "solver/syntax/declarations.h"
#include "solver/syntax/literals.h"
#include "solver/syntax/printer.h"

// Implements `read_datatypes`. There are three forms, of which the last is older than SMT-LIB 2.6:
//
//     (declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
//     (declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))
//     (declare-datatypes (T) ((List nil (cons (head T) (tail List)))))

namespace rulesmith {
namespace {

/// The parts of the text that declare one datatype.
struct WrittenDatatype {
  const SExpr* name;
  std::span<const SExpr> parameters;
  std::span<const SExpr> constructors;
  bool is_old_form = false;
};

WrittenDatatype written_as(const TermParser& parser, const SExpr& name, const SExpr& body) {
  if (!body.opens_with("par")) return {&name, {}, body.items()};
  parser.expect(body, 3, "(par (parameter ...) (constructor ...))");
  return {&name, body[1].items(), body[2].items()};
}

std::vector<WrittenDatatype> written_in(const TermParser& parser, const SExpr& command) {
  const Source& source = parser.source();
  if (command.opens_with("declare-datatype")) {
    parser.expect(command, 3, "(declare-datatype name (constructor ...))");
    return {written_as(parser, command[1], command[2])};
  }

  constexpr std::string_view kShape =
      "(declare-datatypes ((name arity) ...) ((constructor ...) ...))";
  parser.expect(command, 3, kShape);
  const SExpr& heads = command[1];
  const SExpr& bodies = command[2];
  if (!heads.is_list() || !bodies.is_list()) parser.expect(command, 0, kShape);
  std::vector<WrittenDatatype> members;
  if (heads.size() == 0 || heads[0].is_symbol()) {
    for (const SExpr& body : bodies.items()) {
      if (body.size() == 0) source.fail(body.text(), "expected (name constructor ...)");
      members.push_back({&body[0], heads.items(), body.items().subspan(1), true});
    }
    return members;
  }

  parser.expect(bodies, heads.size(), "a list of constructors for each of the datatypes");
  for (size_t i = 0; i < heads.size(); ++i) {
    parser.expect(heads[i], 2, "a name and an arity, as in (List 1)");
    members.push_back(written_as(parser, heads[i][0], bodies[i]));
    const size_t count = members.back().parameters.size();
    if (parse_bounded(source, heads[i][1], "an arity", 0, kMaxIndex) != count)
      source.fail(heads[i][1].text(), fmt::format("the declaration has arity {}", count));
  }
  return members;
}

/// Reads one datatype, once the sorts of its group are known to the parser.
class DatatypeReader {
 public:
  DatatypeReader(TermParser& parser, const WrittenDatatype& written)
      : parser_(parser), written_(written) {}

  DatatypeDeclaration read() {
    DatatypeDeclaration declaration{quote_symbol(written_.name->name())};
    for (const SExpr& name : written_.parameters) {
      parser_.symbol(name);
      declaration.parameters.push_back(
          SortParser::parameter_named(name, declaration.parameters.size()));
    }
    if (written_.constructors.empty())
      parser_.source().fail(written_.name->text(), "a datatype needs a constructor");
    check_count(*written_.name, written_.constructors.size(), "constructors");
    for (const SExpr& each : written_.constructors)
      declaration.constructors.push_back(constructor(each));
    return declaration;
  }

 private:
  Constructor constructor(const SExpr& expr) {
    if (expr.size() == 0) return {unused_name(expr)};
    Constructor read{unused_name(expr[0])};
    check_count(expr[0], expr.size(), "fields");
    for (const SExpr& field : expr.items().subspan(1)) {
      parser_.expect(field, 2, "a selector and its sort, as in (head Int)");
      const Sort sort = parser_.sorts().parse(field[1], written_.parameters);
      if (sort == Sort::regex())
        parser_.source().refuse(field[1].text(), "a field cannot be a regular expression");
      read.fields.push_back({unused_name(field[0]), sort});
    }
    return read;
  }

  /// Another datatype may have the name too.
  std::string unused_name(const SExpr& expr) {
    std::string name(parser_.symbol(expr));
    if (!parser_.datatypes().has(name)) parser_.new_name(expr);
    const bool is_new = names_.insert(name).second;
    if (!is_new)
      parser_.source().fail(expr.text(), fmt::format("this datatype has '{}' twice", name));
    return name;
  }

  void check_count(const SExpr& owner, size_t count, std::string_view what) const {
    if (count < DatatypeDeclaration::kLimit) return;
    parser_.source().refuse(owner.text(), fmt::format("there may be at most {} {}",
                                                      DatatypeDeclaration::kLimit - 1, what));
  }

  TermParser& parser_;
  const WrittenDatatype& written_;
  std::set<std::string> names_;
};

DatatypeGroup read_group(TermParser& parser, std::span<const WrittenDatatype> members) {
  SortParser& sorts = parser.sorts();
  const absl::Cleanup forget = [&sorts, mark = sorts.mark()] { sorts.forget_since(mark); };
  for (const WrittenDatatype& member : members)
    sorts.declare(*member.name, static_cast<uint32_t>(member.parameters.size()),
                  member.is_old_form);
  DatatypeGroup group;
  for (const WrittenDatatype& member : members)
    group.push_back(DatatypeReader(parser, member).read());
  return group;
}

}  // namespace

void read_datatypes(TermParser& parser, const SExpr& command) {
  const std::vector<WrittenDatatype> members = written_in(parser, command);
  try {
    for (const Sort datatype : declare_datatypes(read_group(parser, members))) {
      parser.sorts().adopt(datatype);
      parser.datatypes().add(datatype);
    }
  } catch (const DatatypeError& error) {
    const Place place = members[error.member].name->text();
    if (error.kind == DatatypeError::Kind::Unsupported) parser.source().refuse(place, error.what());
    parser.source().fail(place, error.what(), "give it a constructor that does not need it");
  }
}

}  // namespace rulesmith
