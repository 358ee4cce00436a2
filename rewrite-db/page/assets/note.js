// The box for the selected rule's note.

class NoteBox {
  /**
   * @param {Reviewer} reviewer
   * @param {() => void} onInput
   */
  constructor(reviewer, onInput) {
    this.reviewer = reviewer;
    this.box = field("note");
    /** The rule that the text belongs to. */
    this.id = "";
    /** The stored note that the text would replace. */
    this.seen = "";
    /** The text before the user typed. It can differ from `seen` in its line ends. */
    this.untouched = "";
    this.box.addEventListener("input", onInput);
    this.box.addEventListener("blur", () => this.save());
  }

  /** What has been typed and not yet handed to the reviewer. */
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

  /** @param {?Rule} rule Its note is shown, or the user's own if that is not saved. */
  show(rule) {
    if (rule && rule.id === this.id && this.draft) return;
    this.save();
    this.id = rule ? rule.id : "";
    if (!rule) return;
    const { held, waiting } = this.reviewer;
    /** @param {Edit[]} edits */
    const lastStep = edits => edits.filter(edit => edit.kind === "note")
      .flatMap(edit => edit.steps).filter(step => step.id === rule.id).pop();
    const onItsWay = lastStep(waiting);
    // Typing on does not settle a conflict, so the text still replaces what it did before.
    const disputed = lastStep(held.filter(edit => !edit.undoes));
    const text = (onItsWay ?? disputed)?.wanted.note ?? rule.review.note;
    this.seen = onItsWay?.wanted.note ?? disputed?.seen.note ?? rule.review.note;
    if (this.box.value !== text) this.box.value = text;
    this.untouched = this.box.value;
    this.box.hidden = this.box.readOnly && !text;
  }
}
