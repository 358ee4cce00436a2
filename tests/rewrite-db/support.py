"""A folder with a database, and the commands as a user runs them."""

import json
import os
import sqlite3
import subprocess
import tempfile
import unittest
import urllib.error
import urllib.request
from contextlib import closing
from functools import cache
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("RULESMITH_BIN_DIR", ROOT / "build/bin"))
CORPUS = Path(os.environ.get("RULESMITH_CORPUS", ROOT.parent / "shared"))
BVTERM4 = ROOT / "grammars/bvterm4.sy"
SHIFT = "(bvlshr s s)"
SHIFT_ID = "74aebefe0a99674c"
HOSTILE = """</script><img src=x onerror="document.title='owned'"><!-- ' " \\ & {data} %s"""


def closed(schema):
    """Users' copies must allow new keys, but a key that we write must be in the schema."""
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(value) for key, value in schema.items()}
    return {"additionalProperties": False, **inner} if schema.get("type") == "object" else inner


@cache
def validator(command):
    schema = json.loads((ROOT / f"docs/schemas/{command}.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(closed(schema))


def parse(command, text):
    report = json.loads(text)
    validator(command).validate(report)
    return report


def request(url, body=None, **headers):
    """The status and the text of the answer. A body makes it a POST."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Content-Type": "application/json",
               **{name.replace("_", "-"): value for name, value in headers.items()}}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(urllib.request.Request(url, data, headers), timeout=60) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path = self.folder / "rules.db"

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def run_command(self, name, *words, code=0, **options):
        done = subprocess.run([BIN / name, *map(str, words)], cwd=self.folder, text=True,
                              capture_output=True, timeout=120, **options)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def db(self, *words, **options):
        return self.run_command("rewrite-db", *words, **options)

    def enumerate(self, *words, grammar=BVTERM4, size=2, rewriter="none", **options):
        """Most tests want many rules, whose choice does not hang on the depth of a search."""
        filters = [] if "--filter" in words else ["--filter", "order,congruence,match"]
        return self.run_command("rewrite-enum", grammar, "--max-size", size, "--rewriter", rewriter,
                                *filters, *words, **options)

    def store(self, *words, db="rules.db", **options):
        return self.enumerate("--db", db, *words, **options)

    def json(self, *words):
        return parse("rewrite-db", self.db(*words, "--json", "-").stdout)

    def rules(self, *words):
        return self.json("list", *words)["rules"]

    def ids(self, *words):
        return self.db("list", "--ids", *words).stdout.split()

    def rule(self, prefix, *words):
        return self.json("show", prefix, *words)["rules"][0]

    def id_of(self, lhs, *words):
        [found] = [rule["id"] for rule in self.rules(*words) if rule["lhs"] == lhs]
        return found

    def sql(self, query):
        with closing(sqlite3.connect(self.path, timeout=60)) as connection, connection:
            return connection.execute(query).fetchall()

    def assert_intact(self):
        self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])
        self.assertEqual(self.sql("PRAGMA foreign_key_check"), [])
