// The page's copy of the database, and the requests to the server. The JSON that these types
// describe is written by rewrite-db/page/page.cpp.

/**
 * @typedef {{size: number, terms: number, classes: number, rules: number}} SizeCounts
 * @typedef {{run: number, grammar: string, options: {rewriter: string}, sizes: SizeCounts[]}} Run
 * @typedef {{name: string, sort: string, const?: boolean}} Variable
 * @typedef {{variables: Variable[], definitions: string[]}} Signature
 * @typedef {{time: string, author: string, action: string, run?: number, note?: string}} Change
 *
 * @typedef {object} Widths
 * @property {"all" | "checked" | "specific"} verdict
 * @property {number[]} [checked]
 * @property {number} [fails_at]
 * @property {Record<string, string>} [counterexample]
 *
 * @typedef {object} Extras The fields that only some rules have.
 * @property {string} [condition]
 * @property {Widths} [widths]
 * @property {boolean} [flipped]
 * @property {string} [note]
 * @property {{matches: number, files: number, saved: number}} [score]
 * @property {Record<string, string>} [counterexample]
 * @property {string} [lhs_value]
 * @property {string} [rhs_value]
 * @property {string[]} [division_by_zero]
 * @property {Change[]} [history]
 *
 * @typedef {[string, string, string, number, string, string, number, number, number[], Extras?]}
 *   Row The fields of a Rule, in the order of its constructor.
 * @typedef {{change: ?number, warnings: string[], rows: Row[]}} Receipt
 *
 * @typedef {object} Overview
 * @property {string} name
 * @property {string} file Identifies the database.
 * @property {string} revision
 * @property {Run[]} runs
 * @property {string[]} workload
 * @property {Record<number, Signature>} signatures
 * @property {Row[]} rows Sorted by rank.
 */

const STATES = ["new", "accepted", "rejected", "implemented"];

/** @type {Extras} */
const NO_EXTRAS = {};

class Rule {
  /** @param {Row} row */
  constructor(row) {
    this.id = row[0];
    this.lhs = row[1];
    this.rhs = row[2];
    this.size = row[3];
    this.status = row[4];
    this.state = row[5];
    this.signature = row[6];
    this.promise = row[7];
    this.runs = row[8];
    this.extras = row[9] || NO_EXTRAS;
    // These are worked out when they are first needed.
    this.cachedShape = "";
    this.cachedInfix = "";
  }

  /** @returns {Review} */
  get review() {
    const { flipped = false, note = "" } = this.extras;
    return { state: this.state, status: this.status, flipped, note };
  }

  get history() {
    return this.extras.history || [];
  }

  /**
   * The shape (see `shapeOf`) of the side that was found on the left. It does not change with a
   * flip, so the rule stays in its group.
   */
  get shape() {
    if (!this.cachedShape) this.cachedShape = shapeOf(this.extras.flipped ? this.rhs : this.lhs);
    return this.cachedShape;
  }

  /** Empty if the sides are always equal. */
  get condition() {
    return this.extras.condition || "";
  }

  /** The whole rule, with its terms in SMT-LIB. */
  get text() {
    return `${this.lhs} -> ${this.rhs}${this.condition && ` if ${this.condition}`}`;
  }

  get infix() {
    if (!this.cachedInfix) {
      const condition = this.condition && ` if ${infixText(this.condition)}`;
      this.cachedInfix = `${infixText(this.lhs)} -> ${infixText(this.rhs)}${condition}`;
    }
    return this.cachedInfix;
  }
}

/** All that the page knows of one revision of the database. */
class Library {
  /** @param {Overview} overview */
  constructor({ name, file, revision, runs, workload, signatures, rows }) {
    this.name = name;
    this.file = file;
    this.revision = revision;
    this.runs = runs;
    this.workload = workload;
    this.signatures = signatures;
    this.rules = rows.map(row => new Rule(row));
    /** @type {?Map<string, Rule>} Made when it is first needed. */
    this.index = null;
  }

  /** @param {string} id */
  find(id) {
    if (!this.index) this.index = new Map(this.rules.map(rule => [rule.id, rule]));
    return this.index.get(id);
  }

  /**
   * Puts the rules in the order that they have in `older`, unless a run has changed the set of
   * rules or a ranking has changed their scores. A flip changes a rule's rank too, but should not
   * move the rule on the screen.
   * @param {Library} older
   */
  keepOrderOf(older) {
    const same = older.rules.flatMap(oldRule => {
      const rule = this.find(oldRule.id);
      const isRankedAnew = rule && rule.extras.flipped === oldRule.extras.flipped &&
        JSON.stringify(rule.extras.score) !== JSON.stringify(oldRule.extras.score);
      return rule && !isRankedAnew ? [rule] : [];
    });
    if (same.length === this.rules.length) this.rules = same;
  }

  /** @param {Row[]} rows The rules are changed in place, since the list holds them. */
  update(rows) {
    for (const row of rows) Object.assign(this.find(row[0]) || {}, new Rule(row));
  }
}

/** An answer of the server that sending the request again would not change. */
class Refusal extends Error {
  /** @param {{error: string, conflicts?: string[], rows?: Row[]}} answer */
  constructor({ error, conflicts, rows = [] }) {
    super(error);
    this.conflicts = conflicts;
    this.rows = rows;
  }
}

/**
 * Sends a request to the server and returns its JSON answer. Throws a Refusal, or another Error if
 * a later try may succeed. The error's message is meant for the user.
 * @param {string} route
 * @param {object} [body] Makes it a POST.
 * @returns {Promise<any>}
 */
async function ask(route, body) {
  const headers = { "Content-Type": "application/json" };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
  const giveUp = () => {
    throw new Error("the server does not answer. Is rewrite-db serve still running?");
  };
  const response = await fetch(`api/v1/${route}`, options).catch(giveUp);
  const answer = await response.json().catch(giveUp);
  if (response.status === 400 || response.status === 409) throw new Refusal(answer);
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
