// The keyboard commands of the page, and the buttons that stand for them.

/** These scroll the panel, and not the list, while a text of the panel has the focus. */
const SCROLL_KEY = /^(Arrow|Page|Home$|End$)/;

/**
 * The keys that change nothing in the database, and so also work in a read-only report.
 * @param {ReviewPage} page
 * @returns {Record<string, () => void>}
 */
function browsingKeys(page) {
  const list = page.list;
  return {
    "j": () => list.move(1),
    "k": () => list.move(-1),
    "ArrowDown": () => list.move(1),
    "ArrowUp": () => list.move(-1),
    "J": () => list.nextShape(),
    "K": () => list.previousShape(),
    "PageDown": () => list.movePages(1),
    "PageUp": () => list.movePages(-1),
    "Home": () => list.select(0),
    "End": () => list.select(list.lines.length),
    "/": () => field("search").select(),
    "i": () => page.toggle("infix"),
    "g": () => page.toggle("grouped"),
    "s": () => page.toggleShape(),
    "c": () => page.copyBox.copy(),
    "Escape": dismissMessage,
  };
}

/**
 * The keys that make edits. A capital acts on the remaining new rules of the selected shape.
 * @param {ReviewPage} page
 * @returns {Record<string, () => void>}
 */
function editingKeys({ list, reviewer }) {
  const selection = () => (list.selected ? [list.selected] : []);
  /** @param {string} state */
  const decide = state => reviewer.submit(stateEdit(reviewer.expected(selection()), state));
  /** @param {string} state */
  const decideOne = state => () => {
    decide(state);
    list.move(1);
  };
  /** @param {string} state */
  const decideShape = state => () => {
    const rest = selection().flatMap(rule => list.restOfShape(rule));
    const open = [...reviewer.expected(rest)].filter(([, review]) => isOpen(review));
    reviewer.submit(stateEdit(new Map(open), state));
    list.nextShape();
  };
  return {
    a: decideOne("accepted"),
    r: decideOne("rejected"),
    A: decideShape("accepted"),
    R: decideShape("rejected"),
    o: () => decide("new"),
    f: () => {
      for (const [id, seen] of reviewer.expected(selection())) reviewer.submit(flipEdit(id, seen));
    },
    n: () => byId("note").focus(),
    u: () => reviewer.undo(),
  };
}

/** @param {ReviewPage} page */
function listenToKeys(page) {
  const editing = editingKeys(page);
  const actions = { ...browsingKeys(page), ...(page.isLive ? editing : {}) };
  document.addEventListener("keydown", event => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const target = /** @type {HTMLElement} */ (event.target);
    if (target.matches("input, textarea, select")) {
      const leavesField = event.key === "Escape" ||
        (event.key === "Enter" && !event.shiftKey && !target.matches("select")) ||
        (event.key === "ArrowDown" && target.id === "search");
      if (!leavesField) return;
      if (event.key === "Escape" && target.id === "note") page.note.cancel();
      byId("list").focus();
    } else if (target.matches("#exported-text, #facts, #facts *") && SCROLL_KEY.test(event.key)) {
      return;
    } else if (event.key in actions) {
      // A key that is held down keeps moving the selection, but makes only one edit.
      if (!(event.repeat && event.key in editing)) actions[event.key]();
    } else {
      // Enter would press a button again and again while it is held down.
      if (event.repeat && event.key === "Enter") event.preventDefault();
      return;
    }
    event.preventDefault();
  });
  listenToButtons(actions);
}

/** @param {Record<string, () => void>} actions By key. */
function listenToButtons(actions) {
  for (const button of document.querySelectorAll("button")) {
    const action = actions[button.dataset.key || ""];
    if (!action) continue;
    // Two quick clicks on Undo mean two steps back.
    if (button.id === "undo") button.addEventListener("click", action);
    else onSingleClick(button, action);
  }
  // A click on a heading has selected the group's first rule by the time that it gets here.
  onSingleClick(byId("rows"), ({ target }) => {
    const key = /** @type {HTMLElement} */ (target).dataset.shapeKey;
    if (!key) return;
    actions[key]();
    byId("list").focus();
  });
}
