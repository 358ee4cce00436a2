// An edit is one decision, note or undo, from the key press until the server has it. It is plain
// data, so that it can be kept across a reload.

/**
 * @typedef {{state: string, status: string, flipped: boolean, note: string}} Review
 *
 * @typedef {object} Step What an edit does to one rule.
 * @property {string} id
 * @property {Partial<Review>} seen The fields that the edit relies on, as the user saw them.
 * @property {Partial<Review>} wanted
 * @property {number} [history] How many events the rule should have, if nobody else changed it.
 *
 * @typedef {object} Edit
 * @property {string} key Unique among all tabs.
 * @property {"state" | "flipped" | "note"} kind The field that the edit changes.
 * @property {string} verb
 * @property {Step[]} steps
 * @property {string} [undoes] The key of the edit that it takes back.
 * @property {?number} [change] The server's name for this edit, or for the edit that it undoes.
 *   Null if the rules were as wanted already.
 * @property {boolean} [wasSent] If so, the server may have saved it, even if no answer came.
 * @property {string[]} [conflicts] The rules that someone else changed first.
 */

/** @type {Record<string, string>} */
const VERBS = { accepted: "Accept", rejected: "Reject", new: "Reopen" };

/**
 * The fields that an edit of this kind relies on, and that the server checks for conflicts. A note
 * does not depend on the decision, nor a decision on the note.
 * @param {Edit["kind"]} kind
 * @param {Review} review
 * @returns {Partial<Review>}
 */
function reliedOn(kind, { state, status, flipped, note }) {
  return kind === "note" ? { note } : { state, status, flipped };
}

/**
 * @param {Edit["kind"]} kind
 * @param {string} verb
 * @param {Step[]} steps
 * @returns {Edit}
 */
function newEdit(kind, verb, steps) {
  return { key: crypto.randomUUID(), kind, verb, steps };
}

/**
 * An edit that sets the state of some rules. A rule is accepted in the direction that the user saw.
 * @param {Map<string, Review>} seen By id.
 * @param {string} state
 */
function stateEdit(seen, state) {
  return newEdit("state", VERBS[state], [...seen].map(([id, review]) => ({
    id,
    seen: reliedOn("state", review),
    wanted: state === "accepted" ? { state, flipped: review.flipped } : { state },
  })));
}

/**
 * @param {string} id
 * @param {Review} seen
 */
function flipEdit(id, seen) {
  const wanted = { flipped: !seen.flipped };
  return newEdit("flipped", "Flip", [{ id, seen: reliedOn("flipped", seen), wanted }]);
}

/**
 * @param {string} id
 * @param {string} seen
 * @param {string} note
 */
function noteEdit(id, seen, note) {
  const verb = note ? `Note “${note}” on` : "Erase the note on";
  return newEdit("note", verb, [{ id, seen: { note: seen }, wanted: { note } }]);
}

/**
 * The edit that takes back `edit`.
 * @param {Edit} edit
 * @returns {Edit}
 */
function undoEdit({ key, kind, verb, steps, change }) {
  const reversed = steps.map(({ id, seen, wanted, history }) =>
    ({ id, seen: { ...seen, ...wanted, status: undefined }, wanted: seen, history }));
  return { ...newEdit(kind, verb, reversed), undoes: key, change };
}

/**
 * The route and the body of the request for an edit. An undo or a second try comes late, so it
 * includes the length of each rule's history. The server can then notice a value that someone
 * changed and changed back in the meantime.
 * @param {Edit} edit
 * @returns {[string, object]}
 */
function requestFor({ steps, undoes, change, wasSent }) {
  const ids = steps.map(step => step.id);
  const seen = steps.map(step =>
    ({ id: step.id, ...step.seen, history: undoes || wasSent ? step.history : undefined }));
  if (undoes) return ["undo", { change, ids, seen }];
  const { state, flipped, note } = steps[0].wanted;
  const hasOneDirection = steps.every(step => step.wanted.flipped === flipped);
  return ["decisions", { ids, state, flipped: hasOneDirection ? flipped : undefined, note, seen }];
}

/**
 * @param {string} id
 * @param {Library} library
 */
function ruleName(id, library) {
  const rule = library.find(id);
  if (!rule) return id;
  const condition = rule.condition && ` if ${rule.condition}`;
  return `${rule.lhs} → ${rule.rhs}${condition} (${id.slice(0, 8)})`;
}

/**
 * As in "Accept (bvand s s) → s (b91cf98d) and 2 more rules".
 * @param {Edit} edit
 * @param {Library} library
 */
function editName({ verb, steps }, library) {
  const others = steps.length > 1 ? ` and ${counted(steps.length - 1, "more rule")}` : "";
  return `${verb} ${ruleName(steps[0].id, library)}${others}`;
}
