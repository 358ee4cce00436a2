#include "solver/formats/isle/syntax.h"

#include <algorithm>
#include <array>
#include <climits>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <system_error>

#include <fmt/core.h>

#include "solver/formats/text/lisp.h"
#include "solver/formats/text/tokens.h"
#include "solver/syntax/spelling.h"

namespace rulesmith::isle {
namespace {

/// The declarations of one file.
struct ParsedFile {
  std::vector<Rule> rewrites;
  std::map<std::string_view, Term> terms;
  std::map<std::pair<std::string_view, std::string_view>, std::string_view> converters;
};

using Items = std::span<const SExpr>;

/// Whether the rules of the term `name` rewrite instructions, and so are not those of a helper.
bool is_entry_point(std::string_view name) {
  return name == "simplify" || name == "simplify_skeleton" || name == "lower" ||
         name == "lower_branch";
}

bool is_number(const SExpr& expr) {
  const char first = expr.text().front();
  return first == '-' || (first >= '0' && first <= '9');
}

class Parser {
 public:
  explicit Parser(const Source& source) : source_(source) {}

  ParsedFile parse() {
    LispReader reader(source_, source_.text(),
                      {.has_block_comments = true, .lone_characters = "@"});
    while (reader.has_more()) read_declaration(reader.next());
    return std::move(file_);
  }

 private:
  void expect(bool is_there, const SExpr& expr, std::string_view what) const {
    if (!is_there) source_.fail(expr.text(), fmt::format("expected {}", what));
  }

  std::string_view name_of(const SExpr& expr) const {
    expect(!expr.is_list() && !is_number(expr) && expr.text() != "@", expr, "a name");
    return expr.text();
  }

  void read_declaration(const SExpr& form) {
    // All but the first four say nothing that the semantics do not.
    constexpr auto kKeywords = std::to_array<std::string_view>(
        {"rule", "decl", "extractor", "convert", "type", "extern", "pragma", "attr", "spec",
         "macro", "state", "model", "form", "instantiate"});
    const Place keyword = form.size() > 0 ? form[0].text() : form.text();
    if (form.size() == 0 || std::ranges::count(kKeywords, keyword) == 0) {
      source_.fail(keyword, "expected (rule ...) or another declaration of ISLE",
                   did_you_mean(keyword, kKeywords));
    }
    if (keyword == "rule") read_rule(form);
    if (keyword == "decl") read_signature(form);
    if (keyword == "extractor") read_macro(form);
    if (keyword == "convert") {
      expect(form.size() == 4, form, "(convert From To term)");
      file_.converters[{name_of(form[1]), name_of(form[2])}] = name_of(form[3]);
    }
  }

  void read_signature(const SExpr& form) {
    expect(form.size() >= 4 && form[form.size() - 2].is_list(), form,
           "(decl name (Type ...) Type)");
    const Items parts = form.items().last(3);
    Term& term = file_.terms[name_of(parts[0])];
    term.is_declared = true;
    for (const SExpr& flag : form.items().subspan(1, form.size() - 4)) {
      term.is_partial |= flag.text() == "partial";
      term.is_multi |= flag.text() == "multi";
    }
    term.parameter_types.clear();
    for (const SExpr& type : parts[1].items()) term.parameter_types.push_back(name_of(type));
    term.result_type = name_of(parts[2]);
  }

  void read_macro(const SExpr& form) {
    constexpr std::string_view kForm = "(extractor (name parameter ...) pattern)";
    expect(form.size() >= 3 && form[1].is_list(), form, kForm);
    std::vector<Expr> parts = read_patterns(form.items().subspan(1));
    expect(parts.size() == 2, form, kForm);
    const std::string_view name = parts[0].name;
    file_.terms[name].macro = std::move(parts);
  }

  void read_rule(const SExpr& form) {
    Rule rule{.text = form.text()};
    Items rest = form.items().subspan(1);
    if (!rest.empty() && !rest[0].is_list() && !is_number(rest[0])) {
      rule.name = name_of(rest[0]);
      rest = rest.subspan(1);
    }
    if (!rest.empty() && is_number(rest[0])) {
      const Rational priority = number(rest[0]);
      expect(priority.abs() <= Rational(INT_MAX), rest[0], "a smaller priority");
      rule.priority = std::stoi(priority.numerator().to_string());
      rest = rest.subspan(1);
    }
    expect(rest.size() >= 2 && rest[0].is_list(), form, "(rule (term pattern ...) expression)");
    rule.lhs = take_pattern(rest);
    for (const SExpr& clause : rest.first(rest.size() - 1))
      rule.clauses.push_back(read_clause(clause));
    expect(!rest.back().opens_with("if-let") && !rest.back().opens_with("if"), rest.back(),
           "a right side after this clause");
    rule.rhs = read_expression(rest.back());

    const std::string_view root = rule.lhs.name;
    (is_entry_point(root) ? file_.rewrites : file_.terms[root].rules).push_back(std::move(rule));
  }

  Clause read_clause(const SExpr& form) const {
    constexpr std::string_view kForm = "(if-let pattern expression) or (if expression)";
    if (form.opens_with("if") && form.size() == 2)
      return {form.text(), Expr(), read_expression(form[1])};
    expect(form.opens_with("if-let") && form.size() >= 3, form, kForm);
    Items rest = form.items().subspan(1);
    Expr pattern = take_pattern(rest);
    expect(rest.size() == 1, form, kForm);
    return {form.text(), std::move(pattern), read_expression(rest[0])};
  }

  Expr read_word(const SExpr& word) const {
    const Place text = word.text();
    if (is_number(word)) return {.kind = Expr::Kind::Number, .text = text, .number = number(word)};
    if (text == "_") return {.text = text};
    // Older versions spell the truth values `$true` and `$false`.
    const std::string_view name = text == "$true" || text == "$false" ? text.substr(1) : text;
    const bool is_constant = name_of(word).starts_with('$') || name == "true" || name == "false";
    return {
        .kind = is_constant ? Expr::Kind::Term : Expr::Kind::Variable, .text = text, .name = name};
  }

  Rational number(const SExpr& word) const {
    constexpr size_t kLongestNumber = 200;
    const bool is_negative = word.text().starts_with('-');
    std::string_view digits = word.text().substr(is_negative ? 1 : 0);
    const bool is_decimal = digits.find_first_not_of("0123456789_") == std::string_view::npos;
    // A leading zero does not make a number octal.
    while (is_decimal && digits.size() > 1 && (digits[0] == '0' || digits[0] == '_'))
      digits.remove_prefix(1);
    const bool has_radix = digits.size() > 2 && digits[0] == '0' &&
                           std::string_view("xXoObB").find(digits[1]) != std::string_view::npos;
    const bool is_plausible =
        !digits.empty() && digits.size() < kLongestNumber && (is_decimal || has_radix);
    const std::optional<Rational> value = is_plausible ? number_in(digits) : std::nullopt;
    if (!value || !value->is_integer()) source_.fail(word.text(), "expected an integer");
    return is_negative ? -*value : *value;
  }

  std::vector<Expr> read_patterns(Items rest) const {
    std::vector<Expr> patterns;
    while (!rest.empty()) patterns.push_back(take_pattern(rest));
    return patterns;
  }

  /// Removes a pattern from `rest`, which is not empty. `depth` counts the `@`s before it.
  Expr take_pattern(Items& rest, size_t depth = 0) const {
    constexpr size_t kMostBindings = 4;
    const SExpr& first = rest[0];
    rest = rest.subspan(1);
    if (first.is_list()) {
      expect(first.size() > 0, first, "a pattern");
      return {.kind = Expr::Kind::Term,
              .text = first.text(),
              .name = name_of(first[0]),
              .items = read_patterns(first.items().subspan(1))};
    }
    Expr word = read_word(first);
    if (word.kind != Expr::Kind::Variable || rest.empty() || rest[0].text() != "@") return word;
    expect(rest.size() > 1 && depth < kMostBindings, rest[0], "a pattern after this '@'");
    rest = rest.subspan(1);
    word.kind = Expr::Kind::Binding;
    word.items.push_back(take_pattern(rest, depth + 1));
    return word;
  }

  Expr read_expression(const SExpr& form) const {
    expect(form.is_list() ? form.size() > 0 : form.text() != "_", form, "an expression");
    if (!form.is_list()) return read_word(form);
    if (form.opens_with("let")) return read_let(form);
    Expr call{.kind = Expr::Kind::Term, .text = form.text(), .name = name_of(form[0])};
    for (const SExpr& item : form.items().subspan(1)) call.items.push_back(read_expression(item));
    return call;
  }

  Expr read_let(const SExpr& form) const {
    expect(form.size() == 3 && form[1].is_list(), form, "(let (binding ...) expression)");
    Expr let{.kind = Expr::Kind::Let, .text = form.text()};
    for (const SExpr& binding : form[1].items()) {
      expect(binding.size() == 3, binding, "(name Type expression)");
      let.items.push_back({.kind = Expr::Kind::LetItem,
                           .text = binding.text(),
                           .name = name_of(binding[0]),
                           .type = name_of(binding[1])});
      let.items.back().items.push_back(read_expression(binding[2]));
    }
    let.items.push_back(read_expression(form[2]));
    return let;
  }

  const Source& source_;
  ParsedFile file_;
};

/// The other ISLE files in the folder of `file`, and the preludes in the folder above.
std::vector<std::filesystem::path> neighbours_of(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  constexpr size_t kMostFiles = 64;
  constexpr uintmax_t kLargestFile = 1 << 20;
  std::error_code error;
  std::vector<fs::path> paths;
  if (!fs::is_regular_file(file, error)) return paths;

  const fs::path folder = fs::absolute(file, error).parent_path();
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    if (path.extension() == ".isle" && path.filename() != file.filename()) paths.push_back(path);
  }
  std::ranges::sort(paths);
  if (paths.size() > kMostFiles) paths.resize(kMostFiles);
  for (const char* name : {"prelude.isle", "prelude_opt.isle"}) {
    if (file.filename() == name) continue;
    std::erase(paths, folder / name);
    const bool is_here = fs::exists(folder / name, error);
    paths.insert(paths.begin(), is_here ? folder / name : folder / ".." / name);
  }
  std::erase_if(paths, [&](const fs::path& path) {
    return !fs::is_regular_file(path, error) || fs::file_size(path, error) > kLargestFile;
  });
  return paths;
}

}  // namespace

Program::Program(const Source& source) {
  rewrites_ = add(source);
  std::vector<Place> helpers;
  for (const auto& [name, term] : terms_) {
    if (!term.rules.empty()) helpers.push_back(term.rules.front().lhs.name);
  }
  for (const std::filesystem::path& path : neighbours_of(source.name())) {
    try {
      add(neighbours_.emplace_back(Source::read(path.string())));
    } catch (const InputError&) {
      // The errors of another file are reported when that file is checked.
      continue;
    }
  }
  // A misspelt rewrite would pass for the rule of a helper, and never be checked.
  constexpr auto kRewriters = std::to_array<std::string_view>({"simplify", "simplify_skeleton"});
  for (const Place name : helpers) {
    const std::string hint = term(name).is_declared ? "" : did_you_mean(name, kRewriters);
    if (!hint.empty()) source.fail(name, fmt::format("the term '{}' is not declared", name), hint);
  }
  for (auto& [name, term] : terms_)
    std::ranges::stable_sort(term.rules, std::greater<>(), &Rule::priority);
}

std::vector<Rule> Program::add(const Source& source) {
  ParsedFile file = Parser(source).parse();
  converters_.merge(file.converters);
  for (auto& [name, added] : file.terms) {
    Term& known = terms_[name];
    // A file that declares a term again is another version, and no part of the same program.
    if (known.is_declared && added.is_declared) continue;
    if (added.is_declared) std::swap(known, added);
    if (known.macro.empty()) known.macro = std::move(added.macro);
    for (Rule& rule : added.rules) known.rules.push_back(std::move(rule));
  }
  return std::move(file.rewrites);
}

const Term& Program::term(std::string_view name) const {
  static const Term kBlank;
  const auto found = terms_.find(name);
  return found == terms_.end() ? kBlank : found->second;
}

std::string_view Program::converter(std::string_view from, std::string_view to) const {
  const auto found = converters_.find({from, to});
  return found == converters_.end() ? std::string_view() : found->second;
}

}  // namespace rulesmith::isle
