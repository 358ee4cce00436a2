// The box for the selected rule's note.

class NoteBox {
  /**
   * @param {Reviewer} reviewer
   * @param {() => void} onInput
   */
  constructor(reviewer, onInput) {
    this.reviewer = reviewer;
    this.box = field("note");
    /** The id of the rule that the text belongs to. */
    this.id = "";
    /** The stored note that the text would replace. */
    this.seen = "";
    /** The text before the user typed. It can differ from `seen` in its line ends. */
    this.untouched = "";
    this.onInput = onInput;
    this.box.addEventListener("input", onInput);
    this.box.addEventListener("blur", () => this.save());
    // A press on a button must not take the focus, since that would save the note.
    byId("note-actions").addEventListener("mousedown", event => event.preventDefault());
    byId("save-note").addEventListener("click", () => byId("list").focus());
    byId("cancel-note").addEventListener("click", () => {
      this.cancel();
      byId("list").focus();
    });
  }

  /** The edit for what has been typed and not yet submitted, or null. */
  get draft() {
    const text = this.box.value;
    return this.id && text !== this.untouched ? noteEdit(this.id, this.seen, text) : null;
  }

  save() {
    const edit = this.draft;
    if (!edit) return;
    this.untouched = this.box.value;
    this.seen = this.box.value;
    this.reviewer.submit(edit);
  }

  /** Drops what has been typed and not yet submitted. */
  cancel() {
    this.box.value = this.untouched;
    this.onInput();
  }

  /** @param {?Rule} rule Its note is shown, or the user's unsaved note if there is one. */
  show(rule) {
    if (rule && rule.id === this.id && this.draft) return;
    this.save();
    this.id = rule ? rule.id : "";
    if (!rule) return;
    const { refused, waiting } = this.reviewer;
    /** @param {Edit[]} edits */
    const lastStep = edits => edits.filter(edit => edit.kind === "note")
      .flatMap(edit => edit.steps).filter(step => step.id === rule.id).pop();
    const pending = lastStep(waiting);
    // Further typing does not resolve a conflict, so the text still replaces the same stored note.
    const disputed = lastStep(refused.filter(edit => !edit.undoes));
    const text = (pending ?? disputed)?.wanted.note ?? rule.review.note;
    this.seen = pending?.wanted.note ?? disputed?.seen.note ?? rule.review.note;
    if (this.box.value !== text) this.box.value = text;
    this.untouched = this.box.value;
    this.box.hidden = this.box.readOnly && !text;
  }
}
