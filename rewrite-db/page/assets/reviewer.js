// Decisions. Keys can come faster than answers, so requests wait their turn, and a rule is shown as
// changed only once the server has it on disk.

class Reviewer {
  /**
   * @param {(rows: Row[]) => void} onSaved
   * @param {(id: string) => void} pointAt Selects a rule that needs another look.
   */
  constructor(onSaved, pointAt) {
    this.onSaved = onSaved;
    this.pointAt = pointAt;
    /** @type {number[]} */
    this.changes = [];
    this.queue = Promise.resolve();
    this.waiting = 0;
    this.hasFailed = false;
  }

  /**
   * @param {Rule[]} rules
   * @param {() => object} decision Asked when its turn comes, since it may depend on the last.
   */
  decide(rules, decision) {
    if (rules.length === 0) return;
    this.enqueue(async () => {
      const body = { ids: rules.map(rule => rule.id), ...decision() };
      const receipt = await this.send("decisions", body).catch(error => {
        // Not under the fingers of someone who has already gone on.
        if (this.waiting === 1) this.pointAt(rules[0].id);
        throw error;
      });
      if (receipt.change !== null) this.changes.push(receipt.change);
    });
  }

  undo() {
    this.enqueue(async () => {
      const change = this.changes.pop();
      if (change === undefined) return announce("There is nothing to undo.", "news");
      const { rows } = await this.send("undo", { change });
      this.pointAt(rows[0][0]);
      announce(`Undone for ${counted(rows.length, "rule")}.`, "news");
    });
  }

  /**
   * @param {string} route
   * @param {object} body
   */
  async send(route, body) {
    /** @type {Receipt} */
    const receipt = await ask(route, body);
    this.onSaved(receipt.rows);
    const warnings = receipt.warnings.join(".\n");
    if (warnings) announce(`Saved, but ${warnings}.`, "warning");
    return receipt;
  }

  /** @param {() => Promise<void>} task */
  enqueue(task) {
    if (this.waiting === 0) {
      this.hasFailed = false;
      dismissMessage();
    }
    this.waiting += 1;
    byId("mode").textContent = "Saving…";
    this.queue = this.queue.then(task).catch(error => {
      this.hasFailed = true;
      announce(`Not saved: ${error.message}`, "error");
    }).then(() => {
      this.waiting -= 1;
      if (this.waiting === 0) byId("mode").textContent = this.hasFailed ? "Not saved" : "Saved";
    });
  }
}
