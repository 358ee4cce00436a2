// The queue of edits. Key presses can come faster than the server's answers, so edits are sent one
// at a time, and a rule is shown as changed only once the server has the change on disk. An edit
// leaves the queue only when the server has saved it or the user discards it.

const RETRY_MILLISECONDS = 2000;

/**
 * @typedef {object} ReviewerView What the reviewer needs of the page.
 * @property {Library} library
 * @property {(rows: Row[]) => void} onRows Receives the server's latest version of some rules.
 * @property {() => void} onQueue Called when the unsaved edits change.
 * @property {(id: string) => void} selectRule Selects a rule that needs another look.
 */

class Reviewer {
  /** @param {ReviewerView} view */
  constructor(view) {
    this.view = view;
    /** @type {Edit[]} To be sent, in this order. */
    this.waiting = [];
    /** @type {Edit[]} Refused or in conflict. They stay until the user resolves them. */
    this.refused = [];
    /** @type {Edit[]} What can be undone, whether saved or not. The latest is last. */
    this.undoStack = [];
    /** @type {?Promise<void>} Set while the queue is being sent. */
    this.sending = null;
    /** Whether the first of `waiting` got no answer, or one that says to try later. */
    this.isStalled = false;
    this.retryTimer = 0;
    /** Counts the requests, so that others can tell whether one overlapped with theirs. */
    this.requests = 0;
  }

  get unsaved() {
    return [...this.refused, ...this.waiting];
  }

  get nextToUndo() {
    const beingUndone = new Set(this.waiting.map(edit => edit.undoes));
    return this.undoStack.filter(edit => !beingUndone.has(edit.key)).pop();
  }

  /**
   * How the user expects the rules to be: as shown, but with the waiting edits applied.
   * @param {Rule[]} rules
   */
  expected(rules) {
    const reviews = new Map(rules.map(rule => [rule.id, rule.review]));
    for (const { id, wanted } of this.waiting.flatMap(edit => edit.steps)) {
      const review = reviews.get(id);
      if (review) Object.assign(review, wanted);
    }
    return reviews;
  }

  /** @param {Edit} edit */
  submit(edit) {
    if (edit.steps.length === 0) return;
    if (this.waiting.length === 0) dismissMessage();
    this.supersede(edit);
    this.enqueue(edit);
    this.send();
  }

  /** @param {Edit[]} edits Left unsaved by an earlier page. */
  resume(edits) {
    for (const edit of edits) this.enqueue({ ...edit, conflicts: undefined });
    this.isStalled = true;
    this.send();
  }

  /** @param {Edit} edit */
  enqueue(edit) {
    this.waiting.push(edit);
    if (!edit.undoes) this.undoStack.push(edit);
  }

  /** Takes back the latest edit. It never skips an undo that has failed to reach an older edit. */
  undo() {
    if (this.refused.some(edit => edit.undoes)) {
      announce("The last undo is not saved. Say below what becomes of it.", "warning");
      return;
    }
    if (this.isStalled && this.waiting.slice(-1).some(edit => edit.undoes)) {
      this.send();
      return;
    }

    const edit = this.nextToUndo;
    if (!edit) {
      this.tellWhenIdle("There is nothing to undo.");
      return;
    }

    this.view.selectRule(edit.steps[0].id);
    const hadNoEffect = this.refused.includes(edit) || !edit.wasSent || edit.change === null;
    if (!hadNoEffect) {
      this.submit(undoEdit(edit));
      return;
    }
    this.discard(edit);
    this.tellWhenIdle(this.undoneText(edit));
  }

  /** @param {Edit} edit */
  undoneText(edit) {
    const remark = edit.change === null ? ", which had changed nothing" : "";
    return `Undone: ${editName(edit, this.view.library)}${remark}.`;
  }

  /** @param {string} news Shown after the messages of the edits that are being sent. */
  async tellWhenIdle(news) {
    await this.sending;
    announce(news, "news");
  }

  /**
   * Forgets an edit, and any undo of it. Discarding a refused undo also takes its edit off the undo
   * stack, so that older edits can be undone.
   * @param {Edit} edit
   */
  discard(edit) {
    const undoneKey = this.refused.includes(edit) && edit.undoes;
    this.undoStack = this.undoStack.filter(each => each !== edit && each.key !== undoneKey);
    this.refused = this.refused.filter(each => each !== edit);
    this.waiting = this.waiting.filter(each => each !== edit && each.undoes !== edit.key);
    if (this.waiting.length === 0) this.endStall();
    this.view.onQueue();
  }

  /**
   * Settles a refused edit by sending these steps in its place.
   * @param {Edit} edit
   * @param {Step[]} steps
   */
  replace(edit, steps) {
    this.discard(edit);
    this.submit({ ...edit, steps, wasSent: false, conflicts: undefined });
  }

  /**
   * A new edit overrides the refused edits of the same kind on the same rules.
   * @param {Edit} edit
   */
  supersede(edit) {
    const ids = new Set(edit.steps.map(step => step.id));
    for (const older of this.refused.filter(each => each.kind === edit.kind)) {
      const rest = older.steps.filter(step => !ids.has(step.id));
      if (rest.length === 0) this.discard(older);
      else older.steps = rest;
    }
  }

  /** Starts to send what is waiting, unless that is under way. */
  send() {
    clearTimeout(this.retryTimer);
    if (!this.sending && this.waiting.length > 0) {
      this.sending = this.sendAll().finally(() => {
        this.sending = null;
        this.view.onQueue();
      });
    }
    this.view.onQueue();
  }

  async sendAll() {
    const late = this.isStalled ? [...this.waiting] : [];
    while (this.waiting.length > 0) {
      const edit = this.waiting[0];
      const answer = await this.post(edit).catch(error => error);
      await pointerRelease();
      if (!(answer instanceof Error)) {
        this.takeReceipt(edit, answer, late);
      } else if (!this.waiting.includes(edit)) {
        continue;
      } else if (answer instanceof Refusal) {
        this.markRefused(edit, answer);
      } else {
        this.stall(answer.message);
        return;
      }
    }
  }

  /**
   * @param {Edit} edit
   * @returns {Promise<Receipt>}
   */
  post(edit) {
    const library = this.view.library;
    const [route, body] = requestFor(edit);
    if (!edit.wasSent && !edit.undoes) recordHistoryLengths(edit, library);
    edit.wasSent = true;
    this.requests += 1;
    this.view.onQueue();
    return ask(route, { ...body, file: library.file });
  }

  /**
   * Reports that the server cannot be reached, and schedules another try.
   * @param {string} cause
   */
  stall(cause) {
    this.isStalled = true;
    this.retryTimer = setTimeout(() => this.send(), RETRY_MILLISECONDS);
    announce(`Not saved: ${cause}`, "error");
  }

  endStall() {
    if (this.isStalled) dismissMessage();
    this.isStalled = false;
  }

  /**
   * Moves the first waiting edit to `refused`, or drops it if the user has undone it meanwhile.
   * @param {Edit} edit
   * @param {Refusal} refusal
   */
  markRefused(edit, { message, conflicts, rows }) {
    this.endStall();
    if (this.waiting.some(each => each.undoes === edit.key)) {
      this.discard(edit);
    } else {
      this.waiting.shift();
      this.supersede(edit);
      edit.conflicts = conflicts;
      this.refused.push(edit);
      if (!conflicts) announce(`Not saved: ${message}`, "error");
      // Select the refused rule, unless the user has gone on to other rules. A rule in conflict is
      // not selected either, since the user's next key would overwrite someone else's work.
      if (!conflicts && this.waiting.length === 0) this.view.selectRule(edit.steps[0].id);
    }
    this.view.onRows(rows);
  }

  /**
   * Handles the server's confirmation of an edit.
   * @param {Edit} edit
   * @param {Receipt} receipt
   * @param {Edit[]} late The edits that have been shown as not saved.
   */
  takeReceipt(edit, { change, warnings, rows }, late) {
    this.endStall();
    this.waiting = this.waiting.filter(each => each !== edit);
    this.undoStack = this.undoStack.filter(each => each.key !== edit.undoes);
    // An undo that changed nothing may have arrived at an earlier try.
    if (change !== null || edit.undoes) this.countOwnEvent(edit);
    this.view.onRows(rows);
    if (edit.undoes) {
      announce(this.undoneText(edit), late.length > 0 ? "lasting" : "news");
      return;
    }

    edit.change = change;
    recordHistoryLengths(edit, this.view.library);
    // Some rules of a shape may be out of view, so their number is told.
    const isNews = late.includes(edit) || edit.steps.length > 1;
    if (warnings.length > 0) announce(`Saved, but ${warnings.join(".\n")}.`, "warning");
    else if (isNews) announce(`Saved: ${editName(edit, this.view.library)}.`, "news");
    const undo = this.waiting.find(each => each.undoes === edit.key);
    if (undo && change === null) this.discard(edit);
    else if (undo) Object.assign(undo, undoEdit(edit));
  }

  /**
   * Adds the event of a saved edit to the expected history lengths of the other edits, so that a
   * later undo does not take it for someone else's change.
   * @param {Edit} saved
   */
  countOwnEvent(saved) {
    const ids = new Set(saved.steps.map(step => step.id));
    const edits = new Set([...this.undoStack, ...this.unsaved]);
    for (const step of [...edits].flatMap(edit => edit.steps)) {
      if (ids.has(step.id) && step.history !== undefined) step.history += 1;
    }
  }
}

/**
 * Records in each step how many events its rule has at present.
 * @param {Edit} edit
 * @param {Library} library
 */
function recordHistoryLengths(edit, library) {
  for (const step of edit.steps) step.history = library.find(step.id)?.history.length;
}
