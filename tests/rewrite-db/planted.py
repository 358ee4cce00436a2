"""Rules with conditions and constants, put into a database as a run would store them."""

import json
import sqlite3
from contextlib import closing

BYTE = "(_ BitVec 8)"
POWER = "(and (distinct c0 #x00) (= (bvand c0 (bvsub c0 #x01)) #x00))"
LOG2 = f"(define-fun log2 ((c {BYTE})) {BYTE} (bvpopcount (bvsub c #x01)))"
# Each id is one digit sixteen times, so that the digit is its prefix.
MASK, TO_SHIFT, MERGE, OVERSHIFT, SMALL, APPEND, RAISE = (str(n) * 16 for n in range(1, 8))
RULES = {
    MASK: (BYTE, "(bvurem x c0)", "(bvand x (bvsub c0 #x01))", POWER),
    TO_SHIFT: (BYTE, "(bvmul x c0)", "(bvshl x (log2 c0))", POWER),
    MERGE: (BYTE, "(bvand (bvand x c0) c1)", "(bvand x (bvand c0 c1))", ""),
    OVERSHIFT: (BYTE, "(bvlshr x c0)", "#x00", "(bvuge c0 #x08)"),
    SMALL: ("Int", "(mod x y)", "x", "(and (>= x 0) (< x y))"),
    APPEND: ("String", "(str.++ (str.++ x c0) c1)", "(str.++ x (str.++ c0 c1))", ""),
    RAISE: ("Real", "(abs (+ (abs x) c0 c1))", "(+ (abs x) (+ c0 c1))", "(>= (+ c0 c1) 0.0)")}


def plant(path, rule_id, sort, lhs, rhs, condition, status="proved", widths=None):
    words = f"{lhs} {rhs} {condition}".replace("(", " ").replace(")", " ").split()
    variables = [{"name": name, "sort": sort, **({"const": True} if name[0] == "c" else {})}
                 for name in ["x", "y", "c0", "c1"] if name in words]
    signature = json.dumps(variables), json.dumps([LOG2] if "log2" in words else [])
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(
            "INSERT OR IGNORE INTO signatures (variables, definitions) VALUES (?, ?)", signature)
        connection.execute(
            """INSERT INTO rules (id, signature, lhs, rhs, condition, found_as, size, demands,
                                  reduction, status, widths)
               SELECT ?, number, ?, ?, ?, 0, 1, 3, 0, ?, ? FROM signatures
               WHERE variables = ? AND definitions = ?""",
            (rule_id, lhs, rhs, condition, status, widths and json.dumps(widths), *signature))


def plant_all(path):
    for rule_id, rule in RULES.items():
        plant(path, rule_id, *rule, widths={"verdict": "all"} if rule_id == OVERSHIFT else None)
