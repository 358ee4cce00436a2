// The entry point, and the class that connects the list, the filters, the panels and the queue of
// edits. The scripts of this folder are concatenated into one, so they share one scope.

/** How long an edit may wait for the server before it is shown as not saved. */
const SLOW_MILLISECONDS = 2000;

class ReviewPage {
  /**
   * @param {Overview} overview
   * @param {boolean} isLive Whether there is a server to take decisions.
   */
  constructor(overview, isLive) {
    /** @type {Query} */
    this.query = { ...DEFAULT_QUERY };
    this.isLive = isLive;
    this.addressTimer = 0;
    this.library = new Library(overview);
    this.list = new RuleList(this.query, () => this.onSelect());
    this.filters = new FilterBar(this);
    this.copyBox = new CopyBox(this);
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
    this.open(location.href);
    // Recovery fails for the entry of a tab that is still open, and if the storage is switched off.
    this.storage?.recover(edits => this.reviewer.resume(edits)).catch(() => {});
  }

  listen() {
    listenToKeys(this);
    watchPointer();
    addEventListener("hashchange", event => this.follow(event.newURL));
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

  /**
   * Shows the query and the rule that a URL of this page names.
   * @param {string} url
   */
  open(url) {
    const { query, name } = readAddress(url);
    const rule = ruleNamed(name, this.library);
    const id = rule ? rule.id : "";
    Object.assign(this.query, query);
    // The rule is shown even if it has been decided and so fails the filters.
    this.list.show(this.applyFilters(new Set([id])), id);
    this.chartRun(query.run);
    byId("list").focus();
    if (name && !rule) announce(`The link to ${name} fits no rule, or several.`, "warning");
  }

  /**
   * Opens a link that was pasted into this tab, for which the browser does not load the page again.
   * @param {string} url
   */
  async follow(url) {
    const { name } = readAddress(url);
    // The rule may have been stored since the page was loaded.
    if (this.isLive && name && !ruleNamed(name, this.library)) await this.refresh();
    dismissMessage();
    this.open(url);
  }

  /** Sets up the title, the menus and the chart, which depend on the library, but not the list. */
  showLibrary() {
    const { library } = this;
    const { name, runs } = library;
    document.title = `${name} · Rulesmith`;
    byId("name").textContent = name;
    this.filters.offer(library);
    this.copyBox.offer(library);
    this.list.columns = columnsFor(library);
    // The chart stays on the run that was chosen for it, until there is a new one.
    const hasNewRun = byId("charted").childElementCount !== runs.length;
    const charted = this.query.run || (hasNewRun ? "" : field("charted").value);
    setOptions("charted", runs.map(runChoice).reverse());
    if (!this.chartRun(charted)) this.chart();
  }

  /** @param {Partial<Query>} changes */
  set(changes) {
    Object.assign(this.query, changes);
    this.list.show(this.applyFilters(new Set()), "");
    this.chartRun(changes.run || "");
  }

  /** @param {"grouped" | "infix"} key */
  toggle(key) {
    this.query[key] = this.query[key] ? "" : "yes";
    this.list.show(this.applyFilters(this.list.ids), this.selectedId);
  }

  /** Lists only the rules of the selected rule's shape, or those of every shape again. */
  toggleShape() {
    const { query, list, selectedId } = this;
    query.shape = query.shape || !list.selected ? "" : list.selected.shape;
    list.show(this.applyFilters(new Set([selectedId])), selectedId);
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
    this.filters.draw();
    this.filters.drawStates(library.rules);
    drawColumnHeadings(this.list.columns, query, order => this.set({ order }));
    const chosen = chooseRules(library, query, kept);
    const all = library.rules.length;
    byId("count").textContent =
      (chosen.length < all ? `${withCommas(chosen.length)} of ` : "") + counted(all, "rule");
    byId("empty").hidden = chosen.length > 0;
    byId("clear").hidden = all === 0;
    byId("why-empty").textContent =
      all > 0 ? "No rule passes these filters." : "No rules yet. rewrite-enum --db adds them.";
    return query.grouped ? groupByShape(chosen, sortKeyFor(query, library)) : chosen;
  }

  /**
   * @param {string} number
   * @returns {boolean} Whether there is such a run. If not, the chart stays as it is.
   */
  chartRun(number) {
    if (!this.library.runs.some(run => String(run.run) === number)) return false;
    field("charted").value = number;
    this.chart();
    return true;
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
    drawShapeControls(this.list);
    this.copyBox.draw();
    this.recordAddress();
  }

  recordAddress() {
    // Browsers limit how often the address may change.
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(
      () => history.replaceState(null, "", addressOf(this.query, this.selectedId)), 150);
  }

  /** @param {Row[]} rows */
  onRows(rows) {
    this.library.update(rows);
    this.filters.drawStates(this.library.rules);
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
    const { sending, waiting, unsaved, nextToUndo } = this.reviewer;
    this.storeUnsaved();
    byId("undo").setAttribute("aria-disabled", String(!nextToUndo));
    byId("undo").title = nextToUndo ? `Undo: ${editName(nextToUndo, this.library)}` : "";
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
