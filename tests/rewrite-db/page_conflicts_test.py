"""The review page never overwrites someone else's work unasked."""

from selenium.webdriver import Keys

from page_support import PageCase
from support import HOSTILE, SHIFT, SHIFT_ID


class Conflicts(PageCase):
    def setUp(self):
        super().setUp()
        self.serve()

    def by_other(self, *words):
        self.db("--author", "robin", *words)

    def assert_conflict(self, *parts):
        self.assertEqual(self.text("#mode"), "Not saved")
        [shown] = self.unsaved()
        for part in ["Conflict", *parts]:
            self.assertIn(part, shown)

    def assert_settled(self):
        self.assertEqual((self.text("#mode"), self.unsaved()), ("Saved", []))

    def accept_a_shape_of_which_one_is_rejected(self):
        self.search("(bvshl (bvmul")
        shape = self.listed()
        self.by_other("reject", shape[-1])
        self.press("A")
        self.assertEqual(self.states(shape), ["new"] * (len(shape) - 1) + ["rejected"])
        self.assert_conflict("robin", shape[-1][:8], "now rejected")
        return shape

    def test_a_shape_keeps_their_rejection(self):
        shape = self.accept_a_shape_of_which_one_is_rejected()
        self.click_unsaved("Keep theirs, do the rest")
        self.assertEqual(self.states(shape), ["accepted"] * (len(shape) - 1) + ["rejected"])
        self.assert_settled()

    def test_a_shape_overrules_it_on_request_and_undo_brings_it_back(self):
        shape = self.accept_a_shape_of_which_one_is_rejected()
        self.click_unsaved("Use mine")
        self.assertEqual(self.states(shape), ["accepted"] * len(shape))
        self.press("u")
        self.assertEqual(self.states(shape), ["new"] * (len(shape) - 1) + ["rejected"])
        self.assert_settled()

    def test_a_decision(self):
        self.search(SHIFT)
        for theirs, state, key in [("reject", "rejected", "a"), ("accept", "accepted", "o"),
                                   ("reopen", "new", "a")]:
            self.by_other(theirs, SHIFT_ID)
            self.press(key)
            self.assertEqual(self.states([SHIFT_ID]), [state])
            self.assert_conflict(SHIFT, f"now {state}")
            self.click_unsaved("Keep theirs")
            self.assert_settled()

    def test_a_direction(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        self.search(rule)
        self.by_other("accept", rule)
        self.press("f")
        self.assertNotIn("flipped", self.rule(rule))
        self.assert_conflict("Flip", "now accepted")
        self.click_unsaved("Keep theirs")
        self.by_other("accept", rule, "--flip")
        self.press("a")
        self.assert_conflict("now accepted, flipped")
        self.click_unsaved("Use mine")
        self.assertEqual(self.rule(rule)["lhs"], "(bvmul (bvneg s) t)")

    def test_overruling_does_not_cover_a_still_later_change(self):
        self.search(SHIFT)
        self.by_other("reject", SHIFT_ID, "-m", "first")
        self.press("n", "mine", Keys.ENTER)
        self.by_other("reject", SHIFT_ID, "-m", HOSTILE)
        self.click_unsaved("Use mine")
        self.assertEqual(self.rule(SHIFT_ID)["note"], HOSTILE)
        self.assert_conflict(HOSTILE)
        self.assertEqual(self.texts("img"), [])

    def test_the_notes_of_two_tabs(self):
        self.search(SHIFT)
        self.press("n", "mine")
        first = self.browser.current_window_handle
        # The first tab is still being typed in, as it would be in a window of its own.
        self.browser.execute_script(
            "addEventListener('blur', event => event.stopPropagation(), {capture: true, "
            "signal: (window.away = new AbortController()).signal})")
        self.browser.switch_to.new_window()
        self.visit(self.url)
        self.search(SHIFT)
        self.press("n", "theirs", Keys.ENTER)
        self.browser.close()
        self.browser.switch_to.window(first)
        self.browser.execute_script("away.abort()")
        self.press(Keys.ENTER)
        self.assertEqual(self.rule(SHIFT_ID)["note"], "theirs")
        self.assert_conflict("“mine”", "“theirs”")
        self.press("n", Keys.END, " too", Keys.ENTER)
        self.assert_conflict("“mine too”", "“theirs”")
        self.click_unsaved("Keep both")
        self.assertEqual(self.rule(SHIFT_ID)["note"], "theirs\nmine too")
        self.assertEqual(self.note_box(), "theirs\nmine too")
        self.assert_settled()

    def test_a_note_and_a_decision_do_not_conflict(self):
        self.search(SHIFT)
        self.by_other("reopen", SHIFT_ID, "-m", "theirs")
        self.press("a")
        self.by_other("reject", SHIFT_ID)
        self.press("n", Keys.END, " and mine", Keys.ENTER)
        rule = self.rule(SHIFT_ID)
        self.assertEqual((rule["state"], rule["note"]), ("rejected", "theirs and mine"))
        self.assert_settled()

    def test_the_undo_of_a_flip_that_has_been_accepted_since(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        older = self.selected()
        self.press("r")
        self.search(rule)
        self.press("f")
        self.by_other("accept", rule, "--flip")
        self.press("u")
        self.press("u")
        self.assertIn("flipped", self.rule(rule))
        self.assertEqual(self.states([older]), ["rejected"])
        self.assert_conflict("Undo: Flip")
        self.click_unsaved("Keep theirs")
        self.press("u")
        self.assertEqual(self.states([older, rule]), ["new", "accepted"])

    def test_the_undo_of_a_decision_that_another_has_made_anew(self):
        self.search(SHIFT)
        self.press("a")
        self.by_other("reject", SHIFT_ID)
        self.by_other("accept", SHIFT_ID)
        self.press("u")
        self.assertEqual(self.states([SHIFT_ID]), ["accepted"])
        self.assert_conflict("Undo: Accept")
        self.click_unsaved("Use mine")
        self.assertEqual(self.states([SHIFT_ID]), ["new"])

    def test_undo_gives_up_a_disputed_change_and_no_older_one(self):
        first, second = self.listed()[:2]
        self.by_other("reject", second)
        self.press("aa")
        self.press("u")
        self.assertEqual(self.states([first, second]), ["accepted", "rejected"])
        self.assert_settled()

    def test_ones_own_changes_do_not_conflict(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        self.search(rule)
        for pause in [False, True]:
            keys = ["f", "a", "u", "r", "o", "nx" + Keys.ENTER, "f", "a", *"uuuuuu"]
            for burst in keys if pause else ["".join(keys)]:
                self.press(burst)
            self.assert_settled()
            stored = self.rule(rule)
            self.assertEqual((stored["state"], stored.keys() & {"flipped", "note"}), ("new", set()))
