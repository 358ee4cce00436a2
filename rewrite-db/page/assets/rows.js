// The row of a rule in the list, its columns, and their headings.

/** @type {Record<string, string>} */
const MARKS = { new: "○", accepted: "✓", rejected: "✕", implemented: "●" };

/**
 * @typedef {object} Column
 * @property {string} name Also the name of the order that its heading chooses, if there is one.
 * @property {string} meaning
 * @property {(rule: Rule) => Node | string} content
 * @property {string} classes A "minor" column gives way in a narrow list, unless it is sorted by.
 */

/**
 * The columns for which the library has data.
 * @param {Library} library
 * @returns {Column[]}
 */
function columnsFor({ hasWidths, savings, workload, rankedWith }) {
  const isRanked = workload.length > 0;
  /** @param {number | undefined} count */
  const figure = count => (count === undefined ? "" : withCommas(count));
  /** @type {[boolean, Column][]} */
  const columns = [
    [hasWidths, { name: "widths", classes: "", content: widthsMark,
      meaning: "The widths of bit-vectors at which the rule holds" }],
    [savings.length > 0, { name: "saves", classes: "", content: rule => figure(rule.extras.saves),
      meaning: "How much cheaper the rewriter's own result gets" }],
    [isRanked, { name: "files", classes: "", content: rule => figure(rule.matched?.files),
      meaning: rankedWith ? `Files that get smaller after ${rankedWith}` : "Files with a match" }],
    [isRanked, { name: "nodes", classes: "figure", content: rule => figure(rule.matched?.saved),
      meaning: `Nodes saved in the ${counted(workload.length, "ranked file")}` }],
    [!isRanked, { name: "promise", classes: savings.length > 0 ? "figure minor" : "figure",
      content: rule => rule.promise.toFixed(3),
      meaning: "Symbols removed plus one, halved for each demand of the left side" }],
    [true, { name: "size", classes: "figure minor", content: rule => String(rule.size),
      meaning: "The size at which the rule was found" }],
    [true, { name: "id", classes: "figure minor", content: rule => rule.id.slice(0, 8),
      meaning: "The start of the rule's id" }],
  ];
  return columns.filter(([isShown]) => isShown).map(([, column]) => column);
}

/**
 * @param {Column} column
 * @param {Query} query
 */
function cellClasses({ name, classes }, query) {
  return `cell ${name} ${classes}${name === query.order ? " sorted" : ""}`;
}

/**
 * A heading is a button that sorts by its column, and by rank again if it is pressed once more.
 * @param {Column[]} columns
 * @param {Query} query
 * @param {(order: string) => void} sortBy
 */
function drawColumnHeadings(columns, query, sortBy) {
  const focused = [...byId("headings").children].findIndex(each => each === document.activeElement);
  const headings = columns.map(column => {
    const { name, meaning } = column;
    const heading = element(ORDERS.has(name) ? "button" : "span", cellClasses(column, query), name);
    heading.title = meaning;
    if (!ORDERS.has(name)) return heading;
    heading.setAttribute("aria-label", `Sort by ${name}`);
    heading.setAttribute("aria-pressed", String(name === query.order));
    heading.addEventListener("click", () => sortBy(name === query.order ? "rank" : name));
    return heading;
  });
  byId("headings").replaceChildren(...headings);
  headings[focused]?.focus();
}

/**
 * @param {Rule} rule
 * @param {Column[]} columns
 * @param {Query} query
 * @param {boolean} isUnsaved
 */
function rowElement(rule, columns, query, isUnsaved) {
  const { note = "", flipped, variants = [] } = rule.extras;
  const tags = [];
  if (variants.length > 0) {
    const noun = element("span", "minor", variants.length === 1 ? " variant" : " variants");
    const mark = element("span", "tag variants", `+${variants.length}`, noun);
    mark.title = counted(variants.length, "variant");
    tags.push(mark);
  }
  if (isUnsaved) tags.push(tag("unsaved"));
  if (flipped) tags.push(tag("flipped"));
  if (rule.status !== "proved") tags.push(tag(rule.status));
  const equation = element("span", "equation", ...ruleElements(rule, query.infix !== ""),
    element("span", "note", note), ...tags);
  const mark = element("span", "mark", MARKS[rule.state]);
  mark.title = rule.state;
  const row = element("div", `rule ${rule.state}`, mark, equation,
    ...columns.map(column => element("span", cellClasses(column, query), column.content(rule))));
  row.dataset.id = rule.id;
  row.setAttribute("role", "option");
  return row;
}
