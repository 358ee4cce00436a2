// The page as a whole. The scripts of this folder are joined into one, and share their names.

const MENUS = /** @type {const} */ (["operator", "size", "status", "run", "order"]);

class ReviewPage {
  /**
   * @param {Overview} overview
   * @param {boolean} isLive Whether there is a server to take decisions.
   */
  constructor(overview, isLive) {
    const address = new URLSearchParams(location.hash.slice(1));
    /** @type {Query} */
    this.query = { ...DEFAULT_QUERY };
    for (const key of /** @type {(keyof Query)[]} */ (Object.keys(this.query))) {
      if (address.has(key)) this.query[key] = address.get(key) || "";
    }
    this.isLive = isLive;
    this.addressTimer = 0;
    this.library = new Library(overview);
    this.list = new RuleList(this.query, () => this.onSelect());
    this.reviewer = new Reviewer(rows => this.onSaved(rows), id => this.pointAt(id));
    document.body.classList.toggle("read-only", !isLive);
    field("note").readOnly = !isLive;
    byId("mode").textContent = isLive ? "" : "Read-only report";
    this.listen();
    this.present(address.get("rule") || "");
    byId("list").focus();
  }

  listen() {
    listenToKeys(this);
    byId("filters").addEventListener("submit", event => event.preventDefault());
    byId("search").addEventListener("input", () => this.set({ search: field("search").value }));
    for (const key of MENUS) {
      byId(key).addEventListener("change", () => {
        this.set({ [key]: field(key).value });
        byId("list").focus();
      });
    }
    byId("grouped").addEventListener("click", () => this.toggle("grouped"));
    byId("infix").addEventListener("click", () => this.toggle("infix"));
    byId("clear").addEventListener("click", () =>
      this.set({ search: "", state: "", operator: "", size: "", status: "", run: "" }));
    byId("charted").addEventListener("change", () => this.chart());
    byId("message").addEventListener("click", dismissMessage);
    if (!this.isLive) return;
    // The box loses its focus before a click can select another rule.
    byId("note").addEventListener("blur", () => {
      const rule = this.list.selected;
      const note = field("note").value;
      if (rule && note !== (rule.extras.note || "")) this.reviewer.decide([rule], () => ({ note }));
    });
    addEventListener("focus", () => this.catchUp());
    addEventListener("beforeunload", event => {
      if (this.reviewer.waiting > 0) event.preventDefault();
    });
  }

  /**
   * Sets up everything that depends on the library.
   * @param {string} id The rule to select.
   */
  present(id) {
    const { name, rules, runs, workload } = this.library;
    document.title = `${name} · Rulesmith`;
    byId("name").textContent = name;
    /** @param {Run} run */
    const runChoice = run => [String(run.run), runLabel(run)];
    const sizes = [...new Set(rules.map(rule => rule.size))].sort((a, b) => a - b);
    offer("size", [["", "Any size"], ...sizes.map(size => [`${size}`, `Size ${size}`])]);
    offer("status", [["", "Any status"], ...["proved", "tested", "refuted"].map(s => [s, s])]);
    offer("run", [["", "Any run"], ...runs.map(runChoice)]);
    // Until there is a workload, the rank is the promise.
    const orders = workload.length > 0 ? ["rank", "promise", "size"] : ["rank", "size"];
    offer("order", orders.map(order => [order, `By ${order}`]));
    offer("charted", runs.map(runChoice).reverse());
    this.offerOperators(this.query.operator ? [this.query.operator] : []);
    // Finding the operators means reading every rule, which the first view need not wait for.
    setTimeout(() => this.offerOperators(operatorsOf(rules)), 400);
    byId("measure").textContent = workload.length > 0 ? "saves" : "promise";
    byId("measure").title = workload.length > 0
      ? `Nodes saved in ${workload.join(", ")}`
      : "Symbols removed plus one, halved for each demand of the left side";
    this.list.figure = ({ promise, extras: { score } }) => {
      if (workload.length === 0) return promise.toFixed(3);
      return score && score.matches > 0 ? digits(score.saved) : "";
    };
    this.chart();
    this.refresh(id);
  }

  /** @param {string[]} names */
  offerOperators(names) {
    offer("operator", [["", "Any operator"], ...names.map(name => [name, name])]);
    field("operator").value = this.query.operator;
  }

  /** @param {Partial<Query>} changes */
  set(changes) {
    Object.assign(this.query, changes);
    this.refresh("");
  }

  /** @param {"grouped" | "infix"} key */
  toggle(key) {
    this.query[key] = this.query[key] ? "" : "yes";
    this.refresh(this.selectedId);
  }

  get selectedId() {
    return this.list.selected ? this.list.selected.id : "";
  }

  /**
   * Only this applies the filters, so a rule that has just been decided stays where it is.
   * @param {string} id The rule to select.
   */
  refresh(id) {
    const { query, library } = this;
    field("search").value = query.search;
    for (const key of MENUS) {
      field(key).value = query[key];
      byId(key).classList.toggle("set", query[key] !== DEFAULT_QUERY[key]);
    }
    byId("grouped").setAttribute("aria-pressed", String(query.grouped !== ""));
    byId("infix").setAttribute("aria-pressed", String(query.infix !== ""));
    const chosen = chooseRules(library.rules, query);
    const all = library.rules.length;
    byId("count").textContent =
      (chosen.length < all ? `${digits(chosen.length)} of ` : "") + counted(all, "rule");
    byId("empty").hidden = chosen.length > 0;
    byId("clear").hidden = all === 0;
    byId("why-empty").textContent =
      all > 0 ? "No rule passes these filters." : "No rules yet. rewrite-enum --db adds them.";
    this.drawStates();
    this.list.show(query.grouped ? groupByShape(chosen) : chosen, id);
  }

  drawStates() {
    const rules = this.library.rules;
    const counts = Object.fromEntries(STATES.map(state => [state, 0]));
    for (const rule of rules) counts[rule.state] += 1;
    byId("states").replaceChildren(...["", ...STATES].map(state => {
      const count = element("b", "", digits(state ? counts[state] : rules.length));
      const button = element("button", state, state || "all", count);
      button.setAttribute("aria-pressed", String(state === this.query.state));
      button.addEventListener("click", () => this.set({ state }));
      return button;
    }));
    byId("progress").replaceChildren(...STATES.map(state => {
      const share = element("div", state);
      share.style.flexGrow = String(counts[state]);
      return share;
    }));
  }

  chart() {
    const run = this.library.runs.find(each => String(each.run) === field("charted").value);
    byId("growth").hidden = !run;
    if (run) drawChart(run.sizes);
  }

  onSelect() {
    drawDetail(this.list.selected, this.library, this.query.infix !== "");
    // Browsers limit how often the address may change.
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => {
      const changed = Object.entries(this.query)
        .filter(([key, value]) => value !== DEFAULT_QUERY[/** @type {keyof Query} */ (key)]);
      const address = new URLSearchParams([...changed, ["rule", this.selectedId]]);
      history.replaceState(null, "", `#${address}`);
    }, 150);
  }

  /** @param {Row[]} rows */
  onSaved(rows) {
    this.library.update(rows);
    this.drawStates();
    this.list.draw();
    this.onSelect();
  }

  /** @param {string} id */
  pointAt(id) {
    const place = this.list.placeOf(id);
    if (place >= 0 && document.activeElement !== byId("note")) this.list.select(place);
  }

  /** Takes in what runs, commands and other tabs have done while the user was away. */
  async catchUp() {
    const isBusy = () => this.reviewer.waiting > 0 || document.activeElement === byId("note");
    try {
      if (isBusy() || (await ask("revision")).revision === this.library.revision) return;
      const decided = this.reviewer.queue;
      const overview = await ask("page");
      if (isBusy() || decided !== this.reviewer.queue) return;
      this.library = new Library(overview);
      this.present(this.selectedId);
    } catch (error) {
      announce(`This may be out of date: ${/** @type {Error} */ (error).message}`, "warning");
    }
  }
}

async function start() {
  const embedded = byId("data").textContent;
  new ReviewPage(embedded ? JSON.parse(embedded) : await ask("page"), !embedded);
}

addEventListener("DOMContentLoaded", () =>
  start().catch(error => announce(`The rules cannot be shown: ${error.message}`, "error")));
