"""Derives conditional rules on integers from others, by equality saturation. It shares no code with
the product, and asks Z3 whether a rule's condition follows from the goal's."""

import itertools
import operator
import random
import subprocess
from dataclasses import dataclass
from typing import Callable, Iterator, Optional

from benchmarks.sygus_check import Expr, show

# Chompy's limits for a derivation.
ITERATIONS = 5
NODES = 100_000
MATCHES_OF_ONE_RULE = 1000
# A further limit of our own, since Python is slow. It can only lose derivations.
MATCH_STEPS_OF_ONE_RULE = 20_000


# A quotient and a remainder by zero are zero, as in Halide. Our rules hold whatever they are.
def remainder(dividend: int, divisor: int) -> int:
    return dividend % abs(divisor) if divisor else 0


def quotient(dividend: int, divisor: int) -> int:
    return (dividend - remainder(dividend, divisor)) // divisor if divisor else 0


def minus(*operands: int) -> int:
    return -operands[0] if len(operands) == 1 else operands[0] - operands[1]


MEANINGS: dict[str, Callable[..., int]] = {
    "+": operator.add, "-": minus, "*": operator.mul, "div": quotient, "mod": remainder,
    "min": min, "max": max, "abs": abs, "and": lambda *parts: all(parts),
    "<": operator.lt, "<=": operator.le, "=": operator.eq, "distinct": operator.ne,
}
DEFINITIONS = """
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
        self.on_points: dict[Expr, bool] = {}
        self.proved: dict[Expr, bool] = dict.fromkeys(conjuncts(goal.condition), True)
        self.preamble = (DEFINITIONS + "".join(f"(declare-const {name} Int)" for name in names) +
                         f"(assert {self.spelled(goal.condition)})")

    @staticmethod
    def spelled(formula: Expr) -> str:
        return show(formula).replace("(div ", "(div0 ").replace("(mod ", "(mod0 ")

    def holds_on_points(self, formula: Expr) -> bool:
        if formula not in self.on_points:
            self.on_points[formula] = all(value(formula, point) for point in self.points)
        return self.on_points[formula]

    def is_proved(self, formula: Expr) -> bool:
        if formula not in self.proved:
            query = f"{self.preamble}(assert (not {self.spelled(formula)}))(check-sat)"
            z3 = subprocess.run(["z3", "-in", "-T:2"], input=query, capture_output=True, text=True)
            self.proved[formula] = z3.stdout == "unsat\n"
        return self.proved[formula]


class Graph:
    """An e-graph in which each class remembers its smallest term."""

    def __init__(self) -> None:
        self.parent: list[int] = []
        self.terms: list[Expr] = []
        self.sizes: list[int] = []
        self.classes: dict[Node, int] = {}
        self.members: dict[tuple[int, str], list[tuple[int, ...]]] = {}
        self.match_steps_left = 0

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

    def look_up(self, expr: Expr, bindings: Bindings) -> Optional[int]:
        if isinstance(expr, str) and expr in bindings:
            return self.find(bindings[expr])
        head, parts = (expr, ()) if isinstance(expr, str) else (str(expr[0]), expr[1:])
        arguments = tuple(self.look_up(part, bindings) for part in parts)
        known = tuple(argument for argument in arguments if argument is not None)
        member = self.classes.get((head, known)) if known == arguments else None
        return None if member is None else self.find(member)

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
                self.match_steps_left -= 1
                if self.match_steps_left < 0:
                    return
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


Step = tuple[Rule, dict[str, Expr]]


def saturate(goal: Rule, rules: list[Rule],
             applies: Callable[[Step], bool]) -> Optional[list[Step]]:
    """The applications of rules that were made until the sides of `goal` met, if they did."""
    assert goal.condition is not None
    graph = Graph()
    lhs, rhs = graph.add(goal.lhs, {}), graph.add(goal.rhs, {})
    for conjunct in conjuncts(goal.condition):
        graph.merge(graph.add(conjunct, {}), graph.add("true", {}))
    graph.rebuild()

    steps: list[Step] = []
    for _ in range(ITERATIONS):
        roots: dict[Expr, list[int]] = {}
        for root, head in graph.members:
            roots.setdefault(head, []).append(root)
        found: list[tuple[Rule, int, Bindings]] = []
        for rule in rules:
            graph.match_steps_left = MATCH_STEPS_OF_ONE_RULE
            matches = ((rule, root, bindings) for root in roots.get(rule.lhs[0], [])
                       for bindings in graph.matches(rule.lhs, root, {}))
            found += itertools.islice(matches, MATCHES_OF_ONE_RULE)

        for rule, root, bindings in found:
            if len(graph.classes) > NODES or graph.find(lhs) == graph.find(rhs):
                break
            step = (rule, {name: graph.terms[image] for name, image in bindings.items()})
            if graph.look_up(rule.rhs, bindings) != graph.find(root) and applies(step):
                graph.merge(root, graph.add(rule.rhs, bindings))
                steps.append(step)
        graph.rebuild()
        if graph.find(lhs) == graph.find(rhs):
            return steps
    return None


def is_derivable(goal: Rule, rules: list[Rule], only_on_leaves: bool) -> bool:
    """Whether `rules` join the sides of `goal` where its condition holds. With `only_on_leaves`,
    the variables of a rule's condition must match variables or literals.

    Z3 is slow, so conditions are first judged on points alone. If the sides meet, the conditions
    that were used are proved, and the search is repeated without any that Z3 does not prove."""
    oracle = Oracle(goal)

    def needed(step: Step) -> list[Expr]:
        rule, images = step
        return [] if rule.condition is None else conjuncts(substituted(rule.condition, images))

    def applies(step: Step) -> bool:
        rule, images = step
        if only_on_leaves and any(isinstance(images[name], tuple)
                                  for name in variables(rule.condition)):
            return False
        return all(oracle.proved.get(formula, True) and oracle.holds_on_points(formula)
                   for formula in needed(step))

    while (steps := saturate(goal, directed(rules), applies)) is not None:
        if all([oracle.is_proved(formula) for step in steps for formula in needed(step)]):
            return True
    return False
