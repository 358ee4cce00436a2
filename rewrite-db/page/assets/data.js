// The page's copy of the database, and the requests to the server. The JSON that these types
// describe is written by rewrite-db/page/page.cpp.

/**
 * @typedef {{size: number, terms: number, classes: number, rules: number}} SizeCounts
 * @typedef {{run: number, grammar: string, options: {rewriter: string}, sizes: SizeCounts[]}} Run
 * @typedef {{name: string, sort: string, const?: boolean}} Variable
 * @typedef {{variables: Variable[], definitions: string[]}} Signature
 * @typedef {{time: string, author: string, action: string, run?: number, note?: string}} Change
 * @typedef {{lhs: string, rhs: string, condition?: string}} Equation
 * @typedef {{file: string, term: string, result: string}} Example Its terms may not parse.
 * @typedef {{matches: number, files: number, saved: number, examples?: Example[]}} Score
 *
 * @typedef {object} Widths
 * @property {"all" | "checked" | "specific"} verdict
 * @property {number[]} [checked]
 * @property {number} [fails_at]
 * @property {number[][]} [formats]
 * @property {string[]} [modes]
 * @property {Record<string, string>} [counterexample]
 *
 * @typedef {object} Extras The fields that only some rules have.
 * @property {string} [condition]
 * @property {Widths} [widths]
 * @property {number} [saves] How much cheaper the rewriter's own result gets.
 * @property {Equation[]} [variants] The same rule in another operand order, sort or literal.
 * @property {string[]} [sources] Terms that the rewriter turns into the left side.
 * @property {boolean} [flipped]
 * @property {string} [note]
 * @property {Score} [score]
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
 * @property {string} [ranked_with] The rewriter of the last ranking, if it had one.
 * @property {string[]} [formats] The languages that rules can be exported in.
 * @property {Record<number, Signature>} signatures
 * @property {Row[]} rows Sorted by rank.
 */

const STATES = ["new", "accepted", "rejected", "implemented"];

/** @type {Extras} */
const NO_EXTRAS = {};

/** @param {Equation} equation */
function equationText({ lhs, rhs, condition }) {
  return `${lhs} -> ${rhs}${condition ? ` if ${condition}` : ""}`;
}

class Rule {
  /**
   * @param {Row} row
   * @param {number} tier Rules that tie in rank have the same tier. A flip does not change it, so
   *   the rule stays in its group.
   */
  constructor(row, tier) {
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
    this.tier = tier;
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

  /** 0 if no saving is known. */
  get saves() {
    return this.extras.saves || 0;
  }

  /** The score, or null unless the last ranking found a match. */
  get matched() {
    const { score } = this.extras;
    return score && score.matches > 0 ? score : null;
  }

  /** The whole rule, with its terms in SMT-LIB. */
  get text() {
    return equationText(this);
  }

  get infix() {
    if (!this.cachedInfix) {
      const condition = this.condition && ` if ${infixText(this.condition)}`;
      this.cachedInfix = `${infixText(this.lhs)} -> ${infixText(this.rhs)}${condition}`;
    }
    return this.cachedInfix;
  }
}

/**
 * Makes the rules, with their tiers. Only rules that are ranked by nothing but their promise can
 * tie. One with a saving or a match has been put in its place for more reasons than the page knows.
 * @param {Row[]} rows Sorted by rank.
 */
function rankedRules(rows) {
  const rules = rows.map((row, place) => new Rule(row, place));
  /** @param {Rule} rule */
  const hasOnlyPromise = rule => !rule.saves && !rule.matched;
  for (let place = 1; place < rules.length; place += 1) {
    const above = rules[place - 1];
    const rule = rules[place];
    const isTied = rule.promise === above.promise && hasOnlyPromise(rule) && hasOnlyPromise(above);
    if (isTied) rule.tier = above.tier;
  }
  return rules;
}

/** All that the page knows of one revision of the database. */
class Library {
  /** @param {Overview} overview */
  constructor({ name, file, revision, runs, workload, ranked_with, formats, signatures, rows }) {
    this.name = name;
    this.file = file;
    this.revision = revision;
    this.runs = runs;
    this.workload = workload;
    this.rankedWith = ranked_with || "";
    this.formats = formats || [];
    this.signatures = signatures;
    this.rules = rankedRules(rows);
    this.hasWidths = this.rules.some(rule => rule.extras.widths);
    this.hasConditions = this.rules.some(rule => rule.condition);
    const savings = new Set(this.rules.filter(rule => rule.saves).map(rule => rule.saves));
    /** The savings that occur, in ascending order. */
    this.savings = [...savings].sort((a, b) => a - b);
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
   * rules or their savings, or a ranking their scores. A flip changes a rule's rank too, but should
   * not move the rule on the screen.
   * @param {Library} older
   */
  keepOrderOf(older) {
    const same = older.rules.flatMap(oldRule => {
      const rule = this.find(oldRule.id);
      const isRankedAnew = rule && rule.extras.flipped === oldRule.extras.flipped &&
        (rule.saves !== oldRule.saves ||
          JSON.stringify(rule.extras.score) !== JSON.stringify(oldRule.extras.score));
      return rule && !isRankedAnew ? [rule] : [];
    });
    if (same.length !== this.rules.length) return;
    this.rules = same;
    for (const rule of same) rule.tier = /** @type {Rule} */ (older.find(rule.id)).tier;
  }

  /** @param {Row[]} rows The rules are changed in place, since the list holds them. */
  update(rows) {
    for (const row of rows) {
      const rule = this.find(row[0]);
      if (rule) Object.assign(rule, new Rule(row, rule.tier));
    }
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
