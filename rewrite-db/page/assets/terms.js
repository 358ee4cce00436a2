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
 * @returns {Term}
 */
function parseTerm(text) {
  /** @type {Term[][]} */
  const open = [[]];
  for (const token of text.match(TOKEN) || []) {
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
 * @param {string} text
 * @param {boolean} infix
 */
function termElement(text, infix) {
  const code = element("code", "");
  /** @type {Emit} */
  const emit = (piece, kind) => code.append(kind ? element("span", kind, piece) : piece);
  (infix ? writeInfix : writeSmtLib)(parseTerm(text), emit);
  return code;
}

/**
 * The elements for the two sides of a rule and for its condition, with an arrow and an "if" between
 * them.
 * @param {Rule} rule
 * @param {boolean} infix
 */
function ruleElements({ lhs, rhs, condition }, infix) {
  const sides = [termElement(lhs, infix), element("span", "arrow", "→"), termElement(rhs, infix)];
  if (!condition) return sides;
  return [...sides, element("span", "keyword", "if"), termElement(condition, infix)];
}
