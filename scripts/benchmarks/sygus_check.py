"""Checks an answer to a SyGuS problem of either version. It shares no code with the product."""

import re
import subprocess
from functools import cache
from typing import Union

Expr = Union[str, tuple["Expr", ...]]

TOKEN = re.compile(r''';[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()";|]+''')
NEW_NAMES = {"str.to.int": "str.to_int", "int.to.str": "str.from_int"}


def normalised(expr: Expr) -> Expr:
    """Converts a token or a list of SyGuS version 1 to its one spelling in SMT-LIB 2.6."""
    if isinstance(expr, tuple):
        return ("_", *expr) if expr[:1] == ("BitVec",) else expr
    if re.fullmatch(r"-\d+", expr):
        return ("-", expr[1:])
    if expr.startswith("#b") and len(expr) % 4 == 2:
        return f"#x{int(expr[2:], 2):0{len(expr) // 4}x}"
    return expr.lower() if expr.startswith("#x") else NEW_NAMES.get(expr, expr)


def parse(text: str) -> list[Expr]:
    stack: list[list[Expr]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(normalised(tuple(stack.pop())))
        elif not token.startswith(";"):
            stack[-1].append(normalised(token))
    return stack[0]


def show(expr: Expr) -> str:
    return expr if isinstance(expr, str) else "(" + " ".join(map(show, expr)) + ")"


def is_literal(expr: Expr) -> bool:
    if isinstance(expr, tuple):
        return expr[0] in ("-", "/") and all(map(is_literal, expr[1:]))
    return bool(re.match(r'[\d"#]|true$|false$', expr))


def is_in_grammar(command: Expr, body: Expr) -> bool:
    """Whether the grammar of a `synth-fun` or `synth-inv` command derives `body`."""
    lists = command[4 if command[0] == "synth-fun" else 3:]
    if not lists:
        return True
    productions = {group[0]: group[2] for group in lists[-1]}
    start = "Start" if len(lists) == 1 and "Start" in productions else lists[0][0][0]
    parameters = {(parameter[0], parameter[1]) for parameter in command[2]}

    @cache
    def derives(form: Expr, term: Expr, chain: frozenset[Expr] = frozenset()) -> bool:
        """`chain` has the non-terminals already tried for this term, which stops cycles."""
        if form in productions:
            return form not in chain and any(derives(each, term, chain | {form})
                                             for each in productions[form])
        if isinstance(form, str):
            return form == term
        if form[0] == "Constant":
            return is_literal(term)
        if form[0] in ("Variable", "InputVariable"):
            return (term, form[1]) in parameters
        return isinstance(term, tuple) and len(form) == len(term) and all(map(derives, form, term))
    return derives(start, body)


def fault_of(problem: str, answer: str, seconds: int = 60) -> str:
    """Says what is wrong with `answer`. Returns "" if each function is in its grammar and Z3 proves
    the constraints."""
    definitions = {definition[1]: definition for definition in parse(answer)[0]}
    script: list[Expr] = []
    claims: list[Expr] = ["true"]
    predicates = {}
    for command in parse(problem):
        if command[0] in ("synth-fun", "synth-inv"):
            definition = definitions[command[1]]
            names = [[each[0] for each in header[2]] for header in (definition, command)]
            if names[0] != names[1] or not is_in_grammar(command, definition[4]):
                return f"{command[1]} is not in its grammar"
            script.append(definition)
            predicates[command[1]] = command[2]
        elif command[0] in ("define-fun", "define-sort", "declare-fun"):
            script.append(command)
        elif command[0] in ("declare-var", "assume"):
            script.append(("assert" if command[0] == "assume" else "declare-const", *command[1:]))
        elif command[0] == "constraint":
            claims.append(command[1])
        elif command[0] == "inv-constraint":
            inv, pre, step, post = tuple(command)[1:]
            now, later = ([f"{each[0]}!{when}" for each in predicates[inv]] for when in (0, 1))
            script += [("declare-const", name, each[1])
                       for name, each in zip(now + later, 2 * list(predicates[inv]))]
            claims += [("=>", (pre, *now), (inv, *now)), ("=>", (inv, *now), (post, *now)),
                       ("=>", (inv, *now), (step, *now, *later), (inv, *later))]
    script += [("assert", ("not", ("and", *claims))), ("check-sat",)]
    # Z3 has extra operators, such as `implies`, so the problem's functions get a prefix.
    defined_names = {command[1] for command in script if command[0] == "define-fun"}
    text = TOKEN.sub(lambda token: f"own.{token[0]}" if token[0] in defined_names else token[0],
                     "\n".join(map(show, script)))
    z3_output = subprocess.run(["z3", "-in", f"-T:{seconds}"], input=text, text=True,
                               capture_output=True, check=False).stdout.strip()
    return "" if z3_output == "unsat" else f"Z3 says {z3_output}"
