#include "enumerator/run/config_json.h"

#include <algorithm>
#include <charconv>
#include <concepts>
#include <stdexcept>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/runtime/json.h"

namespace rulesmith {
namespace {

/// Calls `visit` with the key and the value of each stored setting, in the order of the JSON. The
/// bindings make it a compile error to add a setting and forget this place.
template <class Config, class Visit>
void for_each_setting(Config& config, const Visit& visit) {
  auto& [rewriter, function, ignore_constraints, max_size, filter, conditions, constants,
         constant_sort, predicates, improving, cost, this_width, sampler, samples, seed, no_prove,
         steps, prover, prover_timeout, measure, shard, time_limit, memory_limit, jobs] = config;
  auto& [name, default_groups, with, without, timeout, rule_files, sort, semantics] = rewriter;

  // `jobs` and the rewriter's `timeout` do not bear on the rules, and `default_groups` is no
  // choice.
  visit("rewriter", name);
  visit("with", with);
  visit("without", without);
  visit("rules", rule_files);
  visit("sort", sort);
  visit("semantics", semantics);
  visit("function", function);
  visit("ignore_constraints", ignore_constraints);
  visit("max_size", max_size);
  visit("filter", filter);
  visit("conditions", conditions);
  visit("constants", constants);
  visit("constant_sort", constant_sort);
  visit("predicates", predicates);
  visit("improving", improving);
  visit("cost", cost);
  visit("this_width", this_width);
  visit("sampler", sampler);
  visit("samples", samples);
  visit("seed", seed);
  visit("no_prove", no_prove);
  visit("steps", steps);
  visit("prover", prover);
  visit("prover_timeout", prover_timeout);
  visit("measure", measure);
  visit("shard", shard);
  visit("time_limit", time_limit);
  visit("memory_limit", memory_limit);
}

template <class Type>
concept Numeric = std::integral<Type> || std::floating_point<Type>;

// Values as their flags spell them.

std::string spell(const std::string& text) { return text; }
std::string spell(Numeric auto number) { return fmt::format("{}", number); }
std::string spell(Sort sort) { return sort.name(); }
std::string spell(Shard shard) { return fmt::format("{}/{}", shard.index, shard.count); }
std::string spell(Group group) {
  return std::string(std::ranges::find(all_groups(), group, &GroupInfo::group)->name);
}
std::string spell(Sampler sampler) {
  return std::string(std::ranges::find(kSamplers, sampler, &NamedSampler::sampler)->name);
}

// The reverse of `spell`.

void unspell(const std::string& text, Numeric auto& number) {
  const char* const end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, number);
  if (result.ec != std::errc() || result.ptr != end)
    throw std::runtime_error(fmt::format("a run's options have '{}' for a number", text));
}
void unspell(const std::string& text, Sort& sort) { sort = parse_sort(text); }
void unspell(const std::string& text, Shard& shard) {
  const size_t slash = text.find('/');
  unspell(text.substr(0, slash), shard.index);
  unspell(text.substr(slash + 1), shard.count);
}
void unspell(const std::string& text, Sampler& sampler) {
  const auto found = std::ranges::find(kSamplers, text, &NamedSampler::name);
  if (found == kSamplers.end())
    throw std::runtime_error(fmt::format("a run's options have the unknown sampler '{}'", text));
  sampler = found->sampler;
}

// The JSON for a setting, or nothing if it was not given.

std::string encode(bool is_given) { return is_given ? "true" : ""; }
std::string encode(const std::string& text) { return text.empty() ? "" : json_string(text); }
template <class Type>
std::string encode(const std::optional<Type>& value) {
  return value ? json_string(spell(*value)) : "";
}
template <class Type>
std::string encode(const std::vector<Type>& values) {
  if (values.empty()) return "";
  const auto element = [](const Type& value) { return json_string(spell(value)); };
  return '[' + joined(values, ", ", element) + ']';
}

// The reverse of `encode`. A flag, a text and a list of texts are stored as they are.

template <class Type>
void decode(const Json& json, Type& value) {
  json.get_to(value);
}
template <class Type>
void decode(const Json& json, std::optional<Type>& value) {
  unspell(json.get<std::string>(), value.emplace());
}
void decode(const Json& json, std::vector<Sort>& sorts) {
  for (const Json& name : json) sorts.push_back(parse_sort(name.get<std::string>()));
}
void decode(const Json& json, std::vector<Group>& groups) {
  for (const Json& name : json) {
    const std::optional<Group> group = find_group(name.get<std::string>());
    if (group) groups.push_back(*group);
  }
}

}  // namespace

std::string config_to_json(const RunConfig& config) {
  RunConfig named = config;
  if (named.rewriter.name.empty()) named.rewriter.name = "ext";

  std::string members;
  for_each_setting(named, [&](const char* key, const auto& value) {
    const std::string json = encode(value);
    if (json.empty()) return;
    if (!members.empty()) members += ", ";
    members += fmt::format(R"("{}": {})", key, json);
  });
  return '{' + members + '}';
}

RunConfig config_from_json(std::string_view text) {
  RunConfig config;
  try {
    const Json object = Json::parse(text);
    for_each_setting(config, [&](const char* key, auto& value) {
      if (object.contains(key)) decode(object.at(key), value);
    });
  } catch (const Json::exception& error) {
    throw std::runtime_error(fmt::format("a run's options are damaged: {}", error.what()));
  }
  return config;
}

}  // namespace rulesmith
