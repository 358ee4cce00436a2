"""The review page shows what a rule is worth, keeps it readable, finds it and copies it."""

import json
import re
from urllib.parse import quote

from selenium.webdriver import Keys

from page_support import PageCase
from planted import APPEND, MASK, MERGE, OVERSHIFT, RAISE, SMALL, TO_SHIFT, plant, plant_all
from support import BVTERM4, ROOT, SHIFT_ID

# Scrolls through the list. Gives for each rule whether it is whole and clear of the line below.
READ_ALL = """
const list = document.getElementById("list"), whole = {};
const fits = each => each.scrollWidth <= each.clientWidth && each.scrollHeight <= each.clientHeight;
for (let top = -1; top < list.scrollTop; list.scrollTop += list.clientHeight) {
  top = list.scrollTop;
  list.dispatchEvent(new Event("scroll"));
  for (const row of document.querySelectorAll(".rule"))
    whole[row.dataset.id] = [row, ...row.querySelectorAll(".equation, code")].every(fits);
}
return whole"""
SELECTION_IS_IN_VIEW = """
const [row, list] = [".rule[aria-selected=true]", "#list"].map(
  name => document.querySelector(name).getBoundingClientRect());
return row.top >= list.top - 1 && row.bottom <= list.bottom + 1"""
# Gives the colour of each bracket, and the colour behind it.
BRACKET_COLOURS = """
return [...document.querySelectorAll(".bracket")].map(bracket => {
  let behind = bracket;
  while (getComputedStyle(behind).backgroundColor.startsWith("rgba")) behind = behind.parentNode;
  return [getComputedStyle(bracket).color, getComputedStyle(behind).backgroundColor];
})"""


def contrast(*colours):
    """The ratio of WCAG 2, for two colours as in `rgb(1, 2, 3)`."""
    def luminance(colour):
        parts = [int(part) / 255 for part in re.findall(r"\d+", colour)]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]
    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


class Reading(PageCase):
    def store_first_rules(self):
        self.store(size=1)

    def test_long_rules_wrap_in_a_narrow_window(self):
        self.path.unlink()
        self.store("--no-prove", grammar=ROOT / "grammars/strterm.sy", rewriter="std")
        long_term = "(str.++ x " * 12 + f'"{"w" * 90}"' + ")" * 12
        plant(self.path, "a" * 16, "String", long_term, "x", "")
        rules = self.ids("--order", "rank")
        self.emulate("setDeviceMetricsOverride", width=960, height=800, deviceScaleFactor=1,
                     mobile=False)
        self.open_report()
        self.assertEqual(self.browser.execute_script(READ_ALL), dict.fromkeys(rules, True))
        for keys in ["g", Keys.END, Keys.PAGE_UP * 2, "i"]:
            self.press(keys)
            self.assertTrue(self.browser.execute_script(SELECTION_IS_IN_VIEW))

    def test_brackets_stand_out_in_both_themes(self):
        self.db("reject", *self.ids("--order", "rank")[:2])
        self.open_report()
        seen = set()
        for theme in ["light", "dark"]:
            self.emulate("setEmulatedMedia",
                         features=[{"name": "prefers-color-scheme", "value": theme}])
            seen |= set(map(tuple, self.browser.execute_script(BRACKET_COLOURS)))
        self.assertGreaterEqual(len(seen), 8)
        self.assertEqual([pair for pair in seen if contrast(*pair) < 4.5], [])

    def test_widths_and_conditions_are_marked_filtered_and_sorted(self):
        plant_all(self.path)
        single, several, specific = (letter * 16 for letter in "abc")
        for rule, widths in [(single, {"verdict": "checked", "checked": [8]}),
                             (several, {"verdict": "checked", "checked": [4, 8]}),
                             (specific, {"verdict": "specific", "fails_at": 3,
                                         "counterexample": {"x": "#b001"}})]:
            plant(self.path, rule, "(_ BitVec 8)", "(bvnot (bvnot x))", "x", "", widths=widths)
        general = {rule["id"] for rule in self.rules()
                   if rule.get("widths", {}).get("verdict") == "all"}
        self.open_report()
        self.assertEqual([self.text(f"[data-id='{rule}'] .widths")
                          for rule in [OVERSHIFT, several, single, specific, SMALL]],
                         ["all", "checked", "at 8", "specific", ""])
        self.choose("widths", "several")
        self.assertEqual(set(self.listed()), general | {several})
        for filters, rules in [
                ("widths=all", general), ("widths=single", {single}),
                ("widths=specific", {specific}), ("condition=variables", {SMALL}),
                ("condition=constants", {MASK, TO_SHIFT, OVERSHIFT, RAISE}),
                ("condition=some&widths=all", {OVERSHIFT}),
                ("condition=none&widths=unknown", {MERGE, APPEND})]:
            self.paste_link(filters)
            self.assertEqual(set(self.listed()), rules, filters)
        self.paste_link("order=condition")
        self.assertEqual(self.listed()[-1], SMALL)
        self.find("#headings .widths").click()
        self.assertEqual(set(self.listed()[:len(general)]), general)
        self.assertEqual(self.listed()[-1], specific)
        self.until(lambda: "#order=widths&" in self.browser.current_url)

    def test_keys_step_through_a_menu(self):
        self.open_report()
        self.find("#status").send_keys(Keys.DOWN)
        self.press(Keys.DOWN)
        self.assertEqual((self.find("#status").get_property("value"), self.listed()),
                         ("tested", []))

    def test_an_exported_name_and_a_link_find_their_rule(self):
        self.db("accept", SHIFT_ID, self.id_of("(bvand s s)"))
        exported = "".join(self.db("export", "--format", name).stdout for name in ["rare", "llvm"])
        names = set(re.findall(rf"[^\s(]*{SHIFT_ID}", exported))
        self.assertEqual(len(names), 3)
        self.serve()
        for text in [*names, f"(define-rule rule-{SHIFT_ID} ((s", f"{self.url}#rule={SHIFT_ID}"]:
            self.paste_link("state=new&search=" + quote(text))
            self.assertEqual(self.listed(), [SHIFT_ID], text)
        self.paste_link("search=rule-74a")
        self.assertEqual(self.listed(), [SHIFT_ID])
        for fragment in [f"rule={name}" for name in names] + [f"rule-{SHIFT_ID}", "rule=74aeb"]:
            self.paste_link("state=new")
            self.paste_link(f"state=new&{fragment}")
            self.assertEqual(self.selected(), SHIFT_ID, fragment)
        plant_all(self.path)
        self.paste_link(f"rule={SMALL}")
        self.until(lambda: self.selected() == SMALL)
        self.paste_link("order=constructor&rule=" + "e" * 16)
        self.until(lambda: "fits no rule" in self.text("#message"))
        self.assertEqual(self.find("#order").get_property("value"), "rank")

    def test_savings_variants_and_real_matches(self):
        self.path.unlink()
        self.run_command("rewrite-enum", BVTERM4, "--max-size", 2, "--rewriter", "std",
                         "--improving", "--db", self.path)
        implications = "(synth-fun f ((p Bool) (q Bool)) Bool ((B Bool)) ((B Bool (p q (=> B B)))))"
        self.run_command("rewrite-enum", self.write("implies.sy", implications), "--max-size", 2,
                         "--rewriter", "std", "--improving", "--db", self.path)
        declared = "(declare-const a (_ BitVec 32)) (declare-const |<img src=x>| (_ BitVec 32))"
        self.db("rank", "--rewriter", "std", *[
            self.write(name, f"{declared} (assert (bvult (bvor a {term}) |<img src=x>|))")
            for name, term in [("<i>.smt2", "(bvlshr |<img src=x>| (bvor a |<img src=x>|))"),
                               ("second.smt2", "(bvlshr a (bvor a |<img src=x>|))"),
                               ("third.smt2", "(bvadd (bvnot a) a)")]])
        rules = json.loads(self.db("list", "--order", "rank", "--json", "-").stdout)["rules"]
        best, examples = rules[0], rules[0]["score"]["examples"]
        self.open_report()
        self.assertEqual(self.listed()[:9], [rule["id"] for rule in rules[:9]])
        self.assertEqual(self.texts(f"[data-id='{best['id']}'] :is(.variants, .saves, .files)"),
                         ["+1 variant", "2", "2"])
        self.assertIn("makes 2 of 3 files smaller", self.text("#facts"))
        self.assertCountEqual(self.texts(".example .file"), ["<i>.smt2", "second.smt2"])
        self.assertEqual(self.texts(".example .equation"),
                         [f"{each['term']}→{each['result']}" for each in examples])
        self.assertEqual(self.texts("img, i"), [])
        [variant] = best["variants"]
        self.assertEqual(self.texts(".variant"), [f"{variant['lhs']}→{variant['rhs']}"])
        for filters, wanted in [
                ("search=" + quote(variant["lhs"]), [best["id"]]),
                ("matches=several", [best["id"]]), ("matches=some", [best["id"], rules[1]["id"]]),
                ("saves=2", [rule["id"] for rule in rules if rule["saves"] >= 2])]:
            self.paste_link(filters)
            self.assertEqual(self.listed(), wanted, filters)
        self.paste_link("order=saves")
        self.assertEqual(self.texts(".rule .saves"),
                         sorted((str(rule["saves"]) for rule in rules), reverse=True))
        rewritten = next(rule for rule in reversed(rules) if "sources" in rule)
        self.paste_link(f"rule={rewritten['id']}")
        self.assertEqual(self.texts(".source"), rewritten["sources"])

    def clipboard(self):
        self.browser.execute_cdp_cmd("Browser.grantPermissions", {
            "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})
        return self.browser.execute_async_script(
            "navigator.clipboard.readText().then(arguments[0])")

    def copied(self, language):
        """Copies the selected rule, and returns the page's message."""
        self.press(Keys.ESCAPE)
        self.choose("format", language)
        self.press("c")
        self.until(lambda: self.text("#message:not([hidden])"))
        return self.text("#message")

    def test_a_rule_is_copied_as_it_is_exported(self):
        plant_all(self.path)
        rule = self.id_of("(bvadd t s)")
        self.serve()
        self.paste_link(f"rule={rule}")
        self.press("f")
        for language in ["rare", "llvm"]:
            self.assertEqual(self.copied(language), f"Copied {rule[:8]} as {language}.")
            exported = self.db("export", "--format", language, rule).stdout
            self.assertEqual((self.clipboard(), self.text("#exported-text")),
                             (exported, exported.rstrip()))
        self.until(lambda: "format=llvm" in self.browser.current_url)
        self.paste_link(f"rule={APPEND}")
        self.assertFalse(self.find("#exported").is_displayed())
        self.assertRegex(self.copied("llvm"), f"Not copied: {APPEND} is left out")
        self.assertEqual(self.clipboard(), exported)

        self.open_report()
        self.paste_link(f"rule={OVERSHIFT}")
        for language, text in [("rewrite", "(rewrite (bvlshr x c0) #x00 :if (bvuge c0 #x08))"),
                               ("infix", "x >> c0 -> 0x00 if c0 >=u 0x08"),
                               ("go", f"rewrite-db export --format go {OVERSHIFT}")]:
            self.copied(language)
            self.assertEqual(self.clipboard(), text)
