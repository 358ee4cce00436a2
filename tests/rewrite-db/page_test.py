"""The review page, in headless Chromium."""

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from page_support import PageCase
from planted import MASK, POWER, SMALL, plant, plant_all
from support import HOSTILE, ROOT, SHIFT, SHIFT_ID


class Page(PageCase):
    def test_search_accept_by_keyboard_and_reload(self):
        self.serve()
        self.search(SHIFT)
        self.assertEqual(self.texts(".rule .equation"), [SHIFT + "→#x0"])
        self.press("a")
        self.until(lambda: "search=" in self.browser.current_url)
        self.reload()
        self.assertEqual(self.texts(".rule.accepted .equation"), [SHIFT + "→#x0"])
        self.assertEqual(self.text("#count"), "1 of 57 rules")
        self.assertEqual(self.ids("--state", "accepted"), [SHIFT_ID])

    def test_a_condition_is_listed_searched_and_kept_as_text(self):
        plant_all(self.path)
        literal = '"' + HOSTILE.replace('"', '""') + '"'
        plant(self.path, "a" * 16, "String", "(str.rev x)", "x", f"(= x {literal})")
        for open_page in [self.serve, self.open_report]:
            open_page()
            self.search("(< x y)")
            self.assertEqual(self.listed(), [SMALL])
            self.assertEqual(self.text(".rule .equation"), "(mod x y)→xif(and (>= x 0) (< x y))")
            self.press("i")
            self.assertEqual(self.text("#summary .sides"), "x mod y→xif(x >= 0) && (x < y)")
            self.press("i")
            self.search("onerror")
            self.assertEqual(self.texts("#summary .sides code")[2], f"(= x {literal})")
            self.assertEqual(self.texts("img"), [])
            self.search(MASK)
            self.assertEqual(self.texts("#summary .sides code")[2], POWER)
            self.assertIn("c0: (_ BitVec 8), a constant", self.texts("#facts code"))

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
        self.stop_server()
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

    def test_a_shape_keeps_its_rank_and_is_decided_and_undone_by_mouse(self):
        shape = [self.id_of(lhs) for lhs in ["(bvand s s)", "(bvand s #x0)", "(bvand t s)"]]
        self.db("rank", self.write("p.smt2", """(declare-const a (_ BitVec 4))
            (declare-const b (_ BitVec 4))
            (assert (distinct (bvand a a) (bvand b b) (bvlshr b b)))"""))
        self.serve()
        self.assertEqual(self.listed()[:2], [shape[0], SHIFT_ID])
        self.assertEqual(self.text("[data-key=R]"), "Reject 3 R")
        self.click("[data-key=R]")
        self.assertCountEqual(self.ids("--state", "rejected"), shape)
        self.click("#undo")
        self.assertEqual(self.ids("--state", "rejected"), [])
        self.assertEqual(self.find("#undo").get_attribute("aria-disabled"), "true")
        self.click("#same-shape")
        self.assertCountEqual(self.listed(), shape)
        self.press(Keys.END)
        self.click(".shape [data-shape-key=A]")
        self.assertCountEqual(self.ids("--state", "accepted"), shape)
        self.click("#shape")
        self.assertEqual(self.text("#count"), "57 rules")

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
        self.come_back()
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

    def test_infix_does_not_chain_distinct(self):
        self.store(size=1, grammar=self.write("distinct.sy", """
            (synth-fun f ((s Int) (t Int)) Bool ((B Bool) (I Int))
              ((B Bool (false (distinct I I) (distinct I I I))) (I Int (s t))))"""))
        self.open_report()
        self.press("i")
        self.search("distinct")
        self.assertLessEqual({"distinct(s, t, s)→false", "s != s→false"},
                             set(self.texts(".rule .equation")))

    def test_a_flipped_rule_has_not_the_other_directions_figures(self):
        rule = self.id_of("(bvand s (bvand s t))")

        def figure():
            return self.texts(f"[data-id='{rule}'] .figure")[0]
        self.serve()
        self.search(rule)
        self.assertEqual(figure(), "0.375")
        self.press("f")
        self.assertEqual(figure(), "-0.500")
        self.press("f")
        self.db("rank", self.write("p.smt2", """(declare-const a (_ BitVec 4))
            (declare-const b (_ BitVec 4)) (assert (= (bvand a (bvand a b)) a))"""))
        self.come_back()
        self.until(lambda: figure() == "1")
        self.press("f")
        self.assertEqual(figure(), "")
        self.assertIn("Matchesnot ranked in this direction", self.text("#facts"))
        self.press("u")
        self.assertEqual(figure(), "1")

    def test_a_note_of_two_lines_is_printed_as_such(self):
        self.serve()
        self.search(SHIFT)
        ActionChains(self.browser).send_keys("none").key_down(Keys.SHIFT).send_keys(Keys.ENTER) \
            .key_up(Keys.SHIFT).perform()
        self.press("two", Keys.ENTER)
        self.assertIn("; one / two\n", self.db("list").stdout)

    def test_looking_at_a_note_does_not_change_its_line_ends(self):
        self.db("reject", SHIFT_ID, "-m", "one\r\ntwo")
        self.serve()
        self.search(SHIFT)
        self.press("n", Keys.ENTER)
        self.assertEqual(self.actions(SHIFT_ID), ["rejected"])

    def test_a_note_can_be_cancelled(self):
        self.serve()
        rule = self.selected()
        self.press("n", "kept")
        self.click("#save-note")
        self.press("n", "dropped", Keys.ESCAPE, "n", "dropped too")
        self.click("#cancel-note")
        self.assertEqual((self.note_box(), self.rule(rule)["note"]), ("kept", "kept"))
        self.assertEqual(self.actions(rule), ["noted"])
        self.assertEqual(self.browser.execute_script("return localStorage.length"), 0)

    def test_the_chart_counts_rules_as_the_list_does(self):
        self.store("--filter", "congruence", size=1)  # It reports renamings, which are one rule.
        self.store("--memory-limit", 100, "--no-prove", size=9, rewriter="std", code=3)
        self.serve()
        for run in "213":
            self.choose("run", run)
            count = self.text("#count").split()[0]
            self.assertEqual(int(count.replace(",", "")), len(self.ids("--run", run)))
            self.assertEqual(self.texts("#chart .rules title")[-1].split()[0], count)
            self.assertEqual(self.text("#share"),
                             f"Run {run} reported {count} of the {len(self.ids()):,} rules.")


class Selection(PageCase):
    """A key or a click acts on the rule that the user means."""

    def click_slowly(self, selector, note):
        """Holds the button until the note that the press has ended is stored."""
        ActionChains(self.browser).click_and_hold(self.find(selector)).perform()
        self.until(lambda: self.ids("--search", note))
        ActionChains(self.browser).release().perform()
        self.settle()

    def test_a_click_after_typing_a_note_is_not_lost(self):
        self.serve()
        first, other = self.selected(), self.listed()[5]
        self.press("n", "typed")
        self.click_slowly(f"[data-id='{other}']", "typed")
        self.assertEqual((self.selected(), self.note_box()), (other, ""))
        self.press("a", "n", "again")
        self.assertEqual(self.ids("--state", "accepted"), [other])
        self.assertEqual(self.ids("--search", "typed"), [first])
        self.click_slowly("#states .accepted", "again")
        self.assertEqual(self.listed(), [other])

    def decide_under_the_new_filter(self):
        self.serve()
        self.find("#states .new").click()
        self.press("jjjjak")
        return self.selected(), self.listed()

    def test_coming_back_moves_nothing(self):
        rule, listed = self.decide_under_the_new_filter()
        self.press("jfk")
        self.db("reject", listed[1])
        self.come_back()
        self.until(lambda: self.text("#states .rejected b") == "1")
        self.assertEqual((self.selected(), self.listed()), (rule, listed))

    def test_a_change_of_notation_or_a_reload_keeps_the_selection(self):
        rule, _ = self.decide_under_the_new_filter()
        for key in "ig":
            self.press(key)
            self.assertEqual(self.selected(), rule)
        self.until(lambda: self.browser.current_url.endswith(f"infix=yes&rule={rule}"))
        self.reload()
        self.assertEqual(self.selected(), rule)

    def test_a_double_click_decides_once(self):
        self.serve()
        for key, action in [("a", "accepted"), ("r", "rejected"), ("f", "flipped")]:
            rule = self.selected()
            before = self.sql("SELECT count(*) FROM events")[0][0]
            ActionChains(self.browser).double_click(self.find(f"[data-key={key}]")).perform()
            self.settle()
            self.assertEqual(self.actions(rule), [action])
            self.assertEqual(self.sql("SELECT count(*) FROM events"), [(before + 1,)])
