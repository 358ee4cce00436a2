"""The review page keeps each change that is not saved, names it, and sends it again."""

import shutil

from selenium.webdriver import Keys

from page_support import PageCase
from support import SHIFT, SHIFT_ID


class Unsaved(PageCase):
    def setUp(self):
        super().setUp()
        self.serve()

    def until_saved(self):
        self.until(lambda: self.text("#mode") == "Saved")
        self.assertEqual(self.unsaved(), [])

    def lose_answers(self):
        """The next request arrives, and then the connection is gone until `reconnect`."""
        self.browser.execute_script("""
            const real = window.realFetch = fetch;
            const fail = () => Promise.reject(new TypeError("Failed to fetch"));
            window.fetch = (...given) => { window.fetch = fail; return real(...given).then(fail); };
        """)

    def reconnect(self):
        self.browser.execute_script("window.fetch = realFetch")

    def test_changes_wait_for_the_server(self):
        first, second = self.listed()[:2]
        self.stop_server()
        self.press("n", "keep this", Keys.ENTER)
        self.assertEqual(self.note_box(), "keep this")
        self.press("arkk")
        self.assertEqual((self.note_box(), self.text("#mode")), ("keep this", "Not saved"))
        self.assertEqual([(text.split()[0], text[-9:-1]) for text in self.unsaved()],
                         [("Note", first[:8]), ("Accept", first[:8]), ("Reject", second[:8])])
        self.assertEqual(len(self.texts(".rule.new .tag.unsaved")), 2)
        self.restart_server()
        self.until_saved()
        self.assertEqual([self.actions(first), self.actions(second)],
                         [["noted", "accepted"], ["rejected"]])
        self.assertEqual(self.rule(first)["note"], "keep this")

    def test_their_list_does_not_hide_the_selected_rule(self):
        self.stop_server()
        self.press(Keys.END, "rfo")
        self.assertEqual(len(self.unsaved()), 3)
        self.until(lambda: self.browser.execute_script("""
            const bottom = name => document.querySelector(name).getBoundingClientRect().bottom;
            return bottom(".rule[aria-selected=true]") <= bottom("#list") + 1"""))

    def test_a_failed_undo_is_kept_and_not_passed_over(self):
        rules = self.listed()[:2]
        self.press("aa")
        self.stop_server()
        self.press("u")
        self.press("u")
        [shown] = self.unsaved()
        self.assertRegex(shown, f"Undo: Accept .*{rules[1][:8]}")
        self.restart_server()
        self.until_saved()
        self.assertEqual(self.states(rules), ["accepted", "new"])
        self.assertRegex(self.text("#message"), f"Undone: Accept .*{rules[1][:8]}")

    def test_a_change_that_waits_can_be_undone_or_discarded(self):
        rules = self.listed()[:4]
        self.stop_server()
        self.press("aaaau")
        self.click_unsaved("Discard")
        self.restart_server()
        self.until_saved()
        self.assertEqual([self.actions(each) for each in rules],
                         [[], ["accepted"], ["accepted"], []])

    def test_a_shape_passes_over_a_rejection_that_waits(self):
        self.search("(bvshl (bvmul")
        shape = self.listed()
        self.stop_server()
        self.press(Keys.END, "r", Keys.HOME, "A")
        self.restart_server()
        self.until_saved()
        self.assertEqual(self.states(shape), ["accepted"] * (len(shape) - 1) + ["rejected"])

    def test_a_reload_keeps_an_unfinished_note(self):
        self.search(SHIFT)
        self.until(lambda: SHIFT_ID in self.browser.current_url)
        self.press("n", "half a thou")
        self.reload()
        self.until(lambda: self.note_box() == "half a thou")
        self.until_saved()
        self.assertEqual(self.actions(SHIFT_ID), ["noted"])

    def test_changes_outlast_their_tab(self):
        rule = self.selected()
        first = self.browser.current_window_handle
        self.browser.get("about:blank")
        self.browser.switch_to.new_window()
        self.visit(self.url)
        self.stop_server()
        self.press("rkn", "unfinished")
        self.browser.close()
        self.browser.switch_to.window(first)
        self.restart_server()
        self.visit(self.url)
        self.until_saved()
        self.assertEqual(self.actions(rule), ["rejected", "noted"])
        self.assertEqual(self.browser.execute_script("return localStorage.length"), 0)

    def test_a_conflict_outlasts_a_reload(self):
        self.search(SHIFT)
        self.db("reject", SHIFT_ID, "-m", "theirs")
        self.press("n", "mine", Keys.ENTER)
        self.reload()
        self.until(lambda: "“theirs”" in "".join(self.unsaved()))
        self.assertEqual(self.rule(SHIFT_ID)["note"], "theirs")
        self.click_unsaved("Use mine")
        self.assertEqual(self.rule(SHIFT_ID)["note"], "mine")

    def test_a_change_whose_answer_was_lost_is_made_once_and_can_be_undone(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        self.search(rule)
        steps = [("f", "flipped"), ("a", "accepted"), ("u", "undone"), ("u", "undone")]
        for count, (key, _) in enumerate(steps, 1):
            self.lose_answers()
            self.press(key)
            self.assertEqual(len(self.unsaved()), 1)
            self.stop_server()
            self.restart_server()
            self.reconnect()
            self.until_saved()
            self.assertEqual(self.actions(rule), [action for _, action in steps[:count]])
        self.assertEqual((self.states([rule]), "flipped" in self.rule(rule)), (["new"], False))

    def test_it_is_not_made_again_after_someone_has_reverted_it(self):
        self.search(SHIFT)
        self.lose_answers()
        self.press("a")
        self.db("reopen", SHIFT_ID)
        self.reconnect()
        self.until(lambda: "Conflict" in "".join(self.unsaved()))
        self.assertEqual(self.actions(SHIFT_ID), ["accepted", "reopened"])

    def test_changes_do_not_go_to_another_database(self):
        other = shutil.copy(self.path, self.folder / "other.db")
        rule = self.selected()
        self.stop_server()
        self.press("a")
        self.restart_server(other)
        self.until(lambda: "another database" in self.text("#message"))
        self.reload()
        self.press("jr")
        self.assertEqual(self.ids("--db", other, "--state", "accepted"), [])
        self.stop_server()
        self.restart_server()
        self.reload()
        self.until_saved()
        self.assertEqual(self.ids("--state", "accepted"), [rule])
