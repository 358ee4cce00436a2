#pragma once

#include <cstdint>

// Hash functions whose results are the same in every run and on every machine.

namespace rulesmith {

__extension__ using Uint128 = unsigned __int128;

/// Folds `value` into `seed`. Unlike Abseil's hashes it is the same in every run, so the order of
/// terms, and with it the output, may depend on it. The constants are arbitrary odd numbers with
/// well-spread bits; changing one changes the order of operands in every normal form.
constexpr uint64_t mix(uint64_t seed, uint64_t value) {
  uint64_t bits = (seed ^ (seed >> 31)) * 0x9e3779b97f4a7c15 + value + 0x2545f4914f6cdd1d;
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  return bits ^ (bits >> 32);
}

/// The hash of a string of any character type.
template <class Characters>
constexpr uint64_t hash_characters(const Characters& text) {
  uint64_t hash = text.size();
  for (const auto character : text) hash = mix(hash, static_cast<uint32_t>(character));
  return hash;
}

}  // namespace rulesmith
