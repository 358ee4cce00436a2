// The rules, and the server that they come from. rewrite-db/page/page.cpp writes these types.

/**
 * @typedef {{size: number, terms: number, classes: number, rules: number}} SizeCounts
 * @typedef {{run: number, grammar: string, options: {rewriter: string}, sizes: SizeCounts[]}} Run
 * @typedef {{variables: {name: string, sort: string}[], definitions: string[]}} Signature
 * @typedef {{time: string, author: string, action: string, run?: number, note?: string}} Change
 *
 * @typedef {object} Widths
 * @property {"all" | "checked" | "specific"} verdict
 * @property {number[]} [checked]
 * @property {number} [fails_at]
 * @property {Record<string, string>} [counterexample]
 *
 * @typedef {object} Extras What only some rules have.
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
 * @property {string} revision
 * @property {Run[]} runs
 * @property {string[]} workload
 * @property {Record<number, Signature>} signatures
 * @property {Row[]} rows By rank.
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
    this.knownShape = "";
    this.knownInfix = "";
  }

  /** That of the side that was found on the left, so that a flip does not move the rule. */
  get shape() {
    if (!this.knownShape) this.knownShape = shapeOf(this.extras.flipped ? this.rhs : this.lhs);
    return this.knownShape;
  }

  get infix() {
    if (!this.knownInfix) this.knownInfix = `${infixText(this.lhs)} -> ${infixText(this.rhs)}`;
    return this.knownInfix;
  }
}

class Library {
  /** @param {Overview} overview */
  constructor({ name, revision, runs, workload, signatures, rows }) {
    this.name = name;
    this.revision = revision;
    this.runs = runs;
    this.workload = workload;
    this.signatures = signatures;
    this.rules = rows.map(row => new Rule(row));
  }

  /** @param {Row[]} rows The rules are changed in place, since the list holds them. */
  update(rows) {
    const changed = new Map(rows.map(row => [row[0], new Rule(row)]));
    for (const rule of this.rules) Object.assign(rule, changed.get(rule.id));
  }
}

/**
 * Throws an Error whose message is for the user.
 * @param {string} route
 * @param {object} [body] Makes it a POST.
 * @returns {Promise<any>}
 */
async function ask(route, body) {
  const headers = { "Content-Type": "application/json" };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
  const response = await fetch(`api/v1/${route}`, options).catch(() => {
    throw new Error("the server does not answer. Is rewrite-db serve still running?");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
