// The queue of edits. Keys can come faster than answers, so edits wait their turn, and a rule is
// shown as changed only once the server has it on disk. An edit leaves in one of two ways: the
// server saves it, or the user gives it up.

const RETRY_MILLISECONDS = 2000;

/**
 * @typedef {object} ReviewerView What the reviewer needs of the page.
 * @property {Library} library
 * @property {(rows: Row[]) => void} onRows Takes rules as the server has them now.
 * @property {() => void} onQueue Called when the unsaved edits change.
 * @property {(id: string) => void} pointAt Selects a rule that needs another look.
 */

class Reviewer {
  /** @param {ReviewerView} view */
  constructor(view) {
    this.view = view;
    /** @type {Edit[]} To be sent, in this order. */
    this.waiting = [];
    /** @type {Edit[]} Refused or in conflict, until the user says what becomes of them. */
    this.held = [];
    /** @type {Edit[]} What can be undone, whether saved or not. The latest is last. */
    this.trail = [];
    /** @type {?Promise<void>} Set while the queue is being sent. */
    this.sending = null;
    /** Whether the first of `waiting` got no answer, or one that says to try later. */
    this.isStalled = false;
    this.retryTimer = 0;
    /** Counts the requests, so that others can tell whether one overlapped with theirs. */
    this.requests = 0;
  }

  get unsaved() {
    return [...this.held, ...this.waiting];
  }

  /**
   * How the user believes rules to be: as shown, but with the edits that are on their way.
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
    if (!edit.undoes) this.trail.push(edit);
  }

  /** Takes back the latest edit. It never passes over an undo that has failed. */
  undo() {
    if (this.held.some(edit => edit.undoes))
      return announce("The last undo is not saved. Say below what becomes of it.", "warning");
    if (this.isStalled && this.waiting.slice(-1).some(edit => edit.undoes)) return this.send();
    const beingUndone = new Set(this.waiting.map(edit => edit.undoes));
    const edit = this.trail.filter(each => !beingUndone.has(each.key)).pop();
    if (!edit) return this.tellWhenIdle("There is nothing to undo.");
    this.view.pointAt(edit.steps[0].id);
    const hadNoEffect = this.held.includes(edit) || !edit.wasSent || edit.change === null;
    if (!hadNoEffect) return this.submit(undoEdit(edit));
    this.discard(edit);
    this.tellWhenIdle(this.undoneText(edit));
  }

  /** @param {Edit} edit */
  undoneText(edit) {
    const remark = edit.change === null ? ", which had changed nothing" : "";
    return `Undone: ${editName(edit, this.view.library)}${remark}.`;
  }

  /** @param {string} news It comes after that of the edits before. */
  async tellWhenIdle(news) {
    await this.sending;
    announce(news, "news");
  }

  /**
   * Forgets an edit, and any undo of it. A held undo takes its edit with it, so that older ones can
   * be reached.
   * @param {Edit} edit
   */
  discard(edit) {
    const spent = this.held.includes(edit) && edit.undoes;
    this.trail = this.trail.filter(each => each !== edit && each.key !== spent);
    this.held = this.held.filter(each => each !== edit);
    this.waiting = this.waiting.filter(each => each !== edit && each.undoes !== edit.key);
    if (this.waiting.length === 0) this.endStall();
    this.view.onQueue();
  }

  /**
   * Settles a held edit by sending these steps in its place.
   * @param {Edit} edit
   * @param {Step[]} steps
   */
  replace(edit, steps) {
    this.discard(edit);
    this.submit({ ...edit, steps, wasSent: false, conflicts: undefined });
  }

  /** @param {Edit} edit A later word on a rule, after which a held one of its kind is moot. */
  supersede(edit) {
    const ids = new Set(edit.steps.map(step => step.id));
    for (const older of this.held.filter(each => each.kind === edit.kind)) {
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
        this.hold(edit, answer);
      } else {
        return this.stall(answer.message);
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
    if (!edit.wasSent && !edit.undoes) noteHistories(edit, library);
    edit.wasSent = true;
    this.requests += 1;
    this.view.onQueue();
    return ask(route, { ...body, file: library.file });
  }

  /** @param {string} cause */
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
   * @param {Edit} edit
   * @param {Refusal} refusal
   */
  hold(edit, { message, conflicts, rows }) {
    this.endStall();
    if (this.waiting.some(each => each.undoes === edit.key)) {
      this.discard(edit);
    } else {
      this.waiting.shift();
      this.supersede(edit);
      edit.conflicts = conflicts;
      this.held.push(edit);
      if (!conflicts) announce(`Not saved: ${message}`, "error");
      // Not under the fingers of someone who has already gone on. And not on a conflict, where
      // their next key would overwrite the other's work.
      if (!conflicts && this.waiting.length === 0) this.view.pointAt(edit.steps[0].id);
    }
    this.view.onRows(rows);
  }

  /**
   * @param {Edit} edit
   * @param {Receipt} receipt
   * @param {Edit[]} late The edits that have been shown as not saved.
   */
  takeReceipt(edit, { change, warnings, rows }, late) {
    this.endStall();
    this.waiting = this.waiting.filter(each => each !== edit);
    this.trail = this.trail.filter(each => each.key !== edit.undoes);
    // An undo that changed nothing may have arrived at an earlier try.
    if (change !== null || edit.undoes) this.countOwnEvent(edit);
    this.view.onRows(rows);
    if (edit.undoes) return announce(this.undoneText(edit), late.length > 0 ? "lasting" : "news");

    edit.change = change;
    noteHistories(edit, this.view.library);
    if (warnings.length > 0) announce(`Saved, but ${warnings.join(".\n")}.`, "warning");
    else if (late.includes(edit)) announce(`Saved: ${editName(edit, this.view.library)}.`, "news");
    const undo = this.waiting.find(each => each.undoes === edit.key);
    if (undo && change === null) this.discard(edit);
    else if (undo) Object.assign(undo, undoEdit(edit));
  }

  /** @param {Edit} saved Its events must not pass for someone else's in a later undo. */
  countOwnEvent(saved) {
    const ids = new Set(saved.steps.map(step => step.id));
    const edits = new Set([...this.trail, ...this.unsaved]);
    for (const step of [...edits].flatMap(edit => edit.steps)) {
      if (ids.has(step.id) && step.history !== undefined) step.history += 1;
    }
  }
}

/**
 * @param {Edit} edit
 * @param {Library} library
 */
function noteHistories(edit, library) {
  for (const step of edit.steps) step.history = library.find(step.id)?.history.length;
}
