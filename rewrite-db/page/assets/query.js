// Which rules are shown, and in what order.

/** An empty filter lets everything through. */
const NO_FILTERS = {
  search: "", state: "", operator: "", size: "", status: "", run: "",
  widths: "", condition: "", saves: "", matches: "", shape: "",
};

/** The page's URL records what differs from this. `format` is the language to copy a rule in. */
const DEFAULT_QUERY = { ...NO_FILTERS, order: "rank", grouped: "yes", infix: "", format: "" };

/**
 * @typedef {Record<keyof DEFAULT_QUERY, string>} Query
 * @typedef {(rule: Rule, library: Library) => number} SortKey The least key comes first.
 * @typedef {(rule: Rule, wanted: string, library: Library) => boolean} Filter
 */

/** Rules with equal keys stay in the order of their rank. */
const ORDERS = new Map(/** @type {[string, SortKey][]} */ ([
  ["rank", () => 0],
  ["saves", rule => -rule.saves],
  ["files", rule => -(rule.matched?.files ?? -Infinity)],
  ["nodes", rule => -(rule.matched?.saved ?? -Infinity)],
  ["promise", rule => -rule.promise],
  ["widths", rule => WIDTHS_KINDS.indexOf(widthsKind(rule))],
  ["condition", (rule, library) => CONDITION_KINDS.indexOf(conditionKind(rule, library))],
  ["size", rule => rule.size],
]));

/** @type {[keyof Query, Filter][]} The filters other than the search, the cheapest first. */
const FILTERS = [
  ["state", (rule, wanted) => rule.state === wanted],
  ["status", (rule, wanted) => rule.status === wanted],
  ["size", (rule, wanted) => rule.size === Number(wanted)],
  ["run", (rule, wanted) => rule.runs.includes(Number(wanted))],
  ["saves", (rule, wanted) => (wanted === "none" ? !rule.saves : rule.saves >= Number(wanted))],
  ["matches", hasMatches],
  ["widths", hasWidths],
  ["shape", (rule, wanted) => rule.shape === wanted],
  ["condition", hasCondition],
  ["operator", hasOperator],
];

/** @type {Filter} */
function hasMatches({ matched }, wanted) {
  if (wanted === "none") return !matched;
  return matched !== null && (wanted !== "several" || matched.files >= 2);
}

/** @type {Filter} */
function hasWidths(rule, wanted) {
  const kind = widthsKind(rule);
  return wanted === "several" ? kind === "all" || kind === "checked" : kind === wanted;
}

/** @type {Filter} */
function hasCondition(rule, wanted, library) {
  return wanted === "some" ? rule.condition !== "" : conditionKind(rule, library) === wanted;
}

/** @type {Filter} */
function hasOperator(rule, wanted) {
  let found = false;
  for (const part of [rule.lhs, rule.rhs, rule.condition]) {
    if (!part.includes(wanted)) continue;
    forEachOperator(part, name => {
      if (name === wanted) found = true;
    });
  }
  return found;
}

/**
 * Returns the test for the search text. Plain words must all occur, in any order. A text with other
 * characters is taken as part of a term, and must occur as a whole.
 * @param {Query} query
 * @returns {(rule: Rule) => boolean}
 */
function searchFor(query) {
  const text = query.search.trim().replace(/\s+/g, " ");
  if (!text) return () => true;
  const tests = (/^[\w.# ]+$/.test(text) ? text.split(" ") : [text]).map(word => {
    const pattern = new RegExp(word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i");
    const prefix = idPrefixOf(word);
    /** @param {Rule} rule */
    return rule => pattern.test(rule.text) ||
      pattern.test(rule.extras.note || "") ||
      (prefix !== "" && rule.id.startsWith(prefix)) ||
      rule.extras.variants?.some(variant => pattern.test(equationText(variant))) ||
      rule.extras.sources?.some(source => pattern.test(source)) ||
      (query.infix !== "" && pattern.test(rule.infix));
  });
  return rule => tests.every(test => test(rule));
}

/**
 * @param {Query} query
 * @param {Library} library
 * @returns {(rule: Rule) => number}
 */
function sortKeyFor(query, library) {
  const key = /** @type {SortKey} */ (ORDERS.get(query.order));
  return rule => key(rule, library);
}

/**
 * @param {Library} library
 * @param {Query} query
 * @param {Set<string>} kept The ids of rules that need not pass the filters. Nor need a rule whose
 *   whole id is in the search text.
 */
function chooseRules(library, query, kept) {
  const named = wholeIdsIn(query.search);
  const filters = FILTERS.filter(([key]) => query[key] !== "");
  const isFound = searchFor(query);
  /** @param {Rule} rule */
  const passes = rule =>
    filters.every(([key, test]) => test(rule, query[key], library)) && isFound(rule);
  const chosen =
    library.rules.filter(rule => passes(rule) || kept.has(rule.id) || named.includes(rule.id));
  if (query.order === "rank") return chosen;
  const keyOf = sortKeyFor(query, library);
  return chosen.map(rule => ({ rule, key: keyOf(rule) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ rule }) => rule);
}

/** @param {Rule[]} rules */
function operatorsOf(rules) {
  /** @type {Set<string>} */
  const names = new Set();
  /** @param {string} name */
  const add = name => names.add(name);
  for (const rule of rules) forEachOperator(rule.lhs + rule.rhs + rule.condition, add);
  return [...names].sort();
}
