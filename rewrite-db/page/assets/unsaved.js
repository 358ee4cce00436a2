// The panel that lists the edits that are not saved, with buttons to resolve each of them.

const MOST_CONFLICTS_NAMED = 5;

/**
 * Describes the change by someone else that conflicts with an edit.
 * @param {Edit} edit
 * @param {Rule} rule
 * @param {Library} library
 */
function conflictText({ kind, steps }, rule, library) {
  const { state, status, flipped, note } = rule.review;
  const decision = `it is now ${state}${flipped ? ", flipped" : ""}` +
    (status === "proved" ? "" : `, and ${status}`);
  const noted = note ? `its note is now “${note}”` : "it now has no note";
  const last = rule.history.filter(each => (each.note !== undefined) === (kind === "note")).pop() ??
    rule.history[rule.history.length - 1];
  const subject = steps.length > 1 ? ruleName(rule.id, library) : "this rule";
  return `Conflict: ${last?.author ?? "someone"} changed ${subject} first, and ` +
    `${kind === "note" ? noted : decision}.`;
}

/**
 * The rules on which an edit is in conflict.
 * @param {Edit} edit
 * @param {Library} library
 */
function disputedRules({ steps, conflicts }, library) {
  const ids = new Set(conflicts);
  return steps.filter(step => ids.has(step.id)).flatMap(step => library.find(step.id) ?? []);
}

/**
 * @param {Edit} edit An edit that was refused.
 * @param {Reviewer} reviewer
 * @param {Rule[]} disputed
 * @returns {[string, () => void][]} The label and the effect of each button.
 */
function resolutions(edit, reviewer, disputed) {
  if (disputed.length === 0) {
    return [["Send again", () => reviewer.replace(edit, edit.steps)],
      ["Discard", () => reviewer.discard(edit)]];
  }
  // "Use mine" relies on the rules as the panel shows them, so a further change is a new conflict.
  const theirs = new Map(disputed.map(rule =>
    [rule.id, { seen: reliedOn(edit.kind, rule.review), history: rule.history.length }]));
  const others = edit.steps.filter(step => !theirs.has(step.id));
  const mine = edit.steps.map(step => ({ ...step, ...theirs.get(step.id) }));
  /** @type {[string, () => void][]} */
  const ways = [
    [others.length > 0 ? "Keep theirs, do the rest" : "Keep theirs",
      () => reviewer.replace(edit, others)],
    ["Use mine", () => reviewer.replace(edit, mine)],
  ];
  const [{ id, seen, wanted }] = mine;
  const [theirNote, myNote] = [seen.note, wanted.note];
  if (!edit.undoes && theirNote && myNote) {
    const both = noteEdit(id, theirNote, `${theirNote}\n${myNote}`);
    ways.push(["Keep both", () => reviewer.submit(both)]);
  }
  return ways;
}

/**
 * @param {Edit} edit
 * @param {Reviewer} reviewer
 * @param {Library} library
 */
function unsavedElement(edit, reviewer, library) {
  const isRefused = reviewer.refused.includes(edit);
  const disputed = disputedRules(edit, library);
  const causes = disputed.slice(0, MOST_CONFLICTS_NAMED)
    .map(rule => conflictText(edit, rule, library));
  if (disputed.length > causes.length)
    causes.push(`And ${counted(disputed.length - causes.length, "more conflict")}.`);
  if (isRefused && disputed.length === 0)
    causes.push(edit.conflicts ? "Its conflicts are settled." : "The server refused it.");
  /** @type {[string, () => void][]} */
  const ways = isRefused ? resolutions(edit, reviewer, disputed)
    : [["Discard", () => reviewer.discard(edit)]];
  const buttons = ways.map(([label, effect]) => {
    const button = element("button", "", label);
    onSingleClick(button, () => {
      effect();
      byId("list").focus();
    });
    return button;
  });
  const name = element("div", "name", (edit.undoes ? "Undo: " : "") + editName(edit, library));
  const text = element("div", "text", name, ...causes.map(cause => element("div", "cause", cause)));
  const made = element("li", "", text, ...buttons);
  // The buttons act on this edit and these histories, so a change of either needs new ones.
  made.dataset.key = [edit.key, ...disputed.map(rule => rule.history.length)].join();
  return made;
}

/**
 * @param {Edit[]} edits
 * @param {Reviewer} reviewer
 * @param {Library} library
 */
function drawUnsaved(edits, reviewer, library) {
  byId("unsaved").hidden = edits.length === 0;
  byId("unsaved-count").textContent = `${counted(edits.length, "change")} not saved`;
  byId("retrying").hidden = edits.length === reviewer.refused.length;
  const drawn = element("ul", "", ...edits.map(edit => unsavedElement(edit, reviewer, library)));
  const old = byId("unsaved-edits");
  // A retry that changes nothing must not take the focus from a button.
  if (!drawn.isEqualNode(old.firstChild)) old.replaceChildren(drawn);
}
