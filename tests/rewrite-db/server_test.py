"""The routes of rewrite-db serve, and whom it answers."""

import json
import os
import signal
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.browser import serving
from support import BIN, SHIFT_ID, Case, parse, request


class Server(Case):
    def setUp(self):
        super().setUp()
        self.store()
        self.url, self.server = self.enterContext(serving(BIN, self.path))
        self.port = urlsplit(self.url).port

    def post(self, route, body, status=200, **headers):
        answer = request(f"{self.url}api/v1/{route}", body, **headers)
        self.assertEqual(answer[0], status, answer[1])
        return json.loads(answer[1])

    def decide(self, **fields):
        return self.post("decisions", {"ids": [SHIFT_ID], **fields})["change"]

    def test_listens_on_loopback_only(self):
        sockets = [line.split() for table in Path("/proc/net").glob("tcp*")
                   for line in table.read_text().splitlines()[1:]]
        listening = [row[1] for row in sockets if row[3] == "0A"]
        self.assertEqual([address for address in listening if address.endswith(f"{self.port:04X}")],
                         [f"0100007F:{self.port:04X}"])

    def test_refuses_a_foreign_host_or_origin(self):
        port = self.port
        hosts = ["evil.example", f"evil.example:{port}", f"localhost.evil.example:{port}",
                 f"127.0.0.1:{port}@evil.example", ""]
        origins = ["http://evil.example", "null", f"http://127.0.0.1:{port + 1}",
                   f"http://127.0.0.1:{port}.evil.example"]
        for headers in [{"Host": host} for host in hosts] + [{"Origin": each} for each in origins]:
            with self.subTest(headers):
                for route in ["", "api/v1/report"]:
                    self.assertEqual(request(self.url + route, **headers)[0], 403)
                self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted"}, 403, **headers)
        self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted"}, 415,
                  Content_Type="text/plain")
        self.assertEqual(self.rule(SHIFT_ID)["state"], "new")
        self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted"}, Host=f"localhost:{port}",
                  Origin=f"http://localhost:{port}")
        self.assertEqual(self.rule(SHIFT_ID)["state"], "accepted")

    def test_reads_as_the_commands_do(self):
        self.decide(state="accepted")
        for route, words in [("report", ["report"]),
                             ("rules?state=accepted", ["list", "--state", "accepted"])]:
            self.assertEqual(parse("rewrite-db", request(f"{self.url}api/v1/{route}")[1]),
                             self.json(*words))

    def test_exports_one_rule(self):
        route = f"{self.url}api/v1/export?id={SHIFT_ID}&format="
        status, text = request(route + "rare")
        self.assertEqual(status, 200)
        self.assertEqual(json.loads(text)["text"], self.db("export", SHIFT_ID).stdout)
        self.assertEqual(request(route + "cobol")[0], 409)

    def test_bad_requests_change_nothing(self):
        before = self.json("report")
        for body in [b"{", b"[]", b"\xff", {}, {"ids": SHIFT_ID}, {"ids": [SHIFT_ID], "note": 1}]:
            self.post("decisions", body, 400)
        for fields in [{"state": "implemented"}, {"state": "good"}, {"ids": ["zz"]},
                       {"state": "accepted", "flipped": True}]:
            self.assertIn("error", self.post("decisions", {"ids": [SHIFT_ID], **fields}, 409))
        self.post("undo", {"change": 1}, 409)
        self.assertEqual(self.json("report"), before)

    def test_undo_puts_back_each_step(self):
        def review():
            rule = self.rule(SHIFT_ID)
            return rule["state"], rule["lhs"], rule.get("note")
        self.write("shift.rules", "(>> ?a ?a) ==> 0")
        self.store("--rules", "shift.rules")
        steps = []
        for fields in [{"note": "one"}, {"state": "rejected"}, {"flipped": True, "note": "two"},
                       {"state": "accepted", "flipped": False}]:
            steps.append((review(), self.decide(**fields)))
        self.assertEqual(steps[0][0][0], "implemented")
        for before, change in reversed(steps):
            self.post("undo", {"change": change})
            self.assertEqual(review(), before)

    def test_undo_spares_what_someone_else_has_done_since(self):
        change = self.decide(state="accepted")
        self.db("reject", SHIFT_ID)
        self.assertIn("changed again", self.post("undo", {"change": change}, 409)["error"])
        self.assertEqual(self.rule(SHIFT_ID)["state"], "rejected")

    def test_a_change_says_what_it_saw(self):
        other = self.id_of("(bvand s s)")
        self.db("reject", SHIFT_ID, "-m", "theirs")
        before = self.json("report")
        for stale in [{"state": "new"}, {"note": ""}, {"flipped": True}, {"status": "tested"},
                      {"state": "rejected", "history": 0}]:
            seen = [{"id": other, "state": "new"}, {"id": SHIFT_ID, **stale}]
            answer = self.post("decisions",
                               {"ids": [other, SHIFT_ID], "state": "accepted", "seen": seen}, 409)
            self.assertEqual(answer["conflicts"], [SHIFT_ID])
        for seen, status in [({SHIFT_ID: {}}, 400), ([{"state": "new"}], 400), ([1], 400),
                             ([{"id": SHIFT_ID, "flipped": "no"}], 400),
                             ([{"id": SHIFT_ID[:6], "state": "new"}], 409)]:
            self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted", "seen": seen}, status)
        self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted", "file": "another"}, 412)
        self.assertEqual(self.json("report"), before)
        self.decide(state="accepted", seen=[{"id": SHIFT_ID, "state": "rejected", "history": 1}])
        self.assertEqual(self.rule(SHIFT_ID)["state"], "accepted")

    def test_a_change_that_says_nothing_overwrites(self):
        self.db("reject", SHIFT_ID, "-m", "theirs")
        self.assertIsNotNone(self.decide(state="accepted", note="mine"))
        self.assertIsNone(self.decide(state="accepted", note="mine"))
        self.assertEqual((self.rule(SHIFT_ID)["state"], self.rule(SHIFT_ID)["note"]),
                         ("accepted", "mine"))

    def test_a_request_that_is_sent_again_changes_nothing(self):
        seen = [{"id": SHIFT_ID, "state": "new", "history": 0}]
        change = self.decide(state="rejected", seen=seen)
        self.assertEqual(self.decide(state="rejected", seen=seen), change)
        undo = {"change": change, "seen": [{"id": SHIFT_ID, "state": "rejected", "history": 1}]}
        self.assertIsNotNone(self.post("undo", undo)["change"])
        self.assertIsNone(self.post("undo", undo)["change"])
        self.assertEqual(len(self.rule(SHIFT_ID)["history"]), 2)

    def test_undo_takes_some_of_the_rules(self):
        rules = self.ids()[:3]
        change = self.post("decisions", {"ids": rules, "state": "rejected"})["change"]
        self.post("undo", {"change": change, "ids": rules[1:]})
        self.assertEqual(self.ids("--state", "rejected"), rules[:1])

    def test_a_file_that_is_cut_while_it_is_served_is_not_written_to(self):
        os.truncate(self.path, self.path.stat().st_size - 1)
        before = self.path.read_bytes()
        answer = self.post("decisions", {"ids": [SHIFT_ID], "state": "accepted"}, 500)
        self.assertIn("cut short", answer["error"])
        self.assertEqual(self.path.read_bytes(), before)

    def test_a_port_is_not_shared(self):
        self.assertIn("cannot listen", self.db("serve", "--port", self.port, code=2).stderr)

    def test_ctrl_c_stops_it(self):
        self.server.send_signal(signal.SIGINT)
        self.assertEqual(self.server.wait(30), 130)
