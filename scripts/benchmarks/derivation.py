"""Derives conditional rules on integers from others, by equality saturation. It shares no code with
the product, and asks Z3 whether a rule's condition follows from the goal's."""

import itertools
import random
import subprocess
from dataclasses import dataclass
from typing import Callable, Iterator, Optional

from benchmarks.sygus_check import Expr, show

# Chompy's limits for a derivation.
ITERATIONS = 5
NODES = 100_000
MATCHES_OF_ONE_RULE = 1000

# A quotient and a remainder by zero are zero, as in Halide. Our rules hold whatever they are.
MEANINGS: dict[str, Callable[..., int]] = {
    "+": lambda a, b: a + b, "*": lambda a, b: a * b, "min": min, "max": max, "abs": abs,
    "-": lambda a, b=None: -a if b is None else a - b,
    "mod": lambda a, b: a % abs(b) if b else 0,
    "div": lambda a, b: (a - a % abs(b)) // b if b else 0,
    "<": lambda a, b: a < b, "<=": lambda a, b: a <= b, "=": lambda a, b: a == b,
    "distinct": lambda a, b: a != b, "and": lambda *parts: all(parts),
}
DEFINITIONS = """(set-option :timeout 2000)
(define-fun min ((a Int) (b Int)) Int (ite (<= a b) a b))
(define-fun max ((a Int) (b Int)) Int (ite (<= a b) b a))
(define-fun div0 ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))
(define-fun mod0 ((a Int) (b Int)) Int (ite (= b 0) 0 (mod a b)))
"""

Node = tuple[str, tuple[int, ...]]
Bindings = dict[str, int]


@dataclass(frozen=True)
class Rule:
    lhs: Expr
    rhs: Expr
    condition: Optional[Expr]


def is_variable(expr: Expr) -> bool:
    return isinstance(expr, str) and not expr.isdigit() and expr not in ("true", "false")


def variables(expr: Optional[Expr]) -> set[str]:
    if isinstance(expr, tuple):
        return set().union(*map(variables, expr[1:]))
    return {expr} if expr is not None and is_variable(expr) else set()


def conjuncts(formula: Expr) -> list[Expr]:
    if isinstance(formula, tuple) and formula[0] == "and":
        return [conjunct for part in formula[1:] for conjunct in conjuncts(part)]
    return [formula]


def value(expr: Expr, point: dict[str, int]) -> int:
    if isinstance(expr, tuple):
        return MEANINGS[str(expr[0])](*(value(part, point) for part in expr[1:]))
    if expr in ("true", "false"):
        return expr == "true"
    return int(expr) if expr.isdigit() else point[expr]


def substituted(expr: Expr, images: dict[str, Expr]) -> Expr:
    if isinstance(expr, tuple):
        return (expr[0], *(substituted(part, images) for part in expr[1:]))
    return images.get(expr, expr)


class Oracle:
    """Says what follows from a goal's condition. Sample points spare Z3 what does not."""

    def __init__(self, goal: Rule):
        assert goal.condition is not None
        names = sorted(variables(goal.lhs) | variables(goal.condition))
        generator = random.Random(0)
        drawn = ({name: generator.randint(-9, 9) for name in names} for _ in range(20_000))
        met = (point for point in drawn if value(goal.condition, point))
        self.points = list(itertools.islice(met, 300))
        self.answers: dict[Expr, bool] = {}
        self.z3 = subprocess.Popen(["z3", "-in", "-T:600"], stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, text=True)
        self.preamble = (DEFINITIONS + "".join(f"(declare-const {name} Int)" for name in names) +
                         f"(assert {self.spelled(goal.condition)})")

    @staticmethod
    def spelled(formula: Expr) -> str:
        return show(formula).replace("(div ", "(div0 ").replace("(mod ", "(mod0 ")

    def implies(self, formula: Expr) -> bool:
        if formula not in self.answers:
            self.answers[formula] = (all(value(formula, point) for point in self.points) and
                                     self.is_proved(formula))
        return self.answers[formula]

    def is_proved(self, formula: Expr) -> bool:
        assert self.z3.stdin and self.z3.stdout
        self.z3.stdin.write(
            f"(reset){self.preamble}(assert (not {self.spelled(formula)}))(check-sat)\n")
        self.z3.stdin.flush()
        return self.z3.stdout.readline() == "unsat\n"


class Graph:
    """An e-graph in which each class remembers its smallest term."""

    def __init__(self) -> None:
        self.parent: list[int] = []
        self.terms: list[Expr] = []
        self.sizes: list[int] = []
        self.classes: dict[Node, int] = {}
        self.members: dict[tuple[int, str], list[tuple[int, ...]]] = {}

    def find(self, member: int) -> int:
        while self.parent[member] != member:
            self.parent[member] = self.parent[self.parent[member]]
            member = self.parent[member]
        return member

    def add(self, expr: Expr, bindings: Bindings) -> int:
        if isinstance(expr, str) and expr in bindings:
            return self.find(bindings[expr])
        head, parts = (expr, ()) if isinstance(expr, str) else (str(expr[0]), expr[1:])
        arguments = tuple(self.add(part, bindings) for part in parts)
        if (head, arguments) not in self.classes:
            self.classes[head, arguments] = len(self.parent)
            self.parent.append(len(self.parent))
            self.terms.append((head, *(self.terms[each] for each in arguments)) if parts else head)
            self.sizes.append(1 + sum(self.sizes[each] for each in arguments))
        return self.find(self.classes[head, arguments])

    def merge(self, first: int, second: int) -> None:
        smaller, larger = sorted((self.find(first), self.find(second)),
                                 key=lambda each: self.sizes[each])
        self.parent[larger] = smaller

    def rebuild(self) -> None:
        """Restores congruence, and lists the nodes of each class by their operators."""
        count = -1
        while count != len(self.classes):
            count = len(self.classes)
            nodes, self.classes = self.classes, {}
            for (head, arguments), member in nodes.items():
                node = (head, tuple(map(self.find, arguments)))
                self.merge(self.classes.setdefault(node, member), member)
        self.members = {}
        for (head, arguments), member in self.classes.items():
            self.members.setdefault((self.find(member), head), []).append(arguments)

    def matches(self, pattern: Expr, root: int, bindings: Bindings) -> Iterator[Bindings]:
        if isinstance(pattern, tuple):
            for arguments in self.members.get((root, str(pattern[0])), []):
                if len(arguments) == len(pattern) - 1:
                    yield from self.match_all(pattern[1:], arguments, bindings)
        elif not is_variable(pattern):
            if (root, pattern) in self.members:
                yield bindings
        elif bindings.get(pattern, root) == root:
            yield {**bindings, pattern: root}

    def match_all(self, patterns: tuple[Expr, ...], roots: tuple[int, ...],
                  bindings: Bindings) -> Iterator[Bindings]:
        if not patterns:
            yield bindings
            return
        for found in self.matches(patterns[0], roots[0], bindings):
            yield from self.match_all(patterns[1:], roots[1:], found)


def directed(rules: list[Rule]) -> list[Rule]:
    """Each rule from each side that is no variable and binds all variables, as egg has it."""
    both = rules + [Rule(rule.rhs, rule.lhs, rule.condition) for rule in rules]
    return [rule for rule in both if isinstance(rule.lhs, tuple) and
            variables(rule.rhs) | variables(rule.condition) <= variables(rule.lhs)]


def is_derivable(goal: Rule, rules: list[Rule], only_on_leaves: bool) -> bool:
    """Whether `rules` join the sides of `goal` where its condition holds. With `only_on_leaves`, the
    variables of a rule's condition must match variables or literals."""
    assert goal.condition is not None
    graph = Graph()
    lhs, rhs = graph.add(goal.lhs, {}), graph.add(goal.rhs, {})
    for conjunct in conjuncts(goal.condition):
        graph.merge(graph.add(conjunct, {}), graph.add("true", {}))
    graph.rebuild()
    oracle = Oracle(goal)

    def applies(rule: Rule, bindings: Bindings) -> bool:
        if rule.condition is None:
            return True
        images = {name: graph.terms[bindings[name]] for name in variables(rule.condition)}
        if only_on_leaves and not all(isinstance(image, str) for image in images.values()):
            return False
        return oracle.implies(substituted(rule.condition, images))

    with oracle.z3:
        for _ in range(ITERATIONS):
            if graph.find(lhs) == graph.find(rhs):
                break
            found: list[tuple[Rule, int, Bindings]] = []
            for rule in directed(rules):
                matches = ((rule, root, bindings) for root, head in graph.members
                           if head == rule.lhs[0] for bindings in graph.matches(rule.lhs, root, {}))
                found += itertools.islice(matches, MATCHES_OF_ONE_RULE)
            for rule, root, bindings in found:
                if len(graph.classes) > NODES or graph.find(lhs) == graph.find(rhs):
                    break
                if applies(rule, bindings):
                    graph.merge(root, graph.add(rule.rhs, bindings))
            graph.rebuild()
    return graph.find(lhs) == graph.find(rhs)
