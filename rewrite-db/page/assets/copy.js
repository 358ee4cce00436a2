// Copies the selected rule in a language of `rewrite-db export`, or in a form that the page writes
// itself. The server may have to prove the rule in that language, so it is asked only on request.

/** @typedef {{text: string, remarks: string[]}} Exported */

/** @type {Map<string, {label: string, write: (rule: Rule) => string}>} */
const OWN_FORMATS = new Map([
  ["rewrite", { label: "(rewrite L R)", write: rewriteText }],
  ["infix", { label: "infix", write: rule => rule.infix }],
  ["link", { label: "a link", write: rule => addressOf(DEFAULT_QUERY, rule.id) }],
]);

/**
 * The rule as rewrite-enum prints it.
 * @param {Rule} rule
 */
function rewriteText({ lhs, rhs, condition }) {
  return `(rewrite ${lhs} ${rhs}${condition && ` :if ${condition}`})`;
}

/** @param {string} word */
function quotedForShell(word) {
  return /^[\w.+-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`;
}

/**
 * @param {string} id
 * @param {string} format
 * @param {string} database The name of its file.
 */
function exportCommand(id, format, database) {
  const flag = database === "rules.db" ? "" : ` --db ${quotedForShell(database)}`;
  return `rewrite-db${flag} export --format ${format} ${id}`;
}

class CopyBox {
  /** @param {ReviewPage} page */
  constructor(page) {
    this.page = page;
    /** Counts the requests, so that a late answer does not replace a newer one. */
    this.requests = 0;
    /** What `subject` was when the shown text was made. */
    this.shownFor = "";
    listenToMenu("format", format => {
      page.query.format = format;
      page.recordAddress();
      this.preview();
    });
  }

  /** All that the exported text depends on. */
  get subject() {
    const rule = this.page.list.selected;
    return JSON.stringify([rule?.id, rule?.review, field("format").value]);
  }

  /** @param {Library} library */
  offer({ formats }) {
    const own = [...OWN_FORMATS].map(([name, { label }]) => [name, label]);
    const isLive = this.page.isLive;
    const languages = formats.map(name => [name, isLive ? name : `${name} (the command)`]);
    setOptions("format", isLive ? [...languages, ...own] : [...own, ...languages]);
  }

  /** Shows the query's format, and takes away a text that no longer fits the selected rule. */
  draw() {
    const menu = /** @type {HTMLSelectElement} */ (byId("format"));
    menu.value = this.page.query.format;
    if (menu.selectedIndex < 0) menu.selectedIndex = 0;
    if (this.subject !== this.shownFor) byId("exported").hidden = true;
  }

  /**
   * @param {Rule} rule
   * @param {string} format
   * @returns {Promise<Exported>}
   */
  async write(rule, format) {
    const own = OWN_FORMATS.get(format);
    if (own) return { text: own.write(rule), remarks: [] };
    if (!this.page.isLive) {
      return { text: exportCommand(rule.id, format, this.page.library.name),
        remarks: [`This report has no server. The command writes the rule in ${format}.`] };
    }
    /** @type {Exported} */
    const { text, remarks } = await ask(`export?${new URLSearchParams({ id: rule.id, format })}`)
      .catch(error => ({ text: "", remarks: [error.message] }));
    // Without a text, the first remark is the cause, and advice on using the text is of no use.
    const relevant = text ? remarks : remarks.slice(0, 1);
    return { text, remarks: relevant.map(remark => remark.replace(/^warning: /, "")) };
  }

  /**
   * Shows the selected rule in the chosen format.
   * @returns {Promise<?Exported>} Null if no rule is selected, or a later request has come.
   */
  async preview() {
    const rule = this.page.list.selected;
    const format = field("format").value;
    if (!rule) return null;
    this.requests += 1;
    const request = this.requests;
    byId("exported").hidden = true;
    // A flip that is on its way decides the direction.
    await this.page.reviewer.sending;
    const subject = this.subject;
    const exported = await this.write(rule, format);
    await pointerRelease();
    if (request !== this.requests) return null;
    if (rule.id !== this.page.selectedId || subject !== this.subject) return exported;
    this.shownFor = subject;
    byId("exported-text").textContent = exported.text.trimEnd();
    byId("remarks").replaceChildren(...exported.remarks.map(remark => element("div", "", remark)));
    byId("exported").hidden = false;
    return exported;
  }

  async copy() {
    const id = this.page.selectedId.slice(0, 8);
    const label = /** @type {HTMLSelectElement} */ (byId("format")).selectedOptions[0].text;
    const exported = await this.preview();
    if (!exported) return;
    if (!exported.text) {
      announce(`Not copied: ${exported.remarks[0]}`, "warning");
      return;
    }
    try {
      await navigator.clipboard.writeText(exported.text);
      announce(`Copied ${id} as ${label}.`, "news");
    } catch {
      getSelection()?.selectAllChildren(byId("exported-text"));
      announce("Not copied: the browser refuses. Copy the text from the panel.", "warning");
    }
  }
}
