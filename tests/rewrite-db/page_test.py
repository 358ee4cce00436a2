"""The review page, in headless Chromium."""

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.browser import chromium, serving
from support import BIN, HOSTILE, ROOT, SHIFT, SHIFT_ID, Case


class Page(Case):
    @classmethod
    def setUpClass(cls):
        cls.browser = cls.enterClassContext(chromium())

    def setUp(self):
        super().setUp()
        self.store()

    def tearDown(self):
        errors = [each for each in self.browser.get_log("browser") if each["source"] != "network"]
        self.browser.get("about:blank")
        self.assertEqual(errors, [])

    def until(self, condition):
        WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)",
            selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def visit(self, url):
        self.browser.get(url)
        self.until(lambda: self.texts(".rule"))

    def serve(self):
        url, self.server = self.enterContext(serving(BIN, self.path))
        self.visit(url)

    def open_report(self):
        self.db("report", "--html", "report.html")
        self.visit((self.folder / "report.html").as_uri())

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        self.until(lambda: self.text("#mode") != "Saving…")

    def search(self, text):
        self.press("/", text, Keys.ENTER)

    def choose(self, menu, value):
        self.until(lambda: self.texts(f"#{menu} [value='{value}']"))
        Select(self.browser.find_element(By.ID, menu)).select_by_value(value)

    def selected(self):
        return self.text("#summary .heading code")

    def test_search_accept_by_keyboard_and_reload(self):
        self.serve()
        self.search(SHIFT)
        self.assertEqual(self.texts(".rule .equation"), [SHIFT + "→#x0"])
        self.press("a")
        self.until(lambda: "search=" in self.browser.current_url)
        self.browser.refresh()
        self.until(lambda: self.texts(".rule"))
        self.assertEqual(self.texts(".rule.accepted .equation"), [SHIFT + "→#x0"])
        self.assertEqual(self.text("#count"), "1 of 57 rules")
        self.assertEqual(self.ids("--state", "accepted"), [SHIFT_ID])

    def test_quick_keys_decide_the_rules_that_they_were_meant_for(self):
        self.serve()
        self.press("g", Keys.HOME, "arjaku")
        order = self.ids("--order", "rank")
        self.assertEqual([self.rule(each)["state"] for each in order[:5]],
                         ["accepted", "rejected", "new", "new", "new"])
        self.assertEqual(self.selected(), order[3])
        self.press("uuu")
        self.assertEqual(len(self.ids("--state", "new")), 57)
        self.assertIn("nothing to undo", self.text("#message"))

    def test_flip_note_and_reopen(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        self.serve()
        self.search(rule[:6])
        self.press("fna job for later", Keys.ENTER, "a")
        stored = self.rule(rule)
        self.assertEqual((stored["state"], stored["lhs"], stored["note"]),
                         ("accepted", "(bvneg (bvmul s t))", "a job for later"))
        self.press("fo")
        self.assertEqual((self.rule(rule)["state"], self.rule(rule)["lhs"]),
                         ("new", "(bvmul (bvneg s) t)"))

    def test_a_refusal_and_a_lost_server_are_shown(self):
        self.serve()
        self.search(SHIFT)
        self.press("fa")
        self.assertIn("which the left lacks", self.text("#message"))
        self.server.kill()
        self.server.wait()
        self.press("r")
        self.assertIn("Not saved: the server does not answer", self.text("#message"))
        self.assertEqual(len(self.texts(".rule.new")), 1)

    def test_a_shape_is_decided_at_once(self):
        self.serve()
        self.search("(bvshl (bvmul")
        self.assertEqual(self.texts(".shape code"), ["(bvshl (bvmul _ _) _)"])
        self.press("R")
        self.assertEqual(self.ids("--state", "rejected"), self.ids("--search", "(bvshl (bvmul"))
        self.press("u")
        self.assertEqual(self.ids("--state", "rejected"), [])

    def test_filters_agree_with_the_command(self):
        self.store("--no-prove", grammar=ROOT / "grammars/strterm.sy", size=1)
        self.db("reject", SHIFT_ID)
        self.serve()

        def expect(*flags):
            self.assertEqual(int(self.text("#count").split()[0]), len(self.ids(*flags)))
            self.assertIn(self.selected(), self.ids(*flags))
        self.choose("status", "tested")
        expect("--status", "tested")
        self.choose("status", "")
        self.choose("run", "1")
        expect("--run", 1)
        self.choose("operator", "bvlshr")
        expect("--search", "bvlshr")
        self.choose("size", "1")
        expect("--search", "bvlshr", "--size", 1)
        self.browser.find_element(By.CSS_SELECTOR, "#states .rejected").click()
        expect("--state", "rejected")
        self.search("nowhere")
        self.browser.find_element(By.ID, "clear").click()
        expect()

    def test_infix_rank_and_chart(self):
        self.db("rank", self.write("p.smt2", """(declare-const a (_ BitVec 4))
            (declare-const b (_ BitVec 4)) (assert (= (bvlshr (bvor a b) a) a))"""))
        self.open_report()
        self.assertEqual(self.texts(".rule .equation")[0], "(bvlshr (bvor s t) s)→(bvlshr t s)")
        self.press("i")
        self.assertEqual(self.texts(".rule .equation")[0], "(s | t) >> s→t >> s")
        self.search("s & ~s")
        self.assertEqual(self.texts(".rule .equation"), ["s & ~s→0x0"])
        self.assertLessEqual({"2,343 terms up to size 2", "288 classes up to size 2",
                              "16 rules up to size 1"}, set(self.texts("#chart title")))

    def test_a_long_list_is_drawn_as_it_scrolls(self):
        self.store("--no-prove", size=4, rewriter="std")
        self.serve()
        self.press("g", Keys.END)
        self.assertEqual(self.selected(), self.ids("--order", "rank")[-1])
        self.assertIn(self.selected()[:8], self.text(".rule[aria-selected=true]"))
        self.assertLess(len(self.texts(".rule")), 100)

    def test_catches_up_with_other_writers(self):
        self.serve()
        self.db("accept", SHIFT_ID)
        self.browser.execute_script("dispatchEvent(new Event('focus'))")
        self.until(lambda: self.text("#states .accepted b") == "1")

    def test_the_report_is_read_only_and_loads_nothing(self):
        self.open_report()
        self.press("ar")
        self.assertEqual(self.text("#states .new b"), "57")
        self.assertFalse(self.browser.find_element(By.ID, "actions").is_displayed())
        self.assertEqual(self.browser.execute_script(
            "return performance.getEntriesByType('resource').length"), 0)

    def test_markup_stays_text(self):
        constant = '"</script><img src=x onerror=alert(1)>\'""<!--"'
        name = "<img src=x onerror=alert(1)>'\"&amp;"
        grammar = self.write(name + ".sy", f"""(synth-fun f ((|<i>| String)) String ((S String))
            ((S String (|<i>| {constant} (str.replace S S S)))))""")
        self.store(grammar=grammar, size=1)
        self.db("rank", self.write(name + ".smt2", "(assert true)"))
        rule = self.rules("--search", "</script>")[0]
        self.db("reject", rule["id"], "-m", HOSTILE, "--author", HOSTILE)
        self.path = self.path.rename(self.folder / (name + ".db"))
        (self.folder / "rules.db").symlink_to(self.path)
        for show in [self.serve, self.open_report]:
            show()
            self.search("owned")
            self.assertEqual(self.texts(".rule .note"), [HOSTILE])
            self.assertEqual(self.text("#summary .sides"), f"{rule['lhs']}→{rule['rhs']}")
            self.assertIn(constant, self.text("#summary .sides"))
            self.assertIn(grammar, self.text("#facts"))
            self.assertIn(HOSTILE + ", ", self.text("#facts"))
            self.press("i")
            self.assertIn(constant, self.text("#summary .sides"))
            self.assertEqual(self.texts("img, i"), [])
            self.assertEqual(len(self.texts("script")), 2)
            self.assertIn(self.browser.title, [f"{name}.db · Rulesmith", "rules.db · Rulesmith"])
