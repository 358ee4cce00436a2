// The entry point, and the class that connects the list, the filters, the panels and the queue of
// edits. The scripts of this folder are concatenated into one, so they share one scope.

const MENUS = /** @type {const} */ (["operator", "size", "status", "run", "order"]);
/** How long an edit may wait for the server before it is shown as not saved. */
const SLOW_MILLISECONDS = 2000;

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
    this.reviewer = new Reviewer(this);
    this.note = new NoteBox(this.reviewer, () => this.storeUnsaved());
    this.storage = isLive ? new EditStorage(overview.file) : null;
    /** Whether the waiting edits have waited long enough to be shown as not saved. */
    this.isSlow = false;
    this.slowTimer = 0;
    document.body.classList.toggle("read-only", !isLive);
    field("note").readOnly = !isLive;
    byId("mode").textContent = isLive ? "" : "Read-only report";
    this.listen();
    this.showLibrary();
    // The rule in the address is shown even if it has been decided and so fails the filters.
    const id = address.get("rule") || "";
    this.list.show(this.applyFilters(new Set([id])), id);
    byId("list").focus();
    // Recovery fails for the entry of a tab that is still open, and if the storage is switched off.
    this.storage?.recover(edits => this.reviewer.resume(edits)).catch(() => {});
  }

  listen() {
    listenToKeys(this);
    watchPointer();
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
    byId("retry").addEventListener("click", () => this.reviewer.send());
    addEventListener("focus", () => this.refresh());
    addEventListener("beforeunload", event => {
      const isKept = this.storeUnsaved();
      if (this.reviewer.unsaved.length > 0 || (this.note.draft && !isKept)) event.preventDefault();
    });
  }

  /** Sets up the title, the menus and the chart, which depend on the library, but not the list. */
  showLibrary() {
    const { name, rules, runs, workload } = this.library;
    document.title = `${name} · Rulesmith`;
    byId("name").textContent = name;
    /** @param {Run} run */
    const runChoice = run => [String(run.run), runLabel(run)];
    const sizes = [...new Set(rules.map(rule => rule.size))].sort((a, b) => a - b);
    setOptions("size", [["", "Any size"], ...sizes.map(size => [`${size}`, `Size ${size}`])]);
    setOptions("status", [["", "Any status"], ...["proved", "tested", "refuted"].map(s => [s, s])]);
    setOptions("run", [["", "Any run"], ...runs.map(runChoice)]);
    // Until there is a workload, the rank is the promise.
    const orders = workload.length > 0 ? ["rank", "promise", "size"] : ["rank", "size"];
    setOptions("order", orders.map(order => [order, `By ${order}`]));
    // The chart stays on the run that was chosen for it, until there is a new one.
    const hasNewRun = byId("charted").childElementCount !== runs.length;
    const charted = this.query.run || (hasNewRun ? "" : field("charted").value);
    setOptions("charted", runs.map(runChoice).reverse());
    if (runs.some(run => String(run.run) === charted)) field("charted").value = charted;
    this.offerOperators(this.query.operator ? [this.query.operator] : []);
    // Finding the operators means reading every rule, which the first view need not wait for.
    setTimeout(() => this.offerOperators(operatorsOf(rules)), 400);
    byId("measure").textContent = workload.length > 0 ? "saves" : "promise";
    byId("measure").title = workload.length > 0
      ? `Nodes saved in ${workload.join(", ")}`
      : "Symbols removed plus one, halved for each demand of the left side";
    this.list.figure = ({ promise, extras: { score } }) => {
      if (workload.length === 0) return promise.toFixed(3);
      return score && score.matches > 0 ? withCommas(score.saved) : "";
    };
    this.chart();
  }

  /** @param {string[]} names */
  offerOperators(names) {
    setOptions("operator", [["", "Any operator"], ...names.map(name => [name, name])]);
    field("operator").value = this.query.operator;
  }

  /** @param {Partial<Query>} changes */
  set(changes) {
    Object.assign(this.query, changes);
    this.list.show(this.applyFilters(new Set()), "");
    if (!changes.run) return;
    field("charted").value = changes.run;
    this.chart();
  }

  /** @param {"grouped" | "infix"} key */
  toggle(key) {
    this.query[key] = this.query[key] ? "" : "yes";
    this.list.show(this.applyFilters(this.list.ids), this.selectedId);
  }

  get selectedId() {
    return this.list.selected ? this.list.selected.id : "";
  }

  /**
   * Shows the query in the controls, and returns the lines that it gives.
   * @param {Set<string>} kept The ids of rules that stay even if they fail the filters. A rule that
   *   has been decided stays until a filter changes, so that the selection does not jump.
   */
  applyFilters(kept) {
    const { query, library } = this;
    field("search").value = query.search;
    for (const key of MENUS) {
      field(key).value = query[key];
      byId(key).classList.toggle("set", query[key] !== DEFAULT_QUERY[key]);
    }
    byId("grouped").setAttribute("aria-pressed", String(query.grouped !== ""));
    byId("infix").setAttribute("aria-pressed", String(query.infix !== ""));
    const chosen = chooseRules(library.rules, query, kept);
    const all = library.rules.length;
    byId("count").textContent =
      (chosen.length < all ? `${withCommas(chosen.length)} of ` : "") + counted(all, "rule");
    byId("empty").hidden = chosen.length > 0;
    byId("clear").hidden = all === 0;
    byId("why-empty").textContent =
      all > 0 ? "No rule passes these filters." : "No rules yet. rewrite-enum --db adds them.";
    this.drawStates();
    return query.grouped ? groupByShape(chosen) : chosen;
  }

  drawStates() {
    const rules = this.library.rules;
    const counts = Object.fromEntries(STATES.map(state => [state, 0]));
    for (const rule of rules) counts[rule.state] += 1;
    byId("states").replaceChildren(...["", ...STATES].map(state => {
      const count = element("b", "", withCommas(state ? counts[state] : rules.length));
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
    if (!run) return;
    const all = this.library.rules;
    const reported = all.filter(rule => rule.runs.includes(run.run));
    drawChart(totalsBySize(run, reported));
    const share = `${withCommas(reported.length)} of the ${counted(all.length, "rule")}`;
    byId("share").textContent =
      reported.length === all.length ? "" : `Run ${run.run} reported ${share}.`;
  }

  onSelect() {
    drawDetail(this.list.selected, this.library, this.query.infix !== "");
    this.note.show(this.list.selected);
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
  onRows(rows) {
    this.library.update(rows);
    this.drawStates();
    this.list.draw();
    this.onSelect();
  }

  /**
   * Writes the unsaved edits and the unfinished note to the browser's storage.
   * @returns {boolean} Whether a reload would find the unsaved edits and the unfinished note.
   */
  storeUnsaved() {
    const draft = this.note.draft;
    return this.storage?.write([...this.reviewer.unsaved, ...(draft ? [draft] : [])]) ?? false;
  }

  /** Called when the queue of edits changes. */
  onQueue() {
    const { sending, waiting, unsaved } = this.reviewer;
    this.storeUnsaved();
    const rest = unsaved.length > 0 ? "Not saved" : "Saved";
    byId("mode").textContent = sending ? "Saving…" : rest;
    byId("mode").classList.toggle("unsaved", !sending && unsaved.length > 0);
    if (waiting.length === 0) {
      clearTimeout(this.slowTimer);
      this.slowTimer = 0;
      this.isSlow = false;
    } else if (!this.slowTimer) {
      this.slowTimer = setTimeout(() => {
        this.isSlow = true;
        this.onQueue();
      }, SLOW_MILLISECONDS);
    }
    pointerRelease().then(() => this.drawQueue());
  }

  /**
   * Shows the unsaved edits. A waiting edit is shown only if the server is slow or does not answer,
   * so that an edit that is saved at once causes no flicker.
   */
  drawQueue() {
    const { refused, unsaved, isStalled } = this.reviewer;
    const named = isStalled || this.isSlow ? unsaved : refused;
    if (named.length === 0 && this.list.unsaved.size === 0) return;
    drawUnsaved(named, this.reviewer, this.library);
    this.list.unsaved = new Set(named.flatMap(edit => edit.steps).map(step => step.id));
    this.list.draw();
    this.note.show(this.list.selected);
  }

  /** @param {string} id */
  selectRule(id) {
    const place = this.list.placeOf(id);
    if (place >= 0 && document.activeElement !== byId("note")) this.list.select(place);
  }

  /** Loads what runs, commands and other tabs have changed while the user was away. */
  async refresh() {
    const { reviewer } = this;
    if (reviewer.waiting.length > 0) reviewer.send();
    await reviewer.sending;
    if (reviewer.isStalled) return;
    try {
      const requests = reviewer.requests;
      if ((await ask("revision")).revision === this.library.revision) return;
      const library = new Library(await ask("page"));
      if (library.file !== this.library.file)
        throw new Error("the server now has another database. Reload the page to review that.");
      await pointerRelease();
      // An edit that was saved in the meantime may be missing from the new library.
      if (reviewer.requests !== requests) return;
      library.keepOrderOf(this.library);
      this.library = library;
      this.showLibrary();
      this.list.update(this.applyFilters(this.list.ids));
      this.drawQueue();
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
