// The list of rules. Only the lines in view have elements, so it can hold any number of rules.

const LINE_HEIGHT = 28;

/** @type {Record<string, string>} */
const MARKS = { new: "○", accepted: "✓", rejected: "✕", implemented: "●" };

class RuleList {
  /**
   * @param {Query} query
   * @param {() => void} onSelect
   */
  constructor(query, onSelect) {
    this.query = query;
    this.onSelect = onSelect;
    /** @type {Line[]} */
    this.lines = [];
    // The index in `lines` of the selected line.
    this.place = -1;
    /** @type {(rule: Rule) => string} Gives the score or promise that a row shows. */
    this.figure = () => "";
    /** @type {Set<string>} The rules with an edit that is shown as not saved. */
    this.unsaved = new Set();
    this.viewport = byId("list");
    this.viewport.addEventListener("scroll", () => this.draw());
    this.height = 0;
    new ResizeObserver(() => pointerRelease().then(() => this.onResize())).observe(this.viewport);
  }

  /** A panel that opens below must not hide the rule that the next key acts on. */
  onResize() {
    const { scrollTop, clientHeight } = this.viewport;
    const bottom = (this.place + 1) * LINE_HEIGHT - scrollTop;
    const wasInView = bottom <= this.height;
    if (wasInView && bottom > clientHeight) this.viewport.scrollTop += bottom - clientHeight;
    this.height = clientHeight;
    this.draw();
  }

  get selected() {
    const line = this.lines[this.place];
    return line instanceof Rule ? line : null;
  }

  /**
   * @param {Line[]} lines
   * @param {string} id The rule to select, if it is among them.
   */
  show(lines, id) {
    this.lines = lines;
    byId("rows").style.height = `${lines.length * LINE_HEIGHT}px`;
    this.select(Math.max(this.placeOf(id), 0));
  }

  /**
   * Replaces the lines, and leaves the selected rule where it is on the screen, even if that is out
   * of view. If the rule is gone, the rule that has taken its position is selected.
   * @param {Line[]} lines
   */
  update(lines) {
    const { selected, place, viewport } = this;
    const distance = viewport.scrollTop - place * LINE_HEIGHT;
    this.lines = lines;
    byId("rows").style.height = `${lines.length * LINE_HEIGHT}px`;
    const found = selected ? this.placeOf(selected.id) : -1;
    this.select(found >= 0 ? found : place);
    if (selected) viewport.scrollTop = this.place * LINE_HEIGHT + distance;
    this.draw();
  }

  get ids() {
    return new Set(this.lines.flatMap(line => (line instanceof Rule ? [line.id] : [])));
  }

  /** @param {string} id */
  placeOf(id) {
    return this.lines.findIndex(line => line instanceof Rule && line.id === id);
  }

  /** @param {number} wanted The index of a line. For a heading, its first rule is selected. */
  select(wanted) {
    this.place = Math.max(0, Math.min(wanted, this.lines.length - 1));
    if (Array.isArray(this.lines[this.place])) this.place += 1;
    const { scrollTop, clientHeight } = this.viewport;
    // Scroll so that the two lines below stay in view, and the line above, which may be a heading.
    const least = (this.place + 3) * LINE_HEIGHT - clientHeight;
    this.viewport.scrollTop = Math.min(Math.max(scrollTop, least), (this.place - 1) * LINE_HEIGHT);
    this.draw();
    this.onSelect();
  }

  /** @param {number} steps */
  move(steps) {
    const wanted = this.place + steps;
    this.select(steps < 0 && Array.isArray(this.lines[wanted]) ? wanted - 1 : wanted);
  }

  /** @param {number} pages */
  movePages(pages) {
    this.move(pages * Math.floor(this.viewport.clientHeight / LINE_HEIGHT - 1));
  }

  /**
   * The rule at `place` and the consecutive rules of the same shape, going down if `step` is 1 and
   * up if it is -1.
   * @param {number} place
   * @param {1 | -1} step
   */
  rulesOfSameShape(place, step) {
    const rules = [];
    for (let next = place; ; next += step) {
      const line = this.lines[next];
      if (!(line instanceof Rule)) break;
      if (rules.length > 0 && line.shape !== rules[0].shape) break;
      rules.push(line);
    }
    return rules;
  }

  nextShape() {
    this.move(this.rulesOfSameShape(this.place, 1).length);
  }

  previousShape() {
    this.move(-1);
    this.move(1 - this.rulesOfSameShape(this.place, -1).length);
  }

  /** Makes the elements for the lines in view, and for ten more lines on either side. */
  draw() {
    const { scrollTop, clientHeight } = this.viewport;
    const first = Math.max(0, Math.floor(scrollTop / LINE_HEIGHT) - 10);
    const inView = this.lines.slice(first, first + Math.ceil(clientHeight / LINE_HEIGHT) + 20);
    byId("rows").replaceChildren(...inView.map((line, offset) => {
      const made = line instanceof Rule ? this.row(line, first + offset) : this.heading(line);
      made.style.top = `${(first + offset) * LINE_HEIGHT}px`;
      made.style.height = `${LINE_HEIGHT}px`;
      onSingleClick(made, () => this.select(first + offset));
      return made;
    }));
    this.viewport.setAttribute("aria-activedescendant", `line-${this.place}`);
  }

  /** @param {Rule[]} group */
  heading(group) {
    const open = group.filter(rule => rule.state === "new").length;
    let tally = counted(group.length, "rule");
    if (open < group.length) tally += `, ${withCommas(open)} new`;
    return element("div", "shape", termElement(group[0].shape, this.query.infix !== ""),
      element("span", "faint", tally));
  }

  /**
   * @param {Rule} rule
   * @param {number} place
   */
  row(rule, place) {
    const infix = this.query.infix !== "";
    const equation = element("span", "equation", ...ruleElements(rule, infix),
      element("span", "note", rule.extras.note || ""));
    equation.classList.toggle("conditional", rule.condition !== "");
    if (this.unsaved.has(rule.id)) equation.append(tag("unsaved"));
    if (rule.extras.flipped) equation.append(tag("flipped"));
    if (rule.status !== "proved") equation.append(tag(rule.status));
    const mark = element("span", "mark", MARKS[rule.state]);
    mark.title = rule.state;
    const figures = [this.figure(rule), String(rule.size), rule.id.slice(0, 8)];
    const row = element("div", `rule ${rule.state}`, mark, equation,
      ...figures.map(figure => element("span", "figure", figure)));
    const hasNeighbourOfShape = [this.lines[place - 1], this.lines[place + 1]]
      .some(line => line instanceof Rule && line.shape === rule.shape);
    row.classList.toggle("member", this.query.grouped !== "" && hasNeighbourOfShape);
    row.id = `line-${place}`;
    row.dataset.id = rule.id;
    row.setAttribute("role", "option");
    row.setAttribute("aria-selected", String(place === this.place));
    return row;
  }
}
