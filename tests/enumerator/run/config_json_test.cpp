#include "enumerator/run/config_json.h"

#include <gmock/gmock.h>

#include "enumerator/run/job_options.h"

namespace rulesmith::test {
namespace {

/// Every member, as the first release stored it. Shards are matched by this text.
constexpr const char* kAllSettings =
    R"json({"rewriter": "std", "with": ["cases", "bv-shift"], "without": ["cases"], )json"
    R"json("rules": ["a \"b\".rare"], "sort": "(_ BitVec 8)", "function": "f", )json"
    R"json("ignore_constraints": true, "max_size": "3", "filter": ["match", "order"], )json"
    R"json("sampler": "random", "samples": "20", "seed": "0", "no_prove": true, "steps": "7", )json"
    R"json("prover": "cmd:z3 -in", "prover_timeout": "0.5", "measure": true, "shard": "1/4", )json"
    R"json("time_limit": "60", "memory_limit": "512"})json";

TEST(ConfigJson, EverySettingIsReadAndWrittenAgain) {
  const RunConfig config = config_from_json(kAllSettings);
  EXPECT_EQ(config_to_json(config), kAllSettings);

  EXPECT_TRUE(config.rewriter.groups().has(Group::BvShift));
  EXPECT_FALSE(config.rewriter.groups().has(Group::Cases));
  EXPECT_TRUE(filters_of(config).match);
  EXPECT_FALSE(filters_of(config).derive);
  EXPECT_EQ(limits_of(config).memory_bytes, uint64_t{512} << 20);
}

TEST(ConfigJson, TheSettingsOfConditionsAreReadAndWrittenAgain) {
  const std::string text =
      R"json({"rewriter": "ext", "conditions": true, "constants": "2", )json"
      R"json("constant_sort": ["(_ BitVec 8)", "Int"], "predicates": "p.sy"})json";
  EXPECT_EQ(config_to_json(config_from_json(text)), text);
}

TEST(ConfigJson, OnlyTheRewriterIsStoredByDefault) {
  EXPECT_EQ(config_to_json({.jobs = 7}), R"({"rewriter": "ext"})");
}

TEST(ConfigJson, WhatALaterVersionAddsIsPassedOver) {
  const RunConfig config = config_from_json(R"({"rewriter": "ext", "with": ["new"], "new": true})");
  EXPECT_EQ(config_to_json(config), R"({"rewriter": "ext"})");
}

TEST(ConfigJson, DamageIsAnError) {
  for (const char* text : {"{", R"({"seed": "x"})", R"({"shard": "1/"})", R"({"measure": "1"})"})
    EXPECT_THROW(config_from_json(text), std::runtime_error) << text;
}

}  // namespace
}  // namespace rulesmith::test
