// The panel with all that is known of the selected rule.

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

/** @param {Record<string, string>} point */
function valueLines(point) {
  return Object.entries(point).map(([name, value]) => `${name} = ${value}`);
}

/** @param {Widths} widths */
function widthsText({ verdict, checked = [], fails_at, counterexample = {} }) {
  if (verdict === "all") return "all";
  if (verdict === "checked") return `checked at ${checked.join(", ")}`;
  return [`specific: it fails at width ${fails_at}`, ...valueLines(counterexample)].join(", ");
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
 * The rows of the panel, each as a label and its lines. A row without lines is not shown.
 * @param {Rule} rule
 * @param {Library} library
 * @param {boolean} infix
 * @returns {[string, (Node | string)[]][]}
 */
function factsOf(rule, library, infix) {
  const { variables, definitions } = library.signatures[rule.signature];
  const { score, widths } = rule.extras;
  /** @param {string} text */
  const code = text => element("code", "", text);
  const matches = score && score.matches > 0
    ? `${withCommas(score.matches)}× in ${withCommas(score.files)} of ` +
      `${counted(library.workload.length, "file")}, saving ${counted(score.saved, "node")}`
    : "nowhere in the ranked files";
  const unranked = library.workload.length > 0 ? ["not ranked in this direction"] : [];
  return [
    ["Fails at", refutationLines(rule.extras).map(code)],
    [infix ? "SMT-LIB" : "Infix", [code(infix ? rule.text : rule.infix)]],
    ["Variables", variables.map(variableText).map(code)],
    ["Definitions", definitions.map(code)],
    ["Widths", widths ? [widthsText(widths)] : []],
    ["Matches", score ? [matches] : unranked],
    ["Seen in", library.runs.filter(run => rule.runs.includes(run.run)).map(runLabel)],
    ["History", rule.history.map(changeElement).reverse()],
  ];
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
  const facts = factsOf(rule, library, infix).filter(([, lines]) => lines.length > 0);
  byId("facts").replaceChildren(...facts.flatMap(([label, lines]) => [
    element("dt", "", label),
    element("dd", "", ...lines.map(line => element("div", "", line))),
  ]));
}
