// The page's URL, whose fragment holds the query and the selected rule, and the names by which a
// link or a search can refer to a rule.

/** A whole id, alone or in an exported name such as rule-ID and @src_rule_ID. */
const WHOLE_ID = /(?<![\da-z])[\da-f]{16}(?![\da-z])/gi;
/** The start of an id, alone or in an exported name. */
const PARTIAL_NAME = /^(?:@?(?:src_|tgt_)?rule[-_]([\da-f]+)|([\da-f]{4,}))$/i;

/**
 * The ids that occur in a text, which may be a link or a piece of an exported file.
 * @param {string} text
 */
function wholeIdsIn(text) {
  return (text.match(WHOLE_ID) || []).map(id => id.toLowerCase());
}

/**
 * The start of the id that a word names, or "" if it names none.
 * @param {string} word
 */
function idPrefixOf(word) {
  const [, inName, alone] = PARTIAL_NAME.exec(word) || [];
  return (inName || alone || "").toLowerCase();
}

/**
 * The rule that a link names. An id may be shortened, as long as it fits only one rule.
 * @param {string} name
 * @param {Library} library
 */
function ruleNamed(name, library) {
  const prefix = wholeIdsIn(name)[0] || idPrefixOf(name);
  const found = prefix ? library.rules.filter(rule => rule.id.startsWith(prefix)) : [];
  return found.length === 1 ? found[0] : null;
}

/**
 * @param {string} url
 * @returns {{query: Query, name: string}} `name` is empty if the URL names no rule.
 */
function readAddress(url) {
  const fields = new URLSearchParams(new URL(url).hash.slice(1));
  const query = { ...DEFAULT_QUERY };
  for (const key of /** @type {(keyof Query)[]} */ (Object.keys(query))) {
    query[key] = fields.get(key) ?? query[key];
  }
  if (!ORDERS.has(query.order)) query.order = DEFAULT_QUERY.order;
  // A name may also stand alone, as in #rule-ID.
  const alone = [...fields.keys()].find(key => wholeIdsIn(key).length > 0 || idPrefixOf(key));
  return { query, name: fields.get("rule") || alone || "" };
}

/**
 * The URL of this page with another query and selection.
 * @param {Query} query
 * @param {string} id
 */
function addressOf(query, id) {
  const changed = Object.entries(query)
    .filter(([key, value]) => value !== DEFAULT_QUERY[/** @type {keyof Query} */ (key)]);
  return new URL(`#${new URLSearchParams([...changed, ["rule", id]])}`, location.href).href;
}
