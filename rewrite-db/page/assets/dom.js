// Helpers that make elements, format numbers and show messages. Text enters the page only as text
// nodes, so it can never become markup.

/**
 * @param {string} name
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} word */
function tag(word) {
  return element("span", `tag ${word}`, word);
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id An input, a select or a text area. */
function field(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * Replaces the options of the select element `id`.
 * @param {string} id
 * @param {string[][]} choices The value and the label of each.
 */
function setOptions(id, choices) {
  byId(id).replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
}

/**
 * Selects a value in the select element `id`. A value that it lacks, as one from a link can be, is
 * added, so that no filter is in force unseen.
 * @param {string} id
 * @param {string} value
 */
function chooseOption(id, value) {
  const menu = /** @type {HTMLSelectElement} */ (byId(id));
  if (![...menu.options].some(option => option.value === value)) menu.add(new Option(value, value));
  menu.value = value;
}

/**
 * Calls `onChoice` when the select element `id` changes, and gives the focus back to the list. The
 * menu keeps the focus if a key has stepped it, since the user may be on the way to another choice.
 * @param {string} id
 * @param {(value: string) => void} onChoice
 */
function listenToMenu(id, onChoice) {
  const menu = field(id);
  let isStepping = false;
  menu.addEventListener("keydown", () => {
    isStepping = true;
    setTimeout(() => {
      isStepping = false;
    });
  });
  menu.addEventListener("change", () => {
    onChoice(menu.value);
    if (!isStepping) byId("list").focus();
  });
}

/**
 * Formats a count as in 1,234,567.
 * @param {number} count
 */
function withCommas(count) {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

let messageTimer = 0;

/**
 * Shows a message in place of any earlier one.
 * @param {string} text
 * @param {"news" | "lasting" | "warning" | "error"} kind Only "news" goes away by itself.
 */
function announce(text, kind) {
  const box = byId("message");
  // Setting the same text again would make a screen reader repeat it.
  if (box.hidden || box.textContent !== text) box.textContent = text;
  // The message borrows the colours of these tags.
  box.className =
    { news: "implemented", lasting: "implemented", warning: "tested", error: "rejected" }[kind];
  box.hidden = false;
  clearTimeout(messageTimer);
  if (kind === "news") messageTimer = setTimeout(dismissMessage, 2500);
}

function dismissMessage() {
  byId("message").hidden = true;
}
