// Which rules are shown, and in what order.

/** An empty filter lets everything through. The page's URL records what differs from this. */
const DEFAULT_QUERY = {
  search: "", state: "", operator: "", size: "", status: "", run: "",
  order: "rank", grouped: "yes", infix: "",
};

/**
 * @typedef {Record<keyof DEFAULT_QUERY, string>} Query
 * @typedef {Rule | Rule[]} Line A rule, or the heading of a group of rules with one shape.
 */

/** @type {Record<string, (a: Rule, b: Rule) => number>} */
const ORDERS = {
  promise: (a, b) => b.promise - a.promise,
  size: (a, b) => a.size - b.size,
};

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
    /** @param {Rule} rule */
    return rule => pattern.test(rule.text) ||
      pattern.test(rule.extras.note || "") ||
      (word.length >= 4 && rule.id.startsWith(word)) ||
      (query.infix !== "" && pattern.test(rule.infix));
  });
  return rule => tests.every(test => test(rule));
}

/**
 * @param {Rule} rule
 * @param {string} wanted
 */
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
 * @param {Rule[]} rules By rank.
 * @param {Query} query
 * @param {Set<string>} kept The ids of rules that need not pass the filters.
 */
function chooseRules(rules, query, kept) {
  const matches = searchFor(query);
  /** @param {Rule} rule */
  const passes = rule =>
    (!query.state || rule.state === query.state) &&
    (!query.status || rule.status === query.status) &&
    (!query.size || rule.size === Number(query.size)) &&
    (!query.run || rule.runs.includes(Number(query.run))) &&
    (!query.operator || hasOperator(rule, query.operator)) &&
    matches(rule);
  const chosen = rules.filter(rule => passes(rule) || kept.has(rule.id));
  return query.order === "rank" ? chosen : chosen.sort(ORDERS[query.order]);
}

/**
 * Puts rules of the same shape together under a heading. Each group stands where its first rule
 * did. A group of one rule has no heading.
 * @param {Rule[]} rules
 */
function groupByShape(rules) {
  /** @type {Map<string, Rule[]>} */
  const groups = new Map();
  for (const rule of rules) {
    const group = groups.get(rule.shape);
    if (group) group.push(rule);
    else groups.set(rule.shape, [rule]);
  }
  /** @type {Line[]} */
  const lines = [];
  for (const group of groups.values()) {
    if (group.length > 1) lines.push(group);
    for (const rule of group) lines.push(rule);
  }
  return lines;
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
