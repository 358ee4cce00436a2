"""No acknowledged decision is lost, and no file that is not ours is touched."""

import http.client
import os
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

from benchmarks.browser import serving
from support import BIN, BVTERM4, ROOT, SHIFT_ID, Case, request

FIXTURE = ROOT / "tests/rewrite-db/version-1.db"


class Durability(Case):
    def setUp(self):
        super().setUp()
        self.store("--no-prove", size=3, rewriter="std")
        self.all = self.ids()
        self.acknowledged = set()

    def assert_nothing_lost(self):
        # The product goes first, since it must recover without help.
        self.db("runs")
        self.assert_intact()
        kept = set(self.sql("SELECT id, events.note FROM events JOIN rules ON number = rule"))
        self.assertEqual(self.acknowledged - kept, set())
        self.assertEqual(self.sql("""SELECT id FROM rules WHERE note != coalesce((SELECT note
            FROM events WHERE rule = number AND note NOTNULL ORDER BY time DESC), '')"""), [])
        self.assertEqual(self.sql("""SELECT number FROM runs WHERE
            (SELECT max(sizes.rules) FROM sizes WHERE run = number) >
            (SELECT count(*) FROM sightings WHERE run = number) OR
            number NOT IN (SELECT run FROM sizes)"""), [])

    def kill_while_writing(self, words, dice):
        """Kills a command soon after it has begun its journal, or begun to change the file itself.
        Returns whether it had finished."""
        journal = self.folder / "rules.db-journal"
        journal.unlink(missing_ok=True)  # Recovery leaves only one that was never in force.
        before = self.path.stat().st_mtime_ns
        has_begun, delay = dice.choice([
            (journal.exists, dice.uniform(0, 0.2) ** 2),
            (lambda: self.path.stat().st_mtime_ns != before, dice.uniform(0, 0.2) ** 4)])
        with subprocess.Popen(words, cwd=self.folder, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as child:
            while child.poll() is None and not has_begun():
                pass
            time.sleep(delay)
            child.kill()
        self.assertIn(child.returncode, (0, -signal.SIGKILL))
        self.unfinished += journal.exists()
        self.half_written += journal.exists() and self.path.stat().st_mtime_ns != before
        return child.returncode == 0

    def kill_a_server(self, moment, dice):
        with serving(BIN, self.path) as (url, server):
            threading.Timer(dice.uniform(0, 0.06), server.kill).start()
            with suppress(OSError, http.client.HTTPException):
                for count, rule in enumerate(dice.sample(self.all, len(self.all))):
                    note = f"server {moment}.{count}"
                    body = {"ids": [rule], "state": "rejected", "note": note}
                    self.assertEqual(request(url + "api/v1/decisions", body)[0], 200)
                    self.acknowledged.add((rule, note))

    def test_kill_9_at_seeded_moments(self):
        self.unfinished = self.half_written = 0
        for moment in range(60):
            dice = random.Random(moment)
            if moment % 3 == 0:
                self.kill_a_server(moment, dice)
            elif moment % 3 == 1:
                rules, note = dice.sample(self.all, 300), f"command {moment}"
                command = [BIN / "rewrite-db", "reject", *rules, "-m", note]
                if self.kill_while_writing(command, dice):
                    self.acknowledged |= {(rule, note) for rule in rules}
                self.assertIn(self.db("list", "--search", note).stdout.count("\n"), (0, 300))
            else:
                self.kill_while_writing([BIN / "rewrite-enum", BVTERM4, "--db", "rules.db",
                                         "--max-size", "4", "--rewriter", "std", "--no-prove",
                                         "--filter", "order,congruence,match"], dice)
            self.assert_nothing_lost()
        print(f"{self.unfinished} kills left a journal, {self.half_written} of them a changed "
              f"file; {len(self.acknowledged)} decisions were acknowledged")
        self.assertGreater(self.unfinished, 0)
        self.assertGreater(len(self.acknowledged), 0)

    def test_a_full_disk(self):
        def room_for(size):
            def limit():
                signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
                resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
            return limit

        self.db("accept", SHIFT_ID, "-m", "before")
        self.acknowledged.add((SHIFT_ID, "before"))
        before = self.json("report")
        size = self.path.stat().st_size
        for room in [0, 600, 20000, size // 2, size, size + 20000]:
            refused = self.db("reject", *self.all, "-m", "x" * 500, code=2,
                              preexec_fn=room_for(room))
            self.assertEqual(refused.stdout, "")
            self.assertIn("rules.db: ", refused.stderr)
            self.store("--no-prove", size=4, rewriter="std", code=2, preexec_fn=room_for(room))
            self.assert_nothing_lost()
        self.assertEqual(self.json("report"), before)
        self.db("reject", *self.all)

    def test_writers_at_once(self):
        def by_command(rules):
            for rule in rules:
                self.db("reject", rule, "-m", "command")
                self.acknowledged.add((rule, "command"))

        def by_server(rules):
            for rule in rules:
                answer = request(url + "api/v1/decisions", {"ids": [rule], "note": "server"})
                self.assertEqual(answer[0], 200, answer)
                self.acknowledged.add((rule, "server"))

        with serving(BIN, self.path) as (url, _), ThreadPoolExecutor(5) as pool:
            jobs = [pool.submit(by_command, self.all[:25]),
                    pool.submit(by_command, self.all[25:50]),
                    pool.submit(by_server, self.all[:50]),
                    *(pool.submit(self.store, "--no-prove", size=4, rewriter="std")
                      for _ in range(2))]
            for job in jobs:
                job.result()
        self.assertEqual(len(self.acknowledged), 100)
        self.assertEqual(len(self.json("runs")["runs"]), 3)
        self.assert_nothing_lost()

    def test_several_runs_can_make_one_file_at_once(self):
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(lambda _: self.store(db="fresh.db"), range(6)))
        self.assertEqual(len(self.json("runs", "--db", "fresh.db")["runs"]), 6)
        self.assertEqual(len(self.ids("--db", "fresh.db")), 57)


class Files(Case):
    def setUp(self):
        super().setUp()
        self.healthy = Path(self.enterContext(tempfile.TemporaryDirectory())) / "healthy.db"
        self.store(db=self.healthy, size=1)

    def assert_refused(self, cause, by_a_run_too=True):
        def snapshot():
            return {file.name: file.read_bytes() for file in self.folder.iterdir()}
        self.write("p.smt2", "(assert true)")
        before = snapshot()
        outcomes = [self.db(*words.split(), code=2) for words in [
            "list", f"show {SHIFT_ID}", f"accept {SHIFT_ID}", f"reject {SHIFT_ID}",
            f"reopen {SHIFT_ID}", "export", "report --html out.html", "serve --port 0",
            "rank p.smt2", "prove", "runs", "diff 1 1", "merge", "--db new.db merge rules.db"]]
        if by_a_run_too:
            outcomes += [self.store(code=2), self.db("merge", self.healthy, code=2)]
        for outcome in outcomes:
            self.assertIn(cause, outcome.stderr)
            self.assertEqual(outcome.stdout, "")
        self.assertEqual(snapshot(), before)

    def test_a_newer_database(self):
        shutil.copy(FIXTURE, self.path)
        self.sql("PRAGMA user_version = 1000")
        self.assert_refused("needs a newer Rulesmith")

    def test_another_programs_database_even_with_its_log_open(self):
        with closing(sqlite3.connect(self.path)) as other:
            other.executescript("""PRAGMA user_version = 1; PRAGMA journal_mode = WAL;
                                   CREATE TABLE rules (id); INSERT INTO rules VALUES (1)""")
            self.assert_refused("not a Rulesmith database")

    def test_a_file_of_text(self):
        for text in ["x", BVTERM4.read_text()]:
            self.write("rules.db", text)
            self.assert_refused("not a Rulesmith database")

    def test_a_truncated_database(self):
        for whole in [self.healthy.read_bytes(), FIXTURE.read_bytes()]:
            page = int.from_bytes(whole[16:18], "big")
            for length in [1, 15, 70, 100, page, 6000, -page - 1, -page, 1 - page, -100, -1]:
                with self.subTest(page=page, length=length):
                    self.path.write_bytes(whole[:length])
                    self.assert_refused("rules.db: the file is damaged or cut short")

    def test_an_empty_file_counts_as_missing(self):
        self.path.touch()
        self.assert_refused("the file is empty", by_a_run_too=False)
        self.store(size=1)
        self.assertEqual(len(self.ids()), 16)

    def test_a_missing_file_is_not_made_by_reading(self):
        self.assertIn("rewrite-enum --db", self.db("list", code=2).stderr)
        self.assertEqual(self.store(db="no/such/folder.db", code=2).stdout, "")
        self.assertEqual(os.listdir(self.folder), [])

    def test_every_name_is_a_file(self):
        for name in [":memory:", "file:x?mode=memory", "it's <b>.db"]:
            self.store(db=name, size=1)
            self.assertEqual(len(self.ids("--db", name)), 16)
