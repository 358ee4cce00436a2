"""The review page in headless Chromium, and what a user can do to it."""

from urllib.parse import urlsplit

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.browser import chromium, serving
from support import BIN, Case


class PageCase(Case):
    @classmethod
    def setUpClass(cls):
        cls.browser = cls.enterClassContext(chromium())

    def setUp(self):
        super().setUp()
        self.store_first_rules()

    def store_first_rules(self):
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
        self.url, self.server = self.enterContext(serving(BIN, self.path))
        self.visit(self.url)

    def stop_server(self):
        self.server.kill()
        self.server.wait()

    def restart_server(self, path=None):
        port = urlsplit(self.url).port
        _, self.server = self.enterContext(serving(BIN, path or self.path, port))

    def reload(self):
        self.browser.refresh()
        self.until(lambda: self.texts(".rule"))

    def open_report(self):
        self.db("report", "--html", "report.html")
        self.visit((self.folder / "report.html").as_uri())

    def paste_link(self, fragment):
        """Goes to a link to the page that is open, which the browser does without loading it."""
        self.browser.execute_async_script("""
            const [fragment, done] = arguments;
            addEventListener("hashchange", () => setTimeout(done), {once: true});
            location.hash = fragment""", fragment)

    def emulate(self, setting, **values):
        """Changes the window's size or theme until the end of the test."""
        send = self.browser.execute_cdp_cmd
        send(f"Emulation.{setting}", values)
        self.addCleanup(send, "Emulation.clearDeviceMetricsOverride", {})
        self.addCleanup(send, "Emulation.setEmulatedMedia", {"features": []})

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        self.settle()

    def settle(self):
        self.until(lambda: self.text("#mode") != "Saving…")

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def click(self, selector):
        self.find(selector).click()
        self.settle()

    def click_unsaved(self, label):
        """Presses a button of the first change that is not saved."""
        self.browser.find_element(By.XPATH, f"//*[@id='unsaved']//button[.='{label}']").click()
        self.settle()

    def come_back(self):
        """The window gets the focus again."""
        self.browser.execute_script("dispatchEvent(new Event('focus'))")

    def search(self, text):
        self.press("/", text, Keys.ENTER)

    def choose(self, menu, value):
        self.until(lambda: self.texts(f"#{menu} [value='{value}']"))
        Select(self.browser.find_element(By.ID, menu)).select_by_value(value)

    def selected(self):
        return self.text("#summary .heading code")

    def listed(self):
        return self.browser.execute_script(
            "return [...document.querySelectorAll('.rule')].map(each => each.dataset.id)")

    def unsaved(self):
        return self.texts("#unsaved:not([hidden]) li .text")

    def note_box(self):
        return self.find("#note").get_property("value")

    def actions(self, rule):
        return [event["action"] for event in self.rule(rule).get("history", [])]

    def states(self, rules):
        return [self.rule(each)["state"] for each in rules]
