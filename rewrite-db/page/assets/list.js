// The list of rules. Only the lines in view have elements, so it can hold any number of rules.

/** So many lines are drawn on either side of those in view. */
const SPARE_LINES = 10;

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
    this.heights = new LineHeights(0);
    /** The line that was at the top of the view when the list was last drawn. */
    this.drawnFrom = 0;
    /** @type {?Map<string, Rule[]>} The listed rules of each shape. Made when first needed. */
    this.shapes = null;
    /** @type {Column[]} */
    this.columns = [];
    /** @type {Set<string>} The rules with an edit that is shown as not saved. */
    this.unsaved = new Set();
    this.viewport = byId("list");
    this.viewport.addEventListener("scroll", () => {
      if (this.position.place !== this.drawnFrom) this.draw();
    });
    this.height = 0;
    new ResizeObserver(() => pointerRelease().then(() => this.onResize())).observe(this.viewport);
  }

  /** A panel that opens below, or a narrower window, must not hide the rule that keys act on. */
  onResize() {
    const bottom = () => this.heights.top(this.place + 1) - this.viewport.scrollTop;
    const wasInView = bottom() <= this.height;
    this.height = this.viewport.clientHeight;
    this.draw();
    if (wasInView && bottom() > this.height) this.viewport.scrollTop += bottom() - this.height;
  }

  /** The line at the top of the view, and how much of it is above the view. */
  get position() {
    const { scrollTop } = this.viewport;
    const place = this.heights.placeAt(scrollTop);
    return { place, hidden: scrollTop - this.heights.top(place) };
  }

  set position({ place, hidden }) {
    this.viewport.scrollTop = this.heights.top(place) + hidden;
  }

  get selected() {
    const line = this.lines[this.place];
    return line instanceof Rule ? line : null;
  }

  /** @param {Line[]} lines */
  setLines(lines) {
    this.lines = lines;
    this.shapes = null;
    this.heights = new LineHeights(lines.length);
    byId("rows").replaceChildren();
    byId("rows").style.paddingTop = "0";
    byId("rows").style.height = `${this.heights.total}px`;
  }

  /**
   * @param {Line[]} lines
   * @param {string} id The rule to select, if it is among them.
   */
  show(lines, id) {
    const { position } = this;
    this.setLines(lines);
    this.position = position;
    this.select(Math.max(this.placeOf(id), 0));
  }

  /**
   * Replaces the lines, and leaves the selected rule where it is on the screen, even if that is out
   * of view. If the rule is gone, the rule that has taken its position is selected.
   * @param {Line[]} lines
   */
  update(lines) {
    const { selected, place, position } = this;
    this.setLines(lines);
    const found = selected ? this.placeOf(selected.id) : -1;
    this.select(found >= 0 ? found : place);
    if (!selected) return;
    const top = position.place + this.place - place;
    // The line is drawn first, since `hidden` may exceed the height that is assumed for it.
    this.position = { place: top, hidden: 0 };
    this.draw();
    this.position = { place: top, hidden: position.hidden };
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
    this.scrollToSelection();
    this.draw();
    // Drawing has measured the lines, which may have pushed the selected one out of view.
    this.scrollToSelection();
    this.onSelect();
  }

  /**
   * Scrolls so that the selected line is in view. As far as there is room, so are the line above,
   * which may be a heading, and the two lines below.
   */
  scrollToSelection() {
    const { heights, place, viewport } = this;
    const { scrollTop, clientHeight } = viewport;
    let top = Math.max(scrollTop, heights.top(place + 3) - clientHeight);
    top = Math.min(top, heights.top(place - 1));
    top = Math.max(top, heights.top(place + 1) - clientHeight);
    viewport.scrollTop = Math.min(top, heights.top(place));
  }

  /** @param {number} steps */
  move(steps) {
    const wanted = this.place + steps;
    this.select(steps < 0 && Array.isArray(this.lines[wanted]) ? wanted - 1 : wanted);
  }

  /** @param {number} pages */
  movePages(pages) {
    const { heights, viewport } = this;
    const lastInView = heights.placeAt(viewport.scrollTop + viewport.clientHeight);
    this.move(pages * Math.max(lastInView - this.position.place - 1, 1));
  }

  /**
   * The rule at `place` and the consecutive rules of the same shape, going down if `step` is 1 and
   * up if it is -1.
   * @param {number} place
   * @param {1 | -1} step
   */
  runOfShape(place, step) {
    const rules = [];
    for (let next = place; ; next += step) {
      const line = this.lines[next];
      if (!(line instanceof Rule)) break;
      if (rules.length > 0 && line.shape !== rules[0].shape) break;
      rules.push(line);
    }
    return rules;
  }

  /**
   * All listed rules that have the shape of `rule`, whether they are next to it or not.
   * @param {Rule} rule
   */
  rulesOfShape(rule) {
    if (!this.shapes) this.shapes = rulesByShape(this.lines);
    return this.shapes.get(rule.shape) || [];
  }

  /**
   * `rule` and the rules of its shape that are listed below it.
   * @param {Rule} rule
   */
  restOfShape(rule) {
    const rules = this.rulesOfShape(rule);
    return rules.slice(rules.indexOf(rule));
  }

  nextShape() {
    this.move(this.runOfShape(this.place, 1).length);
  }

  previousShape() {
    this.move(-1);
    this.move(1 - this.runOfShape(this.place, -1).length);
  }

  /** Makes the elements for the lines in view and near it, and measures them. */
  draw() {
    const { heights, position, viewport } = this;
    const { scrollTop, clientHeight } = viewport;
    const isAtEnd = scrollTop > 0 && scrollTop + clientHeight >= heights.total - 1;
    const first = Math.max(0, position.place - SPARE_LINES);
    const end = position.place + Math.ceil(clientHeight / LINE_HEIGHT) + SPARE_LINES;
    const made = this.lines.slice(first, end).map((_, offset) => this.lineElement(first + offset));
    const rows = byId("rows");
    rows.style.paddingTop = `${heights.top(first)}px`;
    rows.replaceChildren(...made);
    this.drawnFrom = position.place;
    viewport.setAttribute("aria-activedescendant", `line-${this.place}`);
    if (!heights.record(first, made.map(line => line.offsetHeight))) return;

    // Lines above the view may have changed their height, but what is in view must stay still.
    rows.style.height = `${heights.total}px`;
    if (isAtEnd) viewport.scrollTop = heights.total;
    else this.position = position;
  }

  /** @param {number} place */
  lineElement(place) {
    const line = this.lines[place];
    const made = line instanceof Rule
      ? this.row(line, place)
      : headingElement(line, this.restOfShape(line[0]), this.query.infix !== "");
    onSingleClick(made, () => this.select(place));
    return made;
  }

  /**
   * @param {Rule} rule
   * @param {number} place
   */
  row(rule, place) {
    const row = rowElement(rule, this.columns, this.query, this.unsaved.has(rule.id));
    const hasNeighbourOfShape = [this.lines[place - 1], this.lines[place + 1]]
      .some(line => line instanceof Rule && line.shape === rule.shape);
    row.classList.toggle("member", this.query.grouped !== "" && hasNeighbourOfShape);
    row.id = `line-${place}`;
    row.setAttribute("aria-selected", String(place === this.place));
    return row;
  }
}
