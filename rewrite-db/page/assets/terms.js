// Parses the SMT-LIB text of terms, and shows them with highlighting, as SMT-LIB or in infix form.

/**
 * @typedef {Term[]} Application
 * @typedef {string | Application} Term
 * @typedef {(text: string, kind: string) => void} Emit
 */

const TOKEN = /"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()]+/g;
const LEAF = /(?<!\(_) (?:"(?:[^"]|"")*"|\|[^|]*\||[^\s()]+)/g;
const PLAIN_LEAF = / [^ ()]+/g;
const STRING = /"[^"]*"/g;
const OPERATOR = /\((?:_ )?(\|[^|]*\||[^\s()]+)/g;

/** A line is not broken inside a subterm of at most so many characters. */
const LONGEST_UNBROKEN = 24;

const PREFIX = new Map(Object.entries({ "not": "!", "bvnot": "~", "bvneg": "-", "-": "-" }));
const INFIX = new Map(Object.entries({
  "and": "&&", "or": "||", "xor": "^", "=>": "=>", "=": "==", "distinct": "!=",
  "+": "+", "-": "-", "*": "*", "/": "/", "div": "div", "mod": "mod",
  "<": "<", "<=": "<=", ">": ">", ">=": ">=",
  "bvand": "&", "bvor": "|", "bvxor": "^", "bvadd": "+", "bvsub": "-", "bvmul": "*",
  "bvudiv": "/u", "bvurem": "%u", "bvsdiv": "/s", "bvsrem": "%s",
  "bvshl": "<<", "bvlshr": ">>", "bvashr": ">>s", "concat": "++",
  "bvult": "<u", "bvule": "<=u", "bvugt": ">u", "bvuge": ">=u",
  "bvslt": "<s", "bvsle": "<=s", "bvsgt": ">s", "bvsge": ">=s",
  "str.++": "++", "str.<": "<", "str.<=": "<=", "str.in_re": "in",
  "re.++": "++", "re.union": "|", "re.inter": "&",
}));

/**
 * The shape of a term is its text with `_` for each leaf: (bvand s #b1) has the shape (bvand _ _).
 * Without strings, quoted symbols and indexed operators, a simpler and faster pattern will do.
 * @param {string} text
 */
function shapeOf(text) {
  if (!text.startsWith("(")) return "_";
  return text.replace(/["|]|\(_/.test(text) ? LEAF : PLAIN_LEAF, " _");
}

/**
 * @param {string} text
 * @param {(operator: string) => void} visit
 */
function forEachOperator(text, visit) {
  const code = text.replace(STRING, "");
  for (let found = OPERATOR.exec(code); found; found = OPERATOR.exec(code)) visit(found[1]);
}

/**
 * @param {string} text
 * @returns {string[]}
 */
function tokensOf(text) {
  return text.match(TOKEN) || [];
}

/**
 * @param {string} text
 * @returns {Term}
 */
function parseTerm(text) {
  /** @type {Term[][]} */
  const open = [[]];
  for (const token of tokensOf(text)) {
    if (token === "(") {
      open.push([]);
    } else {
      const done = token === ")" ? open.pop() || [] : token;
      open[open.length - 1].push(done);
    }
  }
  return open[0][0];
}

/**
 * @param {Term} term
 * @returns {string}
 */
function smtLibText(term) {
  return typeof term === "string" ? term : `(${term.map(smtLibText).join(" ")})`;
}

/** @param {string} leaf */
function kindOfLeaf(leaf) {
  if (leaf === "_") return "bracket";
  return /^(["#\d]|true$|false$|re\.)/.test(leaf) ? "constant" : "variable";
}

/**
 * @param {Term} term
 * @param {Emit} emit
 */
function writeSmtLib(term, emit) {
  if (typeof term === "string") {
    emit(term, kindOfLeaf(term));
    return;
  }
  const [head, ...operands] = term;
  emit("(", "bracket");
  emit(typeof head === "string" ? head : smtLibText(head), "operator");
  for (const operand of operands) {
    emit(" ", "");
    writeSmtLib(operand, emit);
  }
  emit(")", "bracket");
}

/**
 * Every nested operation gets parentheses, since nobody remembers how & binds against <<.
 * @param {Term} term
 * @param {Emit} emit
 * @param {boolean} isOperand
 * @returns {void}
 */
function writeInfix(term, emit, isOperand = false) {
  if (typeof term === "string") {
    emit(term.replace(/^#/, "0"), kindOfLeaf(term));
    return;
  }
  const [head, ...operands] = term;
  const name = typeof head === "string"
    ? head : `${head[1]}[${head.slice(2).map(smtLibText).join(":")}]`;
  const prefix = operands.length === 1 && PREFIX.get(name);
  // The chain a != b != c would say only that neighbours differ.
  const isPairwise = name === "distinct" && operands.length > 2;
  const isCall = isPairwise || (!INFIX.has(name) && name !== "ite");
  if (prefix) {
    emit(prefix, "operator");
    writeInfix(operands[0], emit, true);
    return;
  }
  if (isCall) emit(name, "operator");
  if (isCall || isOperand) emit("(", "bracket");
  operands.forEach((operand, place) => {
    if (place > 0 && isCall) emit(", ", "bracket");
    if (place > 0 && !isCall) emit(` ${INFIX.get(name) || "?:"[place - 1]} `, "operator");
    writeInfix(operand, emit, !isCall);
  });
  if (isCall || isOperand) emit(")", "bracket");
}

/** @param {string} text */
function infixText(text) {
  let written = "";
  writeInfix(parseTerm(text), piece => {
    written += piece;
  });
  return written;
}

/**
 * Writes a text that only looks like SMT-LIB, token by token and without changing it.
 * @param {string} text
 * @param {Emit} emit
 */
function writeExcerpt(text, emit) {
  let end = 0;
  let previous = "";
  for (const token of tokensOf(text)) {
    const start = text.indexOf(token, end);
    emit(text.slice(end, start), "");
    if (["(", ")", "..."].includes(token)) emit(token, "bracket");
    else emit(token, previous === "(" ? "operator" : kindOfLeaf(token));
    end = start + token.length;
    previous = token;
  }
  emit(text.slice(end), "");
}

/**
 * An element with the pieces that `write` emits. Each short subterm is kept on one line, so that a
 * long term wraps between its operands.
 * @param {(emit: Emit) => void} write
 */
function highlighted(write) {
  const code = element("code", "");
  /** @type {{nodes: number, length: number}[]} What stood before each bracket that is open. */
  const open = [];
  /** @type {(Node | string)[]} */
  const nodes = [];
  let length = 0;
  write((piece, kind) => {
    if (kind === "bracket" && piece === "(") open.push({ nodes: nodes.length, length });
    // A browser would also break a name after its ? or -.
    const isFragile = piece.length <= LONGEST_UNBROKEN && /[?-]\S/.test(piece);
    nodes.push(kind ? element("span", isFragile ? `${kind} unbroken` : kind, piece) : piece);
    length += piece.length;
    const before = kind === "bracket" && piece === ")" && open.pop();
    if (before && length - before.length <= LONGEST_UNBROKEN) {
      const subterm = nodes.splice(before.nodes);
      nodes.push(element("span", "unbroken", ...subterm));
    }
  });
  for (const node of nodes) code.append(node);
  return code;
}

/**
 * @param {string} text
 * @param {boolean} infix
 */
function termElement(text, infix) {
  return highlighted(emit => (infix ? writeInfix : writeSmtLib)(parseTerm(text), emit));
}

/** @param {string} text A piece of a user's problem, which need not parse. */
function excerptElement(text) {
  return highlighted(emit => writeExcerpt(text, emit));
}

/** @param {HTMLElement} term */
function withArrow(term) {
  return element("span", "part", element("span", "arrow", "→"), term);
}

/**
 * The elements for a rule's left side, for its right side with an arrow, and for its condition with
 * an "if".
 * @param {Equation} equation
 * @param {boolean} infix
 */
function ruleElements({ lhs, rhs, condition }, infix) {
  const sides = [termElement(lhs, infix), withArrow(termElement(rhs, infix))];
  if (!condition) return sides;
  const keyword = element("span", "keyword", "if");
  return [...sides, element("span", "part", keyword, termElement(condition, infix))];
}
