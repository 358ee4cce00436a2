// Groups of rules whose left sides have one shape, and the controls that decide a shape at once.

/** @typedef {Rule | Rule[]} Line A rule, or the heading of a group of rules with one shape. */

/**
 * Calls `visit` with each longest run of neighbours that belong together.
 * @param {Rule[]} rules
 * @param {(a: Rule, b: Rule) => boolean} belongTogether
 * @param {(run: Rule[]) => void} visit
 */
function forEachRun(rules, belongTogether, visit) {
  let start = 0;
  for (let end = 1; end <= rules.length; end += 1) {
    if (end < rules.length && belongTogether(rules[end - 1], rules[end])) continue;
    visit(rules.slice(start, end));
    start = end;
  }
}

/**
 * The rules of each shape, in the order in which the shapes first occur.
 * @param {Line[]} lines
 */
function rulesByShape(lines) {
  /** @type {Map<string, Rule[]>} */
  const groups = new Map();
  for (const line of lines) {
    if (!(line instanceof Rule)) continue;
    const group = groups.get(line.shape);
    if (group) group.push(line);
    else groups.set(line.shape, [line]);
  }
  return groups;
}

/**
 * Brings rules of the same shape together, and puts a heading over two or more. A rule moves only
 * among those that it ties with, so it never passes a better one, and a shape can have several
 * groups.
 * @param {Rule[]} rules
 * @param {(rule: Rule) => number} keyOf What the rules are sorted by, before their rank.
 */
function groupByShape(rules, keyOf) {
  /** @type {Rule[]} */
  const gathered = [];
  forEachRun(rules, (a, b) => a.tier === b.tier && keyOf(a) === keyOf(b), tied => {
    for (const group of rulesByShape(tied).values()) {
      for (const rule of group) gathered.push(rule);
    }
  });
  /** @type {Line[]} */
  const lines = [];
  forEachRun(gathered, (a, b) => a.shape === b.shape, group => {
    if (group.length > 1) lines.push(group);
    for (const rule of group) lines.push(rule);
  });
  return lines;
}

/**
 * Whether a decision on a shape applies to a rule.
 * @param {{state: string, status: string}} review
 */
function isOpen({ state, status }) {
  return state === "new" && status !== "refuted";
}

/**
 * The line above a group.
 * @param {Rule[]} group
 * @param {Rule[]} rest The listed rules of its shape, from the group's first on.
 * @param {boolean} infix
 */
function headingElement(group, rest, infix) {
  const undecided = group.filter(rule => rule.state === "new").length;
  let tally = counted(group.length, "rule");
  if (undecided < group.length) tally += `, ${withCommas(undecided)} new`;
  if (rest.length > group.length) tally += `, ${withCommas(rest.length - group.length)} more below`;
  const open = rest.filter(isOpen).length;
  const buttons = [["A", "Accept"], ["R", "Reject"]].map(([key, verb]) => {
    const button = element("button", "editing", `${verb} ${withCommas(open)}`);
    button.title = `${verb} the new rules of this shape, from here down (${key})`;
    button.dataset.shapeKey = key;
    // Tab would lose its place, since lines are drawn anew. The panel has the same buttons.
    button.tabIndex = -1;
    return button;
  });
  const heading = element("div", "shape",
    element("span", "title", termElement(group[0].shape, infix), element("span", "faint", tally)),
    ...(open > 0 ? buttons : []));
  heading.setAttribute("role", "presentation");
  return heading;
}

/**
 * Shows in the panel what a decision on the selected rule's shape would apply to.
 * @param {RuleList} list
 */
function drawShapeControls(list) {
  const rule = list.selected;
  if (!rule) return;
  const listed = list.rulesOfShape(rule).length;
  const open = list.restOfShape(rule).filter(isOpen).length;
  byId("shape-count").textContent = `${withCommas(listed)} of this shape`;
  byId("same-shape").setAttribute("aria-pressed", String(list.query.shape !== ""));
  for (const button of byId("shape-actions").querySelectorAll(".editing")) {
    button.setAttribute("aria-disabled", String(open === 0));
    button.children[0].textContent = withCommas(open);
  }
}
