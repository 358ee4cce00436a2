// The classes of widths and of conditions by which rules are marked, filtered and sorted.

/** From the most general to the least. "single" is a rule that was checked at one width only. */
const WIDTHS_KINDS = ["all", "checked", "single", "unknown", "specific"];

/** From the easiest for a rewriter to the hardest. */
const CONDITION_KINDS = ["none", "constants", "variables"];

/**
 * One of WIDTHS_KINDS. It is "unknown" for a rule without bit-vectors and for an unproved one.
 * @param {Rule} rule
 */
function widthsKind({ extras: { widths } }) {
  if (!widths) return "unknown";
  return widths.verdict === "checked" && widths.checked?.length === 1 ? "single" : widths.verdict;
}

/** @param {Record<string, string>} point */
function valueLines(point) {
  return Object.entries(point).map(([name, value]) => `${name} = ${value}`);
}

/** @param {Widths} widths */
function widthsText({ verdict, checked = [], fails_at, counterexample = {}, formats, modes }) {
  if (verdict === "all") return "all";
  const names = formats?.map(format => format.join("+")).join(", ");
  if (verdict === "checked") {
    if (!names) return `checked at ${checked.join(", ")}`;
    return `checked in the formats ${names}${modes ? `; with ${modes.join(", ")}` : ""}`;
  }
  const place = names ? `in the format ${names}` : `at width ${fails_at}`;
  return [`specific: it fails ${place}`, ...valueLines(counterexample)].join(", ");
}

/**
 * The mark of a rule's widths, or "" if nothing is known of them.
 * @param {Rule} rule
 */
function widthsMark(rule) {
  const { widths } = rule.extras;
  if (!widths) return "";
  const kind = widthsKind(rule);
  const mark = element("span", `widths-${kind}`, kind === "single" ? `at ${widths.checked}` : kind);
  mark.title = `Widths: ${widthsText(widths)}`;
  return mark;
}

/**
 * One of CONDITION_KINDS. A condition is on "constants" if it has no other variable.
 * @param {Rule} rule
 * @param {Library} library
 */
function conditionKind(rule, library) {
  if (!rule.condition) return "none";
  const names = tokensOf(rule.condition).map(withoutBars);
  const { variables } = library.signatures[rule.signature];
  const hasVariable = variables.some(each => !each.const && names.includes(withoutBars(each.name)));
  return hasVariable ? "variables" : "constants";
}

/** @param {string} symbol */
function withoutBars(symbol) {
  return symbol.startsWith("|") ? symbol.slice(1, -1) : symbol;
}
