// The panel with all that is known of the selected rule.

/** Of a longer list, the panel shows so many items and folds the rest away. */
const ITEMS_SHOWN = 4;

/** @type {Record<string, string[]>} */
const CONDITION_LINES = {
  none: [],
  constants: ["on constants only, so a rewriter can evaluate it"],
  variables: ["on variables, so a rewriter must show that it holds"],
};

/**
 * @param {Rule} rule
 * @param {boolean} infix
 */
function summaryOf(rule, infix) {
  const tags = [rule.status, rule.state].map(tag);
  if (rule.extras.flipped) tags.unshift(tag("flipped"));
  return [
    element("div", "heading", element("code", "", rule.id), ...tags),
    element("div", "sides", element("span", ""), ...ruleElements(rule, infix)),
  ];
}

/** @param {Change} change */
function changeElement({ time, author, action, run, note }) {
  const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return element("div", "", action + (run ? ` in run ${run}` : "") + (note ? `: ${note}` : ""),
    element("div", "faint", `${author}, ${when}`));
}

/** @param {Variable} variable */
function variableText(variable) {
  return `${variable.name}: ${variable.sort}${variable.const ? ", a constant" : ""}`;
}

/** @param {Extras} extras */
function refutationLines({ counterexample, lhs_value, rhs_value, division_by_zero }) {
  if (!counterexample) return [];
  return [...valueLines(counterexample), ...(division_by_zero || []),
    `${lhs_value} ≠ ${rhs_value}`];
}

/**
 * @param {HTMLElement[]} items
 * @param {string} noun
 */
function folded(items, noun) {
  if (items.length <= ITEMS_SHOWN + 1) return items;
  const rest = items.slice(ITEMS_SHOWN);
  const summary = element("summary", "", counted(rest.length, `more ${noun}`));
  return [...items.slice(0, ITEMS_SHOWN), element("details", "", summary, ...rest)];
}

/**
 * @param {Rule} rule
 * @param {Library} library
 */
function scoreLines({ extras, matched }, { workload, rankedWith }) {
  if (!extras.score) return workload.length > 0 ? ["not ranked in this direction"] : [];
  const place = rankedWith ? `what ${rankedWith} leaves` : "the ranked files";
  if (!matched && rankedWith) return [`none that shrinks ${place} and that no better rule has`];
  if (!matched) return [`nowhere in ${place}`];
  const times = `${withCommas(matched.matches)}×`;
  const files = `${withCommas(matched.files)} of ${counted(workload.length, "file")}`;
  const saving = `saving ${counted(matched.saved, "node")}`;
  if (!rankedWith) return [`${times} in ${files}, ${saving}`];
  return [`${times} in ${place}, ${saving}`, `makes ${files} smaller`];
}

/** @param {Example} example */
function exampleElement({ file, term, result }) {
  return element("div", "item example", element("div", "file faint", file),
    element("div", "equation", excerptElement(term), withArrow(excerptElement(result))));
}

/**
 * The lists that take the whole width of the panel, each as a label and its items.
 * @param {Rule} rule
 * @param {boolean} infix
 * @returns {[string, HTMLElement[]][]}
 */
function listsOf({ extras: { score, variants = [], sources = [] } }, infix) {
  const variantItems =
    variants.map(each => element("div", "item variant equation", ...ruleElements(each, infix)));
  const sourceItems = sources.map(each => element("div", "item source", termElement(each, infix)));
  return [
    ["In your problems", (score?.examples || []).map(exampleElement)],
    ["Variants", folded(variantItems, "variant")],
    ["The rewriter makes the left side from", folded(sourceItems, "term")],
  ];
}

/**
 * The rows of the panel that say what a rule is worth, each as a label and its lines.
 * @param {Rule} rule
 * @param {Library} library
 * @returns {[string, (Node | string)[]][]}
 */
function meritsOf(rule, library) {
  const { widths } = rule.extras;
  return [
    ["Fails at", refutationLines(rule.extras).map(plainCode)],
    ["Saves", rule.saves ? [`${withCommas(rule.saves)} on the rewriter's own result`] : []],
    ["Widths", widths ? [element("span", `widths-${widthsKind(rule)}`, widthsText(widths))] : []],
    ["Condition", CONDITION_LINES[conditionKind(rule, library)]],
    ["Matches", scoreLines(rule, library)],
  ];
}

/**
 * The other rows of the panel.
 * @param {Rule} rule
 * @param {Library} library
 * @param {boolean} infix
 * @returns {[string, (Node | string)[]][]}
 */
function factsOf(rule, library, infix) {
  const { variables, definitions } = library.signatures[rule.signature];
  return [
    [infix ? "SMT-LIB" : "Infix", [element("div", "equation", ...ruleElements(rule, !infix))]],
    ["Variables", variables.map(variableText).map(plainCode)],
    ["Definitions", definitions.map(plainCode)],
    ["Seen in", library.runs.filter(run => rule.runs.includes(run.run)).map(runLabel)],
    ["History", rule.history.map(changeElement).reverse()],
  ];
}

/** @param {string} text */
function plainCode(text) {
  return element("code", "", text);
}

/**
 * A row without lines is not shown.
 * @param {[string, (Node | string)[]][]} rows
 * @param {string} className
 */
function factElements(rows, className = "") {
  return rows.filter(([, lines]) => lines.length > 0).flatMap(([label, lines]) => [
    element("dt", className, label),
    element("dd", className, ...lines.map(line => element("div", "", line))),
  ]);
}

/** @param {Run} run */
function runLabel(run) {
  return `run ${run.run}: ${run.grammar}, ${run.options.rewriter}`;
}

/**
 * @param {?Rule} rule
 * @param {Library} library
 * @param {boolean} infix
 */
function drawDetail(rule, library, infix) {
  byId("detail").hidden = !rule;
  if (!rule) return;
  byId("summary").replaceChildren(...summaryOf(rule, infix));
  byId("facts").replaceChildren(...factElements(meritsOf(rule, library)),
    ...factElements(listsOf(rule, infix), "wide"), ...factElements(factsOf(rule, library, infix)));
}
