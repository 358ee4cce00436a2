// The controls above the list: the states, the search box, the menus and the switches.

const FILTER_MENUS = /** @type {const} */ (
  ["operator", "size", "status", "widths", "condition", "saves", "matches", "run"]);
const MENUS = /** @type {const} */ ([...FILTER_MENUS, "order"]);

/** The value and the label of each choice, for the menus that are the same for every library. */
const FIXED_CHOICES = {
  status: [["", "Any status"], ["proved", "proved"], ["tested", "tested"], ["refuted", "refuted"]],
  widths: [["", "Any widths"], ["several", "More than one width"], ["all", "All widths"],
    ["checked", "Checked at several"], ["single", "Checked at one"],
    ["specific", "Fails at a width"], ["unknown", "Widths not tried"]],
  condition: [["", "Any condition"], ["none", "No condition"], ["some", "With a condition"],
    ["constants", "Condition on constants"], ["variables", "Condition on variables"]],
  matches: [["", "Any matches"], ["some", "Matches somewhere"], ["several", "Two files or more"],
    ["none", "Matches nowhere"]],
};

/**
 * The orders other than the default, each with its label and whether it tells these rules apart.
 * @param {Library} library
 * @returns {[string, string, boolean][]}
 */
function ordersFor({ savings, workload, hasWidths, hasConditions }) {
  const isRanked = workload.length > 0;
  return [
    ["saves", "By saving", savings.length > 0],
    ["files", "By files", isRanked],
    ["nodes", "By nodes saved", isRanked],
    // Until there is a workload or a saving, the rank is the promise.
    ["promise", "By promise", isRanked || savings.length > 0],
    ["widths", "By widths", hasWidths],
    ["condition", "By condition", hasConditions],
    ["size", "By size", true],
  ];
}

/** @param {Run} run */
function runChoice(run) {
  return [String(run.run), runLabel(run)];
}

class FilterBar {
  /** @param {ReviewPage} page */
  constructor(page) {
    this.query = page.query;
    /** @type {Set<string>} The menus that would not tell the library's rules apart. */
    this.idle = new Set();
    for (const [key, choices] of Object.entries(FIXED_CHOICES)) setOptions(key, choices);
    for (const key of MENUS) listenToMenu(key, value => page.set({ [key]: value }));
    byId("states").replaceChildren(...["", ...STATES].map(state => {
      const button = element("button", state, state || "all", element("b", ""));
      button.addEventListener("click", () => page.set({ state }));
      return button;
    }));
    byId("filters").addEventListener("submit", event => event.preventDefault());
    byId("search").addEventListener("input", () => page.set({ search: field("search").value }));
    byId("grouped").addEventListener("click", () => page.toggle("grouped"));
    byId("infix").addEventListener("click", () => page.toggle("infix"));
    byId("clear").addEventListener("click", () => page.set(NO_FILTERS));
    byId("shape").addEventListener("click", () => page.toggleShape());
    byId("unfold").addEventListener("click", () => {
      const isUnfolded = byId("filters").classList.toggle("unfolded");
      byId("unfold").setAttribute("aria-expanded", String(isUnfolded));
    });
  }

  /**
   * Fills the menus with the choices that the library gives.
   * @param {Library} library
   */
  offer(library) {
    const { rules, runs, savings, workload, hasWidths, hasConditions } = library;
    const sizes = [...new Set(rules.map(rule => rule.size))].sort((a, b) => a - b);
    setOptions("size", [["", "Any size"], ...sizes.map(size => [`${size}`, `Size ${size}`])]);
    const leastSavings = savings.map(least => [`${least}`, `Saves ${least} or more`]);
    setOptions("saves", [["", "Any saving"], ...leastSavings, ["none", "No saving known"]]);
    setOptions("run", [["", "Any run"], ...runs.map(runChoice)]);
    const orders = ordersFor(library).filter(([, , isUseful]) => isUseful);
    setOptions("order", [["rank", "By rank"], ...orders.map(([order, label]) => [order, label])]);
    const hasData = { widths: hasWidths, condition: hasConditions, saves: savings.length > 0,
      matches: workload.length > 0 };
    this.idle = new Set(Object.entries(hasData).filter(([, has]) => !has).map(([key]) => key));
    this.offerOperators([]);
    // Finding the operators means reading every rule, which the first view need not wait for.
    setTimeout(() => this.offerOperators(operatorsOf(rules)), 400);
  }

  /** @param {string[]} names */
  offerOperators(names) {
    setOptions("operator", [["", "Any operator"], ...names.map(name => [name, name])]);
    chooseOption("operator", this.query.operator);
  }

  /** Makes the controls show the query. */
  draw() {
    const { query } = this;
    field("search").value = query.search;
    for (const key of MENUS) {
      const isSet = query[key] !== DEFAULT_QUERY[key];
      chooseOption(key, query[key]);
      byId(key).classList.toggle("set", isSet);
      byId(key).hidden = this.idle.has(key) && !isSet;
    }
    const active = FILTER_MENUS.filter(key => query[key] !== "").length;
    byId("unfold").textContent = active > 0 ? `Filters (${active})` : "Filters";
    byId("unfold").classList.toggle("set", active > 0);
    byId("shape").hidden = query.shape === "";
    byId("shape-name").textContent = query.shape;
    byId("grouped").setAttribute("aria-pressed", String(query.grouped !== ""));
    byId("infix").setAttribute("aria-pressed", String(query.infix !== ""));
  }

  /** @param {Rule[]} rules */
  drawStates(rules) {
    const counts = Object.fromEntries(STATES.map(state => [state, 0]));
    for (const rule of rules) counts[rule.state] += 1;
    for (const button of byId("states").children) {
      const state = button.className;
      button.children[0].textContent = withCommas(state ? counts[state] : rules.length);
      button.setAttribute("aria-pressed", String(state === this.query.state));
    }
    byId("progress").replaceChildren(...STATES.map(state => {
      const share = element("div", state);
      share.style.flexGrow = String(counts[state]);
      return share;
    }));
  }
}
