#include "solver/formats/llvm/ir/statement.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

#include "solver/formats/llvm/ir/operation_meaning.h"

namespace rulesmith::llvm {
namespace {

/// The instructions with a result, other than those that only `all_opcodes` has.
constexpr std::string_view kOtherInstructions =
    " icmp call invoke callbr phi alloca load getelementptr atomicrmw cmpxchg extractvalue "
    "insertvalue extractelement insertelement shufflevector fneg fadd fsub fmul fdiv frem fcmp "
    "fptrunc fpext fptoui fptosi uitofp sitofp ptrtoint ptrtoaddr inttoptr bitcast addrspacecast "
    "va_arg landingpad catchswitch catchpad cleanuppad ";

bool is_name_character(char each) {
  return (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z') ||
         (each >= '0' && each <= '9') || each == '_' || each == '.' || each == '-' || each == '$';
}

/// Takes the next word, which is empty at the end of `text`.
Word take_word(std::string_view& text) {
  bool starts_line = false;
  while (!text.empty() &&
         (text.front() == ';' || static_cast<unsigned char>(text.front()) <= ' ')) {
    starts_line |= text.front() == '\n';
    text.remove_prefix(text.front() == ';' ? std::min(text.find('\n'), text.size()) : 1);
  }
  if (text.empty()) return {text, starts_line};

  const bool has_sigil = std::string_view("%@!#").find(text.front()) != std::string_view::npos;
  size_t length = has_sigil ? 1 : 0;
  if (text.substr(length).starts_with('"')) {
    length = std::min(text.find('"', length + 1), text.size() - 1) + 1;
  } else {
    while (length < text.size() && is_name_character(text[length])) ++length;
  }
  const Word word{text.substr(0, std::max<size_t>(length, 1)), starts_line};
  text.remove_prefix(word.text.size());
  return word;
}

/// By how much `word` changes the depth of brackets.
int nesting_of(std::string_view word) {
  if (word == "(" || word == "{" || word == "[" || word == "<") return 1;
  return word == ")" || word == "}" || word == "]" || word == ">" ? -1 : 0;
}

/// The width of an integer type, and zero for any other word.
uint32_t width_named(std::string_view word) {
  if (!word.starts_with('i')) return 0;
  uint32_t width = 0;
  const char* end = word.data() + word.size();
  const bool is_number = std::from_chars(word.data() + 1, end, width).ptr == end;
  return is_number && width <= kWidestInteger ? width : 0;
}

/// The attributes among `words`.
Attributes attributes_in(Words words) {
  constexpr size_t kRangeWords = 7;  // range ( i8 0 , 9 )
  Attributes attributes;
  for (size_t i = 0; i < words.size(); ++i) {
    attributes.is_noundef |= words[i].text == "noundef";
    if (words[i].text != "range" || i + kRangeWords > words.size()) continue;
    if (!is_decimal_literal(words[i + 3].text) || !is_decimal_literal(words[i + 5].text)) continue;
    attributes.low = words[i + 3].text;
    attributes.high = words[i + 5].text;
  }
  return attributes;
}

/// Takes the words up to the next comma outside brackets, or up to a bracket that closes an earlier
/// one. A comma is taken too.
Words take_item(Words& words) {
  size_t length = 0;
  for (int depth = 0; length < words.size(); ++length) {
    depth += nesting_of(words[length].text);
    if (depth < 0 || (depth == 0 && words[length].text == ",")) break;
  }
  const Words item = words.first(length);
  const bool has_comma = length < words.size() && words[length].text == ",";
  words = words.subspan(has_comma ? length + 1 : length);
  return item;
}

bool is_plain_value(std::string_view text) {
  return text.starts_with('%') || is_decimal_literal(text) || text == "true" || text == "false" ||
         text == "poison" || text == "undef";
}

/// A type, attributes, and a register or a literal. The width is zero if `item` is anything else.
Operand typed_operand(Words item) {
  if (item.size() < 2 || !is_plain_value(item.back().text)) return {};
  // Older versions write pointers as `i8*` and `i8 (i32)*`.
  if (std::ranges::count(item, "*", &Word::text) > 0) return {};
  return {item.back().text, width_named(item.front().text), attributes_in(item)};
}

/// Takes a list of operands and the bracket that closes it.
std::vector<Operand> take_operands(Words& words) {
  std::vector<Operand> operands;
  while (!words.empty() && nesting_of(words.front().text) >= 0)
    operands.push_back(typed_operand(take_item(words)));
  if (!words.empty()) words = words.subspan(1);
  return operands;
}

bool is_global(const Word& word) { return word.text.starts_with('@'); }

/// Reads the statement's words after `call`. Returns its kind.
Statement::Kind read_call(Words words, Statement& statement) {
  constexpr std::string_view kPrefix = "@llvm.";
  constexpr std::string_view kPairSuffix = ".with.overflow";
  const auto callee = static_cast<size_t>(std::ranges::find_if(words, is_global) - words.begin());
  if (callee == 0 || callee + 1 >= words.size() || !words[callee].text.starts_with(kPrefix))
    return Statement::Kind::Other;
  std::string_view name = words[callee].text.substr(kPrefix.size());
  while (name.find('.') != std::string_view::npos &&
         width_named(name.substr(name.rfind('.') + 1)) > 0)
    name = name.substr(0, name.rfind('.'));

  const bool is_pair = name.ends_with(kPairSuffix);
  if (is_pair) name.remove_suffix(kPairSuffix.size());
  statement.opcode = find_opcode(is_pair ? std::string(name) + ".overflow" : name);
  statement.result.width = is_pair ? 1 : width_named(words[callee - 1].text);
  statement.result.attributes = attributes_in(words.first(callee));
  if (statement.opcode == nullptr || (!is_pair && !statement.opcode->is_intrinsic()))
    return Statement::Kind::Other;

  Words rest = words.subspan(callee + 2);
  Widths widths;
  for (const Operand& operand : take_operands(rest)) {
    statement.operands.push_back(operand);
    widths.push_back(operand.width);
  }
  const bool has_meaning =
      statement.result.width > 0 && std::ranges::count(widths, 0U) == 0 &&
      OperationMeaning::find(*statement.opcode, 0, statement.result.width, widths) != nullptr;
  if (!has_meaning) return Statement::Kind::Other;
  return is_pair ? Statement::Kind::Pair : Statement::Kind::Operation;
}

/// Reads the operands of an instruction that is no call. Returns whether they are integers, and
/// agree with each other.
bool read_operands(Words words, Statement& statement) {
  using Form = Opcode::Form;
  const Form form = statement.opcode->form;
  Words first = take_item(words);
  uint32_t& width = statement.result.width;
  if (form == Form::Cast) {
    if (first.size() != 4 || first[2].text != "to") return false;
    width = width_named(first[3].text);
    first = first.first(2);
  }
  const Operand left = typed_operand(first);
  if (first.size() != 2 || left.width == 0) return false;
  statement.operands = {left};

  if (form == Form::Cast)
    return statement.opcode->name == "trunc" ? width > 0 && width < left.width : width > left.width;
  if (form == Form::Select) {
    statement.operands.push_back(typed_operand(take_item(words)));
    statement.operands.push_back(typed_operand(take_item(words)));
    width = statement.operands[1].width;
    return left.width == 1 && width > 0 && statement.operands[2].width == width;
  }
  width = form == Form::Comparison ? 1 : left.width;
  if (form == Form::Freeze) return true;
  const Words second = take_item(words);
  if (second.size() != 1 || !is_plain_value(second[0].text)) return false;
  statement.operands.push_back({second[0].text, left.width});
  return form == Form::Binary || form == Form::Comparison;
}

/// Reads the words of a statement that defines a register. Returns its kind.
Statement::Kind read_definition(Words words, Statement& statement) {
  using enum Statement::Kind;
  if (!words.empty() && words.front().text.ends_with("tail")) words = words.subspan(1);
  if (words.empty()) return Invalid;
  const std::string_view first = words.front().text;
  words = words.subspan(1);
  if (first == "call") return read_call(words, statement);
  if (first == "extractvalue") {
    const Words aggregate = take_item(words);
    const Words index = take_item(words);
    if (aggregate.empty() || index.size() != 1) return Other;
    statement.operands = {{aggregate.back().text}, {index[0].text}};
    return Part;
  }

  for (; !words.empty(); words = words.subspan(1)) {
    const std::optional<Flags> flag = flag_named(words.front().text);
    if (!flag) break;
    statement.flags |= *flag;
  }
  std::string name(first);
  if (first == "icmp" && !words.empty()) {
    name += '.';
    name += words.front().text;
    words = words.subspan(1);
  }
  statement.opcode = find_opcode(name);
  if (statement.opcode != nullptr) return read_operands(words, statement) ? Operation : Other;
  const bool is_known = kOtherInstructions.find(' ' + name + ' ') != std::string_view::npos;
  return is_known ? Other : Invalid;
}

bool starts_definition(Words words) {
  return words.size() >= 2 && words[0].is_register() && words[1].text == "=";
}

Statement read_statement(Words words) {
  Statement statement{.words = words};
  if (starts_definition(words)) {
    statement.result.text = words[0].text;
    statement.words = words.subspan(2);
    statement.kind = read_definition(statement.words, statement);
  } else if (words[0].text == "unreachable") {
    statement.kind = Statement::Kind::Unreachable;
  } else if (words[0].text == "ret") {
    Words rest = words.subspan(1);
    statement.operands = {typed_operand(take_item(rest))};
    if (statement.operands[0].width > 0) statement.kind = Statement::Kind::Return;
  }
  return statement;
}

bool is_debug_information(Words words) {
  return std::ranges::any_of(words, [](const Word& word) {
    return word.text.starts_with("#dbg_") || word.text.starts_with("@llvm.dbg.");
  });
}

}  // namespace

bool is_decimal_literal(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool take_function(std::string_view& module, FunctionWords& function) {
  function.header.clear();
  function.body.clear();
  Word word = take_word(module);
  while (word.text != "define") {
    if (word.text.empty()) return false;
    word = take_word(module);
  }
  const char* start = word.text.data();

  // Before the name, a brace belongs to the type of the result.
  bool has_name = false;
  int depth = 0;
  while (!word.text.empty() && (word.text != "{" || !has_name || depth > 0)) {
    function.header.push_back(word);
    has_name |= is_global(word);
    depth += nesting_of(word.text);
    word = take_word(module);
  }

  for (depth = 1; !word.text.empty() && depth > 0;) {
    word = take_word(module);
    if (word.text == "{" || word.text == "}") depth += nesting_of(word.text);
    if (depth > 0 && !word.text.empty()) function.body.push_back(word);
  }
  function.is_closed = depth == 0;
  function.text = {start, module.begin()};
  return true;
}

Header read_header(Words words) {
  constexpr size_t kAddressSpaceWords = 4;  // addrspace ( 1 )
  Header header;
  const auto name = static_cast<size_t>(std::ranges::find_if(words, is_global) - words.begin());
  if (name == 0 || name + 2 >= words.size()) return header;
  header.name = words[name].text;
  header.result = {"", width_named(words[name - 1].text), attributes_in(words.first(name))};

  Words rest = words.subspan(name + 2);
  header.parameters = take_operands(rest);
  if (!rest.empty() && rest.front().text.ends_with("unnamed_addr")) rest = rest.subspan(1);
  if (rest.size() >= kAddressSpaceWords && rest.front().text == "addrspace")
    rest = rest.subspan(kAddressSpaceWords);
  const std::string_view last = words[words.size() - rest.size() - 1].text;
  header.attribute_place = last.data() + last.size();
  return header;
}

std::vector<Statement> read_statements(Words body) {
  std::vector<Statement> statements;
  while (!body.empty()) {
    if (body.size() >= 2 && body[1].text == ":") {
      body = body.subspan(2);
      continue;
    }
    size_t length = 1;
    while (length < body.size() && !body[length].starts_line && body[length].text != "ret" &&
           !starts_definition(body.subspan(length)))
      ++length;
    const Words words = body.first(length);
    if (!is_debug_information(words)) statements.push_back(read_statement(words));
    body = body.subspan(length);
  }
  return statements;
}

}  // namespace rulesmith::llvm
